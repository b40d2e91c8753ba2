"""Turns the lists of a YAML museum into rows, whose cells know their lines."""

import re

from museplan.base.documents import Document, plain_key
from museplan.base.errors import InputError, Place
from museplan.base.tables import Row, column_name
from museplan.families.museum.stored.faults import MAX_FAULTS_SHOWN
from museplan.families.museum.stored.rows import SpreadRow

_LIST_SEPARATOR = "; "  # As in the column `aliases`.


class YamlRows:
    """Reads the tables of a document. What cannot become a row or a cell is noted in `faults`."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._file = str(document.path)
        self._keys_with_colon: set[str] = set()
        self.faults: list[InputError] = []

    def of_table(self, table: str) -> list[Row]:
        """Return the rows under the key `table`. Raises InputError if they are no list."""
        items = self._document.get(table) or []
        if not isinstance(items, list):
            self._document.fail(f"'{table}' must be a list", table)

        rows = []
        for position, item in enumerate(items):
            if isinstance(item, dict):
                rows.append(self._row(table, position, item))
            elif item is not None:  # A lone dash is an empty row.
                self._note("expected 'column: value' pairs", self._document.line(table, position))
        return rows

    def _row(self, table: str, position: int, item: dict[str, object]) -> Row:
        cells = {}
        lines: dict[str, int] = {}
        for key, value in item.items():
            column = column_name(key)
            line = self._line(table, position, key)
            text = _cell_text(value)
            if column in lines:
                self._note(f"the column '{column}' stands twice", line)
            elif text is None:
                self._note(f"'{key}' must be a text, a number or a list of texts", line)
            elif text:
                cells[column] = text
            elif value is None and self._lacks_colon(table, position, key):
                self._note(f"'{key}' has no value; quote a value that holds a comma", line)
            lines[column] = line
        return SpreadRow(cells, self._file, self._document.line(table, position), cell_lines=lines)

    def _line(self, table: str, position: int, key: str) -> int:
        try:
            return self._document.line(table, position, plain_key(key))
        except KeyError:  # The key was merged in from another row.
            return self._document.line(table, position)

    def _lacks_colon(self, table: str, position: int, key: str) -> bool:
        """Whether a key is really the end of a value, as the 5 in `{metres: 12,5}` is."""
        # Fetching a line's text takes a pass over the file, so it cannot be done for every row.
        if key in self._keys_with_colon or len(self.faults) >= MAX_FAULTS_SHOWN:
            return False
        place = self._document.place(table, position, key)
        rest_of_line = place.text[place.column - 1 :]
        if re.match(rf"{re.escape(key)}\s*([,}}]|$)", rest_of_line):
            return True
        self._keys_with_colon.add(key)
        return False

    def _note(self, cause: str, line: int) -> None:
        self.faults.append(InputError(cause, Place(self._file, line)))


def _cell_text(value: object) -> str | None:
    """Return a value as a cell's text, or None if it is nested too deeply for that."""
    parts = value if isinstance(value, list) else [value]
    texts = []
    # A Document reads every scalar as a text, or as None where there is no value.
    for part in parts:
        if isinstance(part, list | dict):
            return None
        if part and str(part).strip():
            texts.append(str(part).strip())
    return _LIST_SEPARATOR.join(texts)
