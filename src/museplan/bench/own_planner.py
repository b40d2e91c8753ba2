"""The files of the user's own planner: hashed, sent along with each job, and kept with the results.

A planner's files are those that its command names, the programs and modules that those name in
their turn, and all that the suite lists under `files`. The user's own are copied. Those that are
installed, such as an interpreter, are only hashed, and every worker must have them.
"""

import os
import re
import shutil
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from museplan.base.errors import InputError
from museplan.base.text import MEGABYTE
from museplan.base.writing import write_bytes
from museplan.bench.hashing import file_hash, folder_hash
from museplan.bench.records import PLANNERS_FOLDER
from museplan.runtime.command_line import CommandLine, existing_path

MAX_COPIED_MEGABYTES = 32
"""A larger planner is treated as installed, since each job that waits on a cluster holds a copy."""
MAX_FILES = 20_000

_MAX_SCRIPT_BYTES = MEGABYTE
_CODE_SUFFIXES = (".py", ".sh", ".jar")
_PATH_IN_SCRIPT = re.compile(r"[\w.+-]+(?:/[\w.+-]+)*")
_IMPORT = re.compile(r"^\s*(?:import|from)\s+(\w+)", re.MULTILINE)
_EXECUTABLE = 0o755


class _Copy(NamedTuple):
    digest: str
    is_executable: bool
    compressed: bytes


@dataclass(frozen=True)
class OwnPlanner:
    """A planner's files, in a form that can be sent to any machine."""

    folder: str
    """Where the run's command expects the copies, such as planners/0123abcd."""
    origin: Path
    """The folder that they were copied from."""
    copies: dict[str, _Copy]
    installed: tuple[str, ...]
    """Absolute paths, and names on the PATH."""
    is_too_large: bool = False

    @classmethod
    def of(
        cls, own: Sequence[Path], installed: Iterable[str], origin: Path, folder: str = ""
    ) -> Self:
        """Copy the user's own files from below `origin`. `folder` is by default their hash."""
        files = {str(file.relative_to(origin)): file for file in own}
        copies = {
            name: _Copy(file_hash(file), os.access(file, os.X_OK), zlib.compress(file.read_bytes()))
            for name, file in files.items()
        }
        if files and not folder:
            folder = f"{PLANNERS_FOLDER}/{folder_hash(files)}"
        return cls(folder, origin, copies, tuple(installed))

    def hashes(self) -> dict[str, str]:
        """Return the hash of each file; for an installed one, as this machine has it."""
        hashes = {name: copy.digest for name, copy in self.copies.items()}
        for name in self.installed:
            location = name if "/" in name else shutil.which(name)
            hashes[name] = _hash_of(Path(location)) if location else ""
        return hashes

    def write_copies(self, results: Path) -> None:
        """Write the files where the run's command expects them, seen from a folder."""
        for name, copy in self.copies.items():
            path = results / self.folder / name
            write_bytes(path, zlib.decompress(copy.compressed))
            if copy.is_executable:
                path.chmod(_EXECUTABLE)

    def provide(self, directory: Path) -> None:
        """Make the files available to a run in this directory.

        The originals are preferred, because a planner may need files beside them that we do not
        know of. The copies serve if this machine lacks them, or if they have been edited since.
        """
        originals = {name: _hash_of(self.origin / name) for name in self.copies}
        if any(originals[name] != copy.digest for name, copy in self.copies.items()):
            self.write_copies(directory)
        elif self.copies:
            link = directory / self.folder
            link.parent.mkdir()
            link.symlink_to(self.origin)


def gather(
    line: CommandLine, listed: Sequence[str], suite_folder: Path
) -> tuple[CommandLine, OwnPlanner]:
    """Find a command's files, and return them with the command as a run must spell it.

    `listed` are the suite's further `files`. Raises InputError if one of them is missing.
    """
    folders = (suite_folder, Path())
    named, installed = _own_and_installed(line, folders)
    chosen = sorted({*_with_what_they_name(named), *_listed_paths(listed, folders)})
    files = sorted({file for path in chosen for file in _files_at(path)})

    if sum(file.stat().st_size for file in files) > MAX_COPIED_MEGABYTES * MEGABYTE:
        in_place = (*installed, *map(str, chosen))
        planner = OwnPlanner("", suite_folder, {}, in_place, is_too_large=True)
        return line.with_paths(folders, str), planner

    homes = [file.parent for file in files] or [suite_folder]
    planner = OwnPlanner.of(files, installed, origin=Path(os.path.commonpath(homes)))

    def spell(path: Path) -> str:
        if path in chosen and path.is_relative_to(planner.origin):
            return str(planner.folder / path.relative_to(planner.origin))
        return str(path)

    return line.with_paths(folders, spell), planner


def _own_and_installed(line: CommandLine, folders: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """Return the files that a command names: the user's own, and those that are installed."""
    own = []
    installed = [line.words[0]] if line.is_on_path else []
    for file in filter(Path.is_file, line.paths(folders)):
        # A link usually leads to something installed, as a virtual environment's Python does.
        if file.is_symlink() or _is_system_file(file):
            installed.append(str(file))
        else:
            own.append(file)
    return own, installed


def _files_at(path: Path) -> list[Path]:
    """Return a file, or the files in a folder without hidden ones and Python's caches."""
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    for folder, subfolders, names in os.walk(path):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__pycache__"))]
        files += [Path(folder, name) for name in names if not name.startswith(".")]
        if len(files) > MAX_FILES:
            raise InputError(f"'{path}' holds more than the limit of {MAX_FILES:,} files")
    return [file for file in files if file.is_file()]


def _hash_of(path: Path) -> str:
    """Return the hash of a file or a folder, or "" if there is none."""
    if path.is_file():
        return file_hash(path)
    if path.is_dir():
        return folder_hash({str(file.relative_to(path)): file for file in _files_at(path)})
    return ""


def _listed_paths(names: Sequence[str], folders: Sequence[Path]) -> Iterator[Path]:
    for name in names:
        path = existing_path(name, folders)
        if path is None:
            raise InputError(f"'files' lists '{name}', which does not exist")
        yield path


def _is_system_file(file: Path) -> bool:
    """Whether it lies in a folder on the PATH, and so belongs to the machine."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    return any(folder.is_absolute() and folder.resolve() == file.parent for folder in folders)


def _with_what_they_name(files: Iterable[Path]) -> set[Path]:
    """Return the files, and all code that they name directly or through one another."""
    found = set(files)
    unread = list(found)
    while unread:
        new = set(_code_named_by(unread.pop())) - found
        found |= new
        unread += new
    return found


def _code_named_by(script: Path) -> Iterator[Path]:
    """Yield the programs and Python modules that a script names, relative to its own folder.

    Other files are left out, because the script may be writing to them.
    """
    if script.stat().st_size > _MAX_SCRIPT_BYTES:
        return
    text = script.read_bytes().decode(errors="replace")
    if "\0" in text:
        return

    names = set()
    for word in _PATH_IN_SCRIPT.findall(text):
        # In `$HERE/bin/search`, the first part is a variable.
        names |= {word, word.partition("/")[2]}
    for module in _IMPORT.findall(text):
        names.add(f"{module}.py")
        if (script.parent / module).is_dir():
            yield from (script.parent / module).rglob("*.py")

    for name in names - {""}:
        path = existing_path(name, [script.parent])
        if path and _is_own_code(path):
            yield path


def _is_own_code(file: Path) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    return file.suffix in _CODE_SUFFIXES or os.access(file, os.X_OK)
