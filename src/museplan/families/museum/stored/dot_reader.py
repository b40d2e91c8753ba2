"""Reads a museum from Graphviz dot, by recursive descent.

A node is a room, or a work if it has the attribute `room`. An edge is a link, and a subgraph is a
floor. Attributes are the tables' columns.

pydot is not used because its results carry no line numbers for error messages.
"""

import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError, Place
from museplan.base.tables import Row, column_name
from museplan.base.text import read_prose
from museplan.families.museum.stored.columns import KNOWN_COLUMNS, LENGTH_COLUMNS
from museplan.families.museum.stored.dot_tokens import OWN_COLUMN_PREFIX, DotTokens
from museplan.families.museum.stored.rows import FORMAT_VERSION, Cells, Tables

_COLUMNS = frozenset().union(*KNOWN_COLUMNS.values())
_MAX_DEPTH = 50  # Far below the depth at which Python's stack would overflow.


def read_dot(path: Path) -> Tables:
    """Read a museum. Its name is the graph's label, or else the graph's or the file's name."""
    parser = _Parser(read_prose(path), str(path))
    graph = parser.read_graph()
    if graph.get("version", "1") != str(FORMAT_VERSION):
        cause = f"its version is unknown; this museplan reads {FORMAT_VERSION}"
        raise InputError(cause, Place(str(path)))

    return parser.tables(name=graph["label"] or path.stem, note=graph.get("note", ""))


class _Node(NamedTuple):
    cells: Cells
    line: int
    """Where the node is first named."""

    @property
    def is_artwork(self) -> bool:
        return "room" in self.cells


class _Scope(NamedTuple):
    """The attributes in force inside one pair of braces."""

    graph: Cells
    node_defaults: Cells
    edge_defaults: Cells
    depth: int

    def nested(self) -> "_Scope":
        """Return a subgraph's scope. It inherits the defaults, and its changes stay inside it."""
        return _Scope(
            graph={},
            node_defaults=dict(self.node_defaults),
            edge_defaults=dict(self.edge_defaults),
            depth=self.depth + 1,
        )


