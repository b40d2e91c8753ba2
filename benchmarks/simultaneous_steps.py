"""Compares the validator with VAL on random sequential plans in which steps share time stamps.

    python -m benchmarks.simultaneous_steps TASKS

It prints how often each kind of agreement and difference occurs, and the seeds of the tasks with an
unexplained difference. It exits with 1 if there is one.
"""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.pddl.stamped_plans import comparisons

PLANS_PER_TASK = 20


def main() -> None:
    counts: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        for seed in range(int(sys.argv[1])):
            kinds = list(comparisons(seed, PLANS_PER_TASK, Path(folder)))
            if "unexplained" in kinds:
                print(f"unexplained in task {seed}", flush=True)
            counts.update(kinds)
    for kind, count in counts.most_common():
        print(f"{count:7,}  {kind}")
    sys.exit(1 if counts["unexplained"] else 0)


if __name__ == "__main__":
    main()
