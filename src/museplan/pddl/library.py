"""Finds a task's domain and problem files from a name, a folder or a problem file."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import entries, shipped
from museplan.base.text import read_text
from museplan.pddl.reader import read_task
from museplan.pddl.reader.tokens import Tokens
from museplan.pddl.task import Task

_HEAD_BYTES = 16384  # Room for a long opening comment before `(define`.
_PADDED_DIGITS = 12

_DEFINITION = re.compile(r"\(\s*define\s*\(\s*(domain|problem)", re.IGNORECASE)
_COMPETITION_PROBLEM = re.compile(r"pfile\d+")  # Such files often have no suffix.


@cache
def template(domain: str, problem: str) -> Task:
    """Return a shipped task, into which a family puts its own objects, facts and goal."""
    folder = shipped("domains") / domain
    task = read_task(folder / "domain.pddl", folder / f"{problem}.pddl")
    return replace(task, domain_file=None, problem_file=None)  # No user has written these lines.


def find_task(name: str | Path) -> tuple[Path, Path]:
    """Return the domain file and the problem file that a name stands for.

    The name is a problem file, a folder, or `FOLDER/PROBLEM` with or without the suffix. A folder
    may lie in `domains/` or be shipped, and by itself stands for the first of its problems.
    A file that holds a domain and a problem is both.

    Raises InputError, with a suggestion, if there is no such task.
    """
    path = Path(name)
    if path.is_file() and _holds_both(path):
        return path, path
    problem = _find_problem(name)
    return domain_of(problem), problem


def problems_in(folder: Path) -> list[Path]:
    """Return the problem files of a folder and of its direct subfolders, with p2 before p10.

    Raises InputError if there are none.
    """
    files = [*folder.glob("*"), *folder.glob("*/*")]
    problems = [file for file in files if is_pddl(file) and not _is_domain(file)]
    if not problems:
        raise InputError("this folder holds no problem file (*.pddl)", Place(str(folder)))
    return sorted(problems, key=natural_order)


def domain_of(problem: Path, look_in: Callable[[Path], dict[str, Path]] | None = None) -> Path:
    """Return the problem's own domain file, such as p01-domain.pddl, or else domain.pddl.

    It is sought beside the problem, then in ../domains/, and then one folder up. Raises
    InputError if there is none. For many problems, give a cached `domains_in` as `look_in`.
    """
    look_in = look_in or domains_in
    stems = _domain_stems(problem)
    above = problem.absolute().parent.parent
    for folder in (problem.parent, above / "domains", above):
        domains = look_in(folder)
        for stem in stems:
            if stem in domains:
                return domains[stem]
        # The only domain beside the problem may have any name. Farther away, it may be another's.
        if len(domains) == 1 and folder == problem.parent:
            (only_domain,) = domains.values()
            return only_domain
    cause = "there is no domain.pddl for this problem; name the domain first"
    raise InputError(cause, Place(str(problem)))


def _find_problem(name: str | Path) -> Path:
    path = Path(name)
    if path.is_file():
        if _is_domain(path):
            raise InputError("this is a domain; give a problem after it", Place(str(path)))
        return path

    folder = _find_folder(path)
    if folder:
        return problems_in(folder)[0]

    # What remains is FOLDER/PROBLEM.
    if path.parent.name:
        folder = _find_folder(path.parent)
    if folder is None:
        raise _unknown_domain(name)
    return _problem_named(path.name, folder)


def _find_folder(path: Path) -> Path | None:
    for folder in (Path("domains") / path, path, shipped("domains") / path):
        if folder.is_dir():
            return folder
    return None


def _unknown_domain(name: str | Path) -> InputError:
    known = sorted({entry.name for entry in entries("domains") if entry.is_dir()})
    parts = Path(name).parts
    domain = parts[0] if parts else ""
    hint = suggestion(domain, known) or f"; domains/ has {', '.join(known)}"
    return InputError(f"no such file or domain{hint}", Place(str(name)))


def _problem_named(name: str, folder: Path) -> Path:
    problems = problems_in(folder)
    for problem in problems:
        if name in (problem.name, problem.stem):
            return problem
    hint = suggestion(name, [problem.stem for problem in problems])
    raise InputError(f"no problem named '{name}'{hint}", Place(str(folder)))


def natural_order(file: Path) -> str:
    """Return a sort key in which all numbers are equally long, and so compare by value."""
    return re.sub(r"\d+", lambda number: number[0].zfill(_PADDED_DIGITS), str(file))


def _domain_stems(problem: Path) -> list[str]:
    """Return the names, without a suffix, that the problem's domain may have. The best is first."""
    whole = problem.stem.lower()
    # p01-airport1 goes with p01-domain, and instance-1 with domain-1.
    parts = whole.split("-")
    stems = []
    for label in (whole, parts[0], parts[-1]):
        for joint in ("-", "_", "."):
            stems.append(f"{label}{joint}domain")
            stems.append(f"domain{joint}{label}")
    stems.append("domain")
    return stems


def domains_in(folder: Path) -> dict[str, Path]:
    """Return the folder's domain files by their names, in lower case and without a suffix."""
    domains = {}
    for file in sorted(folder.glob("*")):
        if is_pddl(file) and _is_domain(file):
            domains[file.stem.lower()] = file
    return domains


def is_pddl(file: Path) -> bool:
    """Whether it is a file, and named like a domain or a problem."""
    if file.name.startswith("."):
        return False
    if file.suffix.lower() == ".pddl" or _COMPETITION_PROBLEM.fullmatch(file.name):
        return file.is_file()
    return False


def _is_domain(file: Path) -> bool:
    """Whether a file holds a domain, judged by its beginning or, failing that, by its name."""
    try:
        with file.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
    except OSError:  # The reader will say what is wrong, if this file is the one chosen.
        head = b""
    # Without its zero bytes, UTF-16 or UTF-32 reads as ASCII.
    text = head.replace(b"\0", b"").decode("ascii", errors="ignore")
    kinds = definitions_in(text.replace("\r", "\n"))
    if kinds:
        return kinds[0] == "domain"
    return "domain" in file.stem.lower()


def _holds_both(file: Path) -> bool:
    # Only a domain is read in full here, since a problem may be very large.
    return _is_domain(file) and "problem" in definitions_in(read_text(file))


def definitions_in(text: str) -> list[str]:
    """Return "domain" or "problem" for each definition that is not in a comment or in prose."""
    code = Tokens(text, file="").code
    return [kind.lower() for kind in _DEFINITION.findall(code)]
