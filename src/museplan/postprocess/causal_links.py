"""Reduces a valid plan of any task to what its steps require of each other.

In STRIPS, a partial order is valid if each precondition has a *causal link*: an earlier step, or
the initial state, that adds it, with no deleter able to come in between. This module lists the
consumers, adders and deleters of each literal, from which the Relaxer and the MaxSAT encoding
choose such links. It brings the rest of PDDL into that form by replaying the plan:

- A step requires an explanation (see `explanations`) of its precondition, and of why each of its
  conditional effects fired or did not.
- Numbers turn into fixed orderings between steps (see `numeric_orderings`).
- The goal is one more step, after all others. It also requires that no preference, and no other
  part of the metric, turns out worse.

Why that is sound: in any order that meets these requirements, each step in turn is applicable and
has the effects that it had in the plan. So the goal holds, and the metric is no worse.

The converse can fail, because another explanation might have served. Only where it cannot are the
requirements *exact*, and only then is the least order that meets them the least valid order.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from museplan.pddl import Plan, Task
from museplan.pddl.formula import (
    TOTAL_TIME,
    Arithmetic,
    Atom,
    Binding,
    Comparison,
    Effect,
    Fluent,
    Update,
    all_of,
    conjuncts,
    fluents_in,
    substitute,
)
from museplan.pddl.metric import counts_steps, linear_form, linear_loss
from museplan.pddl.state import Changes, State, evaluate
from museplan.pddl.task import Action
from museplan.pddl.validator import bound_steps
from museplan.postprocess.explanations import Explainer, Explanation, Key, Literal
from museplan.postprocess.numeric_orderings import Inequality, NumericOrderings
from museplan.postprocess.partial_order import Ordering

_STEP_COUNT: Key = ("total time", ())
"""A fluent to which every step adds 1. With its space, no function of a task has this name."""


@dataclass(frozen=True)
class RequiredLiteral:
    """A literal, as the steps that have to do with it, each group in the plan's order.

    The adders of a negative literal are the steps that delete its fact. A step that both deletes
    and adds a fact leaves it true, and counts as adding it only.
    """

    holds_initially: bool
    consumers: tuple[int, ...]
    """The steps that require it. The goal may be one."""
    adders: tuple[int, ...]
    deleters: tuple[int, ...]


@dataclass(frozen=True)
class Requirements:
    """What an order of a plan's steps must meet. A step is its position in the plan, from 0."""

    step_count: int
    literals: tuple[RequiredLiteral, ...]
    orderings: frozenset[Ordering]
    """If both steps are kept, the first comes first."""
    dependencies: frozenset[Ordering]
    """The first step comes first, and the second cannot be kept without it."""
    is_exact: bool
    """Whether every valid order of all the steps meets these requirements."""
    is_exact_for_subsets: bool
    """Whether every valid order of some of the steps does."""

    @property
    def goal(self) -> int:
        """The number that stands for the goal, as a step after the last."""
        return self.step_count


def requirements_of(task: Task, plan: Plan) -> Requirements:
    """Analyse a valid plan. Raises UnsupportedError if its conditions are too large."""
    steps = bound_steps(task, plan)

    # A first replay shows what the plan changes. All else is constant, and needs no explanation.
    state = State.initial(task)
    trace = []
    for action, binding in steps:
        changes = state.changes(action, binding)
        trace.append(changes)
        state.apply(changes)

    # A second one explains each step in the state where it ran.
    analysis = _Analysis(task, trace)
    state = State.initial(task)
    for step, (action, binding) in enumerate(steps):
        analysis.add_step(step, state, action, binding)
        state.apply(trace[step])
    analysis.add_goal(state)
    return analysis.requirements()


