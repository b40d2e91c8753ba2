"""`museplan serve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from museplan.base.errors import InputError
from museplan.cli import output
from museplan.cli.tour import MuseumPath, Others
from museplan.runtime.planner import install_hint
from museplan.runtime.settings import Settings

_MAX_PORT = 65535

_Host = Annotated[str, Option(help="Any other address lets other machines in.")]
_Port = Annotated[int, Option(min=0, max=_MAX_PORT, help="0 takes any free port.")]
_Solves = Annotated[int, Option(min=1, metavar="N", help="Tours planned at once.")]
_Queue = Annotated[int, Option(min=0, metavar="N", help="Tours that may wait their turn.")]
_TimeLimit = Annotated[float, Option(metavar="SECONDS", help="For each tour.")]


def serve(
    museum: MuseumPath = Path("example"),
    others: Others = None,
    host: _Host = "127.0.0.1",
    port: _Port = 8000,
    solves: _Solves = 2,
    time_limit: _TimeLimit = 10,
    queue: _Queue = 60,
) -> None:
    """Serve a page and a JSON API for planning visits."""
    from museplan.api import tours  # Too slow to load for every command.

    try:
        from museplan.web.server import run_server
    except ImportError:
        raise InputError(f"this needs FastAPI and uvicorn: {install_hint('serve')}") from None

    # Settings refuses a bad limit. Better now than at the first visitor's request.
    settings = Settings(time_limit=time_limit)
    loaded = tours.read_museum(museum)
    other_visitors = tours.read_others(others, loaded) if others else []
    run_server(
        loaded,
        other_visitors,
        host=host,
        port=port,
        solves=solves,
        time_limit=settings.time_limit,
        queue_length=queue,
        announce=output.note,
    )
