"""Random tiny tasks that have a plan, and use the parts of PDDL that planners get wrong.

Each goal is drawn so that it holds at the end of a random walk. There are four kinds of task:

- `random_task` uses all of the language. Its plans are short enough to try them all.
- `counter_task` has cheap and dear ways to meet disjunctions over bounded counters.
- `road_task` has long routes with huge costs, whose sums overflow a planner's integers.
- `errand_task` rewards a walk past keys and opening hours, so that the order of steps matters.
"""

from dataclasses import replace
from functools import cache
from itertools import count, pairwise, permutations, product
from random import Random

from museplan import Step, validate
from museplan.pddl.state import State
from museplan.planners.exhaustive import successors
from tests.support import task_of

TYPES = ("red", "dark", "blue")
OBJECTS = ("r", "d", "b")
COMPARISONS = ("<", "<=", "=", "=", ">=", ">")
DEPTH = 3
"""The most steps in a plan of `random_task`."""


def random_walk(task, random, steps):
    """Take so many random steps, or fewer at a dead end. Returns them and the last state."""
    state, plan = State.initial(task), []
    for _ in range(steps):
        choices = list(successors(state))
        if not choices:
            break
        step, state = random.choice(choices)
        plan.append(step)
    return tuple(plan), state


def task_with_walk_as_plan(domain, problem, draw_goal, random, steps, tries):
    """Complete a problem with a goal that a random walk reaches and the initial state does not.

    `problem` is a function from the goal's text to the problem's. Returns None on bad luck.
    """
    goalless = task_of(domain, problem("(and)"))
    walk, end = random_walk(goalless, random, steps)
    if len(walk) < 2:
        return None
    start = State.initial(goalless)
    declarations, _, _ = domain.partition("(:action")  # Reading the actions again would be slow.
    fallback = None
    for _ in range(tries):
        task = replace(task_of(declarations, problem(draw_goal())), actions=goalless.actions)
        if not end.holds(task.goal, {}):
            continue  # Most goals fail here, and this is much quicker than validating.
        if validate(task, walk).valid and not validate(task, ()).valid:
            shortcuts = [step for step, state in successors(start) if state.holds(task.goal, {})]
            if not any(validate(task, (step,)).valid for step in shortcuts):
                return task
            fallback = task  # One step solves it, which asks little of a planner.
    return fallback if random.random() < 0.3 else None


def first_task(draw):
    """Draw again until the luck is good."""
    task = None
    while task is None:
        task = draw()
    return task


