"""A tour for the terminal."""

from museplan.base.terminal import printable
from museplan.families.museum.views.guide import Guide, Leg, Viewing
from museplan.families.museum.views.wording import credit, duration

# Lines up the details under the room's name, which follows a time and a stop's number.
_INDENT = " " * len("10:00  12. ")


def as_text(guide: Guide) -> str:
    """Return the itinerary with clock times. For a guide without a tour, return the reason."""
    lines = [guide.museum.name]
    if guide.museum.note:
        lines.append(guide.museum.note)
    lines.append("")

    for leg in guide.legs:
        lines += _leg_lines(leg)
    if guide.passages:
        lines.append("")

    lines += [guide.summary, guide.verdict]
    # The texts are the curator's, and might hold a terminal's control codes.
    return "".join(f"{printable(line)}\n" for line in lines)


def _leg_lines(leg: Leg) -> list[str]:
    passage = leg.passage
    lines = []
    if leg.passed:
        lines.append(f"{_INDENT}through {leg.route}")
    if passage.change:
        # `capitalize` would put the floor's name in lower case.
        lines.append(_INDENT + passage.change[0].upper() + passage.change[1:])

    number = f"{passage.stop}." if passage.stop else ""
    lines.append(f"{passage.clock} {number:>4} {passage.place}")
    for viewing in passage.works:
        lines.append(_INDENT + _work_line(viewing))
    return lines


def _work_line(viewing: Viewing) -> str:
    artwork, seconds, must_see = viewing
    bullet = "*" if must_see else "-"
    line = f"{bullet} {artwork.label}"
    if credit(artwork):
        line += f" ({credit(artwork)})"
    return f"{line}, {duration(seconds)}"
