"""`museplan convert` and `museplan serve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.base.errors import InputError
from museplan.cli import output
from museplan.cli.tour import MuseumPath, Others
from museplan.runtime.planner import install_hint
from museplan.runtime.settings import Settings


def convert(
    museum: MuseumPath,
    out: Annotated[Path, Argument(help="A new .xlsx, .yaml or .dot file, or a folder for CSV.")],
) -> None:
    """Check a museum, and write it in another form."""
    from museplan.touring import read_museum, write_museum

    building = read_museum(museum)
    write_museum(building, out)
    rooms, links, works = len(building.rooms), len(building.links), len(building.artworks)
    print(f"wrote {rooms:,} rooms, {links:,} links and {works:,} works to {out}")


def serve(
    museum: MuseumPath = Path("example"),
    others: Others = None,
    host: Annotated[str, Option(help="Any other address lets other machines in.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    solves: Annotated[int, Option(min=1, metavar="N", help="Tours planned at once.")] = 2,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each tour.")] = 10,
) -> None:
    """Serve a page and a JSON API for planning visits."""
    from museplan.touring import read_museum, read_others

    try:
        from museplan.web.server import run_server
    except ImportError:
        raise InputError(f"this needs FastAPI and uvicorn: {install_hint('serve')}") from None
    limit, building = Settings(time_limit=time_limit).time_limit, read_museum(museum)
    run_server(
        building,
        read_others(others, building) if others else [],
        host,
        port,
        solves,
        limit,
        output.note,
    )
