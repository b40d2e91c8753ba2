"""Finds files by name: in the current directory, then among those that museplan ships."""

from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion


def shipped(folder: str) -> Path:
    """One of the folders that museplan ships, from the wheel or from the checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "shipped" / folder
    if installed.is_dir():
        return installed
    checkout = package.parents[1]
    examples = checkout / "examples" / folder
    return examples if examples.is_dir() else checkout / folder


def entries(folder: str) -> list[Path]:
    roots = [root for root in (Path(folder), shipped(folder)) if root.is_dir()]
    return [
        entry for root in roots for entry in sorted(root.iterdir()) if entry.name[0] not in "._"
    ]


def find_named(name: str | Path, folder: str, suffixes: tuple[str, ...]) -> Path:
    """A file, given as a path or by its name in the folder."""
    if Path(name).is_file():
        return Path(name)
    files = [entry for entry in entries(folder) if entry.suffix in suffixes]
    for file in files:
        if str(name) in (file.stem, file.name, f"{folder}/{file.name}"):
            return file
    known = sorted({file.stem for file in files})
    hint = suggestion(str(name), known) or f"; {folder}/ has {', '.join(known)}"
    raise InputError(f"no such file{hint}", Place(str(name)))
