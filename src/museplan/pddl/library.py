"""Finds a task's domain and problem files from a name, a folder or a problem file."""

import re
from functools import cache
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import entries, shipped
from museplan.pddl.reader import read_task
from museplan.pddl.task import Task


@cache
def template(domain: str, problem: str) -> Task:
    """A shipped task, into which a family puts its own objects, facts and goal."""
    folder = shipped("domains") / domain
    return read_task(folder / "domain.pddl", folder / f"{problem}.pddl")


def find_task(name: str | Path) -> tuple[Path, Path]:
    """The domain and problem meant by `NAME`, `NAME/PROBLEM`, a folder or a problem file.

    A folder stands for the first of its problems.
    """
    path = Path(name)
    if path.is_file():
        if _is_domain(path):
            raise InputError("this is a domain; give a problem after it", Place(str(path)))
        return domain_of(path), path
    folder = _folder(path)
    if folder:
        problem = problems_in(folder)[0]
        return domain_of(problem), problem
    folder = _folder(path.parent) if path.parent.name else None
    if folder is None:
        known = sorted({entry.name for entry in entries("domains") if entry.is_dir()})
        hint = (
            suggestion(path.parts[0] if path.parts else "", known)
            or f"; domains/ has {', '.join(known)}"
        )
        raise InputError(f"no such file or domain{hint}", Place(str(name)))
    problems = problems_in(folder)
    for problem in problems:
        if path.name in (problem.name, problem.stem):
            return domain_of(problem), problem
    hint = suggestion(path.name, [problem.stem for problem in problems])
    raise InputError(f"no problem named '{path.name}'{hint}", Place(str(folder)))


def problems_in(folder: Path) -> list[Path]:
    """The problem files of a folder and of its direct subfolders, in natural order."""
    files = [file for pattern in ("*", "*/*") for file in folder.glob(pattern) if _is_pddl(file)]
    problems = [file for file in files if not _is_domain(file)]
    if not problems:
        raise InputError("this folder holds no problem file (*.pddl)", Place(str(folder)))
    return sorted(problems, key=lambda p: re.sub(r"\d+", lambda m: m[0].zfill(12), str(p)))


def domain_of(problem: Path) -> Path:
    """The problem's own domain file (p01-domain.pddl and the like), or else the folder's."""
    stem, home = problem.stem.lower(), problem.absolute().parent
    stems = (stem, stem.split("-")[0], stem.rpartition("-")[2])
    wanted = [f for s in stems for d in "-_." for f in (f"{s}{d}domain", f"domain{d}{s}")]
    for folder in (problem.parent, home.parent / "domains", home.parent):
        domains = {
            f.stem.lower(): f for f in sorted(folder.glob("*")) if _is_pddl(f) and _is_domain(f)
        }
        for name in (*wanted, "domain"):
            if name in domains:
                return domains[name]
        if len(domains) == 1 and folder == problem.parent:
            return domains.popitem()[1]
    raise InputError(
        "there is no domain.pddl for this problem; name the domain first", Place(str(problem))
    )


def _folder(path: Path) -> Path | None:
    candidates = (Path("domains") / path, path, shipped("domains") / path)
    return next((folder for folder in candidates if folder.is_dir()), None)


def _is_pddl(file: Path) -> bool:
    named = file.suffix.lower() == ".pddl" or re.fullmatch(r"pfile\d+", file.name) is not None
    return named and file.is_file() and not file.name.startswith(".")


def _is_domain(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            head = re.sub(rb";[^\r\n]*", b"", stream.read(16384).replace(b"\0", b"").lower())
    except OSError:
        head = b""
    kind = re.search(rb"\(\s*define\s*\(\s*(domain|problem)", head)
    return kind[1] == b"domain" if kind else "domain" in file.stem.lower()
