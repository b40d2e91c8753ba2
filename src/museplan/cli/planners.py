"""`museplan planners`."""

import json
from typing import Annotated

from typer import Option

from museplan.api.planners import other_engine_names, planners_with_families, up_engine_names
from museplan.cli.options import Json
from museplan.runtime.planner import Planner


def planners(
    prepare: Annotated[
        bool, Option("--prepare", help="Compile the solvers now, so that no solve has to.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the planners, what they can do, and how to get those that are missing."""
    known = planners_with_families()
    if prepare:
        for _, planner in known:
            planner.prepare()
    engines = up_engine_names()
    if as_json:
        rows = [_row(family, planner) for family, planner in known]
        others = other_engine_names()
        print(json.dumps({"planners": rows, "other_engines": others, "up_engines": engines}))
        return
    _print_table(known)
    print("\nYour own: --planner command --options './mine.sh {domain} {problem} {plan}'")
    if engines:
        print(f"Through unified-planning: {', '.join(engines)}")


def _row(family: str, planner: Planner) -> dict[str, str | None]:
    return {
        "name": planner.name,
        "family": family,
        "package": planner.package,
        "version": planner.version(),
        "abilities": planner.abilities,
        "missing": planner.missing(),
    }


def _print_table(known: list[tuple[str, Planner]]) -> None:
    from rich.console import Console  # Other commands start faster without it.
    from rich.table import Table

    table = Table("Planner", "Tasks", "Version", "Abilities", box=None, pad_edge=False)
    for family, planner in known:
        if remedy := planner.missing():
            version = "not installed"
            abilities = f"{planner.abilities}\nTo get it: {remedy}"
        else:
            version = f"{planner.package} {planner.version()}"
            abilities = planner.abilities
        table.add_row(planner.name, family, version, abilities)
    Console(markup=False, highlight=False).print(table)
