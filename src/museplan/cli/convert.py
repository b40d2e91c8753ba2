"""`museplan convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from museplan.cli.tour import MuseumPath

_Out = Annotated[Path, Argument(help="A new .xlsx, .yaml or .dot file, or a folder for CSV.")]


def convert(museum: MuseumPath, out: _Out) -> None:
    """Check a museum, and write it in another form."""
    from museplan.api import tours  # Too slow to load for every command.

    loaded = tours.read_museum(museum)
    tours.write_museum(loaded, out)
    print(
        f"wrote {len(loaded.rooms):,} rooms, {len(loaded.links):,} links "
        f"and {len(loaded.artworks):,} works to {out}"
    )
