"""Writes a file whole or not at all."""

import os
import uuid
from pathlib import Path

from museplan.base.errors import InputError, Place


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a crash never leaves half of it."""
    try:
        if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", Place(str(path))) from None


def check_writable(path: Path, *inputs: Path) -> None:
    """Fail before a long solve if the result could not be written or would replace an input."""
    parent = next(folder for folder in path.absolute().parents if folder.exists())
    if (
        path.is_dir()
        or not parent.is_dir()
        or not os.access(path if path.exists() else parent, os.W_OK)
    ):
        raise InputError("cannot write a file here", Place(str(path)))
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise InputError("this would overwrite an input file", Place(str(path)))


def check_picture(path: Path, *inputs: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise InputError("pictures are SVG, so end the name in .svg", Place(str(path)))
    check_writable(path, *inputs)
