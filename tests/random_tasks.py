"""Random tiny tasks that use all of the language, and their optima by trying every plan."""

from itertools import product
from random import Random

from museplan import Step, validate
from tests.support import task_of

TYPES = ("red", "dark", "blue")
OBJECTS = ("r", "d", "b")
DEPTH = 3


class Writer:
    def __init__(self, random, numeric, awkward):
        self.random, self.numeric, self.awkward = random, numeric, awkward
        self.pick = random.choice
        self.derived = False
        self.fresh = 0

    def variable(self):
        self.fresh += 1
        either = ["(either dark blue)"] * self.awkward
        return f"?v{self.fresh}", self.pick([*TYPES, "object", *either])

    def atom(self, terms):
        one, other = self.pick(terms), self.pick(terms)
        return self.pick(["(p)", "(start)", f"(q {one})", f"(q {other})", f"(link {one} {other})"])

    def fluent(self, terms):
        return self.pick(["(x)", "(y)", f"(level {self.pick(terms)})"])

    def amount(self, terms):
        plain = ["1", "2", "3", f"(weight {self.pick(terms)})"]
        return self.pick(plain + ["0.5", "(x)", "(+ 1 (y) 1)", "(/ 6 (y))"] * self.awkward)

    def condition(self, terms, depth=2):
        kind = self.random.random()
        if depth and kind < 0.3:
            word = self.pick(["and", "or", "or", "imply"])
            return f"({word} {self.condition(terms, depth - 1)} {self.condition(terms, depth - 1)})"
        if depth and kind < 0.42:
            return f"(not {self.condition(terms, depth - 1)})"
        if depth and kind < 0.52:
            name, type_ = self.variable()
            body = self.condition([name, name, *terms], depth - 1)
            return f"({self.pick(['exists', 'forall'])} ({name} - {type_}) {body})"
        if kind > 0.94:
            return f"(= {self.pick(terms)} {self.pick(terms)})"
        if kind > 0.86 and self.derived:
            return f"(glows {self.pick(terms)})"
        if self.random.random() < (0.5 if self.numeric else 0.1):
            left = self.fluent(terms) if self.numeric else f"(weight {self.pick(terms)})"
            right = self.amount(terms) if self.numeric else "2"
            return f"({self.pick(['<', '<=', '=', '>=', '>'])} {left} {right})"
        return self.atom(terms)

    def effect(self, terms, depth=2):
        kind = self.random.random()
        if depth and kind < 0.15:
            return f"(when {self.condition(terms, 1)} {self.effect(terms, 0)})"
        if depth > 1 and kind < 0.25:
            name, type_ = self.variable()
            return f"(forall ({name} - {type_}) {self.effect([name], 1)})"
        if self.numeric and self.random.random() < 0.5:
            words = ["increase", "increase", "decrease", "assign", *["scale-up"] * self.awkward]
            return f"({self.pick(words)} {self.fluent(terms)} {self.amount(terms)})"
        return self.pick([self.atom(terms), self.atom(terms), f"(not {self.atom(terms)})"])

    def action(self, number):
        name, type_ = self.variable()
        terms = [name, name, self.pick(OBJECTS)]
        effects = " ".join(self.effect(terms) for _ in range(self.random.randint(1, 3)))
        cost = self.pick(["0", "1", "4", f"(weight {name})"])
        return f"""(:action act{number} :parameters ({name} - {type_} ?now ?then - turn)
            :precondition (and (turn-is ?now) (follows ?now ?then) {self.condition(terms)})
            :effect (and (not (turn-is ?now)) (turn-is ?then) (increase (spent) {cost}) {effects}))"""


def random_task(seed, numeric=True, awkward=True, soft=False, ordered=True):
    """A task whose plans have at most DEPTH steps. `awkward` adds what planners get wrong."""
    random = Random(seed)
    write = Writer(random, numeric, awkward)
    rule = f"(:derived (glows ?x - {write.pick(TYPES)}) {write.condition(['?x'], 1)})"
    write.derived = True
    domain = f"""
        (:types dark - red red blue turn) (:constants r - red d - dark b - blue)
        (:predicates (p) (start) (q ?x) (link ?x ?y) (glows ?x) (turn-is ?t - turn) (follows ?a ?b - turn))
        (:functions (x) (y) (level ?x) (weight ?x) (spent))
        {rule} {" ".join(map(write.action, range(3)))}"""
    if not ordered:  # Steps no longer take turns, so plans have any length.
        domain = domain.replace("(not (turn-is ?now)) (turn-is ?then)", "")
    turns = [f"t{i}" for i in range(DEPTH + 1)]
    fluents = ["(x)", "(y)", *(f"({f} {o})" for f in ("level", "weight") for o in OBJECTS)]
    values = [
        f"(= {f} {random.randint(0, 3)})" for f in fluents if len(f) == 3 or random.random() < 0.9
    ]
    metrics = ["minimize (spent)", "minimize (+ (spent) (* 2 (total-time)))"]
    metrics += ["maximize (x)", "minimize (- (y) (spent))", "maximize (total-time)"] * numeric
    metrics += ["maximize (* (x) (y))"] * (numeric and awkward)
    metric = write.pick(["", *(f"(:metric {text})" for text in metrics)])
    problem = f"""
        (:objects {" ".join(turns)} - turn)
        (:init (turn-is t0) {" ".join(f"(follows t{i} t{i + 1})" for i in range(DEPTH))}
               (= (spent) 0) {" ".join(values)} {" ".join(write.atom(OBJECTS) for _ in range(4))})
        (:goal (and (not (turn-is t0)) {write.condition(OBJECTS)} {write.condition(OBJECTS, 1)}))
        {metric}"""
    if soft:
        wishes = f"""(preference one {write.condition(OBJECTS, 1)}) (preference two {write.atom(OBJECTS)})
            (forall (?w - red) (preference two {write.condition(["?w"], 1)}))"""
        cost = write.pick(["0", "(spent)", "(total-time)"])
        terms = (
            f"(+ {cost} (* {write.pick([7, 2.5, -3])} (is-violated one)) (* 4 (is-violated two)))"
        )
        aims = [
            f"minimize {terms}",
            f"maximize (- 30 {terms})",
            f"minimize (* {terms} (is-violated two))",
        ]
        problem = problem.partition("(:goal")[0]
        problem += (
            f"(:goal (and {write.condition(OBJECTS, 1)} {wishes})) (:metric {write.pick(aims)})"
        )
    return task_of(domain, problem)


def executable_plans(task, plan=()):
    """Every sequence of steps that can be executed, with its verdict."""
    verdict = validate(task, plan)
    if verdict.step is None:
        yield plan, verdict
        for step in next_steps(task, len(plan)):
            yield from executable_plans(task, (*plan, step))


def next_steps(task, turn):
    return [
        Step(action.name, (name, f"t{turn}", f"t{turn + 1}"))
        for action, name in product(task.actions if turn < DEPTH else (), task.objects)
        if name in task.objects_of(action.parameters[0].type)
    ]


def optimum(task):
    values = [verdict.value for _, verdict in executable_plans(task) if verdict.valid]
    return (max if task.maximises else min)(values, default=None)
