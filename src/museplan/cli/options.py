"""The options that every solving command shares."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Domain = Annotated[Path, Argument(help="A domain file; or NAME or NAME/PROBLEM in domains/.")]
Problem = Annotated[Path | None, Argument(help="A problem file.")]
PlannerName = Annotated[str, Option("--planner", metavar="NAME", help="See `museplan planners`.")]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="Wall time for the whole command.")]
MemoryLimit = Annotated[int, Option(metavar="MB", help="Memory for all planners' processes.")]
Seed = Annotated[int, Option(metavar="N", help="Seed for all random choices.")]
Jobs = Annotated[
    int | None,
    Option(metavar="N", help="Planners that auto runs at once. By default the cores, up to 4."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Keep = Annotated[
    Path | None, Option(metavar="DIR", help="Keep the files the planner saw, and its logs.")
]
DomainFile = Annotated[Path, Argument(help="A domain file.")]
ProblemFile = Annotated[Path, Argument(help="A problem file.")]
PlanFile = Annotated[Path, Argument(help="A plan file, from any planner.")]
