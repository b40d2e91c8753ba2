"""Finds a metric that has the same value for every plan."""

from collections.abc import Container, Iterable, Mapping

from museplan.base.prose import first_few
from museplan.ground.lint.logic import TIMED_INITIALS, flat_actions
from museplan.ground.lint.wording import quoted
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.formula import Args, Binding, Fluent, fluents_in
from museplan.pddl.places import Places
from museplan.pddl.state import ground_terms
from museplan.pddl.step import Step
from museplan.pddl.task import Action, Task
from museplan.pddl.writer import text


def constant_metric(
    task: Task,
    places: Places,
    never_applicable: Container[str],
    steps: Iterable[Step] | None = None,
) -> Finding | None:
    """Return a warning if nothing changes what the metric reads.

    `steps` holds every step that may be applicable, if the task has been grounded.
    """
    if task.metric is None:
        return None
    fluents = list(dict.fromkeys(fluents_in(task.metric.expression)))
    measured: dict[str, set[Args]] = {}
    for fluent in fluents:
        measured.setdefault(fluent.name, set()).add(fluent.args)
    # (total-time) and (is-violated NAME) are not declared, and change without any effect.
    if not measured.keys() <= task.functions.keys():
        return None

    changers = {each.name: each for each in flat_actions(task) if _may_change(each, {}, measured)}
    usable = {name: action for name, action in changers.items() if name not in never_applicable}
    if _is_changed(measured, usable, steps):
        return None
    message = f"{_cause(fluents, changers)}, so all plans are equally good"
    return Finding(Severity.WARNING, "constant-metric", message, places.section(":metric"))


def _cause(fluents: list[Fluent], changers: Mapping[str, Action]) -> str:
    if not fluents:
        return "the metric is a constant"
    cause = f"the metric reads only {first_few([text(fluent) for fluent in fluents])}"
    if not changers:
        return f"{cause}, which no action changes"
    return f"{cause}, which only impossible steps of {first_few(quoted(changers))} would change"


def _is_changed(
    measured: Mapping[str, set[Args]], changers: Mapping[str, Action], steps: Iterable[Step] | None
) -> bool:
    if steps is None or TIMED_INITIALS in changers:
        return bool(changers)
    for step in steps:
        if action := changers.get(step.action):
            names = [parameter.name for parameter in action.parameters]
            if _may_change(action, dict(zip(names, step.args, strict=True)), measured):
                return True
    return False


def _may_change(action: Action, binding: Binding, measured: Mapping[str, set[Args]]) -> bool:
    """Whether the action updates a measured fluent. A variable left open fits any object."""
    for _, update in action.updates():
        if update.operator in ("increase", "decrease") and update.amount == 0:
            continue
        terms = ground_terms(update.fluent.args, binding)
        for args in measured.get(update.fluent.name, ()):
            pairs = zip(terms, args, strict=True)
            if all(term == name or term.startswith("?") for term, name in pairs):
                return True
    return False
