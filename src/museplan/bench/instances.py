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

Item = TypeVar("Item")


@dataclass(frozen=True)
class Instance:
    """A named task. Its texts are compressed, since the recipe `paper` alone makes 100 MB."""

    name: str
    group: str
    maximise: bool
    temporal: bool
    compressed_domain: bytes
    compressed_problem: bytes

    @property
    def domain(self) -> bytes:
        return zlib.decompress(self.compressed_domain)

    @property
    def problem(self) -> bytes:
        return zlib.decompress(self.compressed_problem)


def instances_of(source: Source, suite_folder: Path) -> list[Instance]:
    """Return the instances that an entry of a suite selects. Raises InputError if there is none.

    A relative path is looked for beside the suite, and then in the current directory.
    """
    try:
        only = re.compile(source.only)
    except re.error as error:
        raise InputError(f"'only' is no regular expression: {error}") from None

    if source.recipe is not None:
        recipe = suite_folder / source.recipe
        if not recipe.is_file():
            recipe = Path(source.recipe)
        generated = list(_generated(recipe, source.settings, only))
        instances = _sample(generated, source.sample)
    else:
        # Sampling comes before reading, so files that are left out cost nothing.
        problems = _problem_files(source, suite_folder)
        selected = [(name, file) for name, file in problems if only.search(name)]
        instances = [_read(name, file) for name, file in _sample(selected, source.sample)]

    if not instances:
        raise InputError("this selects no instance")
    return instances


def _generated(recipe: Path, settings: list[str], only: re.Pattern[str]) -> Iterator[Instance]:
    for task in tasks_of(recipe, settings=settings):
        if only.search(task.name):
            yield Instance(
                name=f"{recipe.stem}/{task.name}",
                group=recipe.stem,
                maximise=task.maximises,
                temporal=task.is_temporal,
                compressed_domain=_compress(domain_text(task)),
                compressed_problem=_compress(problem_text(task)),
            )


def _problem_files(source: Source, suite_folder: Path) -> Iterator[tuple[str, Path]]:
    """Yield the instance name and the file of each problem under `path` or `domains`."""
    if source.path is None:
        for name, folder in _domain_folders(source.domains or []).items():
            yield from _problems_in_folder(name, folder)
        return

    path = suite_folder / source.path
    if not path.exists():
        path = Path(source.path).expanduser()
    if not path.exists():
        raise InputError(f"there is no file or folder '{source.path}'")
    if path.is_file():
        yield f"{path.resolve().parent.name}/{path.stem}", path
    else:
        yield from _problems_in_folder(path.resolve().name, path)


def _domain_folders(names: list[str]) -> dict[str, Path]:
    """Find the named folders in domains/. The single name `all` stands for every one."""
    known: dict[str, Path] = {}
    for entry in entries("domains"):
        if entry.is_dir():
            # The user's folders come first, and hide shipped ones of the same name.
            known.setdefault(entry.name, entry)

    if names == ["all"]:
        names = sorted(known)
    for name in names:
        if name not in known:
            raise InputError(f"domains/ has no folder '{name}'{suggestion(name, known)}")
    return {name: known[name] for name in names}


def _problems_in_folder(group: str, folder: Path) -> Iterator[tuple[str, Path]]:
    for problem in problems_in(folder):
        name = problem.relative_to(folder).with_suffix("")
        yield f"{group}/{name}", problem


def _read(name: str, problem_file: Path) -> Instance:
    """Read a problem with its domain. Raises InputError if either is malformed."""
    domain_file = domain_of(problem_file)
    domain = read_text(domain_file)
    problem = read_text(problem_file)
    try:
        task = parse_task(domain, problem, str(domain_file), str(problem_file))
        maximise, temporal = task.maximises, task.is_temporal
    except UnsupportedError:  # It stays in the suite, and its runs will say `unsupported`.
        maximise, temporal = False, False
    group = name.partition("/")[0]
    return Instance(name, group, maximise, temporal, _compress(domain), _compress(problem))


def _compress(text: str) -> bytes:
    return zlib.compress(text.encode(), zlib.Z_BEST_SPEED)


def _sample(items: list[Item], count: int | None) -> list[Item]:
    """Draw one item from each of `count` equal stretches of the list.

    A recipe lists its grid in order, so this is a stratified sample of the grid.
    """
    if count is None or count >= len(items):
        return items
    random = Random(count)  # A fixed seed, so that a resumed suite draws the same items.
    sample = []
    for stretch in range(count):
        start = stretch * len(items) // count
        end = (stretch + 1) * len(items) // count
        sample.append(items[random.randrange(start, end)])
    return sample