class Writer:
    """Writes random pieces of PDDL for `random_task`."""

    def __init__(self, random, numeric, awkward):
        self.random = random
        self.numeric = numeric
        self.awkward = awkward
        self.derived = False  # Whether conditions may use the derived predicate.
        self.variables = count(1)

    def pick(self, choices, awkward=()):
        return self.random.choice([*choices, *awkward] if self.awkward else choices)

    def variable(self):
        type_ = self.pick([*TYPES, "object"], awkward=["(either dark blue)"])
        return f"?v{next(self.variables)}", type_

    def atom(self, terms):
        one, other = self.pick(terms), self.pick(terms)
        return self.pick(["(p)", "(start)", f"(q {one})", f"(q {other})", f"(link {one} {other})"])

    def fluent(self, terms):
        return self.pick(["(x)", "(y)", f"(level {self.pick(terms)})"])

    def amount(self, terms):
        plain = ["0", "1", "2", "3", f"(weight {self.pick(terms)})"]
        return self.pick(plain, awkward=["0.5", "0.1", "(x)", "(+ 1 (y) 1)", "(/ 6 (y))"])

    def comparison(self, terms):
        if self.numeric:
            return f"({self.pick(COMPARISONS)} {self.fluent(terms)} {self.amount(terms)})"
        return f"({self.pick(COMPARISONS)} (weight {self.pick(terms)}) 2)"

    def condition(self, terms, depth=2):
        kind = self.random.random()
        if depth and kind < 0.35:
            word = self.pick(["and", "or", "or", "imply"])
            return f"({word} {self.condition(terms, depth - 1)} {self.condition(terms, depth - 1)})"
        if depth and kind < 0.45:
            return f"(not {self.condition(terms, depth - 1)})"
        if depth and kind < 0.55:
            name, type_ = self.variable()
            body = self.condition([name, name, *terms], depth - 1)
            return f"({self.pick(['exists', 'forall'])} ({name} - {type_}) {body})"
        if kind > 0.94:
            return f"(= {self.pick(terms)} {self.pick(terms)})"
        if kind > 0.86 and self.derived:
            return f"(glows {self.pick(terms)})"
        if self.random.random() < (0.5 if self.numeric else 0.1):
            return self.comparison(terms)
        return self.atom(terms)

    def effect(self, terms, depth=2):
        kind = self.random.random()
        if depth and kind < 0.15:
            return f"(when {self.condition(terms, 1)} {self.effect(terms, 0)})"
        if depth > 1 and kind < 0.25:
            name, type_ = self.variable()
            return f"(forall ({name} - {type_}) {self.effect([name], 1)})"
        if self.numeric and self.random.random() < 0.5:
            word = self.pick(["increase", "increase", "decrease", "assign"], awkward=["scale-up"])
            return f"({word} {self.fluent(terms)} {self.amount(terms)})"
        return self.pick([self.atom(terms), self.atom(terms), f"(not {self.atom(terms)})"])

    def action(self, number, ordered):
        name, type_ = self.variable()
        terms = [name, name, self.pick(OBJECTS)]
        effects = " ".join(self.effect(terms) for _ in range(self.random.randint(1, 3)))
        cost = self.pick(["0", "1", "4", f"(weight {name})"], awkward=["0.25", "999999"])
        next_turn = "(not (turn-is ?now)) (turn-is ?then)" if ordered else ""
        return f"""(:action act{number} :parameters ({name} - {type_} ?now ?then - turn)
            :precondition (and (turn-is ?now) (follows ?now ?then) {self.condition(terms)})
            :effect (and {next_turn} (increase (spent) {cost}) {effects}))"""

    def domain(self, ordered):
        rule = f"(:derived (glows ?x - {self.pick(TYPES)}) {self.condition(['?x'], 1)})"
        self.derived = True
        actions = " ".join(self.action(number, ordered) for number in range(3))
        return f"""
            (:types dark - red red blue turn) (:constants r - red d - dark b - blue)
            (:predicates (p) (start) (q ?x) (link ?x ?y) (glows ?x) (turn-is ?t - turn) (follows ?a ?b - turn))
            (:functions (x) (y) (level ?x) (weight ?x) (spent))
            {rule} {actions}"""

    def objects_and_init(self):
        turns = [f"t{number}" for number in range(DEPTH + 1)]
        order = [f"(follows {one} {other})" for one, other in pairwise(turns)]
        facts = [self.atom(OBJECTS) for _ in range(4)]
        cells = [f"({table} {name})" for table in ("level", "weight") for name in OBJECTS]
        fluents = ["(x)", "(y)", *(cell for cell in cells if self.random.random() < 0.9)]
        values = [f"(= {fluent} {self.random.randint(0, 3)})" for fluent in fluents]
        return f"""(:objects {" ".join(turns)} - turn)
            (:init (turn-is t0) (= (spent) 0) {" ".join(order + facts + values)})"""

    def metric(self):
        metrics = ["minimize (spent)", "minimize (+ (spent) (* 2 (total-time)))"]
        if self.numeric:
            metrics += ["maximize (x)", "minimize (- (y) (spent))", "maximize (total-time)"]
        if self.numeric and self.awkward:
            metrics.append("maximize (* (x) (y))")
        return self.pick(["", *(f"(:metric {metric})" for metric in metrics)])

    def preferences(self):
        return f"""(preference one {self.condition(OBJECTS, 1)}) (preference two {self.atom(OBJECTS)})
            (forall (?w - red) (preference two {self.condition(["?w"], 1)}))"""

    def metric_with_preferences(self):
        cost = self.pick(["0", "(spent)", "(total-time)"])
        weight = self.pick([7, 2.5, -3])
        loss = f"(+ {cost} (* {weight} (is-violated one)) (* 4 (is-violated two)))"
        metrics = [
            f"minimize {loss}",
            f"maximize (- 30 {loss})",
            f"minimize (* {loss} (is-violated two))",
        ]
        return f"(:metric {self.pick(metrics)})"


