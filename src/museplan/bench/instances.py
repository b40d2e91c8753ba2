"""The tasks that a suite names, read and checked, as texts that can be sent to any machine."""

import hashlib
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random
from typing import TypeVar

from museplan.api.generation import tasks_of
from museplan.base.documents import Document
from museplan.base.errors import InputError, UnsupportedError
from museplan.base.text import read_text
from museplan.bench.problem_files import Finder, ProblemFile, unique_names
from museplan.bench.suite import Source, Suite
from museplan.pddl import domain_text, parse_task, problem_text

Item = TypeVar("Item")


@dataclass(frozen=True)
class TaskTexts:
    """A task's two files. They are compressed, since the recipe `paper` alone makes 100 MB."""

    compressed_domain: bytes
    compressed_problem: bytes

    @classmethod
    def of(cls, domain: str, problem: str) -> "TaskTexts":
        return cls(*(zlib.compress(text.encode(), zlib.Z_BEST_SPEED) for text in (domain, problem)))

    @property
    def domain(self) -> bytes:
        return zlib.decompress(self.compressed_domain)

    @property
    def problem(self) -> bytes:
        return zlib.decompress(self.compressed_problem)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.domain + b"\0" + self.problem).hexdigest()


@dataclass(frozen=True)
class Instance:
    """A named task."""

    name: str
    group: str
    maximise: bool
    temporal: bool
    texts: TaskTexts
    former_name: str = ""
    """What release 0.1.0 called it."""
    seed: int | None = None
    """If it was drawn with one of the suite's seeds, that seed. It is run with no other."""


def instances_by_entry(suite: Suite, document: Document) -> Iterator[list[Instance]]:
    """Yield the instances that each entry of the suite selects. Raises InputError.

    A relative path is looked for beside the suite, and then in the current directory.
    """
    finder = Finder(document.path.parent)

    # All files are found first, since a name must differ from those of every other entry.
    files_by_entry = []
    for position, source in enumerate(suite.instances):
        with document.blaming("instances", position):
            files_by_entry.append(_selected_files(source, finder))
    names = unique_names([file for files in files_by_entry for file in files])

    for position, source in enumerate(suite.instances):
        with document.blaming("instances", position):
            if source.recipe is None:
                files = files_by_entry[position]
                instances = [_read(file, finder, *names[file.path]) for file in files]
            else:
                instances = list(_generated(source, suite, document.path.parent))
            if not instances:
                raise InputError("this selects no instance")
        yield instances


def _only(source: Source) -> re.Pattern[str]:
    try:
        return re.compile(source.only)
    except re.error as error:
        raise InputError(f"'only' is no regular expression: {error}") from None


def _selected_files(source: Source, finder: Finder) -> list[ProblemFile]:
    """Select before reading, so that files which are left out cost nothing."""
    only = _only(source)
    found = list(finder.in_domains(source.domains)) if source.domains else []
    for pattern in source.path or ():
        found += finder.at(pattern)

    selected: dict[Path, ProblemFile] = {}
    for file in found:  # A glob with ** finds a file both by itself and in its folder.
        if only.search(file.short_name) or only.search(file.given_name):
            selected.setdefault(file.path, file)
    return _sample(list(selected.values()), source.sample)


def _read(file: ProblemFile, finder: Finder, group: str, name: str) -> Instance:
    """Read a problem with its domain. Raises InputError if either is malformed."""
    domain_file = finder.domain_of(file)
    domain = read_text(domain_file)
    problem = read_text(file.path)
    try:
        task = parse_task(domain, problem, str(domain_file), str(file.path))
        maximise, temporal = task.maximises, task.is_temporal
    except UnsupportedError:  # It stays in the suite, and its runs will say `unsupported`.
        maximise, temporal = False, False
    texts = TaskTexts.of(domain, problem)
    return Instance(name, group, maximise, temporal, texts, former_name=file.given_name)


def _generated(source: Source, suite: Suite, suite_folder: Path) -> Iterator[Instance]:
    assert source.recipe is not None
    recipe = suite_folder / source.recipe
    if not recipe.is_file():
        recipe = Path(source.recipe)
    group = source.name or recipe.stem
    only = _only(source)

    has_suites_seeds = source.seed == []
    for seed in _recipe_seeds(source, suite):
        suffix = "" if seed is None else f"-seed{seed}"
        instances = [
            Instance(
                name=f"{group}/{task.name}{suffix}",
                group=group,
                maximise=task.maximises,
                temporal=task.is_temporal,
                texts=TaskTexts.of(domain_text(task), problem_text(task)),
                seed=seed if has_suites_seeds else None,
            )
            for task in tasks_of(recipe, seed, source.settings)
            if only.search(task.name)
        ]
        yield from _sample(instances, source.sample)


def _recipe_seeds(source: Source, suite: Suite) -> Sequence[int | None]:
    """Return the seeds to run a recipe with. None stands for its own."""
    if source.seed is None:
        return [None]
    return source.seed or suite.seeds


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
