"""Finds files by name: in the current directory, then among those that museplan ships."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion

_HIDDEN_PREFIXES = (".", "_")


def shipped(folder: str) -> Path:
    """Return the path of a folder that museplan ships, such as "domains"."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "shipped" / folder
    if in_wheel.is_dir():
        return in_wheel

    # A checkout has these folders beside src/, or else in examples/.
    checkout = package.parents[1]
    in_examples = checkout / "examples" / folder
    if in_examples.is_dir():
        return in_examples
    return checkout / folder


def entries(folder: str) -> list[Path]:
    """List the user's folder of that name and then the shipped one, without hidden entries."""
    found = []
    for root in (Path(folder), shipped(folder)):
        if not root.is_dir():
            continue
        for entry in sorted(root.iterdir()):
            if not entry.name.startswith(_HIDDEN_PREFIXES):
                found.append(entry)
    return found


def find_named(name: str | Path, folder: str, suffixes: tuple[str, ...]) -> Path:
    """Return the file that `name` means: a path, or one of the `entries` of the folder.

    An entry must have one of the suffixes, which `name` may leave out. Raises InputError, with a
    suggestion, if there is no such file.
    """
    if Path(name).is_file():
        return Path(name)

    files = [entry for entry in entries(folder) if entry.suffix in suffixes]
    for file in files:
        if str(name) in (file.stem, file.name, f"{folder}/{file.name}"):
            return file

    known = sorted({file.stem for file in files})
    hint = suggestion(str(name), known) or f"; {folder}/ has {', '.join(known)}"
    raise InputError(f"no such file{hint}", Place(str(name)))


def distinct_names(folders: Iterable[Path]) -> dict[Path, str]:
    """Name each absolute folder, with as many of those above it as tell it from its namesakes."""
    by_name = defaultdict(list)
    for folder in folders:
        by_name[folder.name].append(folder)

    names = {}
    for namesakes in by_name.values():
        distinct = len({folder.resolve() for folder in namesakes})
        length = 1
        while len({folder.parts[-length:] for folder in namesakes}) < distinct:
            length += 1
        for folder in namesakes:
            names[folder] = str(Path(*folder.parts[-length:]))
    return names
