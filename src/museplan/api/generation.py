"""Turns a recipe or a user's script into PDDL files."""

import hashlib
import json
import re
import runpy
import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import find_named
from museplan.base.writing import write_text
from museplan.families.registry import GENERATORS
from museplan.pddl import Task, domain_text, problem_text

RECIPE_VERSION = 1

_PROBLEM_NAME = re.compile(r"\w[\w.-]*")  # It becomes a file name.
_NOT_REPLACING = "not replacing this file, which was edited or was not generated; remove it first"


def generate(
    recipe: str | Path, out: str | Path, *, seed: int | None = None, settings: Sequence[str] = ()
) -> list[Path]:
    """Write `domain.pddl` and the recipe's problems into `out`, and return the problems' paths.

    `settings` are `KEY=VALUE` changes to the recipe. A file that was edited, or that museplan did
    not write, is never replaced.
    """
    return write_tasks(tasks_of(recipe, seed, settings), Path(out), {})


def write_tasks(
    tasks: Iterable[Task], folder: Path, legends: Mapping[str, Mapping[str, str]]
) -> list[Path]:
    """Write the tasks into a folder, and return the problems' paths.

    The first task's domain is `domain.pddl`. A task with another domain gets a file of its own.
    `legends` says for a task's name what its objects stand for, which goes into comments.
    """
    problems: dict[str, Path] = {}
    shared_domain = None
    for task in tasks:
        if not _PROBLEM_NAME.fullmatch(task.name) or task.name == "domain" or task.name in problems:
            raise InputError(f"'{task.name}' is repeated, or is no name for a problem")

        domain = domain_text(task)
        if shared_domain is None:
            shared_domain = domain
            _write(folder / "domain.pddl", domain)
        elif domain != shared_domain:
            _write(folder / f"{task.name}-domain.pddl", domain)

        problem = problem_text(task)
        for name, meaning in legends.get(task.name, {}).items():
            problem += f"; {name} is {json.dumps(meaning)}\n"  # Quoted, so it stays on its line.
        problems[task.name] = folder / f"{task.name}.pddl"
        _write(problems[task.name], problem)
    return list(problems.values())


def tasks_of(
    recipe: str | Path, seed: int | None = None, settings: Sequence[str] = ()
) -> Iterator[Task]:
    """Return the tasks of a recipe or script, given as a file or by its name in generators/."""
    from museplan.base.documents import Document  # Its imports would slow every other command.

    path = find_named(recipe, "generators", (".yaml", ".yml", ".py"))
    if path.suffix == ".py":
        if settings:
            raise InputError("a script has no keys to set", Place(str(path)))
        return _script_tasks(path, seed or 0)

    document = Document(path)
    document.check_version(RECIPE_VERSION)
    document.override(settings)
    families = {generator.name: generator for generator in GENERATORS}
    name = document.get("family")
    if not isinstance(name, str) or name.lower() not in families:
        cause = f"unknown family '{name}'" if name else "the key 'family' is missing"
        hint = suggestion(str(name), families) or f"; the families are {', '.join(families)}"
        document.fail(cause + hint, "family")
    return families[name.lower()].generate(document, seed)


def _script_tasks(path: Path, seed: int) -> Iterator[Task]:
    """Run a user's script. Whatever goes wrong in it becomes an InputError with its line."""
    try:
        function = runpy.run_path(str(path)).get("generate")
        if not callable(function):
            raise InputError("the script must define generate(seed)")
        for task in function(seed):
            if not isinstance(task, Task):
                raise InputError(f"generate(seed) must yield tasks, not a {type(task).__name__}")
            yield task
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(cause, Place(str(path), _failing_line(error, path))) from error


def _failing_line(error: Exception, script: Path) -> int:
    """The script's innermost line in the traceback, or 0 if it has none there."""
    if isinstance(error, SyntaxError):
        return error.lineno or 0
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.filename == str(script):
            return frame.lineno or 0
    return 0


def _write(path: Path, body: str) -> None:
    """The first line holds a checksum of the rest, which shows later whether it was edited."""
    if path.is_file():
        old_text = path.read_text(encoding="utf-8", errors="replace")
        old_header, _, old_body = old_text.partition("\n")
        if old_header != _header(old_body):
            raise InputError(_NOT_REPLACING, Place(str(path)))
    write_text(path, f"{_header(body)}\n{body}")


def _header(body: str) -> str:
    checksum = hashlib.sha256(body.encode()).hexdigest()[:12]
    return f"; Generated by museplan, checksum {checksum}"
