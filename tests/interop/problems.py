"""Problems built through unified-planning's API, and its own verdict on their plans."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

from unified_planning import shortcuts as up
from unified_planning.engines.plan_validator import SequentialPlanValidator
from unified_planning.exceptions import UPConflictingEffectsException, UPUsageError
from unified_planning.plans import ActionInstance, SequentialPlan


def verdict(validator, problem, plan):
    """Whether the plan is valid, its value, and the step that cannot be applied."""
    validator.skip_checks = True
    result = validator.validate(problem, plan)
    value = next(iter((result.metric_evaluations or {}).values()), None)
    return result.status.name, value, result.inapplicable_action


def reference_verdict(problem, plan):
    try:
        return verdict(SequentialPlanValidator(), problem, plan)
    except UPUsageError:  # The goal reads a missing value.
        return "INVALID", None, None


def ground_actions(problem):
    for action in problem.actions:
        domains = [list(problem.objects(parameter.type)) for parameter in action.parameters]
        for objects in product(*domains):
            yield ActionInstance(action, objects)


def plan_of(problem, *steps):
    """Each step is a list of the names of an action and its objects."""
    instances = []
    for action, *objects in steps:
        instances.append(ActionInstance(problem.action(action), list(map(problem.object, objects))))
    return SequentialPlan(instances)


def errands():
    """Names that PDDL would merge or refuse. The best plan goes through `hall` and costs 7/3."""
    place = up.UserType("Ort (innen)")
    start, detour, end = (up.Object(name, place) for name in ("Hall", "hall", "Café №1"))
    here = up.Fluent("and", up.BoolType(), where=place)
    road = up.Fluent("Road?", up.BoolType(), a=place, b=place)
    toll = up.Fluent("total-cost", up.RealType(), a=place, b=place)

    go = up.InstantaneousAction("Go (on foot)", a=place, A=place)
    origin, target = go.parameters
    go.add_precondition(up.And(here(origin), road(origin, target)))
    go.add_effect(here(origin), False)
    go.add_effect(here(target), True)

    problem = up.Problem("my errands; 2")
    problem.add_objects([start, detour, end])
    problem.add_fluent(here, default_initial_value=False)
    problem.add_fluent(road, default_initial_value=False)
    problem.add_fluent(toll)
    problem.add_action(go)
    problem.set_initial_value(here(start), True)
    for a, b, price in ((start, end, 9), (start, detour, 2), (detour, end, Fraction(1, 3))):
        problem.set_initial_value(road(a, b), True)
        problem.set_initial_value(toll(a, b), price)
    problem.add_goal(here(end))
    problem.add_quality_metric(up.MinimizeActionCosts({go: toll(origin, target)}))
    return problem


class RandomProblem:
    """Draws `problem`, which mixes all that the engine supports. It need not have a plan."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.thing = up.UserType("Thing")
        self.part = up.UserType("object", self.thing)
        self.objects = [up.Object("A", self.thing), up.Object("a", self.part)]

        self.problem = up.Problem(f"random {seed}")
        self.problem.add_objects(self.objects)
        self.flags = [self.fluent(name, up.BoolType()) for name in ("P", "p")]
        self.static_flag = self.fluent("not", up.BoolType())
        self.numbers = [
            self.fluent("total-time", up.RealType()),
            self.fluent("x y", up.RealType(-2, 4)),
        ]
        self.partial = up.Fluent("größe", up.RealType(), t=self.thing)
        self.problem.add_fluent(self.partial)
        self.problem.set_initial_value(self.partial(self.objects[0]), 1)

        self.problem.add_actions([self.action(name) for name in ("Do", "do", "1 more")])
        self.problem.add_goal(self.condition(self.objects, 1, missing=False))
        if self.random.random() < 0.3:
            self.add_invariant()
        if metric := self.metric():
            self.problem.add_quality_metric(metric)

    def fluent(self, name, type_):
        fluent = up.Fluent(name, type_, t=self.thing)
        values = [False, True] if type_.is_bool_type() else [0, 1, Fraction(3, 2)]
        self.problem.add_fluent(fluent, default_initial_value=self.random.choice(values))
        self.problem.set_initial_value(fluent(self.objects[1]), self.random.choice(values))
        return fluent

    def variable(self):
        # All share the name of the actions' parameter.
        return up.Variable("t", self.random.choice([self.thing, self.part]))

    def number(self, terms, depth=1, missing=False):
        choice = self.random.choice
        if depth and self.random.random() < 0.4:
            left = choice(self.numbers)(choice(terms))
            right = self.number(terms, depth - 1, missing)
            return choice([left + right, left - right, left * right, left / 2])
        fluents = [*self.numbers, self.partial] if missing else self.numbers
        return choice([choice(fluents)(choice(terms)), choice([1, 2, Fraction(1, 2)])])

    def literal(self, terms, missing):
        choice = self.random.choice
        flag = choice([*self.flags, self.static_flag])(choice(terms))
        left = choice([*self.numbers, self.partial] if missing else self.numbers)(choice(terms))
        comparison = choice([up.LT, up.LE, up.GE, up.Equals])(left, self.number(terms))
        # Equality with a variable of a subtype crashes unified-planning's simplifier.
        same = up.Equals(choice(terms[:2]), choice(self.objects))
        return choice([flag, up.Not(flag), comparison, same])

    def condition(self, terms, depth, missing=True):
        if depth == 0:
            return self.literal(terms, missing)
        if self.random.random() < 0.25:
            # Under a quantifier, the order of the objects decides what unified-planning reads.
            variable = self.variable()
            part = self.condition([*terms, variable], depth - 1, missing=False)
            return self.random.choice([up.Exists, up.Forall])(part, variable)
        parts = [self.condition(terms, self.random.randrange(depth), missing) for _ in range(2)]
        return self.random.choice([up.And, up.Or, up.Or, up.Implies, up.Iff])(*parts)

    def action(self, name):
        action = up.InstantaneousAction(name, t=self.thing)
        terms = [*action.parameters, self.objects[1]]
        action.add_precondition(self.condition(terms, self.random.randrange(3)))
        for _ in range(3):
            with suppress(UPConflictingEffectsException):
                self.add_effect(action, terms)
        return action

    def add_effect(self, action, terms):
        choice = self.random.choice
        forall = choice([[], [], [self.variable()]])
        target = choice(forall or terms)
        terms = [*terms, *forall]
        missing = not forall
        condition = choice([True, self.condition(terms, 1, missing)])
        if self.random.random() < 0.5:
            value = choice([True, False, self.condition(terms, 1, missing)])
            action.add_effect(choice(self.flags)(target), value, condition, forall)
            return
        add = choice([action.add_effect, action.add_increase_effect, action.add_decrease_effect])
        fluent = choice([*self.numbers, *self.numbers, self.partial])(target)
        add(fluent, self.number(terms), condition, forall)

    def add_invariant(self):
        variable = self.variable()
        small = up.LE(self.numbers[0](variable), 2)
        self.problem.add_state_invariant(up.Forall(up.Or(small, self.flags[0](variable)), variable))

    def metric(self):
        action = self.problem.actions[0]
        cost = self.number(list(action.parameters))
        soft_goals = [self.condition(self.objects, 1, missing=False) for _ in range(2)]
        return self.random.choice(
            [
                None,
                up.MinimizeSequentialPlanLength(),
                up.MinimizeActionCosts({action: cost}, default=1),
                up.MinimizeExpressionOnFinalState(self.number(self.objects)),
                up.MaximizeExpressionOnFinalState(self.number(self.objects)),
                up.Oversubscription(dict(zip(soft_goals, [Fraction(5, 2), -1], strict=True))),
            ]
        )

    def plans(self, count):
        steps = list(ground_actions(self.problem))
        for _ in range(count):
            chosen = self.random.choices(steps, k=self.random.randint(1, 3))
            yield SequentialPlan([ActionInstance(s.action, s.actual_parameters) for s in chosen])
