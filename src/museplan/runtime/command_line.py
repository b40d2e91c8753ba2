"""The command line of a user's own planner, such as `./mine.sh {domain} {problem} {plan}`.

It is a list of words from the start, and no shell ever sees it.
"""

import os
import re
import shlex
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from museplan.base.errors import InputError, suggestion
from museplan.runtime.result import Status

COMMAND = "command"
"""The name of the planner whose options are such a command line."""

PLACEHOLDERS = ("domain", "problem", "plan", "seed", "time_limit", "time_left", "memory_limit")
EXIT_STATUSES = (Status.UNSOLVABLE, Status.TIMEOUT, Status.OUT_OF_MEMORY, Status.UNSUPPORTED)
"""What a program may mean by an exit code."""

# `{{name}}` stands for the text `{name}`, and `${name}` is left to whatever the program runs.
_PLACEHOLDER = re.compile(r"\{(?P<text>\{[\w-]+\})\}|(?<!\$)\{(?P<name>[A-Za-z][\w-]*)\}")
_EXIT_CODES = re.compile(rf"({'|'.join(EXIT_STATUSES)})=([0-9]{{1,3}}(?:,[0-9]{{1,3}})*)")
_PLAIN_WORD = re.compile(r"""[^\s'"\\]+""")
_OPTION_NAME = re.compile(r"-[\w-]+=")


@dataclass(frozen=True)
class CommandLine:
    """A program with its arguments, in which placeholders are not yet filled in."""

    words: tuple[str, ...]
    exit_codes: Mapping[int, Status]

    @classmethod
    def parse(cls, options: Sequence[str]) -> Self:
        """Read words such as `unsolvable=10,11 ./mine.sh {domain} {problem} {plan}`.

        Raises InputError for an unknown placeholder, or if the program is not given the problem.
        """
        words = list(options)
        exit_codes = {}
        while words and (meaning := _EXIT_CODES.fullmatch(words[0])):
            for code in meaning[2].split(","):
                exit_codes[int(code)] = Status(meaning[1])
            del words[0]

        line = cls(tuple(words), exit_codes)
        for name in line.placeholders:
            if name not in PLACEHOLDERS:
                hint = suggestion(name, PLACEHOLDERS) or f"; for that text write {{{{{name}}}}}"
                raise InputError(f"the command has the unknown placeholder {{{name}}}{hint}")
        if "problem" not in line.placeholders:
            raise InputError("give a command such as './mine.sh {domain} {problem} {plan}'")
        return line

    @property
    def placeholders(self) -> list[str]:
        """The names of those that it uses."""
        matches = (match for word in self.words for match in _PLACEHOLDER.finditer(word))
        return [match["name"] for match in matches if match["name"]]

    def as_options(self) -> str:
        """Return the text for `--options`, with quotes only around words that need them."""
        meanings = [f"{status}={code}" for code, status in self.exit_codes.items()]
        words = [word if _PLAIN_WORD.fullmatch(word) else shlex.quote(word) for word in self.words]
        return " ".join([*meanings, *words])

    def filled(self, values: Mapping[str, object]) -> list[str]:
        """Return the words with each placeholder replaced by its value."""

        def fill(match: re.Match[str]) -> str:
            return match["text"] or str(values[match["name"]])

        return [_PLACEHOLDER.sub(fill, word) for word in self.words]

    @property
    def is_on_path(self) -> bool:
        """Whether the program is given by a bare name that the PATH has."""
        return "/" not in self.words[0] and shutil.which(self.words[0]) is not None

    def paths(self, folders: Sequence[Path]) -> list[Path]:
        """Return the files and folders that it names, as `with_paths` finds them."""
        return [path for _, path in self._split_words(folders) if path]

    def with_paths(self, folders: Sequence[Path], spell: Callable[[Path], str]) -> Self:
        """Return the command line with each path in it written as `spell` says.

        A path is a word, or the value of `--option=`, that has a slash or a dot and exists in one
        of the folders. A program on the PATH keeps its name. Raises InputError if there is none.
        """
        words = [text + spell(path) if path else text for text, path in self._split_words(folders)]
        return replace(self, words=tuple(words))

    def _split_words(self, folders: Sequence[Path]) -> Iterator[tuple[str, Path | None]]:
        """Yield each word as some text, and the path that follows the text, if one does."""
        program, *arguments = self.words
        yield (program, None) if self.is_on_path else ("", _program_file(program, folders))

        for word in arguments:
            option = _OPTION_NAME.match(word)
            prefix = option[0] if option else ""
            value = word.removeprefix(prefix)
            looks_like_path = "/" in value or "." in value.strip(".")
            path = existing_path(value, folders) if looks_like_path else None
            yield (prefix, path) if path else (word, None)


def _program_file(name: str, folders: Sequence[Path]) -> Path:
    path = existing_path(name, folders)
    if path is None or not path.is_file():
        raise InputError(f"there is no program '{name}'")
    if not os.access(path, os.X_OK):
        raise InputError(f"'{name}' is not executable; use chmod +x, or name its interpreter")
    return path


def existing_path(name: str, folders: Sequence[Path]) -> Path | None:
    """Return the absolute path of a file or folder in the first of the folders that has it."""
    for folder in folders:
        # These two take any text, whereas `Path`'s methods raise an error for some.
        path = folder / os.path.expanduser(name)  # noqa: PTH111
        if os.path.exists(path):  # noqa: PTH110
            # The last link stays, since a virtual environment's Python goes by its own location.
            return path.resolve() if path.is_dir() else path.parent.resolve() / path.name
    return None
