"""Runs every check on a task, or on a domain without its problem."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.ground.diagnosis.causes import why_never_applicable, why_no_plan
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.limits import Budget
from museplan.ground.lint.contradictions import Contradictions
from museplan.ground.lint.holes import find_holes
from museplan.ground.lint.logic import flat_actions, normal_form
from museplan.ground.lint.metrics import constant_metric
from museplan.ground.lint.predicates import PredicateReach
from museplan.ground.lint.unused import unused_names
from museplan.ground.lint.wording import named, quoted
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.places import Places
from museplan.pddl.task import Task

_EXPLAINED_ACTIONS = 5
"""So many actions that never apply get a warning each. The rest share one."""

_NOT_GROUNDED = (
    "the task is too large to ground here, so whether its goal and its actions can be reached"
    " was judged by predicates alone, not by objects and numbers"
)
_TABLES_SAMPLED = "its numeric tables were only sampled, and may have more holes"


class Review(NamedTuple):
    findings: list[Finding]
    """The proof that there is no plan, if any, and then the warnings."""
    unchecked: list[str]
    """What was left out because of the task's size."""


def review_domain(task: Task) -> Review:
    """Return what is wrong with a domain, whatever its problem."""
    places = Places(task)
    reasons = Contradictions(task).of_actions()
    warnings = [*_never_applicable(task, places, reasons), *unused_names(task, places)]
    return Review(warnings, [])


def review_task(task: Task, new_budget: Callable[[], Budget]) -> Review:
    """Return what is wrong with a task. Each grounding gets a budget of its own."""
    places = Places(task)
    contradictions = Contradictions(task)
    contradictory = contradictions.of_actions()
    by_predicates = PredicateReach(task, excluded=contradictory)
    reach = _explored(task, new_budget())

    # The later a reason stands here, the more general it is, and it replaces an earlier one.
    out_of_reach = dict.fromkeys(reach.never_applicable if reach else ())
    reasons = {**out_of_reach, **by_predicates.never_applicable, **contradictory}
    holes = find_holes(task, places, new_budget, may_ground=reach is not None)
    proof = _no_plan(task, places, reach, by_predicates, contradictions)
    findings = [proof, *_never_applicable(task, places, reasons, reach), *holes.findings]
    if proof is None:
        findings.append(constant_metric(task, places, reasons, reach.steps if reach else None))
    findings.extend(unused_names(task, places))

    unchecked = []
    if reach is None:
        unchecked.append(_NOT_GROUNDED)
    if not holes.is_complete:
        unchecked.append(_TABLES_SAMPLED)
    return Review(list(filter(None, findings)), unchecked)


def plain_proof(task: Task, places: Places) -> Finding | None:
    """Return a proof that the task has no plan, if one needs no grounding."""
    contradictions = Contradictions(task)
    by_predicates = PredicateReach(task, excluded=contradictions.of_actions())
    return _no_plan(task, places, None, by_predicates, contradictions)


def _explored(task: Task, budget: Budget) -> Reach | None:
    try:
        return Reach(task, budget)
    except UnsupportedError:
        return None


def _no_plan(
    task: Task,
    places: Places,
    reach: Reach | None,
    by_predicates: PredicateReach,
    contradictions: Contradictions,
) -> Finding | None:
    """Return a proof that the task has no plan, or None."""
    place = None
    if reason := contradictions.within(task.goal):
        place = places.section(":goal")
    elif reach and not reach.goal_is_reachable:
        return why_no_plan(reach, places)
    elif refutation := by_predicates.refutation(normal_form(task.goal)):
        reason, culprit = refutation
        place = places.section(":goal")
        if culprit:
            place = places.in_section(":goal", culprit.name, culprit.args)
    else:
        return None
    return Finding(Severity.UNSOLVABLE, "no-plan", f"the goal can never hold: {reason}", place)


def _never_applicable(
    task: Task, places: Places, reasons: Mapping[str, str | None], reach: Reach | None = None
) -> Iterator[Finding]:
    """Warn of the actions in `reasons`. A reason that is None is still to be found in `reach`."""
    names = [action.name for action in flat_actions(task) if action.name in reasons]
    for name in names[:_EXPLAINED_ACTIONS]:
        reason = reasons[name]
        if reason is None:
            assert reach is not None
            reason = why_never_applicable(reach, places, name)
        message = f"the action '{name}' can never apply: {reason}"
        yield Finding(Severity.WARNING, "never-applicable", message, places.action(name))

    if rest := names[_EXPLAINED_ACTIONS:]:
        message = f"{named('action', quoted(rest))} can never apply either"
        yield Finding(Severity.WARNING, "never-applicable", message, places.action(rest[0]))
