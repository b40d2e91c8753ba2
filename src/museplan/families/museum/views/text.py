"""A tour for the terminal."""

from museplan.base.terminal import printable
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.passages import Viewing
from museplan.families.museum.views.stages import Stage
from museplan.families.museum.views.wording import credit, duration

# Lines up the details under the room's name, which follows a time and a stop's number.
_INDENT = " " * len("10:00  12. ")


def as_text(guide: Guide) -> str:
    """Return the itinerary with clock times. For a guide without a tour, return the reason."""
    lines = [guide.museum.name]
    if guide.museum.note:
        lines.append(guide.museum.note)
    lines.append("")

    for stage in guide.stages:
        lines += _stage_lines(stage)
    if guide.passages:
        lines.append("")

    lines += [guide.summary, guide.verdict]
    if guide.needs_a_break:
        lines.append("This is a long visit. To rest on the way, plan it with --break 15.")
    # The texts are the curator's, and might hold a terminal's control codes.
    return "".join(f"{printable(line)}\n" for line in lines)


def _stage_lines(stage: Stage) -> list[str]:
    halt = stage.halt
    details = [_work_line(viewing) for viewing in halt.works]
    if halt.rest:
        details.append(f"Take a break of {duration(halt.rest)}")
    details += [direction.text for direction in stage.directions]

    number = f"{halt.stop}." if halt.stop else ""
    heading = f"{halt.clock} {number:>4} {halt.place}"
    return [heading, *(_INDENT + detail for detail in details)]


def _work_line(viewing: Viewing) -> str:
    artwork, seconds, must_see = viewing
    bullet = "*" if must_see else "-"
    line = f"{bullet} {artwork.label}"
    if credit(artwork):
        line += f" ({credit(artwork)})"
    return f"{line}, {duration(seconds)}"
