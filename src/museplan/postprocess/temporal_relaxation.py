"""Relaxes a temporal plan: its partial order, each step's slack, and the critical path."""

from collections import defaultdict, deque

from museplan.pddl import Plan, TimedPlan, validate
from museplan.pddl.replay import InvalidPlanError
from museplan.postprocess.partial_order import PartialOrder
from museplan.postprocess.relaxed import Relaxation, RelaxMode
from museplan.postprocess.schedules.critical_path import Analysis, analyse
from museplan.postprocess.schedules.elimination import improved
from museplan.postprocess.schedules.network import NoScheduleError
from museplan.postprocess.schedules.tightening import tightened
from museplan.runtime.result import Status
from museplan.runtime.run import Run

_SEARCH_SHARE = 3 / 4
"""Of the time limit. The rest is kept for the analysis."""


def relax_temporal(run: Run, plan: Plan, mode: RelaxMode) -> Relaxation:
    """Relax a valid plan of the run's task. Nothing is proven minimal."""
    try:
        analysis = analyse(run.task, _prepared(run, plan, mode), lambda: run.is_out_of_time)
    except (InvalidPlanError, NoScheduleError) as fault:
        status = Status.TIMEOUT if run.is_out_of_time else Status.UNSUPPORTED
        message = f"the plan cannot be scheduled anew, with its events a tolerance apart: {fault}"
        return Relaxation(status, run.planner, run.elapsed, message)

    verdict = validate(run.task, analysis.plan)
    if not verdict.valid:
        message = f"the earliest schedule fails: {verdict.reason}"
        return Relaxation(Status.INVALID_PLAN, run.planner, run.elapsed, message)

    order = _order_of_starts(analysis)
    return Relaxation(
        status=Status.SOLVED,
        planner=run.planner,
        seconds=run.elapsed,
        plan=analysis.plan,
        value=verdict.value,
        places=_places(analysis.plan, plan),
        edges=tuple(order.edges()),
        orderings=order.size.orderings,
        links=analysis.links,
        slack=analysis.slack,
        critical_path=analysis.critical_path,
    )


def _prepared(run: Run, plan: Plan, mode: RelaxMode) -> Plan:
    """Return the plan with its events in the order, and with the steps, that the mode allows."""

    def stop() -> bool:
        return run.is_cancelled or run.elapsed > run.settings.time_limit * _SEARCH_SHARE

    if mode is RelaxMode.LEAST_COMMITMENT:
        return improved(run.task, plan, stop, stop)
    tight = tightened(run.task, plan, stop) if mode is RelaxMode.REORDER else None
    return tight.plan if tight else plan


def _order_of_starts(analysis: Analysis) -> PartialOrder:
    """Return which steps must have started before which others start."""
    pairs = [
        (link.earlier, link.later)
        for link in analysis.links
        # Steps that must start together, or keep their distance, have links both ways.
        if link.later_event == "start" and link.earlier < link.later
    ]
    return PartialOrder.of(range(len(analysis.plan)), pairs)


def _places(kept: TimedPlan, given: Plan) -> tuple[int, ...]:
    """Return where each step stood in the given plan. Equal steps are matched in their order."""
    places: dict[object, deque[int]] = defaultdict(deque)
    for place, step in enumerate(given):
        places[step.action, step.args].append(place)
    return tuple(places[step.action, step.args].popleft() for step in kept)
