"""Warns of holes in numeric tables: missing values that something would otherwise make use of.

A step that reads a missing value is not applicable, so planners quietly go round it. `gaps.py`
lists the missing entries that each read may ask for, and `probes.py` finds those that matter. In a
task that is too large for that, `sampling.py` tests some of them.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.base.prose import first_few
from museplan.ground.limits import Budget
from museplan.ground.lint.gaps import assignable_objects, find_gaps
from museplan.ground.lint.probes import Hole, probe
from museplan.ground.lint.reads import Role
from museplan.ground.lint.sampling import probe_sample
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.places import Places
from museplan.pddl.task import Task
from museplan.pddl.writer import text

_SAMPLE_SIZES = (20, 2)
"""The second is for a task in which each entry is read by very many steps."""

_CONSEQUENCES = {
    Role.STEP: "the step {step} is ruled out",
    Role.ALTERNATIVE: "a comparison in the precondition of {step} fails",
    Role.EFFECT_CONDITION: "a comparison in a conditional effect of {step} fails",
    Role.CONDITIONAL_EFFECT: "the step {step} is ruled out wherever its conditional effect is due",
    Role.GOAL: "a comparison in the goal fails",
    Role.PREFERENCE: "a comparison in the preference '{step.action}' fails",
    Role.RULE: "a comparison in the rule for {step} fails",
}


class Holes(NamedTuple):
    findings: list[Finding]
    """One for each function that has holes."""
    is_complete: bool
    """If not, the task was too large, and there may be more."""


def find_holes(
    task: Task, places: Places, new_budget: Callable[[], Budget], may_ground: bool = True
) -> Holes:
    """Return the holes in a task's tables. Each grounding, of three at most, gets a new budget.

    `may_ground` is False if the task is known to be too large for one.
    """
    gaps, is_complete = find_gaps(task)
    if not gaps:
        return Holes([], is_complete)

    if may_ground:
        with suppress(UnsupportedError):
            holes = probe(task, gaps, new_budget())
            return _described(task, places, holes, is_complete)
    for size in _SAMPLE_SIZES:
        with suppress(UnsupportedError):
            holes = probe_sample(task, gaps, size, new_budget())
            return _described(task, places, holes, is_complete=False)
    return Holes([], is_complete=False)


def _described(task: Task, places: Places, holes: list[Hole], is_complete: bool) -> Holes:
    def gravest_first(hole: Hole) -> tuple[object, ...]:
        return hole.gap.reader.role.value, hole.entry.args, hole.step

    by_function: dict[str, list[Hole]] = {}
    for hole in sorted(holes, key=gravest_first):
        by_function.setdefault(hole.gap.fluent.name, []).append(hole)

    assigned = assignable_objects(task)
    findings = []
    for function, own in by_function.items():
        message = _message(own, is_complete)
        if function in assigned:
            message += " as long as no action has assigned that value"
        place = places.in_section(":init", function)
        findings.append(Finding(Severity.WARNING, "missing-value", message, place))
    return Holes(findings, is_complete)


def _message(holes: list[Hole], is_complete: bool) -> str:
    """Describe the holes of one function, of which the first serves as the example."""
    first = holes[0]
    entries = [text(entry) for entry in dict.fromkeys(hole.entry for hole in holes)]
    consequence = _CONSEQUENCES[first.gap.reader.role].format(step=first.step)
    if len(entries) == 1:
        return f":init has no value for {entries[0]}, so {consequence}"
    count = f"{len(entries):,}" if is_complete else f"at least {len(entries):,}"
    return (
        f":init lacks {count} values of '{first.entry.name}': {first_few(entries)};"
        f" with no value for the first, {consequence}"
    )
