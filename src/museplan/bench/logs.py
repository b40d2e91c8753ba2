"""A run's log: what museplan and each planner process printed, in one text with headings."""

import gzip
import re
from pathlib import Path
from typing import NamedTuple

from museplan.api.planners import all_planners
from museplan.base.text import MEGABYTE
from museplan.bench.records import Figures, PlannedRun
from museplan.runtime.directories import label_for
from museplan.runtime.engine import COMMAND_FILE
from museplan.runtime.log_patterns import read_figures
from museplan.runtime.process import LOG_NAME, read_log

KEPT_FOLDER = "processes"
"""Where `solve` is told to keep a directory for each of its planner processes."""

_END_BYTES = 4 * MEGABYTE  # Of a longer log, the middle is left out.
_COMPRESSION_LEVEL = 6
_MAX_QUOTE_LENGTH = 300
_HEADING = re.compile(r"^=== process [0-9]+-([\w-]+) ===\n(?:\$ .*\n)?", re.MULTILINE)


class Log(NamedTuple):
    """A run's whole log."""

    text: str
    commands: list[str]
    """The command line of each planner process that is a program."""

    def compressed(self) -> bytes:
        return gzip.compress(self.text.encode(), _COMPRESSION_LEVEL, mtime=0)


def last_line(log: str) -> str:
    """Return the last line of a log, short enough to quote in a message, or "" if it is empty."""
    return log.strip().rpartition("\n")[2][:_MAX_QUOTE_LENGTH]


def collect_log(directory: Path) -> Log:
    """Return the log of the run that has ended in this directory."""
    sections = [f"=== museplan ===\n{read_log(directory / LOG_NAME, _END_BYTES)}"]
    commands = []
    for log_file in sorted(directory.glob(f"{KEPT_FOLDER}/*/{LOG_NAME}")):
        section = f"=== process {log_file.parent.name} ===\n"
        command_file = log_file.with_name(COMMAND_FILE)
        if command_file.exists():
            command = read_log(command_file).strip()
            commands.append(command)
            section += f"$ {' '.join(command.splitlines())}\n"
        sections.append(section + read_log(log_file, _END_BYTES))
    return Log("\n".join(sections), commands)


def figures_in(log: str, planned: PlannedRun, planner: str) -> Figures:
    """Return the figures that one planner's processes have printed in a run's log.

    Under `auto`, the other members' work is left out: most of them are stopped before they report.
    """
    known = all_planners().get(planner)
    patterns = {**(known.log_patterns() if known else {}), **planned.patterns}

    _, *labels_and_texts = _HEADING.split(log)
    labels = labels_and_texts[0::2]
    texts = labels_and_texts[1::2]
    own = [text for label, text in zip(labels, texts, strict=True) if label == label_for(planner)]
    return read_figures(patterns, own)
