"""`museplan tour`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request
from museplan.base.errors import InputError
from museplan.base.writing import check_writable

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
) -> Request:
    """Plan a visit to a real museum, to within 1% of the best unless --optimal."""
    from museplan.families.museum.request import TourRequest
    from museplan.families.museum.stored.formats import read_museum
    from museplan.families.museum.visitor.others import read_others
    from museplan.families.museum.visitor.profile import Visitor, read_visitor
    from museplan.families.museum.visitor.wishes import wishes_of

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
    person = (read_visitor(visitor) if visitor else Visitor()).changed(flags)
    if html:
        check_writable(html, *filter(None, (museum, visitor, others)))
    building = read_museum(museum)
    ratings_of_others = read_others(others, building) if others else ()
    return TourRequest(wishes_of(building, person, ratings_of_others), html)
