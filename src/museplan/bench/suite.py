"""Suite files. A suite has one run for each instance, planner configuration and seed."""

import shlex
from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from museplan.base.documents import ANY_CASE, Document, OneOrMore, Section, fault
from museplan.base.library import find_named
from museplan.runtime.command_line import COMMAND
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode

FORMAT_VERSION = 1

_MAX_TIME_LIMIT = 10**7
_SEED_LIMIT = 2**31  # As for `solve --seed`.
_WALL_SECONDS_PER_CPU_SECOND = 3

_Seed = Annotated[int, Field(ge=0, lt=_SEED_LIMIT)]
_Seconds = Annotated[float, Field(gt=0, le=_MAX_TIME_LIMIT)]
_ExitCode = Annotated[int, Field(ge=0, le=255)]


class ExitCodes(Section):
    """What the user's own planner means by its exit codes. Any other but 0 is a crash."""

    unsolvable: OneOrMore[_ExitCode] = Field(default=[])
    timeout: OneOrMore[_ExitCode] = Field(default=[])
    out_of_memory: OneOrMore[_ExitCode] = Field(default=[])
    unsupported: OneOrMore[_ExitCode] = Field(default=[])


def _words_as_text(command: object) -> object:
    """Let a command be a list of its words."""
    if not isinstance(command, list):
        return command
    if not all(isinstance(word, str) for word in command):
        raise fault("put quotes around each word with braces, as in '{domain}'")
    return shlex.join(command)


class Configuration(Section):
    """An entry under `planners`: one of ours with its options, or the user's own command."""

    planner: Annotated[str, ANY_CASE] = COMMAND
    name: str = ""
    mode: Annotated[Mode | None, ANY_CASE] = None
    options: str = ""
    as_written: bool = False
    shorten: bool | None = None
    """By default, as the suite says."""
    optimal: bool = False
    """The user's word that a search which ends by itself has found a best plan, or that none is."""
    command: Annotated[str, BeforeValidator(_words_as_text)] = ""
    files: OneOrMore[str] = Field(default=[])
    """Further files and folders that the command's planner consists of."""
    exit_codes: ExitCodes = ExitCodes()
    patterns: dict[str, str] | str = Field(default={})
    """A regular expression for each figure in its log, or a planner whose log is the same."""

    @property
    def label(self) -> str:
        """The name under which it appears in records and reports."""
        return self.name or self.planner

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        given = self.model_fields_set
        if self.command:
            for key in sorted(given & {"planner", "options", "mode"}):
                raise fault(f"'{key}' does not go with 'command', which says all that is run", key)
        elif self.planner == COMMAND:
            raise fault("give 'planner' for one of museplan's, or 'command' for your own")
        else:
            for key in sorted(given & {"files", "exit_codes"}):
                raise fault(f"'{key}' goes with 'command'", key)
        return self


def _suite_as_empty(seed: object) -> object:
    return [] if str(seed).lower() == "suite" else seed


class Source(Section):
    """An entry under `instances`: where some tasks come from, and which of them to take."""

    recipe: str | None = None
    domains: OneOrMore[str] | None = None
    path: OneOrMore[str] | None = None
    """Files, folders and globs."""
    settings: OneOrMore[str] = Field(default=[], alias="set")
    """`KEY=VALUE` changes to the recipe."""
    seed: Annotated[OneOrMore[_Seed] | None, BeforeValidator(_suite_as_empty)] = None
    """The seeds to run the recipe with. The empty list stands for the suite's."""
    name: str = ""
    """The group of the recipe's instances, in place of the recipe's name."""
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
        for_recipe = {"set": self.settings, "seed": self.seed is not None, "name": self.name}
        for key, is_given in for_recipe.items():
            if is_given and self.recipe is None:
                raise fault(f"'{key}' goes with 'recipe'", key)
        return self


def _expand_bare_name(entry: object) -> object:
    """Let `enhsp` stand for `{planner: enhsp}`."""
    return {"planner": entry} if isinstance(entry, str) else entry


_ConfigurationOrName = Annotated[Configuration, BeforeValidator(_expand_bare_name)]


class Suite(Section):
    """A whole suite file. docs/suites.md describes the format."""

    version: int = FORMAT_VERSION
    name: str = ""
    time_limit: _Seconds | None = None
    cpu_limit: _Seconds | None = None
    memory_limit: PositiveInt = DEFAULT_MEMORY_LIMIT
    seeds: OneOrMore[_Seed] = Field(default=[0], min_length=1)
    shorten: bool = True
    instances: OneOrMore[Source] = Field(min_length=1)
    planners: OneOrMore[_ConfigurationOrName] = Field(min_length=1)

    @property
    def wall_limit(self) -> float:
        """The limit on wall time. Beside a CPU limit, its default only ends runs that hang."""
        if self.time_limit:
            return self.time_limit
        if self.cpu_limit:
            return self.cpu_limit * _WALL_SECONDS_PER_CPU_SECOND
        return DEFAULT_TIME_LIMIT


def read_suite(name: str | Path) -> tuple[Suite, Document]:
    """Read a suite, given as a file or by its name in benchmarks/suites/. Raises InputError.

    The document is returned too, so that later checks can name the line of a fault.
    """
    path = find_named(name, "benchmarks/suites", (".yaml", ".yml"))
    document = Document(path)
    document.check_version(FORMAT_VERSION)
    return document.parse(Suite), document
