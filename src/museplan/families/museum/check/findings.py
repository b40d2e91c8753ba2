"""What the check finds, and how it names rooms, links and works."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from museplan.base.terminal import printable
from museplan.families.museum.model import Artwork, Link, Museum, Room

MAX_CASES_SHOWN = 8
_MAX_NAME_WIDTH = 70


class Finding(NamedTuple):
    """One kind of problem, with each case of it."""

    summary: str
    cases: Sequence[str] = ()
    severity: Literal["warning", "note"] = "warning"
    """A note tells how the museum is read, and asks for no change."""

    def text(self, in_full: bool = False) -> str:
        """Return the summary, and below it the first cases, or with `in_full` all of them."""
        shown = list(self.cases if in_full else self.cases[:MAX_CASES_SHOWN])
        if len(shown) < len(self.cases):
            shown.append(f"and {len(self.cases) - len(shown):,} more; --all lists them")
        heading = f"{self.severity}: {self.summary}{':' if shown else ''}"
        return "\n  ".join(map(printable, [heading, *shown]))


def named(record: Room | Artwork) -> str:
    """Return a name or title with its id, such as "West Room (west)"."""
    if record.label == record.id:
        return record.id
    return f"{shortened(record.label, _MAX_NAME_WIDTH)} ({record.id})"


def named_link(museum: Museum, link: Link) -> str:
    """Return the two rooms of a link, by name."""
    return f"from {named(museum.rooms[link.origin])} to {named(museum.rooms[link.target])}"


def shortened(text: str, width: int) -> str:
    """Return the text, cut to the width with an ellipsis if it is longer."""
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"


def amount(number: int, noun: str) -> str:
    """Return a count such as "1 work" or "9,470 works"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def counted_as(noun: str, fault: str, cases: Sequence[str]) -> list[Finding]:
    """Return a warning such as "3 works with no room", or nothing if there are no cases."""
    if not cases:
        return []
    return [Finding(f"{amount(len(cases), noun)} {fault}", cases)]
