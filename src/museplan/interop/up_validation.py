"""Validates a plan of unified-planning's with museplan's validator."""

from typing import Any

from unified_planning.engines import LogLevel, LogMessage, ValidationResult
from unified_planning.engines import ValidationResultStatus as UpStatus
from unified_planning.engines.results import FailedValidationReason as Reason
from unified_planning.plans import SequentialPlan

from museplan.base.errors import UnsupportedError
from museplan.interop.from_up import Conversion, convert
from museplan.pddl.replay import InvalidPlanError, Replay


def validate_plan(engine_name: str, problem: Any, plan: Any) -> Any:
    """Return a ValidationResult. It is UNKNOWN for a problem or a plan that is not supported."""
    try:
        if not isinstance(plan, SequentialPlan):
            raise UnsupportedError(f"a {type(plan).__name__} is not supported")
        return _verdict(engine_name, convert(problem), plan)
    except UnsupportedError as error:
        return ValidationResult(UpStatus.UNKNOWN, engine_name, _log(error))


def _verdict(engine_name: str, conversion: Conversion, plan: Any) -> Any:
    # The compiled task notices a broken invariant only later, and would blame the wrong step.
    replay = Replay(conversion.unconstrained)
    invariant = conversion.invariants.as_condition(replay.task)

    def require_invariant(where: str) -> None:
        if not replay.state.holds(invariant, {}):
            raise InvalidPlanError(f"{where} violates a bounded type or a state invariant")

    culprit = None  # The step at work, if any.
    try:
        require_invariant("the initial state")
        for number, culprit in enumerate(plan.actions, 1):
            step = conversion.step(culprit)
            if step is None:
                raise InvalidPlanError(f"step {number}, {culprit}, belongs to another problem")
            replay.apply(step)
            require_invariant(f"step {number}, {culprit},")
        culprit = None
        value = replay.finish()
    except InvalidPlanError as fault:
        reason = Reason.UNSATISFIED_GOALS if culprit is None else Reason.INAPPLICABLE_ACTION
        return ValidationResult(
            UpStatus.INVALID, engine_name, _log(fault), reason=reason, inapplicable_action=culprit
        )
    values = dict.fromkeys(conversion.problem.quality_metrics, value)
    return ValidationResult(UpStatus.VALID, engine_name, [], values or None)


def _log(error: Exception) -> list[Any]:
    return [LogMessage(LogLevel.INFO, str(error))]
