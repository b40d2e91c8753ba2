"""`museplan generate`."""

import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api import generation
from museplan.cli import output


def generate(
    recipe: Annotated[Path, Argument(help="A recipe or script, or its name in generators/.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the PDDL files.")],
    seed: Annotated[int | None, Option(metavar="N", help="In place of the recipe's seed.")] = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the recipe.")
    ] = None,
) -> None:
    """Write a domain and its problems from a recipe."""
    with warnings.catch_warnings(record=True) as caught:
        problems = generation.generate(recipe, out, seed=seed, settings=settings or ())
    output.warn(str(warning.message) for warning in caught)
    written = problems[0].name if len(problems) == 1 else f"{len(problems)} problems"
    print(f"wrote domain.pddl and {written} to {out}")
