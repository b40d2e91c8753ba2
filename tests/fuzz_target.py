"""What the fuzzer starts from, how it changes an input, and what it checks. It needs no atheris."""

import random
import re
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path

from museplan import InputError, parse_task
from museplan.base.text import read_text
from museplan.pddl.findings import Severity
from museplan.pddl.places import Places
from museplan.pddl.plan import parse_plan
from museplan.pddl.reader import examine
from museplan.pddl.task import SourceFile, Task
from tests.bracket_slips import sound_tasks

SEPARATOR = b"\f"

_PLANS = (
    "(walk shed roses)\n(pour roses)\n; cost = 2 (unit cost)\n",
    "0.001: (walk a b) [3.000]\n0.001: (talk c) [1.5]\n",
    "ff: found legal plan as follows\nstep    0: WALK A B\n        1: POUR B\ntime spent: 0.0\n",
    "Solution found!\nwalk a b (1)\npour b (1)\nPlan length: 2 step(s).\n",
    "SequentialPlan:\n    walk(a, b)\n    pour(b)\n",
    "```\n1. (walk a b)\n2. pour b\n```\n",
)
_WORDS = """
    define domain problem in-package :domain :requirements :types :constants :predicates :functions
    :action :durative-action :derived :objects :init :goal :metric :constraints :process :length
    :parameters :precondition :effect :duration :condition :vars and or not imply exists forall when
    preference is-violated either object number at over start end all overall assign increase
    decrease scale-up total-cost total-time minimize maximize always = < >= + - * / ? ?x ?duration
    #t -t 0 -1 .5 1e400 1e999 ( ) () (and) ; ``` ~~~
"""
_VOCABULARY = [word.encode() for word in _WORDS.split()] + [b"\n", b"\t", b"\n```pddl\n", b"\r"]
_PIECE = re.compile(rb"\s+|[()]|[^\s()]+")


def seeds() -> list[bytes]:
    """Return the project's own tasks, each with a plan in some form, and some in other guises."""
    inputs = []
    for number, (domain, problem) in enumerate(sound_tasks()):
        texts = [domain, problem, _PLANS[number % len(_PLANS)]]
        if number % 8 == 0:
            texts[1] = f"The problem:\n```pddl\n{problem}```\n"
        encoding = "utf-16" if number % 20 == 1 else "utf-8"
        inputs.append(SEPARATOR.join(text.encode(encoding) for text in texts))
    return inputs


def mutated(data: bytes, rng: random.Random) -> bytes:
    """Return the input with one word or list deleted, replaced, repeated, wrapped or unwrapped."""
    pieces = _PIECE.findall(data) or [b""]
    start, stop = _draw_item(pieces, rng)
    item = pieces[start:stop]
    other = pieces[slice(*_draw_item(pieces, rng))]
    word = rng.choice(_VOCABULARY)
    pieces[start:stop] = rng.choice(
        [
            [],
            item[1:],
            item[:-1],
            item[1:-1],
            [word],
            other,
            [word, b" ", *item],
            [*item, b" ", *other],
            [*item, b" "] * rng.randint(2, 6),
            [b"(", *item, b")"],
            [b"(", word, b" ", *item, b")"],
            [b"(", word, b" ", *other, b" ", *item, b")"],
        ]
    )
    return b"".join(pieces)


def _draw_item(pieces: list[bytes], rng: random.Random) -> tuple[int, int]:
    """Return the range of a piece, or of the whole list that it opens."""
    start = rng.randrange(len(pieces))
    depth = 0
    for index in range(start, len(pieces)):
        depth += (pieces[index] == b"(") - (pieces[index] == b")")
        if depth <= 0:
            return start, index + 1
    return start, start + 1


def check(data: bytes) -> None:
    """Raise if a reader fails with anything but InputError, or two ways of reading disagree."""
    domain, problem, plan, *_ = (*data.split(SEPARATOR), b"", b"")
    with suppress(InputError):
        text = _decoded(plan)
        parse_plan(text)
        parse_plan(text, timed=True)

    try:
        files = SourceFile("d", _decoded(domain)), SourceFile("p", _decoded(problem))
    except InputError:
        return
    # One way of reading for each input, so that the fuzzer gets through many.
    way = zlib.crc32(data) % 8
    task = _examine(files[0], files[1] if way else None)
    if way != 1:
        return
    try:
        parsed = parse_task(files[0].text, files[1].text, "d", "p")
    except InputError as error:
        assert task is None
        assert str(error)
    else:
        assert parsed == task


def _decoded(data: bytes) -> str:
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        return read_text(Path(file.name))


def _examine(domain: SourceFile, problem: SourceFile | None) -> Task | None:
    reading = examine(domain, problem)
    has_errors = any(finding.severity is Severity.ERROR for finding in reading.findings)
    assert has_errors == (reading.task is None)
    for finding in reading.findings:
        place = finding.place
        file = domain if place.file == domain.name else problem
        assert finding.message[0] != " "
        assert file.text.split("\n")[place.line - 1] == place.text
        assert 1 <= place.column <= len(place.text) + 1
    if reading.task:
        _find_places(reading.task)
    return reading.task


def _find_places(task: Task) -> None:
    places = Places(task)
    for schema in (*task.actions, *task.durative_actions, *task.rules):
        assert places.in_action(schema.name, "not")
    for name in task.predicates:
        places.declaration(":predicates", name)
    for name in task.objects:
        assert places.declaration(":objects", name) or places.declaration(":constants", name)
    for name in task.facts:
        assert places.in_section(":init", name)
