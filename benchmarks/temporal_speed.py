"""Measures how the time to read and validate a temporal plan grows with its length.

    python benchmarks/temporal_speed.py [STEPS...]

For each shape of plan and each length it prints the CPU seconds to read the task and the plan from
their texts and to validate the plan: the least of three runs.
"""

import sys
import time
from typing import NamedTuple

from museplan import parse_task, validate

RUNS = 3

DOMAIN = """(define (domain jobs) (:types job)
  (:predicates (ready ?j - job) (done ?j - job) (free) (light))
  (:functions (length ?j - job) (charge ?j - job) (power))
  (:durative-action work :parameters (?j - job) :duration (= ?duration (length ?j))
    :condition (and (at start (ready ?j)) {condition})
    :effect (and (at start (not (ready ?j))) (at end (done ?j)) {effect})))"""

TAKE_TURNS = "(at start (not (free))) (at end (free))"
SPEND = "(at end (decrease (power) (* 0.5 ?duration)))"
DRAIN_SHARED = "(decrease (power) (* #t 0.5))"
DRAIN_OWN = "(decrease (charge ?j) (* #t 0.5))"


class Shape(NamedTuple):
    condition: str
    effect: str
    interval: float
    """The time from one start to the next."""
    duration: float


SHAPES = {
    "chain": Shape("(at start (free))", TAKE_TURNS, 1.251, 1.25),
    "chain, numeric": Shape("(at start (>= (power) 1))", TAKE_TURNS + SPEND, 1.251, 1.25),
    "chain, continuous": Shape("(over all (>= (power) 0))", TAKE_TURNS + DRAIN_SHARED, 1.251, 1.25),
    "side by side, shared condition": Shape("(over all (light))", "", 0.001, 500.25),
    "side by side, numeric": Shape("(over all (>= (power) 0))", SPEND, 0.001, 500.25),
    "side by side, one flow each": Shape("(over all (>= (charge ?j) 0))", DRAIN_OWN, 0.001, 500.25),
    "side by side, shared flow": Shape("(over all (>= (power) 0))", DRAIN_SHARED, 0.001, 500.25),
    "simultaneous, numeric": Shape("(over all (light))", SPEND, 0, 500.25),
    "simultaneous, one flow each": Shape("(over all (>= (charge ?j) 0))", DRAIN_OWN, 0, 500.25),
}


def texts(shape: Shape, steps: int) -> tuple[str, str, str]:
    """Return a domain, a problem and a valid plan of this shape."""
    jobs = [f"j{number}" for number in range(steps)]
    facts = [f"(ready {j}) (= (length {j}) {shape.duration}) (= (charge {j}) 300)" for j in jobs]
    problem = f"""(define (problem many) (:domain jobs) (:objects {" ".join(jobs)} - job)
      (:init (free) (light) (= (power) 1000000000) {" ".join(facts)})
      (:goal (forall (?j - job) (done ?j))))"""
    lines = []
    for number, job in enumerate(jobs):
        lines.append(f"{number * shape.interval:.4f}: (work {job}) [{shape.duration:.4f}]\n")
    return DOMAIN.format(condition=shape.condition, effect=shape.effect), problem, "".join(lines)


def seconds(domain: str, problem: str, plan: str) -> float:
    before = time.process_time()
    verdict = validate(parse_task(domain, problem), plan)
    assert verdict.valid, verdict.reason
    return time.process_time() - before


def main() -> None:
    lengths = [int(word) for word in sys.argv[1:]] or [1_000, 10_000]
    print(f"{'steps':32}", *(f"{length:8}" for length in lengths))
    for name, shape in SHAPES.items():
        cases = [texts(shape, length) for length in lengths]
        least = [min(seconds(*case) for _ in range(RUNS)) for case in cases]
        print(f"{name:32}", *(f"{each:8.2f}" for each in least), flush=True)


if __name__ == "__main__":
    main()