class _Parser:
    """Collects a graph's nodes and edges. Each method for a statement returns the nodes in it."""

    def __init__(self, text: str, file: str) -> None:
        self._file = file
        self._tokens = DotTokens(text, file)
        self._nodes: dict[str, _Node] = {}
        self._declared: list[str] = []  # The nodes that have a statement of their own.
        self._links: list[Row] = []

    def read_graph(self) -> Cells:
        """Read `[strict] digraph [NAME] {...}`, and return the graph's own attributes."""
        tokens = self._tokens
        tokens.take_keyword("strict")  # It bans parallel edges, of which we use the quickest.
        if not (tokens.take_keyword("digraph") or tokens.take_keyword("graph")):
            tokens.fail("expected 'digraph' or 'graph'")
        name = self._optional_name()
        scope = _Scope(graph={}, node_defaults={}, edge_defaults={}, depth=0)
        self._block(scope)
        tokens.expect_end()  # After one brace too many, the rest of the museum would be lost.
        scope.graph.setdefault("label", name)
        return scope.graph

    def tables(self, name: str, note: str) -> Tables:
        """Return what `read_graph` has found. Nodes that only edges name come last."""
        tables = Tables([], self._links, [], self._file, name, note)
        for node_name in dict.fromkeys([*self._declared, *self._nodes]):
            node = self._nodes[node_name]
            # An attribute `id` replaces the node's name.
            row = self._row({"id": node_name, **node.cells}, node.line)
            if node.is_artwork:
                tables.artworks.append(row)
            else:
                tables.rooms.append(row)
        return tables

    def _row(self, attributes: Cells, line: int) -> Row:
        """Return a row with cells as a table gives them: stripped, and only those with a text."""
        cells = {}
        for name, text in attributes.items():
            if text.strip():
                cells[name.removeprefix(OWN_COLUMN_PREFIX)] = text.strip()
        return Row(cells, self._file, line)

    def _block(self, scope: _Scope) -> list[_Node]:
        """Read `{...}`."""
        self._tokens.expect("{")
        if scope.depth > _MAX_DEPTH:
            self._tokens.fail(f"nested deeper than the limit of {_MAX_DEPTH}")
        members = []
        while not self._tokens.take("}"):
            members += self._statement(scope)
        return members

    def _statement(self, scope: _Scope) -> list[_Node]:
        tokens = self._tokens
        if tokens.take_keyword("subgraph") or tokens.is_at("{"):
            return self._subgraph(scope)
        if self._defaults(scope) or tokens.take(";"):
            return []

        # The other statements begin with a name, and the token after it tells them apart.
        line = tokens.line
        name = tokens.take_name()
        if tokens.take("="):
            scope.graph[column_name(name)] = tokens.take_name()
            return []
        if tokens.is_at("->") or tokens.is_at("--"):
            return self._edges(name, line, scope)
        return [self._declaration(name, line, scope)]

    def _defaults(self, scope: _Scope) -> bool:
        """Read `graph [...]`, `node [...]` or `edge [...]`, and say whether there was one."""
        if self._tokens.take_keyword("graph"):
            cells = scope.graph
        elif self._tokens.take_keyword("node"):
            cells = scope.node_defaults
        elif self._tokens.take_keyword("edge"):
            cells = scope.edge_defaults
        else:
            return False
        cells.update(self._attributes())
        return True

    def _subgraph(self, outer: _Scope) -> list[_Node]:
        """Read `[NAME] {...}`, and put its rooms on its floor."""
        name = self._optional_name()
        scope = outer.nested()
        members = self._block(scope)

        # Graphviz draws a box only around a subgraph whose name begins with `cluster`.
        bare_name = re.sub(r"^cluster_?", "", name)
        floor = scope.graph.get("floor") or scope.graph.get("label") or bare_name
        for node in members:
            if floor and not node.is_artwork:
                node.cells.setdefault("floor", floor)  # Its own, or an inner one, wins.
        return members

    def _declaration(self, name: str, line: int, scope: _Scope) -> _Node:
        """Read the attributes of a node. They add to those from its other statements."""
        node = self._node(name, line, scope)
        self._declared.append(name)
        node.cells.update(self._attributes())
        if "label" in node.cells:  # What Graphviz would print in the node.
            label = node.cells.pop("label")
            column = "title" if node.is_artwork else "name"
            node.cells.setdefault(column, label)
        return node

    def _edges(self, first: str, line: int, scope: _Scope) -> list[_Node]:
        """Read the rest of a chain such as `a -> b -> c [...]`. Each step of it is a link."""
        tokens = self._tokens
        names = [first]
        direction = "none"
        while True:
            if tokens.take("->"):
                direction = "forward"
            elif tokens.take("--"):
                direction = "none"
            else:
                break
            names.append(tokens.take_name())

        # The attribute `dir` overrides the arrow, and the column `one_way` overrides both.
        cells = scope.edge_defaults | self._attributes()
        direction = cells.pop("dir", direction)
        _take_label_as_minutes(cells)
        is_one_way = direction in ("forward", "back")
        cells.setdefault("one_way", "yes" if is_one_way else "")

        walk = names[::-1] if direction == "back" else names
        for origin, target in pairwise(walk):
            link = {**cells, "from": origin, "to": target}
            self._links.append(self._row(link, line))
        return [self._node(name, line, scope) for name in names]

    def _node(self, name: str, line: int, scope: _Scope) -> _Node:
        """Return the node of this name. A new one starts with the defaults that are in force."""
        if name not in self._nodes:
            self._nodes[name] = _Node(dict(scope.node_defaults), line)
        return self._nodes[name]

    def _attributes(self) -> Cells:
        """Read any number of lists `[name=value, ...]`. A name without a value means yes."""
        tokens = self._tokens
        cells = {}
        while tokens.take("["):
            while not tokens.take("]"):
                column = column_name(tokens.take_name())
                if tokens.take("="):
                    cells[column] = tokens.take_name()
                    self._refuse_rest_of_value(column)
                else:
                    cells[column] = "yes"
                if not tokens.take(","):  # Either separator will do, and so will none.
                    tokens.take(";")
        return cells

    def _refuse_rest_of_value(self, column: str) -> None:
        """Refuse `metres=12,5` and `title=Blue Jug`, whose ends would become columns."""
        rest = self._tokens.loose_word()
        if rest and column_name(rest) not in _COLUMNS:
            cause = f"the value of '{column}' ends before '{rest}'; put it in quotation marks"
            raise InputError(cause, Place(self._file, self._tokens.line))

    def _optional_name(self) -> str:
        """Read the name of a graph or subgraph, if one stands before its brace."""
        if self._tokens.is_at("{"):
            return ""
        return self._tokens.take_name()


def _take_label_as_minutes(edge: Cells) -> None:
    """Let the label of an edge without a length be its time, as in a drawing of a floor plan."""
    if any(column in edge for column in LENGTH_COLUMNS):
        return
    label = edge.pop("label", "")
    if label:
        edge["minutes"] = label
