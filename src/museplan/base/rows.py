"""One row of a table, and its cells as texts, flags and numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from museplan.base.errors import InputError, Place
from museplan.base.number_formats import (
    NumberFormats,
    ambiguous_mark,
    as_literal,
    both_readings,
    compact,
)
from museplan.base.numbers import Number, parse_number

_MAX_DIGITS = 15  # As many as a spreadsheet keeps.
_MAX_NUMBER = 10**_MAX_DIGITS

_YES = frozenset(
    ("yes", "y", "true", "x", "1", "1.0", "oui", "vrai", "ja", "wahr", "si", "sí", "✓")
)
_NO = frozenset(("", "no", "n", "false", "0", "0.0", "-", "non", "faux", "nein", "falsch"))
_MISSING = frozenset(("", "-", "n/a", "#n/a", "na", "nan", "null"))


@dataclass(frozen=True, eq=False)
class Table:
    """What the rows of one table share."""

    headers: Mapping[str, str] = field(default_factory=dict)
    """Each column's header as it is written."""
    numbers: NumberFormats = field(default_factory=NumberFormats)
    stored_numbers: Mapping[tuple[int, str], str] = field(default_factory=dict)
    """By line and column, the display format of each cell that a workbook holds as a number."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table. Its methods raise InputError with the file and the line."""

    cells: Mapping[str, str]
    """The cells that are not empty, by `column_name`."""
    file: str
    """As messages name it. That of a workbook includes the sheet: `museum.xlsx[links]`."""
    line: int
    decimal: str = "."
    """The decimal sign if it is known for certain, or "" if the table must show it."""
    table: Table = field(default=Table(), compare=False, repr=False)

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    def error(self, cause: str) -> InputError:
        """Return an error at this row. As a text, it also serves as a warning."""
        return InputError(cause, self.place)

    def fail(self, cause: str) -> NoReturn:
        """Raise InputError at this row."""
        raise self.error(cause)

    def text(self, column: str) -> str:
        """Return a cell's text, or "" if the cell or the whole column is missing."""
        return self.cells.get(column, "")

    def required(self, column: str) -> str:
        """Return the text of a cell that must not be empty."""
        text = self.text(column)
        if not text:
            self.fail(f"'{column}' is empty")
        return text

    def flag(self, column: str) -> bool:
        """Return a cell as yes or no. An empty one means no."""
        written = self.text(column)
        word = written.lower()
        if word not in _YES and word not in _NO:
            self.fail(f"'{column}' must be yes or no, not '{written}'")
        return word in _YES

    def number(self, column: str, signed: bool = False) -> Number | None:
        """Return a cell's exact number, or None if it is empty or says "n/a" or the like.

        The number may be negative only with `signed`.
        """
        written = self.text(column)
        if written.lower() in _MISSING:
            return None
        try:
            value = parse_number(self._literal(column))
        except OverflowError as error:
            self.fail(str(error))

        if value is None or abs(value.numerator) > _MAX_NUMBER * value.denominator:
            self.fail(
                f"'{column}' must be a number of at most {_MAX_DIGITS} digits, not '{written}'"
            )
        if value < 0 and not signed:
            self.fail(f"'{column}' must not be negative, but is {written}")
        return value

    def required_number(self, column: str) -> Number:
        """Return the number of a cell that must have one, and not a negative one."""
        number = self.number(column)
        if number is None:
            self.fail(f"'{column}' is missing")
        return number

    def display_format(self, column: str) -> str:
        """Return a format such as `0.00` if a workbook holds the cell as a number, or else ""."""
        return self.table.stored_numbers.get((self.line, column), "")

    def fail_as_ambiguous(self, column: str, word: str) -> NoReturn:
        """Raise InputError for a cell whose number is the ambiguous `word`."""
        self.fail(
            f"'{self.text(column)}' in '{column}' is ambiguous: its mark may separate thousands "
            f"or decimals; {both_readings(word)}"
        )

    def _literal(self, column: str) -> str:
        """Return a cell as `parse_number` takes it."""
        written = self.text(column)
        if written.isdigit() or self.display_format(column):
            return written
        word = compact(written)
        mark = ambiguous_mark(word)
        if not mark:
            return as_literal(word)

        if mark == self.decimal:
            return as_literal(word, mark)
        decimal_sign = self.table.numbers.decimal_sign(column, mark)
        if not decimal_sign:
            self.fail_as_ambiguous(column, word)
        return as_literal(word, decimal_sign)
