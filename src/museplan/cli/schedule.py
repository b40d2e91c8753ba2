"""`museplan schedule`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request
from museplan.api.timelines import Screen

File = Annotated[
    Path,
    Argument(help="A .jsp, .fjs or .cmin file; CSV or xlsx tables; or a name in shops/."),
]
Minimise = Annotated[
    str | None,
    Option(metavar="makespan|cost", help="By default the cost, if the shop has any."),
]
Html = Annotated[Path | None, Option(metavar="FILE", help="Write a page with the Gantt chart.")]


def schedule(file: File, minimise: Minimise = None, html: Html = None) -> Request:
    """Give each operation of each job a machine and a start time."""
    # Imported late, so that the other commands need not wait for it.
    from museplan.api.shops import shop_request

    return shop_request(file, minimise, Screen.of_standard_output(), html)
