"""How messages name rooms, links and works, whose titles can be a paragraph long."""

from museplan.families.museum.model import Artwork, Link, Museum, Room

_MAX_NAME_WIDTH = 70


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