class _Analysis:
    """Collects the requirements. `trace` holds the changes that each step of the plan makes."""

    def __init__(self, task: Task, trace: list[Changes]) -> None:
        self._task = task
        self._trace = trace
        self._goal = len(trace)
        self._loss = linear_loss(task)
        self._changing_predicates = task.changed_predicates | task.derived_predicates

        self._consumers: dict[Literal, list[int]] = defaultdict(list)
        self._adders: dict[Literal, list[int]] = defaultdict(list)
        for step, changes in enumerate(trace):
            added = set(changes.added)
            for fact in added.union(changes.deleted):
                self._adders[Literal(fact, fact in added)].append(step)

        changed_facts = {literal.fact for literal in self._adders}
        changed_fluents = {fluent for changes in trace for fluent in changes.values}
        self._explainer = Explainer(task, changed_facts, changed_fluents)
        self._has_alternatives = False

        # What a step reads can be protected only once the later steps' changes are known too.
        self._numeric = NumericOrderings()
        self._inequalities: list[Inequality] = []
        self._exact_values: list[tuple[int, Key]] = []

    def add_step(self, step: int, state: State, action: Action, binding: Binding) -> None:
        """Record what the step requires of `state`, in which it ran, and how it changes numbers."""
        _, required = self._explainer.explain(state, action.precondition, binding)
        updates = []
        for effect in action.effects:
            for inner in self._instances(state, effect, binding):
                fires, explanation = self._explainer.explain(state, effect.condition, inner)
                required.include(explanation)
                if not explanation.is_empty:  # The plan might be valid with other effects too.
                    required.has_alternatives = True
                if fires and isinstance(effect.change, Update):
                    updates.append(substitute(effect.change, inner))

        required.exact_values |= self._record_updates(step, state, updates)
        self._require(step, state, required)

    def add_goal(self, state: State) -> None:
        """Record what the goal and the metric require of the plan's last state."""
        metric = self._task.metric
        measured = set(fluents_in(metric.expression)) if metric else set()
        _, required = self._explainer.explain(state, self._task.goal, {})
        required.include(self._explain_preferences(state, measured))
        self._require(self._goal, state, required)
        self._require_metric(measured)

    def requirements(self) -> Requirements:
        numeric = self._numeric
        for inequality in self._inequalities:
            numeric.protect_inequality(inequality)
        for step, fluent in self._exact_values:
            numeric.protect_value(step, fluent)
        numeric.protect_settings()

        # What numbers demand for the goal only forbids dropping steps. It orders none.
        is_exact = not self._has_alternatives and numeric.overconstrained <= {self._goal}
        return Requirements(
            step_count=len(self._trace),
            literals=tuple(map(self._required_literal, sorted(self._consumers))),
            orderings=frozenset(numeric.orderings),
            dependencies=frozenset(numeric.dependencies),
            is_exact=is_exact,
            is_exact_for_subsets=is_exact and not numeric.overconstrained,
        )

    def _required_literal(self, literal: Literal) -> RequiredLiteral:
        name, args = literal.fact
        is_true_initially = args in self._task.facts.get(name, ())
        opposite = Literal(literal.fact, not literal.truth)
        return RequiredLiteral(
            holds_initially=is_true_initially == literal.truth,
            consumers=tuple(self._consumers[literal]),
            adders=tuple(self._adders[literal]),
            deleters=tuple(self._adders[opposite]),
        )

    # Effects.

    def _instances(self, state: State, effect: Effect, binding: Binding) -> Iterator[Binding]:
        """The bindings of an effect's own variables that static facts do not rule out."""
        static_atoms = [
            part
            for part in conjuncts(effect.condition)
            if isinstance(part, Atom) and part.name not in self._changing_predicates
        ]
        return state.bindings(effect.variables, all_of(static_atoms), binding)

    def _record_updates(self, step: int, state: State, updates: list[Update]) -> set[Key]:
        """Record the step's ground updates, and return the fluents that they depend on."""
        set_fluents = {update.fluent for update in updates if not self._is_addition(update)}
        for (name, args), value in self._trace[step].values.items():
            if Fluent(name, args) in set_fluents:
                self._numeric.record_setting(step, (name, args))
            else:
                amount = value - state.values[name][args]
                self._numeric.record_addition(step, (name, args), amount)

        read: set[Fluent] = set()
        for update in updates:
            inputs = set(fluents_in(update.amount))
            if update.operator in ("scale-up", "scale-down"):
                inputs.add(update.fluent)
            elif update.operator == "assign" and update.fluent not in set_fluents:
                inputs.discard(update.fluent)  # It adds the same amount to any value.
            read |= inputs
        return self._explainer.changed_among(read)

    def _is_addition(self, update: Update) -> bool:
        """An assignment such as `(assign (fuel) (- (fuel) 1))` is an addition too."""
        if update.operator == "assign":
            form = linear_form(self._task, update.amount)
            return form is not None and form.get(update.fluent) == 1
        return update.operator in ("increase", "decrease")

    # Conditions.

    def _require(self, step: int, state: State, required: Explanation) -> None:
        for literal in required.literals:
            self._consumers[literal].append(step)

        exact_values = set(required.exact_values)
        for comparison, truth in required.comparisons:
            inequality = self._as_inequality(step, state, comparison, truth)
            if inequality is None:
                exact_values |= self._explainer.changed_among(fluents_in(comparison))
            else:
                self._inequalities.append(inequality)
        self._exact_values += [(step, fluent) for fluent in exact_values]
        self._has_alternatives |= required.has_alternatives

    def _as_inequality(
        self, step: int, state: State, comparison: Comparison, truth: bool
    ) -> Inequality | None:
        """Bring a comparison with this truth value into the form `margin >= 0` or `margin > 0`.

        Returns None for an equation, or if the margin is not linear.
        """
        if comparison.operator == "=":
            return None
        # To be false, `a > b` needs `a <= b`: both the direction and the strictness turn round.
        is_left_greater = (comparison.operator in (">", ">=")) == truth
        is_strict = (comparison.operator in (">", "<")) == truth
        if is_left_greater:
            margin = Arithmetic("-", (comparison.left, comparison.right))
        else:
            margin = Arithmetic("-", (comparison.right, comparison.left))

        form = linear_form(self._task, margin)
        if form is None:
            return None
        weights = {(fluent.name, fluent.args): weight for fluent, weight in form.items() if fluent}
        slack = evaluate(margin, {}, state.values)
        return Inequality(step, weights, slack, is_strict)

    # The metric.

    def _explain_preferences(self, state: State, measured: set[Fluent]) -> Explanation:
        """What keeps each instance of a measured preference from turning out worse."""
        required = Explanation()
        for preference in self._task.preferences:
            if preference.violations not in measured:
                continue
            for binding in self._task.bindings(preference.variables):
                holds, explanation = self._explainer.explain(state, preference.condition, binding)
                if not explanation.is_empty:  # Another order might trade it for something else.
                    required.has_alternatives = True
                if self._could_get_worse(preference.violations, holds):
                    required.include(explanation)
        return required

    def _could_get_worse(self, violations: Fluent, holds: bool) -> bool:
        """Whether the metric may suffer if an instance turns out the other way."""
        if self._loss is None:
            return True
        penalty = self._loss[violations]
        return penalty > 0 if holds else penalty < 0

    def _require_metric(self, measured: set[Fluent]) -> None:
        """Keep the metric's numbers no worse. Those of preferences are no concern here."""
        for step in range(self._goal):
            self._numeric.record_addition(step, _STEP_COUNT, 1)

        if self._loss is None:  # There is no telling which way is worse, so nothing may change.
            self._exact_values += [(self._goal, self._metric_key(fluent)) for fluent in measured]
            return
        gains = {
            self._metric_key(fluent): -weight for fluent, weight in self._loss.items() if fluent
        }
        self._inequalities.append(Inequality(self._goal, gains, slack=0))

    def _metric_key(self, fluent: Fluent) -> Key:
        if fluent == TOTAL_TIME and counts_steps(self._task):
            return _STEP_COUNT
        return fluent.name, fluent.args
