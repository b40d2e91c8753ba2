"""Fuzzes the readers of PDDL and of plans, guided by coverage. `make fuzz` runs it.

    python -m tests.fuzz -max_total_time=600 FOLDER    FOLDER keeps the inputs that reach new code
    python -m tests.fuzz crash-FILE                    tries one input again

The options are libFuzzer's. An input is the bytes of a domain, a problem and a plan, with a form
feed between them. `fuzz_target.check` says what counts as a fault.
"""

import random
import sys
from pathlib import Path

import atheris

# The search for brackets still runs. But counting its inner loops makes all several times slower,
# and takes each new number of rounds for a discovery.
_NOT_COUNTED = [
    f"museplan.pddl.reader.{name}" for name in ("repairs", "layout", "grammar", "tokens")
]

with atheris.instrument_imports(include=["museplan"], exclude=_NOT_COUNTED):
    # `parse_plan` would import this only when it is called, too late to be instrumented.
    import museplan.pddl.plan_forms.any_form  # noqa: F401
    from tests import fuzz_target

_SHARE_OF_BYTE_MUTATIONS = 0.15


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Change mostly whole tokens and lists, since few changes of bytes get past the brackets."""
    rng = random.Random(seed)
    if rng.random() < _SHARE_OF_BYTE_MUTATIONS:
        return atheris.Mutate(data, max_size)
    return fuzz_target.mutated(data, rng)[:max_size]


def main() -> None:
    for argument in sys.argv[1:]:
        corpus = Path(argument)
        if corpus.is_dir():
            for number, seed in enumerate(fuzz_target.seeds()):
                (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, fuzz_target.check, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
