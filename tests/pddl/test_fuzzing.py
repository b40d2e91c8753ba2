"""A short, seeded run of what `make fuzz` does at length."""

import random

from tests import fuzz_target


def test_mutated_files_are_read_or_refused_with_an_input_error():
    rng = random.Random(0)
    for seed in fuzz_target.seeds():
        fuzz_target.check(fuzz_target.mutated(seed, rng))
