"""Damages the brackets of sound PDDL files at random, and sees where the reader reports it.

    python -m tests.bracket_slips                      the project's own tasks
    python -m tests.bracket_slips --trials 500 DIR...  the tasks in and below these folders

A trial draws a task, one of its two files, and a place in it. It is a hit if the first error names
that file, and a line within two of the place.
"""

import argparse
import random
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from museplan import InputError, parse_task
from museplan.base.text import read_text
from museplan.pddl import domain_text, problem_text
from museplan.pddl.library import domain_of, problems_in

ROOT = Path(__file__).parent.parent
OWN_FOLDERS = (ROOT / "domains", ROOT / "tests" / "cases")
TOLERANCE = 2
FILES = ("domain", "problem")

_COMMENT = re.compile(r";[^\n]*")
_BRACKET = re.compile(r"[()]")

Texts = tuple[str, str]


class Slip(NamedTuple):
    text: str
    lines: tuple[int, ...]
    """Where brackets were changed."""


def sound_tasks(folders=OWN_FOLDERS) -> list[Texts]:
    """Return the texts of one readable task for each domain file."""
    tasks = {}
    for folder in folders:
        for problem in problems_in(folder):
            domain = domain_of(problem)
            if domain not in tasks:
                texts = read_text(domain), read_text(problem)
                if first_error(texts) is None:
                    tasks[domain] = texts
    return list(tasks.values())


def first_error(texts: Texts) -> InputError | None:
    try:
        parse_task(*texts, *FILES)
    except InputError as error:
        return error
    return None


# Layouts.


def as_written(texts: Texts) -> Texts:
    return texts


def unindented(texts: Texts) -> Texts:
    domain, problem = (re.sub(r"(?m)^[ \t]+", "", text) for text in texts)
    return domain, problem


def as_museplan_writes(texts: Texts) -> Texts:
    task = parse_task(*texts)
    return domain_text(task), problem_text(task)


# Slips.


def _draw_bracket(text: str, rng: random.Random, among: str = "()") -> int:
    """Return the offset of a bracket that is not in a comment."""
    code = _COMMENT.sub(lambda comment: " " * len(comment[0]), text)
    return rng.choice([found.start() for found in _BRACKET.finditer(code) if found[0] in among])


def _line(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def deleted(text: str, rng: random.Random, among: str = "()") -> Slip:
    offset = _draw_bracket(text, rng, among)
    return Slip(text[:offset] + text[offset + 1 :], (_line(text, offset),))


def doubled(text: str, rng: random.Random, among: str = "()") -> Slip:
    offset = _draw_bracket(text, rng, among)
    return Slip(text[:offset] + text[offset] + text[offset:], (_line(text, offset),))


def moved(text: str, rng: random.Random) -> Slip:
    """One ')' is missing and another is doubled, so that the brackets still pair up in number."""
    first = deleted(text, rng, ")")
    second = doubled(first.text, rng, ")")
    return Slip(second.text, first.lines + second.lines)


def distances(
    tasks: list[Texts], damage: Callable[[str, random.Random], Slip], trials: int, seed: int = 0
) -> list[float]:
    """Return for each trial by how many lines the error is off. All tasks take turns.

    A slip that leaves a readable task, as a moved bracket may, is no trial.
    """
    rng = random.Random(seed)
    found: list[float] = []
    while len(found) < trials:
        texts = list(tasks[len(found) % len(tasks)])
        which = rng.randrange(len(FILES))
        slip = damage(texts[which], rng)
        texts[which] = slip.text
        error = first_error((texts[0], texts[1]))
        if error is None and damage is moved:
            continue
        if error is None or error.place.file != FILES[which]:
            found.append(float("inf"))
        else:
            found.append(min(abs(error.place.line - line) for line in slip.lines))
    return found


def share_within(found: list[float], lines: int) -> float:
    return sum(distance <= lines for distance in found) / len(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path, default=OWN_FOLDERS)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    tasks = sound_tasks(options.folders)
    print(f"{len(tasks)} domains, {options.trials} trials a row")
    print("Layout              Slip     Within 2 lines  On the line")
    for layout in (as_written, unindented, as_museplan_writes):
        laid_out = [layout(texts) for texts in tasks]
        for damage in (deleted, doubled, moved):
            found = distances(laid_out, damage, options.trials, options.seed)
            near, exact = share_within(found, TOLERANCE), share_within(found, 0)
            print(f"{layout.__name__:19} {damage.__name__:8} {near:14.1%} {exact:12.1%}")


if __name__ == "__main__":
    main()
