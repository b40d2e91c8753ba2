"""The findings that every tour repeats, since they may mean that the museum is being misread."""

from museplan.base.prose import MAX_LISTED, first_few
from museplan.families.museum.check.columns import unknown_columns
from museplan.families.museum.check.floors import doubled_floor_warning, doubled_floors
from museplan.families.museum.kinds import has_known_kind
from museplan.families.museum.labels import shortened
from museplan.families.museum.model import Museum

_MAX_KIND_WIDTH = 40


def tour_warnings(museum: Museum) -> list[str]:
    """Return a sentence each for misnamed columns, unknown kinds of link, and doubled floors."""
    misnamed = [column for column in unknown_columns(museum) if column.meant]
    warnings = [column.warning for column in misnamed[:MAX_LISTED]]
    warnings += _unknown_kind_warnings(museum)
    warnings += map(doubled_floor_warning, doubled_floors(museum)[:MAX_LISTED])
    return warnings


def _unknown_kind_warnings(museum: Museum) -> list[str]:
    kinds = dict.fromkeys(link.kind for link in museum.links if not has_known_kind(link))
    if not kinds:
        return []
    names = first_few([f"'{shortened(kind, _MAX_KIND_WIDTH)}'" for kind in kinds])
    noun = "kind" if len(kinds) == 1 else "kinds"
    return [f"links of the unknown {noun} {names} may have steps, so step-free tours avoid them"]
