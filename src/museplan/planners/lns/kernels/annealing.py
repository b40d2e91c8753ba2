"""Simulated annealing over plans. These are the kernels that the solver calls."""

import numpy as np

from museplan.planners.lns.arrays import Model
from museplan.planners.lns.kernels.containers import assign, listed
from museplan.planners.lns.kernels.elimination import drop_needless_steps
from museplan.planners.lns.kernels.moves import damage
from museplan.planners.lns.kernels.repair import repair
from museplan.planners.lns.kernels.scheduling import schedule
from museplan.planners.lns.kernels.states import all_hold, apply, copy_state, is_applicable
from museplan.planners.lns.workspace import Workspace
from museplan.runtime.jit import Ints, kernel, lean

_LATENESS_WEIGHT = 5.0
_BALANCE_WEIGHT = 0.5


@kernel
def seed(number: int) -> None:
    np.random.seed(number)


@kernel
def anneal(
    model: Model, work: Workspace, temperature: float, moves: int, is_fresh: bool
) -> tuple[float, float]:
    """Make so many moves from `work.current`. Put the best plan met in `work.best`.

    With `is_fresh`, start instead from a plan that follows `work.damaged`, which may be empty.
    Return the best plan's loss, and the current plan's energy, which is infinite if there is none.
    """
    if is_fresh:
        if not repair(model, work, (0, work.damaged.size[0]), True):
            return np.inf, np.inf
        drop_needless_steps(model, work)
        assign(work.current, listed(work.draft))
    best_loss, energy = _score(model, work, listed(work.current))
    assign(work.best, listed(work.current))

    for _ in range(moves if work.current.size[0] else 0):
        if not repair(model, work, damage(model, work), False):
            continue
        drop_needless_steps(model, work)
        loss, new_energy = _score(model, work, listed(work.draft))
        if loss < best_loss:
            best_loss = loss
            assign(work.best, listed(work.draft))
        if new_energy <= energy - temperature * np.log(np.random.random()):
            _accept(model, work)
            _, energy = _score(model, work, listed(work.current))
            if not work.current.size[0]:
                break
    schedule(model, work, listed(work.best))
    return best_loss, energy


@lean
def _score(model: Model, work: Workspace, plan: Ints) -> tuple[float, float]:
    """Return the loss, which is infinite for a plan that is late, and the energy to minimise."""
    loss, lateness = schedule(model, work, plan)
    # Most moves leave the makespan as it is. If each agent works without a break, this is the
    # 3-norm of their finishing times, which falls whenever any of them has less to do.
    cubes = 0.0
    for place in range(len(plan)):
        cubes += (work.starts[place] + work.durations[place]) ** 3 - work.starts[place] ** 3
    energy = loss + _BALANCE_WEIGHT * model.makespan_weight * cubes ** (1 / 3)
    energy += _LATENESS_WEIGHT * max(model.makespan_weight, 1.0) * lateness
    return np.inf if lateness else loss, energy


@lean
def _accept(model: Model, work: Workspace) -> None:
    """Make the draft, which was last scheduled, the current plan.

    Its steps are sorted by their starts if they still apply then, so that neighbours in the
    sequence are neighbours in time.
    """
    assign(work.current, listed(work.draft))
    plan, starts = listed(work.current), work.starts
    for unsorted in range(1, len(plan)):  # Insertion sort, since few steps are out of place.
        place = unsorted
        while place and starts[place - 1] > starts[place]:
            starts[place - 1], starts[place] = starts[place], starts[place - 1]
            plan[place - 1], plan[place] = plan[place], plan[place - 1]
            place -= 1
    if not _is_plan(model, work, plan):
        assign(work.current, listed(work.draft))


@lean
def _is_plan(model: Model, work: Workspace, steps: Ints) -> bool:
    copy_state(model.initial, work.state)
    for action in steps:
        if not is_applicable(model.operators, work.state, action):
            return False
        apply(model.operators, work.state, action)
    return all_hold(model.operators, work.state, model.goals)
