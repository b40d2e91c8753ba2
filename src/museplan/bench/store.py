"""A results folder. Files appear whole or not at all, so a kill loses no finished run."""

import fcntl
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from museplan.base.errors import InputError, Place
from museplan.base.text import read_text
from museplan.base.writing import write_text
from museplan.bench.records import VERSION, Manifest, Record, Stored

S = TypeVar("S", bound=Stored)

_MANIFEST, _ARCHIVE = "experiment.json", "runs.jsonl"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.damaged: list[str] = []
        """What was wrong with each unreadable record. Those runs count as unfinished."""

    @contextmanager
    def claim(self, manifest: Manifest) -> Iterator[None]:
        """Take the folder for an experiment, if it is empty or holds that same one."""
        place = Place(str(self.folder))
        self.folder.mkdir(parents=True, exist_ok=True)
        if (self.folder / _MANIFEST).exists():
            earlier = self.manifest()
            if earlier.suite != manifest.suite or (
                earlier.runs and earlier.runs.keys().isdisjoint(manifest.runs)
            ):
                raise InputError(
                    f"it holds another experiment, '{earlier.suite}'; choose another --out", place
                )
        elif any(not entry.name.startswith(".") for entry in self.folder.iterdir()):
            raise InputError("it is not empty and holds no experiment; choose another --out", place)
        with (self.folder / ".lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another bench is running in it", place) from None
            write_text(self.folder / _MANIFEST, manifest.model_dump_json(indent=1) + "\n")
            yield

    def manifest(self) -> Manifest:
        path = self.folder / _MANIFEST
        if not path.exists():
            raise InputError(f"it holds no experiment (no {_MANIFEST})", Place(str(self.folder)))
        return _parse(Manifest, read_text(path), Place(str(path)))

    def records(self) -> list[Record]:
        """The finished runs of the manifest, in its order."""
        wanted, archive, self.damaged = self.manifest().runs, self.folder / _ARCHIVE, []
        lines = read_text(archive).split("\n") if archive.exists() else []
        found = [
            _parse(Record, line, Place(str(archive), n))
            for n, line in enumerate(lines, 1)
            if line.strip()
        ]
        for path in filter(Path.exists, map(self._path, wanted)):
            try:
                found.append(_parse(Record, read_text(path), Place(str(path))))
            except _NewerError:
                raise
            except InputError as error:
                self.damaged.append(str(error))
        current = {r.key: r for r in found if wanted.get(r.key) == r.input_hash}
        return [current[key] for key in wanted if key in current]

    def add(self, record: Record) -> None:
        """Store a record. One that it replaces moves to superseded/."""
        path = self._path(record.key)
        if path.exists():
            (self.folder / "superseded").mkdir(exist_ok=True)
            path.replace(self.folder / "superseded" / f"{path.stem}.{path.stat().st_mtime_ns}.json")
        write_text(path, record.model_dump_json() + "\n")

    def archive(self, folder: Path) -> None:
        """A copy to publish, in two files, without logs and host names."""
        records, target = self.records(), Store(folder)
        with target.claim(self.manifest()):
            public = (
                r.model_copy(
                    update={
                        "log": "",
                        "machine": {k: v for k, v in r.machine.items() if k != "host"},
                    }
                )
                for r in records
            )
            write_text(
                folder / _ARCHIVE, "".join(record.model_dump_json() + "\n" for record in public)
            )
        (folder / ".lock").unlink()

    def _path(self, key: str) -> Path:
        return self.folder / "runs" / f"{Path(key).name}.json"


class _NewerError(InputError):
    pass


def _parse(model: type[S], text: str, place: Place) -> S:
    try:
        data = json.loads(text)
        if isinstance(data, dict) and data.get("version", VERSION) != VERSION:
            raise _NewerError(
                f"version {data['version']} is unknown; this museplan reads {VERSION}", place
            )
        return model.model_validate(data)
    except json.JSONDecodeError as error:
        raise InputError(
            f"damaged JSON: {error.msg}", Place(place.file, place.line or error.lineno)
        ) from None
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            f"damaged: {'.'.join(map(str, first['loc']))}: {first['msg']}", place
        ) from None
