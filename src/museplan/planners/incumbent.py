"""The worker's side of a `GroundPlanner`: the ground task, the best plan so far and the bound.

Solvers think in losses, for which less is always better. This turns them back into values.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number
from museplan.ground.conditions import FALSE
from museplan.ground.grounder import ground
from museplan.ground.reachability import OUT_OF_REACH
from museplan.ground.task import GroundAction, GroundTask
from museplan.pddl import Plan, Task
from museplan.planners.grounded import Bound
from museplan.runtime.result import Outcome, Status
from museplan.runtime.shared_plan import SharedPlan
from museplan.runtime.worker import call

Send = Callable[[Plan | Bound], object]


class Incumbent:
    """The best plan of a ground task, whoever found it."""

    def __init__(self, task: GroundTask, maximises: bool, first_only: bool, send: Send) -> None:
        self.task = task
        self.first_only = first_only
        """Whether the solver should stop at its first plan."""
        self.plan: tuple[GroundAction, ...] | None = None
        self.loss: Number | None = None
        self.bound: Number | None = None
        """No plan has a smaller loss."""
        self._sign = -1 if maximises else 1
        self._send = send
        self._shared = SharedPlan()

    @property
    def is_optimal(self) -> bool:
        return self.loss is not None and self.loss == self.bound

    @property
    def is_done(self) -> bool:
        return self.is_optimal or (self.first_only and self.plan is not None)

    def is_beaten_by(self, loss: Number) -> bool:
        return self.loss is None or loss < self.loss

    def offer(self, plan: Sequence[GroundAction]) -> bool:
        """Keep and send the actions if they are a plan, and the best so far. Say if they were."""
        is_best = self._keep_if_best(plan)
        if is_best:
            self._send(tuple(action.step for action in plan))
        return is_best

    def prove(self, bound: Number) -> None:
        """Record that no plan has a loss below both `bound` and that of the best plan."""
        if self.loss is not None:
            bound = min(bound, self.loss)
        if self.bound is None or bound > self.bound:
            self.bound = bound
            self._send(Bound(self._sign * bound))

    def adopt_shared(self) -> bool:
        """Take over another planner's plan, if there is a better one. Say if there was."""
        plan = self._shared.take()
        if plan is None:
            return False
        actions = {action.step: action for action in self.task.actions}
        return self._keep_if_best([actions[step] for step in plan])

    def value(self) -> Number | None:
        """Return the metric's value for the best plan."""
        return None if self.loss is None else self._sign * self.loss

    def _keep_if_best(self, plan: Sequence[GroundAction]) -> bool:
        state = self.task.initial
        for action in plan:
            if not state.satisfies(action.precondition):
                return False
            state = self.task.successor(state, action)
        if not state.satisfies(self.task.goal):
            return False
        loss = self.task.loss_in(state)
        if not self.is_beaten_by(loss):
            return False
        self.plan = tuple(plan)
        self.loss = loss
        return True


def ground_and_solve(
    send: Send, solver: str, task: Task, seed: int, first_only: bool, name: str = "it"
) -> Outcome:
    """Call `solver(incumbent, seed)`, which may raise UnsupportedError.

    Its OPTIMAL must be a proof about the incumbent's plan, and its UNSOLVABLE one about the task.
    """
    try:
        grounded = ground(task)
        if grounded.goal == FALSE:
            return Outcome(Status.UNSOLVABLE, OUT_OF_REACH)
        incumbent = Incumbent(grounded, task.maximises, first_only, send)
        incumbent.offer(())
        outcome: Outcome = call(solver, incumbent, seed)
    except UnsupportedError as error:
        return Outcome(Status.UNSUPPORTED, f"{name} cannot take this task: {error}")
    return replace(outcome, value=incumbent.value())
