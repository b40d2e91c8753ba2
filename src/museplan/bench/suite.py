"""Suite files. A suite has one run for each instance, planner configuration and seed."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from museplan.base.documents import ANY_CASE, Document, OneOrMore, Section, fault
from museplan.base.library import find_named
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode

FORMAT_VERSION = 1

_MAX_TIME_LIMIT = 10**7
_SEED_LIMIT = 2**31  # As for `solve --seed`.


class Configuration(Section):
    """An entry under `planners`: a planner, and the options of `solve` that it runs with."""

    planner: Annotated[str, ANY_CASE]
    name: str = ""
    mode: Annotated[Mode | None, ANY_CASE] = None
    options: str = ""
    as_written: bool = False

    @property
    def label(self) -> str:
        """The name under which it appears in records and reports."""
        return self.name or self.planner


class Source(Section):
    """An entry under `instances`: where some tasks come from, and which of them to take."""

    recipe: str | None = None
    domains: OneOrMore[str] | None = None
    path: str | None = None
    settings: OneOrMore[str] = Field(default=[], alias="set")
    """`KEY=VALUE` changes to the recipe."""
    only: str = ""
    """A regular expression that an instance's name must hold."""
    sample: PositiveInt | None = None
    planners: OneOrMore[str] | None = None
    """The labels of the configurations that run on these instances; by default, all."""

    @model_validator(mode="after")
    def _check_one_origin(self) -> Self:
        origins = (self.recipe, self.domains, self.path)
        if sum(origin is not None for origin in origins) != 1:
            raise fault("give exactly one of 'recipe', 'domains' and 'path'")
        if self.settings and self.recipe is None:
            raise fault("'set' goes with 'recipe'", "set")
        return self


def _expand_bare_name(entry: object) -> object:
    """Let `enhsp` stand for `{planner: enhsp}`."""
    return {"planner": entry} if isinstance(entry, str) else entry


_Seed = Annotated[int, Field(ge=0, lt=_SEED_LIMIT)]
_ConfigurationOrName = Annotated[Configuration, BeforeValidator(_expand_bare_name)]


class Suite(Section):
    """A whole suite file. docs/benchmarks.md describes the format."""

    version: int = FORMAT_VERSION
    name: str = ""
    time_limit: float = Field(default=DEFAULT_TIME_LIMIT, gt=0, le=_MAX_TIME_LIMIT)
    memory_limit: PositiveInt = DEFAULT_MEMORY_LIMIT
    seeds: OneOrMore[_Seed] = Field(default=[0], min_length=1)
    instances: OneOrMore[Source] = Field(min_length=1)
    planners: OneOrMore[_ConfigurationOrName] = Field(min_length=1)


def read_suite(name: str | Path) -> tuple[Suite, Document]:
    """Read a suite, given as a file or by its name in benchmarks/suites/. Raises InputError.

    The document is returned too, so that later checks can name the line of a fault.
    """
    path = find_named(name, "benchmarks/suites", (".yaml", ".yml"))
    document = Document(path)
    document.check_version(FORMAT_VERSION)
    return document.parse(Suite), document
