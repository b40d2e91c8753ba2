"""`museplan planners`."""

import json
from typing import Annotated

from typer import Option

from museplan.cli.options import Json
from museplan.families.registry import FAMILIES
from museplan.interop.other_engine import engine_names
from museplan.planners.registry import PLANNERS


def planners(
    prepare: Annotated[
        bool, Option("--prepare", help="Compile the solvers now, so that no solve has to.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the planners, what they can do, and how to get those that are missing."""
    from rich.console import Console
    from rich.table import Table

    known = [
        *(("any", planner) for planner in PLANNERS),
        *((family.name, solver) for family in FAMILIES for solver in family.solvers),
    ]
    for _, planner in known if prepare else ():
        planner.prepare()
    others = [name for name in engine_names() if all(name != p.name for _, p in known)]
    rows = [
        {
            "name": p.name,
            "family": family,
            "package": p.package,
            "version": p.version(),
            "abilities": p.abilities,
            "missing": p.missing(),
        }
        for family, p in known
    ]
    if as_json:
        print(json.dumps({"planners": rows, "other_engines": others}))
        return
    table = Table("Planner", "Tasks", "Version", "Abilities", box=None, pad_edge=False)
    for family, planner in known:
        hint = planner.missing()
        version = "not installed" if hint else f"{planner.package} {planner.version()}"
        abilities = planner.abilities + f"\nTo get it: {hint}" * bool(hint)
        table.add_row(planner.name, family, version, abilities)
    Console(markup=False, highlight=False).print(table)
    if others:
        print(f"\nOther unified-planning engines that can be named: {', '.join(others)}")
