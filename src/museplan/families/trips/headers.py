"""The names of a timetable's columns, from the headers that travellers usually give them."""

import re
from collections.abc import Sequence

from museplan.base.money import find_currency
from museplan.base.tables import Row, column_name
from museplan.families.trips.times import parse_length
from museplan.families.trips.zones import is_zone

REQUIRED_COLUMNS = ("id", "from", "to", "departs", "price")

_DEPARTURE = "(?:departs?|departure|departing|dep|leaves?)"
_ARRIVAL = "(?:arrives?|arrival|arriving|arr|lands?)"
_ZONE = "(?:zone|time_?zone|tz|(?:utc_)?offset)"

# Each column's other headers, in lower case with underscores between their words.
_SYNONYMS = {
    "id": "flight(?:_(?:id|no|nr|number))?",
    "from": f"origin|(?:from|origin|{_DEPARTURE})_airport",
    "to": f"destination|(?:to|destination|{_ARRIVAL})_airport",
    "departs": _DEPARTURE,
    "departs_date": f"(?:flight_)?date|{_DEPARTURE}_(?:date|day)|date_(?:of_)?{_DEPARTURE}",
    "departs_time": f"(?:{_DEPARTURE}_)?time|time_(?:of_)?{_DEPARTURE}",
    "departs_zone": f"(?:{_DEPARTURE}|from|origin)_{_ZONE}|{_ZONE}_(?:{_DEPARTURE}|from)",
    "arrives": _ARRIVAL,
    "arrives_date": f"{_ARRIVAL}_(?:date|day)|date_(?:of_)?{_ARRIVAL}",
    "arrives_time": f"{_ARRIVAL}_time|time_(?:of_)?{_ARRIVAL}",
    "arrives_zone": f"(?:{_ARRIVAL}|to|destination|dest)_{_ZONE}|{_ZONE}_(?:{_ARRIVAL}|to)",
    "zone": _ZONE,
    "duration": "duration|flight_(?:time|duration)",
    "price": "price|fare|cost",
    "currency": "(?:price_|fare_)?(?:currency|ccy|curr?)(?:_code)?",
}
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_BETWEEN_WORDS = re.compile(r"[\s_.,:()\[\]]+|-(?!\d)|\s/\s?")
_LONGEST_HEADER = 60
"""In characters."""
_TIME_COLUMNS = ("departs", "departs_time", "arrives", "arrives_time")
_LOCAL = ("local", "local_time")


def timetable_columns(header: Sequence[str]) -> list[str]:
    """Return the name of each column. A column's own name goes before its other headers."""
    own_names = [column_name(cell) for cell in header]
    taken = set(own_names)
    if "duration" in taken and "arrives" not in taken:
        # Beside a duration, an `Arrival` may well be a local time that is only meant to be seen.
        taken |= {"arrives", "arrives_date", "arrives_time"}

    names = []
    for cell, own_name in zip(header, own_names, strict=True):
        name, _ = _name_and_unit(cell)
        names.append(name if name and name not in taken else own_name)

    _rename_if_missing(names, "departs_date", "day")
    # The column of the time of day, or else that of the date, stands for the whole moment.
    _rename_if_missing(names, "departs", "departs_time")
    _rename_if_missing(names, "arrives", "arrives_time")
    if _rename_if_missing(names, "departs", "departs_date"):
        _rename_if_missing(names, "arrives", "arrives_date")
    return names


def unit_of(row: Row, column: str) -> str:
    """Return what a column's header adds to its name, such as the `eur` of `Price (EUR)`."""
    _, unit = _name_and_unit(row.table.headers.get(column, ""))
    return "" if unit in _LOCAL else unit


def _rename_if_missing(names: list[str], missing: str, substitute: str) -> bool:
    """Give a name that no column has to another column, and return whether that was done."""
    if missing in names or substitute not in names:
        return False
    names[names.index(substitute)] = missing
    return True


def _name_and_unit(header: str) -> tuple[str, str]:
    if len(header) > _LONGEST_HEADER:
        return "", ""
    spaced = _CAMEL_CASE.sub(" ", header)
    key = _BETWEEN_WORDS.sub("_", spaced).strip("_").lower()
    for name, pattern in _SYNONYMS.items():
        if re.fullmatch(pattern, key):
            return name, ""
    for name, pattern in _SYNONYMS.items():
        found = re.fullmatch(f"(?:{pattern})_(?:in_)?(?P<unit>.+)", key)
        if found and _is_unit_of(name, found["unit"]):
            return name, found["unit"]
    return "", ""


def _is_unit_of(column: str, unit: str) -> bool:
    """Any other addition, as in `Price (cents)`, might change what the column means."""
    if column == "price":
        return find_currency(unit) is not None
    if column == "duration":
        return parse_length(f"1 {unit}") is not None
    return column in _TIME_COLUMNS and (unit in _LOCAL or is_zone(unit))
