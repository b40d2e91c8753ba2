"""Repeats a stored run with nothing but its results folder."""

import gzip
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.prose import first_few
from museplan.base.text import read_text
from museplan.bench.execution import execute
from museplan.bench.instances import TaskTexts
from museplan.bench.jobs import Job
from museplan.bench.own_planner import OwnPlanner
from museplan.bench.records import PlannedRun, Record, run_key
from museplan.bench.store import Store
from museplan.runtime.command_line import COMMAND


@dataclass(frozen=True)
class Repetition:
    """A stored run beside its repetition."""

    stored: Record
    repeated: Record
    log: str
    """The whole log of the repetition."""

    @property
    def changed_parts(self) -> list[str]:
        """The programs and files whose contents now differ from those of the stored run."""
        now = self.repeated.hashes
        return [name for name, digest in self.stored.hashes.items() if now.get(name) != digest]


def repeat_run(
    folder: str | Path, instance: str, configuration: str, seed: int | None = None
) -> Repetition:
    """Perform a run of a results folder again, on this machine, and store nothing.

    The seed is by default the run's first. This runs the programs that the folder holds, so use it
    only on results that you trust. Raises InputError if the folder lacks the run or its inputs.
    """
    store = Store(Path(folder))
    stored = _find(store, instance, configuration, seed)
    repeated, compressed_log = execute(_job_for(stored, store.folder.resolve()))
    return Repetition(stored, repeated, gzip.decompress(compressed_log).decode())


def _find(store: Store, instance: str, configuration: str, seed: int | None) -> Record:
    place = Place(str(store.folder))
    runs = store.read(lambda record: (record.instance, record.configuration, record.seed))

    instances = list(dict.fromkeys(name for name, _, _ in runs))
    if instance not in instances:
        raise InputError(f"no run is on '{instance}'{_hint(instance, instances)}", place)
    labels = list(dict.fromkeys(label for name, label, _ in runs if name == instance))
    if configuration not in labels:
        hint = _hint(configuration, labels)
        raise InputError(f"'{configuration}' has no run on '{instance}'{hint}", place)
    seeds = [each for *names, each in runs if names == [instance, configuration]]
    if seed is None:
        seed = seeds[0]
    elif seed not in seeds:
        known = first_few(list(map(str, seeds)))
        raise InputError(f"that run has no seed {seed}, only {known}", place)

    key = run_key(instance, configuration, seed)
    (record,) = store.read(lambda record: record, {key: store.manifest().runs[key]})
    return record


def _hint(name: str, known: list[str]) -> str:
    if not known:
        return ""
    return suggestion(name, known) or f"; there are {first_few(known)}"


def _job_for(record: Record, results: Path) -> Job:
    files = [results / name for name in record.task_files]
    if not record.command or not all(file.is_file() for file in files):
        cause = "it lacks the run's task, as archives and older results do; run its suite again"
        raise InputError(cause, Place(str(results)))
    texts = TaskTexts.of(*map(read_text, files))
    if not texts.digest.startswith(record.task_hash):
        raise InputError("this task has been edited since the run", Place(str(files[0].parent)))

    planned = PlannedRun.model_validate(dict(record))
    return Job(planned, texts, _own_planner(record, results))


def _own_planner(record: Record, results: Path) -> OwnPlanner | None:
    if record.planner != COMMAND:
        return None
    kept = results / record.planner_folder
    if not kept.is_dir():
        raise InputError("the planner's files are missing", Place(str(kept)))
    copied = []
    installed = []
    for name in record.hashes:
        if not Path(name).is_absolute() and (kept / name).is_file():
            copied.append(kept / name)
        elif name != "museplan":
            installed.append(name)
    planner = OwnPlanner.of(copied, installed, kept, record.planner_folder)
    # As on a worker, the originals run if they are there and unchanged, and else the copies.
    return replace(planner, origin=Path(record.planner_origin))
