"""Finds the programs that Python packages ship, without importing those packages.

Importing an engine's package would load unified-planning, which takes longer than most easy tasks.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def shipped_file(package: str, relative_path: str) -> Path | None:
    """Return a file in the folder of a top-level package, or None if there is no such file."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).parent / relative_path
    return path if path.exists() else None


@cache
def installed_script(distribution: str, name: str) -> Path | None:
    """Return a command that a distribution has installed, whether or not it is on the PATH."""
    from importlib import metadata  # Slow to import, and most workers never need it.

    try:
        files = metadata.files(distribution) or ()
    except metadata.PackageNotFoundError:
        return None
    for file in files:
        if file.name == name and Path(str(file.locate())).is_file():
            return Path(str(file.locate())).resolve()
    return None


@cache
def installed_files(distribution: str) -> dict[str, Path]:
    """Return a distribution's files by name, without those that the installer made up."""
    from importlib import metadata

    try:
        listed = metadata.files(distribution) or ()
    except metadata.PackageNotFoundError:
        return {}
    files = {}
    for entry in listed:
        path = Path(str(entry.locate()))
        if entry.suffix == ".pyc" or entry.parts[0].endswith(".dist-info") or not path.is_file():
            continue
        if entry.parts[0] != "..":
            files[str(entry)] = path
        elif not _is_script(path):  # A script in bin/ names this machine's interpreter.
            files[entry.name] = path
    return files


def _is_script(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"#!"
