"""The tasks that a suite names, read and checked, as texts that can be sent to any machine."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import TypeVar

from museplan.api.generation import tasks_of
from museplan.base.errors import InputError, UnsupportedError, suggestion
from museplan.base.library import entries
from museplan.base.text import read_text
from museplan.bench.suite import Source
from museplan.pddl import domain_text, parse_task, problem_text
from museplan.pddl.library import domain_of, problems_in

T = TypeVar("T")


@dataclass(frozen=True)
class BenchInstance:
    name: str
    group: str
    maximise: bool
    domain: bytes
    problem: bytes
    """Both texts are compressed: the paper's grid would take 100 MB."""


def instances_of(source: Source, home: Path) -> list[BenchInstance]:
    """`home` is the suite's folder, where relative paths are tried first."""
    try:
        only = re.compile(source.only)
    except re.error as error:
        raise InputError(f"'only' is no regular expression: {error}") from None
    if source.recipe is not None:
        recipe = home / source.recipe if (home / source.recipe).is_file() else Path(source.recipe)
        tasks = (
            task for task in tasks_of(recipe, settings=source.settings) if only.search(task.name)
        )
        found = _sample(
            [
                BenchInstance(
                    f"{recipe.stem}/{t.name}",
                    recipe.stem,
                    t.maximises,
                    *_pack(domain_text(t), problem_text(t)),
                )
                for t in tasks
            ],
            source.sample,
        )
    else:
        files = [(name, file) for name, file in _files(source, home) if only.search(name)]
        found = [_read(name, file) for name, file in _sample(files, source.sample)]
    if not found:
        raise InputError("this selects no instance")
    return found


def _files(source: Source, home: Path) -> Iterator[tuple[str, Path]]:
    if source.path is not None:
        path = (
            home / source.path if (home / source.path).exists() else Path(source.path).expanduser()
        )
        if not path.exists():
            raise InputError(f"there is no file or folder '{source.path}'")
        if path.is_file():
            yield f"{path.resolve().parent.name}/{path.stem}", path
            return
        folders = {path.resolve().name: path}
    else:
        known = {entry.name: entry for entry in reversed(entries("domains")) if entry.is_dir()}
        names = sorted(known) if source.domains == ["all"] else source.domains or []
        for name in names:
            if name not in known:
                raise InputError(f"domains/ has no folder '{name}'{suggestion(name, known)}")
        folders = {name: known[name] for name in names}
    for name, folder in folders.items():
        for problem in problems_in(folder):
            yield f"{name}/{problem.relative_to(folder).with_suffix('')}", problem


def _read(name: str, problem: Path) -> BenchInstance:
    domain = domain_of(problem)
    texts = read_text(domain), read_text(problem)
    try:
        maximise = parse_task(*texts, str(domain), str(problem)).maximises
    except UnsupportedError:
        maximise = False  # It becomes a row that says so.
    return BenchInstance(name, name.partition("/")[0], maximise, *_pack(*texts))


def _pack(domain: str, problem: str) -> tuple[bytes, bytes]:
    return zlib.compress(domain.encode(), 1), zlib.compress(problem.encode(), 1)


def _sample(items: list[T], count: int | None) -> list[T]:
    """One item from each of `count` equal stretches, so that a grid is sampled by its strata."""
    if count is None or count >= len(items):
        return items
    random = Random(count)
    return [
        items[random.randrange(i * len(items) // count, (i + 1) * len(items) // count)]
        for i in range(count)
    ]
