"""A results folder. Files appear whole or not at all, so a kill loses no finished run."""

import fcntl
import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from museplan.base.errors import InputError, Place
from museplan.base.text import read_text
from museplan.base.writing import write_text
from museplan.bench.migration import migrated
from museplan.bench.records import FORMAT_VERSION, Manifest, Record, Stored

StoredT = TypeVar("StoredT", bound=Stored)

_MANIFEST = "experiment.json"
_RUNS = "runs"
_SUPERSEDED = "superseded"
_ARCHIVED_RUNS = "runs.jsonl"
_LOCK = ".lock"


def load_records(folder: str | Path) -> list[Record]:
    """Return the finished runs of a results folder or an archive, in the suite's order.

    A damaged file of a single run is left out with a warning. Raises InputError if the folder
    holds no experiment, a damaged archive, or results in a later format.
    """
    store = Store(Path(folder))
    records = store.records()
    for damage in store.damaged:
        warnings.warn(f"leaving out {damage}", stacklevel=2)
    return records


class UnknownVersionError(InputError):
    """A file in a later format. Unlike a damaged one, it must not be replaced."""


class Store:
    """Reads and writes the manifest and the records in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.damaged: list[str] = []
        """What is wrong with each file that `records` could not read. Its run is unfinished."""

    @contextmanager
    def claim(self, manifest: Manifest) -> Iterator[None]:
        """Lock the folder for an experiment, and write its manifest.

        Raises InputError if the folder is in use, or holds anything but that same experiment.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        self._check_available_for(manifest)
        with (self.folder / _LOCK).open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise self._error("another bench is running in it") from None
            write_text(self.folder / _MANIFEST, manifest.model_dump_json(indent=1) + "\n")
            yield

    def manifest(self) -> Manifest:
        """Read the manifest. Raises InputError if there is none."""
        path = self.folder / _MANIFEST
        if not path.exists():
            raise self._error(f"it holds no experiment (no {_MANIFEST})")
        return _parse(Manifest, read_text(path), Place(str(path)))

    def records(self) -> list[Record]:
        """Read the finished runs of the manifest, in its order."""
        input_hashes = self.manifest().runs
        self.damaged = []

        # A run's own file comes last, so it wins over the line of an archive that was resumed.
        current = {}
        for record in [*self._archived_records(), *self._single_records(list(input_hashes))]:
            key = record.key
            if record.input_hash == input_hashes.get(key):  # Otherwise its inputs have changed.
                current[key] = record
        return [current[key] for key in input_hashes if key in current]

    def add(self, record: Record) -> None:
        """Store a record. One that it replaces moves to superseded/."""
        path = self._path_of(record.key)
        if path.exists():
            superseded = self.folder / _SUPERSEDED
            superseded.mkdir(exist_ok=True)
            # The time tells apart the records of a run that was redone more than once.
            path.replace(superseded / f"{path.stem}.{path.stat().st_mtime_ns}.json")
        write_text(path, record.model_dump_json() + "\n")

    def archive(self, folder: Path) -> None:
        """Write a copy to publish: two files, without logs and host names."""
        lines = [_without_private_parts(record).model_dump_json() for record in self.records()]
        with Store(folder).claim(self.manifest()):
            write_text(folder / _ARCHIVED_RUNS, "".join(f"{line}\n" for line in lines))
        (folder / _LOCK).unlink()

    def _check_available_for(self, manifest: Manifest) -> None:
        if (self.folder / _MANIFEST).exists():
            earlier = self.manifest()
            if not _continues(manifest, earlier):
                raise self._error(
                    f"it holds another experiment, '{earlier.suite}'; choose another --out"
                )
        elif any(not entry.name.startswith(".") for entry in self.folder.iterdir()):
            raise self._error("it is not empty and holds no experiment; choose another --out")

    def _archived_records(self) -> Iterator[Record]:
        path = self.folder / _ARCHIVED_RUNS
        if not path.exists():
            return
        # `splitlines` would also split at separators that JSON allows inside a string.
        for number, line in enumerate(read_text(path).split("\n"), start=1):
            if line.strip():
                yield _parse(Record, line, Place(str(path), number))

    def _single_records(self, keys: list[str]) -> Iterator[Record]:
        for key in keys:
            path = self._path_of(key)
            if not path.exists():
                continue
            try:
                yield _parse(Record, read_text(path), Place(str(path)))
            except UnknownVersionError:
                raise
            except InputError as error:
                self.damaged.append(str(error))

    def _path_of(self, key: str) -> Path:
        # Keys come from a file, so one with a slash must not lead out of the folder.
        return self.folder / _RUNS / f"{Path(key).name}.json"

    def _error(self, cause: str) -> InputError:
        return InputError(cause, Place(str(self.folder)))


def _continues(manifest: Manifest, earlier: Manifest) -> bool:
    """Whether a manifest belongs to the same experiment as an earlier one."""
    if manifest.suite != earlier.suite:
        return False
    # A suite may be edited before a resume, but one that shares no run is another suite.
    return not earlier.runs or not earlier.runs.keys().isdisjoint(manifest.runs)


def _without_private_parts(record: Record) -> Record:
    machine = dict(record.machine)
    machine.pop("host", None)
    return record.model_copy(update={"log": "", "machine": machine})


def _parse(model: type[StoredT], text: str, place: Place) -> StoredT:
    """Read a manifest or a record from JSON. Raises InputError."""
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        line = place.line or error.lineno
        raise InputError(f"damaged JSON: {error.msg}", Place(place.file, line)) from None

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
