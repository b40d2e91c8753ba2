"""Writes a file whole or not at all."""

import os
from pathlib import Path

from museplan.base.errors import InputError, Place


def write_text(path: Path, text: str) -> None:
    """Write the text in UTF-8, as `write_bytes` does."""
    # A file name that is not valid UTF-8 reaches us as lone surrogates, which cannot be encoded.
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a crash never leaves half of it.

    Missing folders are made. Raises InputError if the file cannot be written.
    """
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/stdout, cannot be replaced.
            path.write_bytes(data)
        else:
            # A symbolic link stays, and the file behind it is replaced.
            _replace_file(path.resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", Place(str(path))) from None


def check_writable(path: Path, *inputs: Path) -> None:
    """Raise InputError if the file could not be written, or is one of the inputs.

    Call it before long work, so that the result is not lost at the end.
    """
    place = Place(str(path))
    if not _is_writable(path):
        raise InputError("cannot write a file here", place)
    if not path.exists():
        return
    for file in inputs:
        if file.exists() and path.samefile(file):
            raise InputError("this would overwrite an input file", place)


def check_picture(path: Path, *inputs: Path) -> None:
    """Check the path as `check_writable` does, and that its name ends in .svg."""
    if path.suffix.lower() != ".svg":
        raise InputError("pictures are SVG, so end the name in .svg", Place(str(path)))
    check_writable(path, *inputs)


def _replace_file(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Renaming is atomic only within a file system, so the draft lies beside the target.
    draft = target.with_name(f".{os.urandom(16).hex()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            # The data must be on the disk before the name is, or a power cut leaves it empty.
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_writable(path: Path) -> bool:
    try:
        if path.exists():
            return not path.is_dir() and os.access(path, os.W_OK)
        # The missing folders will be made in the nearest one that exists.
        for folder in path.absolute().parents:
            if folder.exists():
                return folder.is_dir() and os.access(folder, os.W_OK)
    except OSError:  # The name is too long, or a folder on the way may not be entered.
        return False
    return False
