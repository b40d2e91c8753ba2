"""Calendar dates in any order of day, month and year.

A date such as 01/02/27 fits several orders, so all the dates of a table decide together. The
functions raise ValueError with the cause, as those of `times` do.
"""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from enum import Enum
from functools import cache
from typing import NamedTuple

_ENGLISH_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_OTHER_LANGUAGES = ("da", "de", "es", "fr", "it", "nb", "nl", "pt", "sv")
_YEAR_DIGITS = 4
_CENTURY = 2000
_FIRST_YEAR = 1900
_LAST_YEAR = 2999
_YEAR = timedelta(days=365)

_NAME = r"[^\W\d_]{3,10}"
_DATE = re.compile(
    rf"""
    (?: (?: mon|tue|wed|thu|fri|sat|sun ) [a-z]* \.? ,? \  )?
    (?P<left> \d{{1,4}} | {_NAME} ) (?: st|nd|rd|th )?
    (?P<separator> [-/.\ ] | (?<=\d)(?={_NAME}\d) ) \ ?     # Tickets write 14MAR27.
    (?P<middle> \d{{1,2}} | {_NAME} ) (?: st|nd|rd|th )?
    (?: \.? [-/.,\ ] \ ? | (?<=[^\W\d]) (?=\d) )
    (?P<right> \d{{1,4}} ) (?!\d|:)
    """,
    re.VERBOSE,
)


class Order(Enum):
    """Each value holds the positions of the year, the month and the day."""

    YEAR_FIRST = (0, 1, 2)
    DAY_FIRST = (2, 1, 0)
    MONTH_FIRST = (2, 0, 1)


class WrittenDate(NamedTuple):
    parts: tuple[str, str, str]
    has_dots: bool

    def readings(self) -> dict[Order, date]:
        """Return the date under each order that gives one."""
        readings = {}
        for order in self._orders():
            year, month, day = (self.parts[position] for position in order.value)
            century = _CENTURY if len(year) < _YEAR_DIGITS else 0
            try:
                reading = date(century + int(year), _month_number(month), int(day))
            except ValueError:
                continue
            readings[order] = reading
        return readings

    @property
    def needs_order(self) -> bool:
        """Whether its form leaves the order open, unlike 2027-03-14 and 14 Mar 2027."""
        return len(self._orders()) > 1

    def _orders(self) -> list[Order]:
        left, middle, right = self.parts
        if not left.isdigit():
            return [Order.MONTH_FIRST] if len(right) in (2, _YEAR_DIGITS) else []
        if len(left) == _YEAR_DIGITS:
            return [Order.YEAR_FIRST]
        if len(right) not in (2, _YEAR_DIGITS):
            return []
        if not middle.isdigit():
            return [Order.DAY_FIRST]
        if len(left) == len(middle) == len(right):  # After a year, a month has two digits.
            return list(Order)
        return [Order.DAY_FIRST, Order.MONTH_FIRST]


def split_date(text: str) -> tuple[WrittenDate, str] | None:
    """Return the date with which a lower-case text starts and the rest, or None if it has none."""
    found = _DATE.match(text)
    if found is None:
        return None
    parts = (found["left"], found["middle"], found["right"])
    if not all(map(_month_number, filter(str.isalpha, parts))):
        return None
    return WrittenDate(parts, has_dots=found["separator"] == "."), text[found.end() :]


def likely_orders(dates: Iterable[WrittenDate]) -> set[Order]:
    """Return the orders in which a table may have written these dates.

    A date that contradicts those before it is passed over, for `read_date` to refuse.
    """
    orders = set(Order)
    all_readings = []
    have_dots = True
    for written in dates:
        readings = written.readings()
        if written.needs_order and not orders.isdisjoint(readings):
            orders.intersection_update(readings)
            all_readings.append(readings)
            have_dots = have_dots and written.has_dots
    if not all_readings:
        return orders

    if Order.YEAR_FIRST in orders:
        # Taking days for years would spread the flights of 14/03/27 and 16/03/27 over two years.
        orders = _within_a_year(orders, all_readings) or orders
    if have_dots and Order.DAY_FIRST in orders:  # By custom, as in 01.02.2027.
        return {Order.DAY_FIRST}
    return orders


def read_date(written: WrittenDate, orders: Collection[Order], text: str) -> date:
    """Return the one date that these orders allow. `text` is quoted if there is not one."""
    readings = written.readings()
    if not readings:
        raise ValueError(f"'{text}' is not in the calendar; write a date as in 2027-03-14")
    if written.needs_order:
        readings = {order: day for order, day in readings.items() if order in orders}
    days = sorted(set(readings.values()))
    if not days:
        raise ValueError(
            f"'{text}' has day and month in another order than the other dates; "
            "write all as YYYY-MM-DD"
        )
    if len(days) > 1:
        choices = " or ".join(map(str, days))
        raise ValueError(f"the date '{text}' is ambiguous; write it as {choices}")
    if not _FIRST_YEAR <= days[0].year <= _LAST_YEAR:
        raise ValueError(f"'{text}' is not between the years {_FIRST_YEAR} and {_LAST_YEAR}")
    return days[0]


def _within_a_year(orders: set[Order], all_readings: list[dict[Order, date]]) -> set[Order]:
    """Return the orders under which all the dates lie less than a year apart."""
    fitting = set()
    for order in orders:
        days = [readings[order] for readings in all_readings]
        if max(days) - min(days) < _YEAR:
            fitting.add(order)
    return fitting


def _month_number(month: str) -> int:
    """Return the number of a month, or 0 if the word names none or several."""
    if month.isdigit():
        return int(month)
    for number, name in enumerate(_ENGLISH_MONTHS, 1):
        if name.startswith(month):
            return number
    numbers = {number for name, number in _foreign_months() if name.startswith(month)}
    return numbers.pop() if len(numbers) == 1 else 0


@cache
def _foreign_months() -> set[tuple[str, int]]:
    from babel.dates import get_month_names

    months = set()
    for language in _OTHER_LANGUAGES:
        for width in ("wide", "abbreviated"):
            for number, name in get_month_names(width, locale=language).items():
                months.add((name.lower(), number))
    return months
