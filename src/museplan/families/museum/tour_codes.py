"""A tour as a short text, for a link that brings the same tour back.

Planning again could give another tour, since the search stops by the clock. So the code holds the
plan itself, in three parts:

    1-5f0c2a1b-r1r4a7r1rs

These are the format's version, a checksum, and each room that the plan enters and each work that it
looks at. Those are numbered by their place in the museum's tables. The checksum covers their ids,
so that a code is refused once the numbers have come to mean something else.
"""

import re
import zlib
from collections.abc import Sequence

from museplan.base.errors import InputError
from museplan.families.museum.pddl import LOOK, MOVE
from museplan.families.museum.visitor.personal_visit import PersonalVisit
from museplan.pddl import Plan, Step

FORMAT_VERSION = 1
OUTDATED = "the museum has changed since this tour was planned; plan it again"

_NAME = r"rs|[ra][0-9]+"
_CODE = re.compile(rf"{FORMAT_VERSION}-(?P<checksum>[0-9a-f]{{8}})-(?P<names>(?:{_NAME})+)")


def tour_code(personal: PersonalVisit, plan: Plan) -> str:
    """Return the code of a valid plan of the visit."""
    names = []
    for step in plan:
        first, second = step.args
        names.append(second if step.action == MOVE.action else first)
    return f"{FORMAT_VERSION}-{_checksum(personal, names)}-{''.join(names)}"


def plan_of(personal: PersonalVisit, code: str) -> Plan:
    """Return the plan that a code stands for, not yet validated. Raises InputError."""
    parts = _CODE.fullmatch(code)
    if parts is None:
        raise InputError(f"this is no tour code of version {FORMAT_VERSION}; is the link complete?")
    names = re.findall(_NAME, parts["names"])
    if names[-1] != personal.visit.end:
        raise InputError("the tour code has no end; is the link complete?")
    if parts["checksum"] != _checksum(personal, names):
        raise InputError(OUTDATED)

    steps = []
    room = personal.visit.start
    for name in names:
        if name.startswith("a"):
            steps.append(Step(LOOK.action, (name, room)))
        else:
            steps.append(Step(MOVE.action, (room, name)))
            room = name
    return tuple(steps)


def _checksum(personal: PersonalVisit, names: Sequence[str]) -> str:
    ids = "\n".join(personal.ids.get(name, "") for name in names)
    return f"{zlib.crc32(ids.encode(errors='replace')):08x}"
