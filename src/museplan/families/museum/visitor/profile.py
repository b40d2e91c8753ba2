"""What a visitor can say: in a YAML file, in flags, over the web or from Python."""

import math
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from museplan.base.documents import ANY_CASE, Amount, Document, Section, fault, plain_key
from museplan.base.numbers import Number, exact, show
from museplan.families.museum.model import SECONDS_PER_MINUTE
from museplan.families.museum.visitor.clock import PLAIN_CLOCK, plain_clock
from museplan.families.museum.visitor.errors import VisitorError, raising_visitor_error

FORMAT_VERSION = 1
MAX_MINUTES = 7 * 24 * 60  # A week.
TOP_RATING = 10
LONG_VISIT_MINUTES = 120
"""A visit of this length is offered a break. One that is over twice as long gets two, and so on."""


class Gait(NamedTuple):
    """How one type of visitor moves."""

    speed: Number
    """Metres a second. A link that is given as a time takes that time at a speed of 1."""
    stairs: Number | None
    """How many times as long stairs take as level ground. None bans them."""
    lift_wait: int
    """Seconds."""


# These figures are assumptions, not measurements.
GAITS = {
    "individual": Gait(speed=1, stairs=Fraction("1.5"), lift_wait=45),
    "group": Gait(speed=Fraction("0.8"), stairs=2, lift_wait=120),
    "family": Gait(speed=Fraction("0.7"), stairs=Fraction("2.5"), lift_wait=60),
    "wheelchair": Gait(speed=Fraction("0.8"), stairs=None, lift_wait=60),
}
PACES: dict[str, Number] = {
    "slow": Fraction("1.25"),
    "normal": 1,
    "brisk": Fraction("0.8"),
}
"""The factor on walking and viewing times."""


def _at_most(limit: int) -> AfterValidator:
    def check(value: Number) -> Number:
        if value > limit:
            raise fault(f"must be at most {limit:,}")
        return value

    return AfterValidator(check)


def _fraction_as_decimal(value: object) -> object:
    """Write 3/2 as 1.5, the form that is read, so that one visitor's values suit another."""
    return show(value) if isinstance(value, Fraction) else value


def _as_list(value: object) -> list[object]:
    """Let a single item, a tuple or a set stand for a list."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)  # So that messages do not change from run to run.
    return [value]


def _with_its_colon(value: object) -> object:
    """Undo what YAML does to `artist: vermeer` without quotes, which it takes for a mapping."""
    if not isinstance(value, dict):
        return value
    if len(value) != 1 or not all(isinstance(each, str | None) for each in value.values()):
        raise fault("put quotes around a text that holds a colon, and give each on its own")
    [(before, after)] = value.items()
    return f"{before}: {after or ''}".strip()


def _as_names(value: object) -> list[object]:
    if isinstance(value, dict):
        raise fault("expected a list of names; put quotes around a name that holds a colon")
    return _as_list(value)


def _as_preferences(value: object) -> list[object]:
    """As `_as_list`, but let `{artist: vermeer, period: 1600..1700}` stand for two preferences."""
    if isinstance(value, dict):
        return [{column: words} for column, words in value.items()]
    return _as_list(value)


def _as_plain_clock(value: object) -> object:
    return plain_clock(value) if isinstance(value, str) else value


# pydantic runs the validators marked Before from the last to the first, and then the rest.
_Decimal = Annotated[
    Amount,
    BeforeValidator(_fraction_as_decimal),
    PlainSerializer(_fraction_as_decimal),
]
_Names = Annotated[
    list[Annotated[str, Field(min_length=1, max_length=1000), BeforeValidator(_with_its_colon)]],
    BeforeValidator(_as_names),
    Field(max_length=10_000),
]
# Each of these is matched against every work, so there may be far fewer of them.
_Preferences = Annotated[
    list[Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_with_its_colon)]],
    BeforeValidator(_as_preferences),
    Field(max_length=50),
]
_Clock = Annotated[str, Field(pattern=PLAIN_CLOCK), BeforeValidator(_as_plain_clock)]
_VisitorType = Literal["individual", "group", "family", "wheelchair"]
_Pace = Literal["slow", "normal", "brisk"]


class _RaisesVisitorError(Section):
    """Makes each of pydantic's ways to build a model raise VisitorError for a wrong value.

    `model_construct` is left alone: pydantic offers it in order to skip all checks.
    """

    def __init__(self, /, **fields: Any) -> None:
        with raising_visitor_error():
            super().__init__(**fields)

    # Without this mark, pydantic would send every validation through the `__init__` above, and
    # lose options such as `strict` on the way.
    vars(__init__)["__pydantic_base_init__"] = True

    @classmethod
    def checked(cls, data: object) -> Self:
        """Build it from a mapping that comes from no file."""
        return cls.model_validate(data)

    @classmethod
    def model_validate(cls, *args: Any, **options: Any) -> Self:
        with raising_visitor_error():
            return super().model_validate(*args, **options)

    @classmethod
    def model_validate_json(cls, *args: Any, **options: Any) -> Self:
        with raising_visitor_error():
            return super().model_validate_json(*args, **options)

    @classmethod
    def model_validate_strings(cls, *args: Any, **options: Any) -> Self:
        with raising_visitor_error():
            return super().model_validate_strings(*args, **options)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Return a copy with some fields replaced. Unlike pydantic's own, this checks them."""
        if not update:
            return super().model_copy(deep=deep)
        # The other fields have been checked already. A field given as None gets its default.
        given = self.checked(dict(update))
        fields = {name: getattr(given, name) for name in map(plain_key, update)}
        return super().model_copy(update=fields, deep=deep)

    @model_validator(mode="before")
    @classmethod
    def _keys_are_texts(cls, data: object) -> object:
        if isinstance(data, dict):
            for key in data:
                if not isinstance(key, str):
                    raise fault(f"a key must be a text, not {key!r}")
        return data


