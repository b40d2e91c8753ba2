"""Suite files: instances, times planner configurations, times seeds."""

from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from museplan.base.documents import ANY_CASE, Document, OneOrMore, Section, fault
from museplan.base.library import find_named
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode

VERSION = 1


class Configuration(Section):
    planner: Annotated[str, ANY_CASE]
    name: str = ""
    mode: Annotated[Mode | None, ANY_CASE] = None
    options: str = ""
    as_written: bool = False

    @property
    def label(self) -> str:
        return self.name or self.planner


class Source(Section):
    """Where some instances come from."""

    recipe: str | None = None
    domains: OneOrMore[str] | None = None
    path: str | None = None
    settings: OneOrMore[str] = Field(default=[], alias="set")
    only: str = ""
    sample: PositiveInt | None = None
    planners: OneOrMore[str] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> "Source":
        if sum(kind is not None for kind in (self.recipe, self.domains, self.path)) != 1:
            raise fault("give exactly one of 'recipe', 'domains' and 'path'")
        if self.settings and self.recipe is None:
            raise fault("'set' goes with 'recipe'", "set")
        return self


_named = BeforeValidator(lambda value: {"planner": value} if isinstance(value, str) else value)


class Suite(Section):
    version: int = VERSION
    name: str = ""
    time_limit: float = Field(default=DEFAULT_TIME_LIMIT, gt=0, le=10**7)
    memory_limit: PositiveInt = DEFAULT_MEMORY_LIMIT
    seeds: OneOrMore[Annotated[int, Field(ge=0, lt=2**31)]] = Field(default=[0], min_length=1)
    instances: OneOrMore[Source] = Field(min_length=1)
    planners: OneOrMore[Annotated[Configuration, _named]] = Field(min_length=1)


def read_suite(name: str | Path) -> tuple[Suite, Document]:
    """A suite, given as a file or by its name in benchmarks/suites/."""
    document = Document(find_named(name, "benchmarks/suites", (".yaml", ".yml")))
    document.check_version(VERSION)
    return document.parse(Suite), document
