"""`museplan planners`."""

import json

from museplan.cli.options import Json
from museplan.pipeline import all_planners
from museplan.planners.other_engine import engine_names


def planners(as_json: Json = False) -> None:
    """List the planners, what they can do, and how to get those that are missing."""
    from rich.console import Console
    from rich.table import Table

    known = all_planners()
    others = [name for name in engine_names() if name not in known]
    rows = [
        {
            "name": p.name,
            "package": p.package,
            "version": p.version(),
            "abilities": p.abilities,
            "missing": p.missing(),
        }
        for p in known.values()
    ]
    if as_json:
        print(json.dumps({"planners": rows, "other_engines": others}))
        return
    table = Table("Planner", "Version", "Abilities", box=None, pad_edge=False)
    for planner in known.values():
        hint = planner.missing()
        version = "not installed" if hint else f"{planner.package} {planner.version()}"
        table.add_row(
            planner.name, version, planner.abilities + f"\nTo get it: {hint}" * bool(hint)
        )
    Console(markup=False, highlight=False).print(table)
    if others:
        print(f"\nOther unified-planning engines that can be named: {', '.join(others)}")
