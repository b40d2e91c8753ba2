"""Checks a suite's configurations, and works out how each is run."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from museplan.api.options import split_options
from museplan.api.planners import AUTO, all_planners
from museplan.base.documents import Document
from museplan.base.errors import InputError, suggestion
from museplan.bench.own_planner import MAX_COPIED_MEGABYTES, OwnPlanner, gather
from museplan.bench.provenance import planners_behind
from museplan.bench.suite import Configuration, Suite
from museplan.runtime.command_line import CommandLine
from museplan.runtime.log_patterns import LogPattern
from museplan.runtime.result import Status

_SEED = "{seed}"
_SHELL_OPERATORS = ("|", "||", "&&", ";", "<", ">", ">>", "2>", "&>", "2>&1")


@dataclass(frozen=True)
class Setup:
    """A configuration that has been checked."""

    configuration: Configuration
    options: str
    """The planner's options. For the user's own planner, they are its command."""
    shorten: bool
    seeded: bool
    patterns: dict[str, LogPattern]
    own_planner: OwnPlanner | None = None
    missing: str = ""
    """How to install the planner, if it is not installed."""
    warnings: list[str] = field(default_factory=list)

    @property
    def as_written(self) -> bool:
        # The best plan of a family's encoding need not be a best plan of the task.
        needs_the_task = self.configuration.optimal and not self.own_planner  # It has it anyway.
        return self.configuration.as_written or needs_the_task

    def options_with(self, seed: int) -> str:
        """Return the options of one run. A command's placeholders are filled in by `solve`."""
        return self.options if self.own_planner else self.options.replace(_SEED, str(seed))


def setups_of(suite: Suite, document: Document) -> dict[str, Setup]:
    """Return the setups by their labels. Raises InputError, with the line at fault."""
    setups: dict[str, Setup] = {}
    for position, configuration in enumerate(suite.planners):
        label = configuration.label
        shorten = suite.shorten if configuration.shorten is None else configuration.shorten
        with document.blaming("planners", position):
            if label in setups:
                raise InputError(f"'{label}' is listed twice; give each a 'name'")
            if configuration.command:
                setups[label] = _for_command(configuration, shorten, document.path.parent)
            else:
                setups[label] = _for_planner(configuration, shorten)
    return setups


def _for_planner(configuration: Configuration, shorten: bool) -> Setup:
    options = split_options(configuration.options.replace(_SEED, "0"))
    patterns = _patterns(configuration)
    if configuration.planner == AUTO:
        if options:
            raise InputError("auto takes no options")
        return Setup(configuration, "", shorten, seeded=True, patterns=patterns)

    planners = planners_behind(configuration.planner)
    planners[-1].check_options(options)
    seeded = _SEED in configuration.options or any(each.takes_seed(options) for each in planners)
    missing = planners[-1].missing()
    return Setup(configuration, configuration.options, shorten, seeded, patterns, missing=missing)


def _for_command(configuration: Configuration, shorten: bool, suite_folder: Path) -> Setup:
    meanings = [
        f"{Status[status.upper()]}={code}"
        for status, codes in configuration.exit_codes
        for code in codes
    ]
    line = CommandLine.parse([*meanings, *split_options(configuration.command)])
    line, own_planner = gather(line, configuration.files, suite_folder)

    label = configuration.label
    warnings = [
        f"{label} gets '{word}' as an argument, since no shell reads its command; use a script"
        for word in _SHELL_OPERATORS
        if word in line.words
    ]
    if own_planner.is_too_large:
        warnings.append(
            f"the files of {label} exceed {MAX_COPIED_MEGABYTES} MB, so they are hashed but neither"
            " kept with the results nor sent to workers"
        )
    return Setup(
        configuration,
        options=line.as_options(),
        shorten=shorten,
        seeded="seed" in line.placeholders,
        patterns=_patterns(configuration),
        own_planner=own_planner,
        warnings=warnings,
    )


def _patterns(configuration: Configuration) -> dict[str, LogPattern]:
    given = configuration.patterns
    if isinstance(given, dict):
        return {name: _checked_pattern(name, regex) for name, regex in given.items()}

    lenders = {name: planner for name, planner in all_planners().items() if planner.log_patterns()}
    if given.lower() not in lenders:
        hint = suggestion(given, lenders) or f"; give NAME: REGEX, or one of {', '.join(lenders)}"
        raise InputError(f"there are no patterns of '{given}'{hint}")
    return dict(lenders[given.lower()].log_patterns())


def _checked_pattern(name: str, regex: str) -> LogPattern:
    try:
        groups = re.compile(regex).groups
    except re.error as error:
        raise InputError(f"the pattern for '{name}' is no regular expression: {error}") from None
    if groups != 1:
        raise InputError(rf"the pattern for '{name}' needs one group, as in 'Expanded (\d+)'")
    return LogPattern(regex)
