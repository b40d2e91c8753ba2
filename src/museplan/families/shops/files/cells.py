"""The names, times and counts in the cells of a shop's tables."""

from collections.abc import Iterable
from fractions import Fraction

from museplan.base.errors import suggestion
from museplan.base.numbers import Number, brief, common_denominator, exact
from museplan.base.spelling import name_key
from museplan.base.tables import Row
from museplan.families.shops.files.tables import unit_of
from museplan.families.shops.model import FINEST_UNIT, MAX_AMOUNT

Column = tuple[list[Row], str]
"""A table's rows, and the name of one of its columns."""


class Register:
    """Numbers the names of one kind in the order of their first use, whatever their letter case."""

    def __init__(self, kind: str) -> None:
        self.names: list[str] = []
        self._kind = kind
        self._numbers: dict[str, int] = {}

    def add(self, name: str) -> int:
        """Return the name's number, which is a new one for a new name."""
        key = name_key(name)
        if key not in self._numbers:
            self._numbers[key] = len(self.names)
            self.names.append(name)
        return self._numbers[key]

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._numbers

    def find(self, row: Row, column: str) -> int:
        """Return the number of the name in a cell. Raises InputError if it is unknown."""
        name = row.required(column)
        if name not in self:
            row.fail(f"unknown {self._kind} '{name}'{suggestion(name, self.names)}")
        return self._numbers[name_key(name)]


class Scale:
    """Turns the amounts of some columns into whole numbers of one unit. Raises InputError."""

    def __init__(self, columns: Iterable[Column]) -> None:
        amounts = []
        first_unit = ""
        for rows, column in columns:
            amounts += [_amount(row, column) for row in rows]
            unit = unit_of(rows[0], column) if rows else ""
            first_unit = first_unit or unit
            if unit and unit != first_unit:
                rows[0].fail(f"'{column}' is in {unit}, but others are in {first_unit}; use one")
        self.unit = exact(Fraction(1, common_denominator(amounts)))

    def optional(self, row: Row, column: str) -> int | None:
        amount = row.number(column)
        if amount is None:
            return None
        if amount > MAX_AMOUNT * self.unit:
            row.fail(f"'{column}' is above the limit of {brief(MAX_AMOUNT * self.unit)}")
        return int(amount // self.unit)

    def required(self, row: Row, column: str) -> int:
        amount = self.optional(row, column)
        if amount is None:
            row.fail(f"'{column}' is missing")
        return amount


def count(row: Row, column: str, least: int = 1, most: int = MAX_AMOUNT) -> int | None:
    """Return a cell's whole number, or None if it is empty."""
    number = row.number(column)
    if number is None:
        return None
    if number.denominator != 1 or not least <= number <= most:
        written = row.text(column)
        row.fail(f"'{column}' must be a whole number from {least} to {most:,}, not {written}")
    return int(number)


def _amount(row: Row, column: str) -> Number:
    amount = row.number(column) or 0
    if amount % FINEST_UNIT:
        row.fail(f"'{column}' has more than three decimals in {row.text(column)}; round it")
    return amount
