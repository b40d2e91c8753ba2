"""What a visitor can say, in a YAML file, in flags or over the web."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field

from museplan.base.documents import ANY_CASE, Amount, Document, OneOrMore, Section, fault
from museplan.base.numbers import Number

VERSION = 1
MAX_MINUTES = 10_080
TOP_RATING = 10


class Gait(NamedTuple):
    speed: Number
    """Metres a second. A link that is given as a time takes that time at a speed of 1."""
    stairs: Number | None
    """How many times slower stairs are; None bans them."""
    lift_wait: int


GAITS = {
    "individual": Gait(1, Fraction(3, 2), 45),
    "group": Gait(Fraction(4, 5), 2, 120),
    "family": Gait(Fraction(7, 10), Fraction(5, 2), 60),
    "wheelchair": Gait(Fraction(4, 5), None, 60),
}
PACES: dict[str, Number] = {"slow": Fraction(5, 4), "normal": 1, "brisk": Fraction(4, 5)}
"""The factor on all walking and viewing times."""


def _at_most(most: int) -> AfterValidator:
    def check(value: Number) -> Number:
        if value > most:
            raise fault(f"must be at most {most:,}")
        return value

    return AfterValidator(check)


Texts = Annotated[
    OneOrMore[Annotated[str, Field(min_length=1, max_length=1000)]], Field(max_length=10_000)
]
Tastes = Annotated[
    OneOrMore[Annotated[str, Field(min_length=1, max_length=200)]], Field(max_length=50)
]


class Visitor(Section):
    """Works are named by id or title, and rooms by id or name."""

    version: int = VERSION
    minutes: Annotated[Amount, _at_most(MAX_MINUTES)] = 60
    type: Annotated[Literal["individual", "group", "family", "wheelchair"], ANY_CASE] = "individual"
    pace: Annotated[Literal["slow", "normal", "brisk"], ANY_CASE] = "normal"
    step_free: bool = False
    ratings: dict[str, Annotated[Amount, _at_most(TOP_RATING)]] = Field(default={})
    likes: Tastes = Field(default=[])
    dislikes: Tastes = Field(default=[])
    must_see: Texts = Field(default=[])
    skip: Texts = Field(default=[])
    seen: Texts = Field(default=[])
    closed: Texts = Field(default=[])
    start: str = ""
    end: str = ""
    clock: str = Field(default="10:00", pattern=r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$")

    @property
    def avoids_stairs(self) -> bool:
        return self.step_free or GAITS[self.type].stairs is None

    def changed(self, changes: dict[str, Any]) -> "Visitor":
        """With the flags that were given: lists and ratings are added to, the rest is replaced."""
        given = Visitor.checked(changes)
        merged = {}
        for name in given.model_fields_set:
            old, new = getattr(self, name), getattr(given, name)
            merged[name] = (
                old + new if isinstance(old, list) else old | new if isinstance(old, dict) else new
            )
        return self.model_copy(update=merged)


def read_visitor(path: str | Path) -> Visitor:
    document = Document(Path(path))
    document.check_version(VERSION)
    return document.parse(Visitor)