def random_task(seed, numeric=True, awkward=True, soft=False, ordered=True):
    """A solvable task whose plans have at most DEPTH steps, because the steps take turns.

    `awkward` adds decimals, huge costs and non-linear arithmetic, and `soft` adds preferences.
    Without `ordered` there are no turns, so plans have any length.
    """
    return _random_task(seed, numeric, awkward, soft, ordered)


@cache  # Many tests draw the same tasks, whether or not they spell out the defaults.
def _random_task(seed, numeric, awkward, soft, ordered):
    random = Random(seed)

    def draw():
        write = Writer(random, numeric, awkward)
        domain = write.domain(ordered)
        start = write.objects_and_init()
        preferences = write.preferences() if soft else ""
        metric = write.metric_with_preferences() if soft else write.metric()
        return task_with_walk_as_plan(
            domain,
            lambda goal: f"{start} (:goal (and {goal} {preferences})) {metric}",
            lambda: f"{write.condition(OBJECTS)} {write.condition(OBJECTS, 1)}",
            random,
            steps=DEPTH,
            tries=10,
        )

    return first_task(draw)


def counter_task(seed):
    """A solvable task with two counters from 0 to 4, switches, and disjunctions everywhere."""
    random = Random(seed)
    pick = random.choice
    switches = ["(on)", "(off)", "(paid)"]

    def literal():
        if random.random() < 0.6:
            return f"({pick(COMPARISONS)} {pick(['(x)', '(y)'])} {random.randint(0, 4)})"
        return pick([*switches, f"(not {pick(switches)})"])

    def disjunction(constant_parts=()):
        alternatives = [literal(), literal(), f"(and {literal()} {literal()})", *constant_parts]
        return f"(or {' '.join(random.sample(alternatives, 2))})"

    def action(name, guard, change):
        # The planner can decide these while grounding, which leaves it an empty conjunction.
        constant_parts = ["(and (small ?k) (light ?k))", "(= (size ?k) 1)"]
        condition = pick(["", literal(), disjunction(), disjunction(constant_parts)])
        return f"""(:action {name} :parameters (?k) :precondition (and {guard} {condition})
            :effect (and {change} (increase (total-cost) {pick([0, 1, 1, 2, 7, 100])})))"""

    def draw():
        actions = [
            action("x-up", "(< (x) 4)", "(increase (x) 1)"),
            action("x-down", "(> (x) 0)", "(decrease (x) 1)"),
            action("y-up", "(< (y) 3)", f"(increase (y) {pick([1, 2])})"),
            action("switch-on", "", "(on) (not (off))"),
            action("switch-off", "", "(off) (not (on))"),
            action("pay", "", "(paid)"),
        ]
        domain = f"""(:predicates (on) (off) (paid) (small ?k) (light ?k))
            (:functions (x) (y) (size ?k) (total-cost)) {" ".join(actions)}"""
        start = f"""(:objects k1 k2) (:init (small k1) (light {pick(["k1", "k2"])})
            (= (size k1) 1) (= (size k2) 2) (= (x) {random.randint(0, 4)}) (= (y) 0) (= (total-cost) 0))"""
        return task_with_walk_as_plan(
            domain,
            lambda goal: f"{start} (:goal (and {goal})) (:metric minimize (total-cost))",
            lambda: f"{disjunction()} {disjunction()} {pick(['', literal()])}",
            random,
            steps=10,
            tries=20,
        )

    return first_task(draw)


def road_task(seed):
    """Two or three routes of dozens of roads each, whose costs add up to around 2^29 or 2^31."""
    random = Random(seed)
    legs = random.choice([50, 60, 110, 220])
    unit = random.choice(["", "e-6"])  # Decimals are scaled up to the same whole numbers.
    places, roads = [], []
    for route in range(random.randint(2, 3)):
        stops = [f"p{route}-{number}" for number in range(legs + random.randint(0, 6))]
        places += stops
        for one, other in pairwise(["home", *stops, "away"]):
            length = random.randint(9_000_000, 10_000_000)
            roads.append(f"(road {one} {other}) (= (length {one} {other}) {length}{unit})")
    # Flying needs both papers, and only one can be had. So heuristics expect a cheap flight.
    return task_of(
        """(:constants home away) (:predicates (at ?p) (road ?a ?b) (asked) (ticket) (visa))
        (:functions (length ?a ?b) (total-cost))
        (:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b))
          :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (length ?a ?b))))
        (:action get-ticket :precondition (not (asked)) :effect (and (asked) (ticket) (increase (total-cost) 1)))
        (:action get-visa :precondition (not (asked)) :effect (and (asked) (visa) (increase (total-cost) 1)))
        (:action fly :precondition (and (ticket) (visa)) :effect (at away))""",
        f"""(:objects {" ".join(places)}) (:init (at home) (= (total-cost) 0) {" ".join(roads)})
        (:goal (at away)) (:metric minimize (total-cost))""",
    )


