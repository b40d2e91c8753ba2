"""A tour for the terminal."""

from museplan.base.terminal import printable
from museplan.families.museum.views.guide import Guide, credit, duration, way


def as_text(guide: Guide) -> str:
    museum = guide.wishes.museum
    lines = [museum.name, *filter(None, [museum.note]), ""]
    for passed, passage in guide.legs:
        if passed:
            lines.append(f"{'':11}through {way(passed)}")
        if passage.change:
            lines.append(f"{'':11}{passage.change.upper()[0]}{passage.change[1:]}")
        number = f"{passage.stop}." if passage.stop else ""
        lines.append(f"{passage.clock} {number:>4} {passage.place}")
        for work, seconds, required in passage.works:
            about = f" ({credit(work)})" if credit(work) else ""
            lines.append(
                f"{'':11}{'*' if required else '-'} {work.label}{about}, {duration(seconds)}"
            )
    lines += ["", guide.summary, guide.verdict]
    return "".join(f"{printable(line)}\n" for line in lines)
