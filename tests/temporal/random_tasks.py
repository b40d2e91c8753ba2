"""Small random temporal tasks that use every construct, random plans for them, and mutations.

A random task has a goal of at most one fact, so that many plans that can be executed are valid. Its
metric weighs every fluent, so that a plan's value shows the final numbers.
"""

from fractions import Fraction
from functools import partial
from random import Random

from museplan import validate
from museplan.pddl import TimedStep
from tests.support import task_of

FEATURES = frozenset(
    {
        "inequalities",
        "zero durations",
        "?duration",
        "conditional",
        "delayed",
        "quantified",
        "continuous",
        "timed literals",
        "timed fluents",
        "instantaneous",
        "derived",
    }
)
OBJECTS = ("a", "b")
FACTS = ("(p)", "(q)", "(r a)", "(r b)")
FLUENTS = ("(f)", "(g a)", "(g b)", "(level)", "(bonus)")
DURATIONS = (Fraction(1, 2), 1, Fraction(3, 2), 2, 3)


class _Writer:
    """Draws the parts of one task. Only (level) changes continuously, and no rate reads it."""

    def __init__(self, random, features):
        self.random = random
        self.features = features
        self.already_set = set()

    def uses(self, feature, chance):
        return feature in self.features and self.random.random() < chance

    def pick(self, *options):
        return self.random.choice(options)

    def some(self, draw, most):
        return " ".join(draw() for _ in range(self.random.randint(0, most)))

    def literal(self, term="?x"):
        fact = self.pick("(p)", "(q)", f"(r {term})")
        return self.pick(fact, f"(not {fact})")

    def amount(self, is_durative):
        if is_durative and self.uses("?duration", 0.3):
            return self.pick("?duration", "(* 2 ?duration)")
        return self.pick("1", "2", "0.5", "(f)", "(+ (g ?x) 1)")

    def comparison(self):
        left = self.pick("(f)", "(g ?x)", "(level)", "(level)", "(- (level) (f))")
        whole = self.random.randint(0, 6)
        # VAL lets a strict comparison of equal sides hold. No effect leads to a bound such as 2.3.
        operator, bound = self.pick(
            ("<=", whole), (">=", whole), ("<", whole + 0.3), (">", whole + 0.3)
        )
        return f"({operator} {left} {bound})"

    def condition(self):
        if self.uses("derived", 0.15):
            return "(d ?x)"
        if self.uses("quantified", 0.15):
            return f"({self.pick('forall', 'exists')} (?y - thing) {self.literal('?y')})"
        literal = self.literal()
        comparison = self.comparison()
        return self.pick(literal, literal, comparison, comparison, f"(or {literal} {comparison})")

    def is_first(self, moment, name):
        """Whether the action does not yet set this name at the moment. VAL may refuse a second."""
        is_new = (moment, name) not in self.already_set
        self.already_set.add((moment, name))
        return is_new

    def change(self, moment):
        predicate = self.pick("p", "q", "r ?x")
        if self.pick(True, False) and self.is_first(moment, predicate):
            return self.pick(f"({predicate})", f"(not ({predicate}))")
        operator = self.pick("increase", "increase", "decrease", "assign")
        fluent = self.pick("(f)", "(g ?x)", "(level)")
        if operator == "assign" and not self.is_first(moment, fluent):
            operator = "increase"
        return f"({operator} {fluent} {self.amount(is_durative=moment is not None)})"

    def effect(self, moment=None):
        if self.uses("quantified", 0.15) and self.is_first(moment, "r ?x"):
            return f"(forall (?y - thing) {self.pick('(r ?y)', '(increase (g ?y) 1)')})"
        if self.uses("conditional", 0.25):
            return f"(when {self.condition()} {self.change(moment)})"
        return self.change(moment)

    def timed_condition(self, takes_time):
        if not takes_time:
            return f"({self.pick('at start', 'at end')} {self.condition()})"
        if self.uses("continuous", 0.4):
            return f"(over all ({self.pick('or', 'and')} {self.comparison()} {self.comparison()}))"
        return f"({self.pick('at start', 'over all', 'at end')} {self.condition()})"

    def timed_effect(self, moments, takes_time):
        if not (takes_time and self.uses("continuous", 0.5)):
            moment = self.pick(*moments)
            return f"({moment} {self.effect(moment)})"
        rate = self.pick("1", "2", "0.5", "(f)")
        flow = f"({self.pick('increase', 'decrease')} (level) (* #t {rate}))"
        if self.uses("conditional", 0.5) and "at start" not in moments:
            return f"(when (at start {self.condition()}) {flow})"
        return flow

    def timed_effects(self, takes_time):
        # VAL lets a `when` that spans two moments interfere with its own step. So such an effect
        # changes a fluent of its own, and only a step with no effects at start has one.
        self.already_set.clear()
        moments = self.pick(["at start", "at end"], ["at start", "at end"], ["at end"])
        effects = [self.timed_effect(moments, takes_time) for _ in range(self.random.randint(1, 3))]
        if takes_time and "delayed" in self.features and "at start" not in moments:
            earlier = f"({self.pick('at start', 'over all')} {self.condition()})"
            condition = f"(and {earlier} {self.some(partial(self.timed_condition, takes_time), 2)})"
            effects.append(f"(when {condition} (at end (increase (bonus) 1)))")
        return " ".join(effects)

    def duration(self):
        if self.uses("zero durations", 0.2):
            return "(= ?duration 0)"
        if self.uses("inequalities", 0.4):
            bound = self.pick("(<= ?duration 3)", "(at end (<= ?duration (+ (f) 2)))")
            return f"(and (>= ?duration 1) {bound})"
        return f"(= ?duration {self.pick(1, 1.5, 2, 3)})"

    def domain(self):
        sections = [
            "(:types thing) (:predicates (p) (q) (r ?x - thing) (d ?x - thing))",
            "(:functions (f) (g ?x - thing) (bonus) (level))",
        ]
        if "derived" in self.features:
            sections.append("(:derived (d ?x - thing) (or (p) (and (q) (r ?x))))")
        if "instantaneous" in self.features:
            sections.append(
                f"""(:action flip :parameters (?x - thing)
                :precondition (and {self.some(self.condition, 1)}) :effect {self.effect()})"""
            )
        for number in range(3):
            duration = self.duration()
            # In a long plan, VAL may end a step of no duration before it starts it, and then keeps
            # its flows and its conditions over all for ever.
            takes_time = duration != "(= ?duration 0)"
            conditions = self.some(partial(self.timed_condition, takes_time), 2)
            effects = self.timed_effects(takes_time)
            sections.append(
                f"""(:durative-action act{number} :parameters (?x - thing)
                :duration {duration} :condition (and {conditions})
                :effect (and {effects}))"""
            )
        return "\n".join(sections)

    def problem(self):
        init = [fact for fact in FACTS if self.random.random() < 0.5]
        init += [f"(= {fluent} {self.random.randint(0, 5)})" for fluent in FLUENTS]
        for time in self.random.sample(range(1, 6), 2):
            if self.uses("timed literals", 0.7):
                init.append(f"(at {time} {self.literal('a')})")
            elif self.uses("timed fluents", 0.7):
                init.append(f"(at {time} (= (f) {self.random.randint(0, 5)}))")

        metric = "(total-time)"
        for weight, fluent in enumerate(FLUENTS, 2):
            metric = f"(+ {metric} (* {weight} {fluent}))"
        return f"""(:objects a b - thing) (:init {" ".join(init)})
            (:goal {self.pick("(and)", "(and)", self.literal("a"))}) (:metric minimize {metric})"""


