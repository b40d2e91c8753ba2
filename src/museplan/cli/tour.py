"""`museplan tour`, `museplan convert` and `museplan serve`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from museplan.cli import output
from museplan.cli.options import Json, Keep, MemoryLimit, PlannerName, Seed, TimeLimit
from museplan.cli.stopping import Stopper
from museplan.files.writing import check_writable, write_text
from museplan.pddl import InputError
from museplan.pipeline import AUTO
from museplan.planners.planner import install_hint
from museplan.planners.result import Result, Status
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Settings

if TYPE_CHECKING:
    from museplan.museum.views.guide import Guide

MuseumPath = Annotated[
    Path, Argument(help="A folder of tables; an xlsx, YAML or dot file; or a name in museums/.")
]
Others = Annotated[Path | None, Option(metavar="FILE", help="A table of other visitors' ratings.")]
Texts = list[str] | None

_VISITOR = "The visitor"


def _wish(metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, rich_help_panel=_VISITOR)


def tour(
    museum: MuseumPath = Path("example"),
    visitor: Annotated[Path | None, _wish("FILE", "A YAML file. Flags add to it.")] = None,
    minutes: Annotated[str | None, _wish("N", "The time budget; by default 60.")] = None,
    must_see: Annotated[Texts, _wish("WORK", "By id or title.")] = None,
    skip: Annotated[Texts, _wish("WORK", "Leave it out.")] = None,
    seen: Annotated[Texts, _wish("WORK", "Seen already, when planning again from --start.")] = None,
    rate: Annotated[Texts, _wish("WORK=0..10", "Your own rating.")] = None,
    like: Annotated[Texts, _wish("TEXT", "A word, 'artist: NAME' or 'period: 1600..1700'.")] = None,
    dislike: Annotated[Texts, _wish("TEXT", "As for --like.")] = None,
    type: Annotated[str | None, _wish("TYPE", "individual, group, family or wheelchair.")] = None,
    pace: Annotated[str | None, _wish("PACE", "slow, normal or brisk.")] = None,
    step_free: Annotated[
        bool, Option("--step-free", help="Use no stairs.", rich_help_panel=_VISITOR)
    ] = False,
    closed: Annotated[Texts, _wish("ROOM", "A room that is closed today.")] = None,
    start: Annotated[str | None, _wish("ROOM", "By default any entrance.")] = None,
    end: Annotated[str | None, _wish("ROOM", "By default any exit.")] = None,
    clock: Annotated[str | None, _wish("HH:MM", "When the tour starts; by default 10:00.")] = None,
    others: Others = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Write a page with maps.")] = None,
    export: Annotated[Path | None, Option(metavar="DIR", help="Write the visit as PDDL.")] = None,
    optimal: Annotated[
        bool, Option("--optimal", help="Go on past 1% of the bound, to a proof.")
    ] = False,
    planner: PlannerName = AUTO,
    keep: Keep = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Plan a visit to a real museum."""
    from museplan import touring
    from museplan.generation import write_tasks
    from museplan.museum.pddl import visit_task
    from museplan.museum.visitor.wishes import wishes_of

    settings = Settings(time_limit=time_limit, memory_limit=memory_limit, seed=seed, keep=keep)
    if not all("=" in rating for rating in rate or ()):
        raise InputError("give each --rate as WORK=RATING")
    ratings = dict(rating.rsplit("=", 1) for rating in rate) if rate else None
    flags: dict[str, object] = {
        "minutes": minutes,
        "type": type,
        "pace": pace,
        "step_free": step_free or None,
        "ratings": ratings,
    }
    flags |= {"likes": like, "dislikes": dislike, "must_see": must_see, "skip": skip, "seen": seen}
    flags |= {"closed": closed, "start": start, "end": end, "clock": clock}
    person = (touring.read_visitor(visitor) if visitor else touring.Visitor()).changed(flags)
    if html:
        check_writable(html, *filter(None, (museum, visitor, others)))
    with Stopper(time_limit) as stopper:
        try:
            building = touring.read_museum(museum)
            wishes = wishes_of(
                building, person, touring.read_others(others, building) if others else ()
            )
            task, progress = visit_task(wishes.visit), output.ProgressPrinter()
            if export:
                write_tasks([task], export, {task.name: wishes.ids})
            with Run(
                task, touring.tour_settings(settings, optimal), stopper.started, progress
            ) as stopper.run:
                guide = touring.guide(stopper.run, wishes, planner)
        except KeyboardInterrupt:
            result = Result(Status.TIMEOUT, planner, stopper.elapsed, message=stopper.reason)
            print(json.dumps(result.to_json()) if as_json else output.summary(result))
            raise Exit(1) from None
    _show(guide, html, as_json)


def _show(guide: "Guide", html: Path | None, as_json: bool) -> None:
    from museplan.touring import as_html, as_text

    output.warn(guide.result.warnings)
    output.save_log(guide.result)
    if as_json:
        print(json.dumps(guide.to_json()))
    else:
        print(as_text(guide) if guide.passages else output.summary(guide.result) + "\n", end="")
    if html and guide.passages:
        write_text(html, as_html(guide))
        output.note(f"wrote {html}")
    raise Exit(0 if guide.passages else 1)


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
