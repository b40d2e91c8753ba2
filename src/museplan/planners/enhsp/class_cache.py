"""Java's ahead-of-time cache of ENHSP's classes, which about halves a short run.

Java records the classes that a training run loads, and later maps them into memory ready to use
(JEP 483 and JEP 514). It needs Java 25. ENHSP runs the same without the cache, and Java ignores one
that does not fit.
"""

import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from museplan.runtime.cache import cache_directory, fingerprint
from museplan.runtime.java import java_options
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT

_TRAINING_SECONDS = 60

# Any task serves that has facts, numbers and a metric.
_DOMAIN = """
(define (domain training) (:requirements :typing :fluents) (:types jar)
  (:predicates (open ?j - jar)) (:functions (level ?j - jar) (total-cost))
  (:action open :parameters (?j - jar) :precondition (not (open ?j)) :effect (open ?j))
  (:action fill :parameters (?j - jar) :precondition (and (open ?j) (< (level ?j) 5))
    :effect (and (increase (level ?j) 1) (increase (total-cost) 2))))
"""
_PROBLEM = """
(define (problem training) (:domain training) (:objects one - jar)
  (:init (= (level one) 0) (= (total-cost) 0))
  (:goal (and (open one) (>= (level one) 2))) (:metric minimize (total-cost)))
"""


def cache_options(java: str, jar: Path) -> list[str]:
    """Return Java's options for using the cache, or none if it has not been made."""
    file = _cache_file(java, jar)
    if not file.exists():
        return []
    return [f"-XX:AOTCache={file}", "-Xlog:aot=off"]  # A misfit is no news for ENHSP's log.


def make_cache(java: str, jar: Path) -> None:
    """Make the cache, unless it is there or this Java cannot."""
    file = _cache_file(java, jar)
    if file.exists():
        return
    with tempfile.TemporaryDirectory(dir=file.parent) as name:
        folder = Path(name)
        (folder / "domain.pddl").write_text(_DOMAIN)
        (folder / "problem.pddl").write_text(_PROBLEM)
        command = [
            *(java, *java_options(DEFAULT_MEMORY_LIMIT), "-XX:AOTCacheOutput=draft"),
            *("-jar", str(jar), "-o", "domain.pddl", "-f", "problem.pddl", "-sp", "plan"),
        ]
        with suppress(subprocess.SubprocessError, OSError):
            subprocess.run(
                command, cwd=folder, capture_output=True, check=True, timeout=_TRAINING_SECONDS
            )
            (folder / "draft").rename(file)  # So that no run sees half a cache.


def _cache_file(java: str, jar: Path) -> Path:
    """Return a name for exactly this Java, this ENHSP and this machine."""
    digest = fingerprint([Path(java), jar])
    return cache_directory() / f"enhsp-{digest}.aot"