class Visitor(_RaisesVisitorError):
    """A visitor's time, way of moving and preferences. docs/tours.md explains each field.

    Works are named by id or title, and rooms by id or name. A list of one item may be given as
    that item. A wrong key or value raises VisitorError, which is both an InputError and a
    pydantic ValidationError.
    """

    version: int = FORMAT_VERSION

    # Time and movement.
    minutes: Annotated[_Decimal, _at_most(MAX_MINUTES)] = 60
    type: Annotated[_VisitorType, ANY_CASE] = "individual"
    pace: Annotated[_Pace, ANY_CASE] = "normal"
    step_free: bool = False

    # Preferences, which change what the works are worth.
    ratings: dict[str, Annotated[_Decimal, _at_most(TOP_RATING)]] = Field(default={})
    likes: _Preferences = Field(default=[])
    dislikes: _Preferences = Field(default=[])

    # Constraints, which every tour must meet.
    must_see: _Names = Field(default=[])
    skip: _Names = Field(default=[])
    seen: _Names = Field(default=[])
    closed: _Names = Field(default=[])
    start: str = ""
    end: str = ""

    # When the tour starts. It changes only the times that are shown.
    clock: _Clock = "10:00"

    # How long each break lasts. Breaks are a part of `minutes`.
    break_minutes: Annotated[_Decimal, _at_most(LONG_VISIT_MINUTES)] = 0

    @property
    def breaks(self) -> int:
        """The number of breaks."""
        if not self.break_minutes:
            return 0
        parts = math.ceil(self.minutes / LONG_VISIT_MINUTES)
        return max(int(parts) - 1, 1)

    @property
    def budget(self) -> Number:
        """The seconds for walking and looking."""
        return exact(SECONDS_PER_MINUTE * (self.minutes - self.breaks * self.break_minutes))

    @property
    def avoids_stairs(self) -> bool:
        """Whether the visitor asked for a step-free tour, or is of a type that needs one."""
        return self.step_free or GAITS[self.type].stairs is None

    def changed(self, changes: dict[str, Any]) -> "Visitor":
        """Return a copy in which lists and ratings are added to, and other fields replaced.

        A change to None is ignored, as for a flag that was not given. Raises VisitorError.
        """
        given = Visitor.checked(changes)
        merged = {}
        for name in given.model_fields_set:
            old = getattr(self, name)
            new = getattr(given, name)
            if isinstance(old, list):
                merged[name] = old + new
            elif isinstance(old, dict):
                merged[name] = old | new
            else:
                merged[name] = new
        # Both parts have been checked. The limit on a list's length holds for each alone.
        return Section.model_copy(self, update=merged)


def read_visitor(path: str | Path) -> Visitor:
    """Read a visitor's YAML file. Raises InputError, with the line, if it is wrong."""
    document = Document(Path(path))
    document.check_version(FORMAT_VERSION)
    try:
        return Visitor.model_validate(document.data)
    except VisitorError as error:
        error.place = document.place(*error.key)
        raise