def random_task(seed, features=FEATURES):
    """A task that uses about half of the features."""
    random = Random(seed)
    writer = _Writer(random, {each for each in sorted(features) if random.random() < 0.5})
    return task_of(writer.domain(), writer.problem())


def random_plans(task, random, attempts=12):
    """Plans that grow by a step at a time. A step that cannot be executed is taken back."""
    plan = ()
    for _ in range(attempts):
        action = random.choice([*task.durative_actions, *task.actions])
        args = (random.choice(OBJECTS),)
        # Times on a coarse grid make events coincide.
        start = Fraction(random.randint(0, 12), 2)
        longer = (*plan, TimedStep(action.name, args, start, _duration(action, random)))
        yield longer
        if validate(task, longer).step is None:
            plan = longer


def _duration(action, random):
    if not hasattr(action, "duration"):
        return None
    return action.duration[0].bound if action.has_fixed_duration else random.choice(DURATIONS)


def mutated(plan, random, tolerance):
    """The plan with one step shifted, stretched, dropped, or swapped in time with another."""
    steps = list(plan)
    step = steps.pop(random.randrange(len(steps)))
    other = random.choice(plan)
    # These amounts lie on both sides of the tolerance and of its tenth, but not on them.
    near = tolerance * Fraction(random.choice([4, 8, 12, 47, 93, 113, 310]), 100)
    far = Fraction(random.randint(1, 5000), 1000)
    amount = random.choice([near, far]) * random.choice([1, -1])
    meeting = random.choice([other.start, other.end]) - random.choice([0, step.duration or 0])

    match random.choice(["shift", "meet", "nearly meet", "stretch", "drop", "swap"]):
        case "shift":
            steps.append(step._replace(start=abs(step.start + amount)))
        case "meet":
            steps.append(step._replace(start=abs(meeting)))
        case "nearly meet":
            steps.append(step._replace(start=abs(meeting + near * random.choice([1, -1]))))
        case "stretch" if step.duration is not None:
            steps.append(step._replace(duration=abs(step.duration + amount)))
        case "swap" if other in steps:
            steps.remove(other)
            steps += [step._replace(start=other.start), other._replace(start=step.start)]
    return tuple(sorted(steps, key=lambda each: each.start))


def plans_and_mutations(task, random, mutations=8):
    """Random plans, and mutations of the longest one that can be executed."""
    plans = list(random_plans(task, random))
    executable = [plan for plan in plans if validate(task, plan).step is None]
    for _ in range(mutations if executable else 0):
        plans.append(mutated(executable[-1], random, task.tolerance))
    return plans
