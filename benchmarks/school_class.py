"""Measures the tour server under the requests of a school class, all at once and all different.

    python benchmarks/school_class.py MUSEUM [--requests 30] [--seed 0]

It starts `museplan serve` with its defaults, and sends the requests as soon as the server is ready.
The visitors differ in their time, way of moving, likes and must-sees, which are drawn from the
museum. It prints the time until the last answer, the widest gap between a tour and its bound, and
the peak of the resident memory of the server and all its processes, sampled ten times a second.
"""

import argparse
import json
import random
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from statistics import median
from typing import Any

from museplan.base.text import MEGABYTE
from museplan.runtime.process_trees import process_tree, resident_bytes
from museplan.touring import Museum, read_museum

MINUTES = (45, 60, 75, 90, 120, 150, 180, 240)
TYPES = ("individual", "individual", "family", "group")
COMMON_WORDS = 60
POPULAR_WORKS = 25
SHORTEST_WORD = 5
SAMPLE_SECONDS = 0.1


def visitors(museum: Museum, count: int, seed: int) -> list[dict[str, Any]]:
    """Return so many different visitors."""
    draw = random.Random(seed)
    on_show = [work for work in museum.artworks.values() if work.room]
    popular = sorted(on_show, key=lambda work: work.popularity or 0, reverse=True)[:POPULAR_WORKS]
    words = Counter(
        word
        for work in on_show
        for word in f"{work.title} {work.classification}".lower().split()
        if word.isalpha() and len(word) >= SHORTEST_WORD
    )
    common = [word for word, _ in words.most_common(COMMON_WORDS)]

    drawn = {}
    while len(drawn) < count:
        minutes = draw.choice(MINUTES)
        must_sees = draw.randint(0, min(minutes // 60, 2))  # Few enough to fit.
        visitor = {
            "minutes": minutes,
            "type": draw.choice(TYPES),
            "likes": draw.sample(common, draw.randint(0, 2)),
            "must_see": [work.id for work in draw.sample(popular, must_sees)],
        }
        drawn[json.dumps(visitor)] = visitor
    return list(drawn.values())


def ask(address: str, visitor: dict[str, Any]) -> tuple[dict[str, Any], float]:
    """Return the server's answer, and the seconds that it took."""
    started = time.monotonic()
    connection = HTTPConnection(address)
    connection.request(
        "POST", "/api/tour", json.dumps(visitor), {"Content-Type": "application/json"}
    )
    return json.load(connection.getresponse()), time.monotonic() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("museum")
    parser.add_argument("--requests", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    pupils = visitors(read_museum(options.museum), options.requests, options.seed)

    command = [sys.executable, "-m", "museplan", "serve", options.museum, "--port", "0"]
    with (
        subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server,
        ThreadPoolExecutor(len(pupils)) as pool,
    ):
        assert server.stderr is not None
        address = server.stderr.readline().strip().rpartition("http://")[2]
        futures = [pool.submit(ask, address, pupil) for pupil in pupils]
        peak = 0
        while not all(future.done() for future in futures):
            peak = max(peak, resident_bytes(process_tree(server.pid)))
            time.sleep(SAMPLE_SECONDS)
        server.terminate()

    answers, waits = zip(*(future.result() for future in futures), strict=True)
    gaps = []
    for pupil, answer in zip(pupils, answers, strict=True):
        if answer.get("html") and answer["bound"]:
            gaps.append(1 - answer["value"] / answer["bound"])
        else:
            print(f"no tour with a bound for {pupil}: {answer.get('error') or answer['message']}")
    print(f"tours:       {len(gaps)} of {len(pupils)}")
    print(f"last answer: {max(waits):.1f} s (median {median(waits):.1f} s)")
    print(f"widest gap:  {max(gaps, default=1):.2%}")
    print(f"peak memory: {peak // MEGABYTE} MB")


if __name__ == "__main__":
    main()
