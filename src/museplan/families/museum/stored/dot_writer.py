"""Writes a museum as Graphviz dot, in the layout that `dot_reader` describes."""

from collections.abc import Mapping

from museplan.families.museum.model import Museum
from museplan.families.museum.stored.dot_tokens import OWN_COLUMN_PREFIX
from museplan.families.museum.stored.rows import FORMAT_VERSION, Cells, museum_to_rows

_INDENT = "  "


def dot_text(museum: Museum) -> str:
    """Return the museum as a directed graph."""
    tables = museum_to_rows(museum)
    body = [f"version={FORMAT_VERSION}; note={_quoted(museum.note)};"]
    body += _floors(tables["rooms"])
    for link in tables["links"]:
        body.append(_edge(link))
    for number, work in enumerate(tables["artworks"]):
        body.append(_artwork(work, number, museum))

    lines = [f"digraph {_quoted(museum.name)} {{", *_indented(body), "}"]
    return "\n".join(lines) + "\n"


def _floors(rooms: list[Cells]) -> list[str]:
    """Return the lines of a subgraph for each floor. Rooms without a floor stand outside."""
    nodes_by_floor: dict[str, list[str]] = {}
    for room in rooms:
        floor = room.pop("floor", "")
        node = _statement(_quoted(room.pop("id")), _marked(room, "label", "room"))
        nodes_by_floor.setdefault(floor, []).append(node)

    lines = []
    for number, (floor, nodes) in enumerate(nodes_by_floor.items()):
        if floor:
            lines.append(f"subgraph cluster_{number} {{")
            lines += _indented([f"label={_quoted(floor)};", *nodes])
            lines.append("}")
        else:
            lines += nodes
    return lines


def _edge(link: Cells) -> str:
    origin = _quoted(link.pop("from"))
    target = _quoted(link.pop("to"))
    link = _marked(link, "dir")
    if not link.pop("one_way", ""):
        link["dir"] = "both"  # An arrow is one-way unless it says otherwise.
    return _statement(f"{origin} -> {target}", link)


def _artwork(work: Cells, number: int, museum: Museum) -> str:
    # A work and a room may have the same id, but two nodes cannot have the same name.
    # So the node gets a new name, and the id becomes an attribute.
    name = f"work {number}"
    if name in museum.rooms:
        name += f" {work['id']}"
    # `room` is what makes the node a work, so even a work in store has it.
    return _statement(_quoted(name), {"room": "", **_marked(work, "label")})


def _marked(cells: Cells, *reserved: str) -> Cells:
    """Return the cells, with a prefix on the columns that the reader would take for dot's own."""
    marked = {}
    for column, text in cells.items():
        needs_prefix = column in reserved or column.startswith(OWN_COLUMN_PREFIX)
        marked[OWN_COLUMN_PREFIX + column if needs_prefix else column] = text
    return marked


def _statement(subject: str, cells: Mapping[str, str]) -> str:
    """Return the line for a node or an edge, with the cells as its attributes."""
    if not cells:
        return f"{subject};"
    pairs = [f"{_quoted(column)}={_quoted(text)}" for column, text in cells.items()]
    return f"{subject} [{', '.join(pairs)}];"


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