def executable_plans(task, plan=()):
    """Every sequence of steps of a `random_task` that can be executed, with its verdict."""
    verdict = validate(task, plan)
    if verdict.step is None:
        yield plan, verdict
        for step in next_steps(task, len(plan)):
            yield from executable_plans(task, (*plan, step))


def next_steps(task, turn):
    if turn == DEPTH:
        return []
    return [
        Step(action.name, (name, f"t{turn}", f"t{turn + 1}"))
        for action, name in product(task.actions, task.objects)
        if name in task.objects_of(action.parameters[0].type)
    ]


def optimum(task):
    """The best value of a `random_task`, by trying every plan. It shares no code with a planner."""
    values = [verdict.value for _, verdict in executable_plans(task) if verdict.valid]
    best = max if task.maximises else min
    return best(values, default=None)


def errand_task(seed):
    """A solvable task of walking and collecting on a clock, in which the order often matters.

    Doors may need a key or be open only early or late, and a bag must be emptied when it is full.
    """
    random = Random(seed)
    pick = random.choice
    rooms = [f"r{number}" for number in range(random.randint(3, 5))]
    gates = ["(key)", "(>= (clock) 4)", "(> (clock) 2.5)", "(< (clock) 5)", "(not (key))"]
    empty = pick(["(assign (load) 0)", "(decrease (load) 1)", "(scale-down (load) 2)"])
    bonus = pick(["", "(when (key) (increase (gain) 2))", "(increase (gain) (load))"])
    tolls = "(forall (?r) (when (and (loot ?r) (gated ?r)) (decrease (gain) 0.5)))"
    domain = f"""(:predicates (at ?r) (door ?a ?b) (gated ?r) (desk ?r) (loot ?r) (key))
        (:functions (clock) (load) (gain) (length ?a ?b) (worth ?r))
        (:action go :parameters (?a ?b)
          :precondition (and (at ?a) (door ?a ?b) (imply (gated ?b) {pick(gates)})
            ({pick(["<", "<="])} (+ (clock) (length ?a ?b)) {random.randint(6, 11)}))
          :effect (and (not (at ?a)) (at ?b) (increase (clock) (length ?a ?b)) {pick(["", "", tolls])}))
        (:action take :parameters (?r) :precondition (and (at ?r) (loot ?r) (< (load) 2))
          :effect (and (not (loot ?r)) (increase (load) 1) (increase (gain) (worth ?r)) {bonus}))
        (:action borrow :parameters (?r) :precondition (and (at ?r) (desk ?r) (not (key)))
          :effect (and (key) (increase (clock) {pick([0, 1])})))
        (:action unload :precondition (and (>= (load) 1) (< (clock) 9) {pick(["", "(not (key))"])})
          :effect (and {empty} (increase (clock) 1)))"""

    def draw():
        doors = [pair for pair in permutations(rooms, 2) if random.random() < 0.5]
        init = [f"(door {a} {b}) (= (length {a} {b}) {pick([1, 1, 2, 1.5])})" for a, b in doors]
        init += [f"(loot {room}) (= (worth {room}) {random.randint(1, 9)})" for room in rooms]
        init += [f"(gated {room})" for room in random.sample(rooms, 2)]
        start = f"""(:objects {" ".join(rooms)}) (:init (at r0) (desk {pick(rooms)})
            (= (clock) 0) (= (load) 0) (= (gain) 0) {" ".join(init)})"""
        metric = pick(["maximize (gain)", "maximize (- (gain) (clock))", "minimize (clock)"])
        return task_with_walk_as_plan(
            domain,
            lambda goal: f"{start} (:goal (and {goal})) (:metric {metric})",
            lambda: f"(at {pick(rooms)}) (not (loot {pick(rooms)})) {pick(['', '(key)'])}",
            random,
            steps=8,
            tries=10,
        )

    return first_task(draw)
