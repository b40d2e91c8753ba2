"""A results folder. Files appear whole or not at all, so a kill loses no finished run."""

import fcntl
import gzip
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import TypeVar

from museplan.base.errors import InputError, Place
from museplan.base.text import read_text
from museplan.base.writing import write_bytes, write_text
from museplan.bench.reading import archived_records, parse, single_records
from museplan.bench.records import MANIFEST_FILE, Manifest, Record

Kept = TypeVar("Kept")

_SUITE = "suite.yaml"
_RUNS = "runs"
_LOGS = "logs"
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


class Store:
    """Reads and writes the manifest and the records in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.damaged: list[str] = []
        """What is wrong with each file that `records` could not read. Its run is unfinished."""

    @property
    def is_archive(self) -> bool:
        return (self.folder / _ARCHIVED_RUNS).exists()

    @contextmanager
    def claim(self, manifest: Manifest, former_keys: Set[str] = frozenset()) -> Iterator[None]:
        """Lock the folder for an experiment, and write its manifest.

        Raises InputError if the folder is in use, or is not available for the experiment.
        """
        self.check_available_for(manifest, former_keys)
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / _LOCK).open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise self._error("another bench is running in it") from None
            write_text(self.folder / MANIFEST_FILE, manifest.model_dump_json(indent=1) + "\n")
            yield

    def check_available_for(self, manifest: Manifest, former_keys: Set[str]) -> None:
        """Raise InputError if the folder holds anything but this experiment.

        `former_keys` are further keys under which it may hold the experiment's runs.
        """
        if (self.folder / MANIFEST_FILE).exists():
            earlier = self.manifest()
            # A suite may be edited before a resume, but one that shares no run is another suite.
            shares_a_run = not earlier.runs.keys().isdisjoint([*manifest.runs, *former_keys])
            if manifest.suite != earlier.suite or (earlier.runs and not shares_a_run):
                raise self._error(
                    f"it holds another experiment, '{earlier.suite}'; choose another --out"
                )
        elif self.folder.exists() and any(self.folder.glob("[!.]*")):
            raise self._error("it is not empty and holds no experiment; choose another --out")
        elif self.folder.is_file():
            raise self._error("it is a file; choose another --out")

    def manifest(self) -> Manifest:
        """Read the manifest. Raises InputError if there is none."""
        path = self.folder / MANIFEST_FILE
        if not path.exists():
            raise self._error(f"it holds no experiment (no {MANIFEST_FILE})")
        return parse(Manifest, read_text(path), Place(str(path)))

    def records(self) -> list[Record]:
        """Read the finished runs of the manifest, in its order."""
        return self.read(lambda record: record)

    def read(
        self, keep: Callable[[Record], Kept], input_hashes: Mapping[str, str] | None = None
    ) -> list[Kept]:
        """Return what `keep` makes of each finished run, so that no whole record stays in memory.

        `input_hashes` has the runs that are wanted, in order; by default, the manifest's.
        """
        if input_hashes is None:
            input_hashes = self.manifest().runs
        self.damaged = []

        # A run's own file comes last, so it wins over the line of an archive that was resumed.
        archived = archived_records(self.folder / _ARCHIVED_RUNS)
        single = single_records(self.folder / _RUNS, input_hashes, self.damaged.append)
        current = {}
        for key, record in chain(archived, single):
            if record.input_hash == input_hashes.get(key):  # Otherwise its inputs have changed.
                current[key] = keep(record)
        return [current[key] for key in input_hashes if key in current]

    def has_record(self, key: str) -> bool:
        """Whether the run has a file, however old or damaged."""
        return self._path_of(key).exists()

    def log(self, key: str) -> str | None:
        """Return a run's whole log, or None if the folder does not have it."""
        try:
            return gzip.decompress(self._log_path_of(key).read_bytes()).decode()
        except (OSError, EOFError, zlib.error):
            return None

    def add(self, record: Record, compressed_log: bytes | None = None) -> None:
        """Store a record, and its log if that is new. What they replace moves to superseded/."""
        path = self._path_of(record.key)
        self._supersede(path)
        if compressed_log is not None:  # The record comes last, so that none is without its log.
            self._supersede(self._log_path_of(record.key))
            write_bytes(self._log_path_of(record.key), compressed_log)
        write_text(path, record.model_dump_json() + "\n")

    def add_suite(self, text: bytes) -> None:
        """Store a copy of the suite's file. A different one moves to superseded/."""
        path = self.folder / _SUITE
        if not path.exists() or path.read_bytes() != text:
            self._supersede(path)
            write_bytes(path, text)

    def archive(self, folder: Path) -> None:
        """Write a compact copy to publish, without logs, tasks, planners and host names."""
        lines = self.read(lambda record: _without_private_parts(record).model_dump_json() + "\n")
        archive = Store(folder)
        with archive.claim(self.manifest()):
            write_text(folder / _ARCHIVED_RUNS, "".join(lines))
            if (self.folder / _SUITE).exists():
                write_bytes(folder / _SUITE, (self.folder / _SUITE).read_bytes())
        (folder / _LOCK).unlink()

    def _supersede(self, path: Path) -> None:
        if not path.exists():
            return
        superseded = self.folder / _SUPERSEDED
        superseded.mkdir(exist_ok=True)
        # The time tells apart the files of a run that was redone more than once.
        stem, _, suffixes = path.name.partition(".")
        path.replace(superseded / f"{stem}.{path.stat().st_mtime_ns}.{suffixes}")

    def _path_of(self, key: str) -> Path:
        return self.folder / _RUNS / f"{key}.json"

    def _log_path_of(self, key: str) -> Path:
        return self.folder / _LOGS / f"{key}.log.gz"

    def _error(self, cause: str) -> InputError:
        return InputError(cause, Place(str(self.folder)))


def _without_private_parts(record: Record) -> Record:
    machine = dict(record.machine)
    machine.pop("host", None)
    with_paths: dict[str, object] = {"log": "", "planner_commands": [], "planner_origin": ""}
    return record.model_copy(update={**with_paths, "machine": machine})
