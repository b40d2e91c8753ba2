"""Puts each time of a timetable together from its cells: a date, a time of day and a zone."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from museplan.base.tables import Row
from museplan.families.trips.headers import unit_of
from museplan.families.trips.times import date_part, has_zone, is_date, is_time_of_day
from museplan.families.trips.zones import is_zone

_AIRPORT_COLUMNS = {"departs": "from", "arrives": "to"}
"""For each column of times, the column that says whose local time it is."""
_DAY_MARK = re.compile(r"\s*\(?(?P<days>[-+]\d)\s?(?:d|days?)?\)?(?=\s|$)", re.IGNORECASE)
"""As in `06:30+1`. An offset of a time of day has more digits, or follows UTC."""
_RAISED = str.maketrans("⁺⁻¹²³−", "+-123-")
_NUMBER_AS_TIME = re.compile(r"(?P<hour>[01]?\d|2[0-3])\.?(?P<minute>[0-5]\d)")


class MomentCell(NamedTuple):
    """A departure or an arrival."""

    row: Row
    text: str
    """The date, time and zone in one text."""
    airport: str
    """As this row spells it."""
    days_later: int | None = 0
    """For an arrival that has the date of its departure: its `+1`, or None if it has none."""


class MomentCells:
    """Finds out from all rows which columns belong together. Raises InputError."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.warnings: list[str] = []
        self._rows = rows
        first = rows[0]
        self._has_date_column = is_date(first.text("departs_date"))
        # Beside a column of dates, 0930 and 9.30 are times of day.
        self._has_numbers_as_times = self._has_date_column and all(
            _NUMBER_AS_TIME.fullmatch(row.text("departs")) for row in rows
        )
        departs = self._without_numbers(first.required("departs"))
        is_time = is_time_of_day(departs)
        self.has_dates = is_date(departs) or is_time
        if self._has_date_column and not self.has_dates:
            self._warn_of("departs_date", "because 'departs' holds day numbers")

        self._zone_columns: set[str] = set()
        if self.has_dates:
            self._find_zone_columns()
        self._has_one_zone = len({row.text("zone") for row in rows}) == 1
        columns = ("departs", "departs_time", "arrives", "arrives_time")
        self._header_zones = {column: unit_of(first, column) for column in columns}
        self._has_zones_elsewhere = any([*self._zone_columns, *self._header_zones.values()])

    def departure(self, row: Row) -> MomentCell:
        row.required("departs")
        day, time = self._day_and_time(row, "departs")
        if not day:
            row.fail(f"'{time}' has no date; add a column 'date', or write 2027-03-14 {time}")
        if _day_mark(time):
            row.fail(f"'{time}' is no time of departure; write an offset as in +01:00")
        return self._cell(row, "departs", f"{day} {time}")

    def arrival(self, row: Row, departure: MomentCell) -> MomentCell | None:
        """Return the row's arrival, or None if it gives none."""
        day, time = self._day_and_time(row, "arrives")
        if not day and not time:
            return None
        days_later = None
        if mark := _day_mark(time):
            days_later = int(mark["days"])
            time = mark.string[: mark.start()] + mark.string[mark.end() :]
        if day:  # A date of its own says more than any mark.
            return self._cell(row, "arrives", f"{day} {time}")
        cell = self._cell(row, "arrives", f"{date_part(departure.text)} {time}")
        return cell._replace(days_later=days_later)

    def _day_and_time(self, row: Row, column: str) -> tuple[str, str]:
        """Return the text of the date and that of the time. A whole moment counts as the first."""
        written = self._without_numbers(row.text(column))
        if not written:
            return "", ""
        if is_time_of_day(written):
            return _date_cell(row, f"{column}_date"), written

        time = self._without_numbers(row.text(f"{column}_time"), always=True)
        # A workbook gives a date as its midnight.
        if time and written.removesuffix(" 00:00:00").lower() == date_part(written):
            return date_part(written), time
        return written, ""

    def _without_numbers(self, text: str, always: bool = False) -> str:
        found = _NUMBER_AS_TIME.fullmatch(text)
        if found and (always or self._has_numbers_as_times):
            return f"{found['hour']}:{found['minute']}"
        return text

    def _cell(self, row: Row, column: str, text: str) -> MomentCell:
        text = text.strip()
        if self._has_zones_elsewhere and not has_zone(text):
            text = f"{text} {self._zone(row, column)}".strip()
        return MomentCell(row, text, row.text(_AIRPORT_COLUMNS[column]))

    def _zone(self, row: Row, column: str) -> str:
        """Return the zone that another cell or the header gives to a time."""
        if f"{column}_zone" in self._zone_columns:
            return row.text(f"{column}_zone")
        if "zone" not in self._zone_columns:
            return self._header_zones[column] or self._header_zones[f"{column}_time"]
        if column == "arrives" and not self._has_one_zone:
            row.fail(
                f"it is unclear whether the zone '{row.text('zone')}' holds for the arrival too; "
                "add a column 'arrival zone'"
            )
        return row.text("zone")

    def _find_zone_columns(self) -> None:
        for column in ("departs_zone", "arrives_zone", "zone"):
            texts = {row.text(column) for row in self._rows} - {""}
            if any(map(is_zone, texts)):
                self._zone_columns.add(column)
            elif texts:  # A zone may also be one of fares.
                self._warn_of(column, "which holds no time zones such as Europe/Berlin or +01:00")

    def _warn_of(self, column: str, reason: str) -> None:
        first = self._rows[0]
        header = first.table.headers[column]
        self.warnings.append(str(first.error(f"ignoring the column '{header}', {reason}")))


def _date_cell(row: Row, column: str) -> str:
    """Return the date in a column of dates, or "" for an empty cell."""
    written = row.text(column)
    if written and not is_date(written):
        header = row.table.headers[column]
        row.fail(f"'{written}' in '{header}' is no date; write it as in 2027-03-14")
    return date_part(written)


def _day_mark(time: str) -> re.Match[str] | None:
    time = time.translate(_RAISED)
    for found in _DAY_MARK.finditer(time):
        if not time[: found.start()].lower().endswith(("utc", "gmt")):
            return found
    return None
