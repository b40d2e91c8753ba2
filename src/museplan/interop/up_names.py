"""PDDL names for the parts of a unified-planning problem, whose own names may be any text."""

from collections.abc import Sequence
from typing import Any

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import IS_VIOLATED, OBJECT, TOTAL_COST, TOTAL_TIME, Type
from museplan.pddl.names import pddl_names


class Names:
    """Each attribute maps the problem's names of one kind to the task's.

    A name that PDDL allows stays, in lower case, because families know their symbols by name.
    """

    def __init__(self, problem: Any) -> None:
        built_in = [TOTAL_TIME.name, IS_VIOLATED]
        if any(metric.is_minimize_action_costs() for metric in problem.quality_metrics):
            built_in.append(TOTAL_COST.name)
        self.fluents = _renaming("fluent", problem.fluents, reserved=built_in)
        self.actions = _renaming("action", problem.actions)
        self.objects = _renaming("object", problem.all_objects)

        # To unified-planning `object` is a type like any other. In PDDL it holds every object.
        roots = [type_.name for type_ in problem.user_types if type_.father is None]
        reserved = () if roots == list(OBJECT) else OBJECT
        self.types = _renaming("type", problem.user_types, reserved)

    def type(self, type_: Any) -> Type:
        """Return a type of objects. Raises UnsupportedError for any other type."""
        if not type_.is_user_type():
            raise UnsupportedError(f"parameters of type {type_} are not supported")
        # A type that only a quantifier uses is not among the problem's, and has no objects.
        if type_.name not in self.types:
            raise UnsupportedError(f"the type '{type_.name}' is not part of the problem")
        return (self.types[type_.name],)


def _renaming(kind: str, items: Sequence[Any], reserved: Sequence[str] = ()) -> dict[str, str]:
    given = [item.name for item in items]
    # A name that stands twice is replaced, so listing the reserved ones keeps them free.
    names, _ = pddl_names(**{kind: given, "reserved": reserved})
    return dict(zip(given, names, strict=True))
