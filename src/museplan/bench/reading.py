"""Reads the stored files of an experiment, of which there may be a million."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import from_json

from museplan.base.errors import InputError, Place
from museplan.bench.migration import migrated
from museplan.bench.records import FORMAT_VERSION, Record, Stored

StoredT = TypeVar("StoredT", bound=Stored)

_FILES_AT_ONCE = 64
_CAN_READ_AHEAD = hasattr(os, "posix_fadvise")  # macOS cannot.


class UnknownVersionError(InputError):
    """A file in a later format. Unlike a damaged one, it must not be replaced."""


def archived_records(path: Path) -> Iterator[tuple[str, Record]]:
    """Yield the key and the record of each line of an archive, if there is one."""
    if not path.exists():
        return
    with path.open("rb") as lines:
        for number, line in enumerate(lines, start=1):
            if line.strip():
                record = parse(Record, line, Place(str(path), number))
                yield record.key, record


def single_records(
    folder: Path, keys: Iterable[str], on_damage: Callable[[str], None]
) -> Iterator[tuple[str, Record]]:
    """Yield each key that has a file in the folder, with its record.

    `on_damage` is told what is wrong with a file that is left out.
    """
    # Keys come from a file, so only names that the folder lists are opened. Paths are plain texts
    # here, because `Path` objects would take a tenth of the time.
    listed = set(os.listdir(folder)) if folder.is_dir() else set()  # noqa: PTH208
    key_of = {f"{folder}/{key}.json": key for key in keys if f"{key}.json" in listed}
    for file, data in _contents(list(key_of), on_damage):
        try:
            yield key_of[file], parse(Record, data, Place(file))
        except UnknownVersionError:
            raise
        except InputError as error:
            on_damage(str(error))


def _contents(files: list[str], on_damage: Callable[[str], None]) -> Iterator[tuple[str, bytes]]:
    """Read many small files. Asked for several at once, a disk gives them twice as fast."""
    for start in range(0, len(files), _FILES_AT_ONCE):
        with ExitStack() as cleanup:
            streams = {}
            for file in files[start : start + _FILES_AT_ONCE]:
                try:
                    streams[file] = cleanup.enter_context(open(file, "rb", 0))  # noqa: PTH123
                except OSError as error:
                    on_damage(f"{file}: cannot read it: {error.strerror}")
                    continue
                if _CAN_READ_AHEAD:
                    os.posix_fadvise(streams[file].fileno(), 0, 0, os.POSIX_FADV_WILLNEED)
            contents = [(file, stream.read()) for file, stream in streams.items()]
        yield from contents


def parse(model: type[StoredT], text: str | bytes, place: Place) -> StoredT:
    """Read a manifest or a record from JSON. Raises InputError."""
    data = _json_data(text, place)
    if isinstance(data, dict):
        version = data.get("version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            cause = f"version {version} is unknown; this museplan reads {FORMAT_VERSION}"
            raise UnknownVersionError(cause, place)
        if model is Record:
            data = migrated(data)

    try:
        return model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        raise InputError(f"damaged: {field}: {first['msg']}", place) from None


def _json_data(text: str | bytes, place: Place) -> object:
    with suppress(ValueError):
        return from_json(text)
    # Python's own parser is slower, but it knows other encodings and tells the line of a fault.
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        line = place.line or error.lineno
        raise InputError(f"damaged JSON: {error.msg}", Place(place.file, line)) from None
    except UnicodeDecodeError:
        raise InputError("damaged JSON: it is not text", place) from None
