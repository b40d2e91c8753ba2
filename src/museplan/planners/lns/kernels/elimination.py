"""Drops each step, with those that then fail, if the goal is still reached at no greater loss."""

from museplan.planners.lns.arrays import Model, State
from museplan.planners.lns.kernels.containers import append, assign, contains, items_of, listed
from museplan.planners.lns.kernels.scheduling import schedule
from museplan.planners.lns.kernels.states import all_hold, apply, copy_state, is_applicable
from museplan.planners.lns.workspace import Workspace
from museplan.runtime.jit import lean, lean_inlined


@lean
def drop_needless_steps(model: Model, work: Workspace) -> None:
    """Shorten the plan in `work.draft`."""
    loss, lateness = schedule(model, work, listed(work.draft))
    copy_state(model.initial, work.earlier_state)
    place = 0
    while place < work.draft.size[0]:
        if _is_plan_without(model, work, place):
            new_loss, new_lateness = schedule(model, work, listed(work.trial))
            if new_loss <= loss and new_lateness <= lateness:
                assign(work.draft, listed(work.trial))
                loss, lateness = new_loss, new_lateness
                continue
        apply(model.operators, work.earlier_state, work.draft.actions[place])
        place += 1


@lean_inlined
def _is_plan_without(model: Model, work: Workspace, place: int) -> bool:
    """Put the rest of the draft in `work.trial`. `work.earlier_state` is that before the place."""
    plan = listed(work.draft)
    if _loses_a_goal(model, work, place, work.earlier_state):
        return False
    copy_state(work.earlier_state, work.state)
    assign(work.trial, plan[:place])
    for later in range(place + 1, len(plan)):
        if is_applicable(model.operators, work.state, plan[later]):
            apply(model.operators, work.state, plan[later])
            append(work.trial, plan[later])
        elif _loses_a_goal(model, work, later, work.state):
            return False  # Most attempts end here, long before the plan does.
    return all_hold(model.operators, work.state, model.goals)


@lean_inlined
def _loses_a_goal(model: Model, work: Workspace, place: int, state: State) -> bool:
    """Whether the step at this place is the last that adds a goal which does not hold yet."""
    plan, adds = listed(work.draft), model.operators.adds
    if not model.adds_a_goal[plan[place]]:
        return False
    for fact in items_of(adds, plan[place]):
        is_lost = not state.facts[fact] and contains(model.goals, fact)
        for later in plan[place + 1 :]:
            is_lost = is_lost and not (
                model.adds_a_goal[later] and contains(items_of(adds, later), fact)
            )
        if is_lost:
            return True
    return False
