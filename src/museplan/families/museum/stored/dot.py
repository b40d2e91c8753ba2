"""Graphviz dot: rooms are nodes, floors are subgraphs, and a node with a `room` is a work.

pydot is not used because its results carry no line numbers for error messages.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NoReturn

from museplan.base.errors import InputError, Place
from museplan.base.tables import Row, column_name
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.rows import VERSION, Tables, cells_of

_TOKEN = re.compile(
    r"""\s+ | //[^\n]* | ^\#[^\n]* | /\*.*?\*/
    | (?P<sign>->|--|[{}\[\]=;,:])
    | "(?P<quoted>(?:[^"\\]|\\.)*)" | (?P<word>-?[\w.]+) | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_LENGTHS = ("metres", "seconds", "minutes")
_MAX_DEPTH = 50

Cells = dict[str, str]


class DotReader:
    def __init__(self, text: str, file: str) -> None:
        self.graph: Cells = {}
        self._file, self._at = file, 0
        self._tokens: list[tuple[str, str, int]] = []
        self._nodes: dict[str, tuple[Cells, int]] = {}
        self._mentioned: dict[str, tuple[Cells, int]] = {}
        self._links: list[Row] = []
        line = 1
        for match in _TOKEN.finditer(text):
            if kind := match.lastgroup:
                word = re.sub(r'\\(["\\])|\\\n', lambda m: m[1] or "", match[kind])
                self._tokens.append((kind, word, line))
            line += match[0].count("\n")
        self._tokens.append(("end", "the end of the file", line))
        self._keyword("strict")
        if not (self._keyword("digraph") or self._keyword("graph")):
            self._fail("expected 'digraph' or 'graph'")
        name = "" if self._peek("{") else self._name()
        self._block(self.graph, {}, {}, 0)
        self.graph.setdefault("label", name)

    def tables(self) -> Tables:
        rows = [
            Row({"id": id_, **cells}, self._file, line)
            for id_, (cells, line) in (self._nodes | self._mentioned).items()
        ]
        return Tables(
            [r for r in rows if "room" not in r.cells],
            self._links,
            [r for r in rows if "room" in r.cells],
        )

    def _block(self, graph: Cells, node: Cells, edge: Cells, depth: int) -> list[Cells]:
        """Reads `{...}`, and returns the nodes that it names."""
        self._expect("{")
        if depth > _MAX_DEPTH:
            self._fail(f"nested deeper than the limit of {_MAX_DEPTH}")
        node, edge, members = dict(node), dict(edge), list[Cells]()
        while not self._take("}"):
            if self._keyword("subgraph") or self._peek("{"):
                name, inner = "" if self._peek("{") else self._name(), Cells()
                inside = self._block(inner, node, edge, depth + 1)
                floor = inner.get("floor") or inner.get("label") or re.sub(r"^cluster_?", "", name)
                for cells in inside if floor else ():
                    if "room" not in cells:
                        cells.setdefault("floor", floor)
                members += inside
            elif defaults := next(
                (
                    (t,)
                    for k, t in (("graph", graph), ("node", node), ("edge", edge))
                    if self._keyword(k)
                ),
                None,
            ):
                defaults[0].update(self._attributes())
            elif not self._take(";"):
                members += self._statement(graph, node, edge)
        return members

    def _statement(self, graph: Cells, node: Cells, edge: Cells) -> list[Cells]:
        line, names, directed = self._tokens[self._at][2], [self._name()], False
        if self._take("="):
            graph[column_name(names[0])] = self._name()
            return []
        while (arrow := self._take("->")) or self._take("--"):
            names.append(self._name())
            directed = arrow
        cells = self._attributes()
        if len(names) == 1:
            known = self._nodes.setdefault(
                names[0], self._mentioned.get(names[0], (dict(node), line))
            )[0]
            known.update(cells)
            if "label" in known:
                known.setdefault("title" if "room" in known else "name", known.pop("label"))
            return [known]
        cells = edge | cells
        direction = cells.pop("dir", "forward" if directed else "none")
        if not any(name in cells for name in _LENGTHS) and (label := cells.pop("label", "")):
            cells["minutes"] = label
        cells.setdefault("one_way", "yes" * (direction in ("forward", "back")))
        for one, other in pairwise(names[::-1] if direction == "back" else names):
            self._links.append(Row({**cells, "from": one, "to": other}, self._file, line))
        return [
            self._mentioned.setdefault(n, self._nodes.get(n, (dict(node), line)))[0] for n in names
        ]

    def _attributes(self) -> Cells:
        cells = {}
        while self._take("["):
            while not self._take("]"):
                name = column_name(self._name())
                cells[name] = self._name() if self._take("=") else "yes"
                _ = self._take(",") or self._take(";")
        return cells

    def _name(self) -> str:
        if self._tokens[self._at][0] not in ("word", "quoted"):
            self._fail("expected a name")
        self._at += 1
        return self._tokens[self._at - 1][1]

    def _peek(self, sign: str) -> bool:
        return self._tokens[self._at][:2] == ("sign", sign)

    def _take(self, sign: str) -> bool:
        found = self._peek(sign)
        self._at += found
        return found

    def _keyword(self, word: str) -> bool:
        kind, text, _ = self._tokens[self._at]
        found = kind == "word" and text.lower() == word
        self._at += found
        return found

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            self._fail(f"expected '{sign}'")

    def _fail(self, cause: str) -> NoReturn:
        _, text, line = self._tokens[self._at]
        raise InputError(f"{cause}, found {text[:40]}", Place(self._file, line))


def dot_text(museum: Museum) -> str:
    tables = cells_of(museum)
    lines = [
        f"digraph {_quoted(museum.name)} {{",
        f"  version={VERSION}; note={_quoted(museum.note)};",
    ]
    floors: dict[str, list[str]] = {}
    for room in tables["rooms"]:
        floors.setdefault(room.pop("floor", ""), []).append(
            f"{_quoted(room.pop('id'))}{_list(room)};"
        )
    for number, (floor, rooms) in enumerate(floors.items()):
        block = [
            f"subgraph cluster_{number} {{",
            f"  label={_quoted(floor)};",
            *(f"  {room}" for room in rooms),
            "}",
        ]
        lines += [f"  {line}" for line in (block if floor else rooms)]
    for link in tables["links"]:
        ends = f"{_quoted(link.pop('from'))} -> {_quoted(link.pop('to'))}"
        lines.append(
            f"  {ends}{_list(link | ({} if link.pop('one_way', '') else {'dir': 'both'}))};"
        )
    for number, work in enumerate(tables["artworks"]):  # A work and a room may have the same id.
        node = (
            f"work {number}"
            if f"work {number}" not in museum.rooms
            else f"work {number} {work['id']}"
        )
        lines.append(f"  {_quoted(node)}{_list({'room': '', **work})};")
    return "\n".join([*lines, "}", ""])


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _list(cells: Mapping[str, str]) -> str:
    return (
        f" [{', '.join(f'{_quoted(k)}={_quoted(v)}' for k, v in cells.items())}]" if cells else ""
    )
