"""Times `museplan report` on a results folder with many invented records, and gives its memory.

    python benchmarks/large_report.py [RECORDS [CONFIGURATIONS [SEEDS]]]

Each record has a plan of 100 steps, up to 20 improvements, a log of 2 kB, and all other fields.
"""

import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from random import Random

from museplan.bench import Record
from museplan.bench.records import Manifest
from museplan.runtime.process_trees import process_tree, resident_bytes

TASKS_IN_A_DOMAIN = 30
TIME_LIMIT = 1800
PLAN = [f"(drive truck{step % 7} city{step} city{step + 1})" for step in range(100)]


def invented(task: int, configuration: int, seed: int, random: Random) -> Record:
    seconds = min(10 ** random.uniform(-0.3, 3.5), TIME_LIMIT)
    fields = {"status": "timeout", "ended": "timeout", "message": "reached the time limit"}
    if seconds < TIME_LIMIT:
        count = random.randint(1, 20)
        value = 1000 + task + random.randrange(200)
        found = [(seconds * (at + 1) / count, value + count - at - 1) for at in range(count)]
        fields = {"status": "solved", "ended": "solved", "plan": PLAN, "improvements": found}
        fields |= {"value": value, "raw_value": value}
    group = f"domain{task // TASKS_IN_A_DOMAIN}"
    expansions = int(seconds * random.uniform(100, 10_000))
    return Record(
        instance=f"{group}/p{task % TASKS_IN_A_DOMAIN:02}",
        configuration=f"planner{configuration}",
        seed=seed,
        group=group,
        planner="fast-downward",
        maximise=False,
        time_limit=TIME_LIMIT,
        memory_limit=4096,
        input_hash="0" * 16,
        task_hash=f"{task:016x}",
        command=["museplan", "solve", *(f"--option-{number}=value" for number in range(12))],
        seeded=True,
        wall_seconds=seconds,
        cpu_seconds=seconds,
        peak_megabytes=random.uniform(70, 4000),
        planner_cpu_seconds=seconds - 0.4,
        planner_megabytes=random.uniform(10, 3000),
        waited_seconds=0.1,
        figures={"expansions": expansions, "evaluations": 2 * expansions, "search_time": seconds},
        date="2026-01-01T00:00:00+00:00",
        versions={"museplan": "0.2.0", "up-fast-downward": "1.0.0"},
        hashes={"museplan": "1" * 16, "up-fast-downward": "2" * 16},
        machine={"host": "node", "processor": "some processor", "cores": "64"},
        log="x" * 2000,
        **fields,
    )


def write_results(folder: Path, records: int, configurations: int, seeds: int) -> int:
    random = Random(0)
    tasks = records // (configurations * seeds)
    (folder / "runs").mkdir()
    runs = {}
    for task, configuration, seed in product(range(tasks), range(configurations), range(seeds)):
        record = invented(task, configuration, seed, random)
        (folder / "runs" / f"{record.key}.json").write_text(record.model_dump_json())
        runs[record.key] = record.input_hash
    (folder / "experiment.json").write_text(Manifest(suite="large", runs=runs).model_dump_json())
    return len(runs)


def peak_megabytes(process: subprocess.Popen[bytes]) -> float:
    """Wait for the process. Its children's memory counts in full, even what they share with it."""
    peak = 0
    while process.poll() is None:
        peak = max(peak, resident_bytes(process_tree(process.pid)))
        time.sleep(0.05)
    return peak / 2**20


def main(records: int = 100_000, configurations: int = 10, seeds: int = 5) -> None:
    with tempfile.TemporaryDirectory() as folder:
        written = write_results(Path(folder), records, configurations, seeds)
        began = time.monotonic()
        command = [sys.executable, "-m", "museplan", "report", folder]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as report:
            megabytes = peak_megabytes(report)
        seconds = time.monotonic() - began
    if report.returncode != 0:
        sys.exit("the report failed")
    print(f"{written:,} records: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
