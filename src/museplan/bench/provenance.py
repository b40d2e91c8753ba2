"""Which museplan and which planner make a run: their versions, and hashes of their contents.

A version does not change when a researcher edits the source or rebuilds a planner. A hash does.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from museplan.api.planners import AUTO, all_planners, every_planner, find_planner
from museplan.base.errors import InputError
from museplan.base.writing import write_text
from museplan.bench.hashing import folder_hash
from museplan.bench.own_planner import OwnPlanner
from museplan.runtime.cache import cache_directory, fingerprint
from museplan.runtime.planner import Planner

_SOURCE = Path(__file__).resolve().parents[1]
# No run depends on these, so a change to a plot does not cost an experiment its results.
_UNUSED_BY_RUNS = ("bench/report/", "web/", "shipped/")


@cache
def planners_behind(name: str) -> list[Planner]:
    """Return all that a name may mean: for `auto` any planner, else one for each family."""
    ours = [planner for planner in every_planner() if name in (AUTO, planner.name)]
    # `find_planner` would refuse one of ours that is not installed, which a suite only skips.
    return ours or [find_planner(name)]


@cache
def versions_for(planner: str) -> dict[str, str]:
    """Return the versions of museplan and the planner; for `auto`, of all that it may choose."""
    versions = {}
    for name, candidate in all_planners().items():
        if planner in (AUTO, name) and (version := candidate.version()):
            versions[candidate.package] = version
    versions["museplan"] = metadata.version("museplan")
    return versions


def hashes_for(planner: str, own_planner: OwnPlanner | None = None) -> dict[str, str]:
    """Return the hashes of museplan's source and of the planner, as they are at this moment."""
    hashes = {"museplan": folder_hash(_source_files())}
    for candidate in planners_behind(planner):
        # An engine of unified-planning's is not part of the package that it goes by.
        part = candidate.package if candidate.package in versions_for(planner) else candidate.name
        if part not in hashes and (files := candidate.files()):
            hashes[part] = _installed_hash(files)
    for name, digest in own_planner.hashes().items() if own_planner else ():
        hashes.setdefault(name, digest)
    return hashes


def library_versions() -> dict[str, str]:
    """Return the versions of the installed packages that museplan depends on."""
    versions = {}
    for requirement in metadata.requires("museplan") or ():
        name = re.split(r"[^\w.-]", requirement)[0]
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return dict(sorted(versions.items()))


@cache
def _source_files() -> dict[str, Path]:
    files = {str(path.relative_to(_SOURCE)): path for path in _SOURCE.rglob("[!.]*.py")}
    return {name: path for name, path in files.items() if not name.startswith(_UNUSED_BY_RUNS)}


def _installed_hash(files: Mapping[str, Path]) -> str:
    """Return `folder_hash`, from the cache if possible. Fast Downward alone is 200 MB."""
    note = cache_directory() / f"hash-{fingerprint(files.values())}.txt"
    with suppress(OSError):
        return note.read_text()
    digest = folder_hash(files)
    with suppress(InputError):  # A full cache only costs time.
        write_text(note, digest)
    return digest
