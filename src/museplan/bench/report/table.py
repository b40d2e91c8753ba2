"""A table, apart from the format that it is shown in."""

from dataclasses import dataclass, replace
from functools import cached_property

Cell = str | int | float
Row = list[Cell]

WRAPPED_WIDTH = 40
"""A column with a longer text is wrapped to so many letters."""


@dataclass(frozen=True)
class Table:
    """A table that can be shown in any format. An empty cell is the empty string."""

    name: str
    """The name of its exported files, without a suffix."""
    title: str
    header: list[str]
    rows: list[Row]
    note: str = ""
    float_format: str = ".3f"
    key_columns: int = 1
    """How many columns at the left say what a row is about."""
    has_total: bool = False
    """Whether the last row sums up the others."""

    @cached_property
    def formatted_rows(self) -> list[list[str]]:
        """The rows as a person reads them, with floats rounded."""
        return [[self._formatted(cell) for cell in row] for row in self.rows]

    @cached_property
    def numeric_columns(self) -> list[bool]:
        """For each column, whether it holds a number. Those are aligned to the right."""
        columns = range(len(self.header))
        return [any(not isinstance(row[at], str) for row in self.rows) for at in columns]

    @cached_property
    def widths(self) -> list[int]:
        """The length of each column's longest text."""
        columns = zip(self.header, *self.formatted_rows, strict=True)
        return [max(map(len, column)) for column in columns]

    def first_rows(self, most: int) -> "Table":
        """Return at most so many rows and the total, with a note on where the others are."""
        total = self.rows[-1:] if self.has_total else []
        hidden = len(self.rows) - len(total) - most
        if hidden <= 0:
            return self
        note = f"{self.note} {hidden:,} more rows are in {self.name}.csv.".strip()
        return replace(self, rows=self.rows[:most] + total, note=note)

    def side_by_side(self, width: int, gap: int) -> list["Table"]:
        """Split the columns into tables of about `width` letters, each with the key columns."""
        needed = [min(each, WRAPPED_WIDTH) + gap for each in self.widths]
        keys = list(range(self.key_columns))
        parts = [list(keys)]
        for column in range(self.key_columns, len(self.header)):
            part = parts[-1]
            if part != keys and sum(needed[at] for at in [*part, column]) > width + gap:
                parts.append(list(keys))
            parts[-1].append(column)
        return [self] if len(parts) == 1 else [self._with_columns(part) for part in parts]

    def _with_columns(self, columns: list[int]) -> "Table":
        header = [self.header[at] for at in columns]
        rows = [[row[at] for at in columns] for row in self.rows]
        return replace(self, header=header, rows=rows)

    def _formatted(self, cell: Cell) -> str:
        return format(cell, self.float_format) if isinstance(cell, float) else str(cell)


def whole_if_possible(number: float) -> Cell:
    """Return a count as an int, unless it is a mean over seeds that is no whole number."""
    return int(number) if number == int(number) else number
