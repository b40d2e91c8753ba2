"""`museplan tour`. The options that all solving commands share are added in `cli.solving`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request
from museplan.base.errors import InputError
from museplan.base.writing import check_writable

MuseumPath = Annotated[
    Path,
    Argument(help="A folder of tables; an xlsx, YAML or dot file; or a name in museums/."),
]
Others = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table of other visitors' ratings."),
]
_Html = Annotated[Path | None, Option(metavar="FILE", help="Write a page to walk with.")]
_Server = Annotated[
    str | None,
    Option(metavar="URL", help="The `museplan serve` at which that page plans again."),
]

_VISITOR_PANEL = "The visitor"


def _visitor_flag(metavar: str, description: str) -> object:
    return Option(metavar=metavar, help=description, rich_help_panel=_VISITOR_PANEL)


# These flags are plain texts, so that Visitor checks them as it checks a file.
# None means that a flag was not given, and leaves the file's value alone.
_Text = str | None
_Texts = list[str] | None

_VisitorFile = Annotated[Path | None, _visitor_flag("FILE", "A YAML file. Flags add to it.")]
_Minutes = Annotated[_Text, _visitor_flag("N", "The time budget; by default 60.")]
_MustSee = Annotated[_Texts, _visitor_flag("WORK", "By id or title.")]
_Skip = Annotated[_Texts, _visitor_flag("WORK", "Leave it out.")]
_Seen = Annotated[_Texts, _visitor_flag("WORK", "Seen already, when planning again from --start.")]
_Rate = Annotated[_Texts, _visitor_flag("WORK=0..10", "Your own rating.")]
_Like = Annotated[_Texts, _visitor_flag("TEXT", "A word, 'artist: NAME' or 'period: 1600..1700'.")]
_Dislike = Annotated[_Texts, _visitor_flag("TEXT", "As for --like.")]
_Type = Annotated[_Text, _visitor_flag("TYPE", "individual, group, family or wheelchair.")]
_Pace = Annotated[_Text, _visitor_flag("PACE", "slow, normal or brisk.")]
_StepFree = Annotated[
    bool,
    Option("--step-free", help="Use no stairs.", rich_help_panel=_VISITOR_PANEL),
]
_Closed = Annotated[_Texts, _visitor_flag("ROOM", "A room that is closed today.")]
_Start = Annotated[_Text, _visitor_flag("ROOM", "By default any entrance.")]
_End = Annotated[_Text, _visitor_flag("ROOM", "By default any exit.")]
_Break = Annotated[
    _Text,
    Option("--break", metavar="N", help="Rest for N minutes.", rich_help_panel=_VISITOR_PANEL),
]
_Clock = Annotated[_Text, _visitor_flag("HH:MM", "When the tour starts; by default 10:00.")]


def tour(
    museum: MuseumPath = Path("example"),
    visitor: _VisitorFile = None,
    minutes: _Minutes = None,
    must_see: _MustSee = None,
    skip: _Skip = None,
    seen: _Seen = None,
    rate: _Rate = None,
    like: _Like = None,
    dislike: _Dislike = None,
    type: _Type = None,
    pace: _Pace = None,
    step_free: _StepFree = False,
    closed: _Closed = None,
    start: _Start = None,
    end: _End = None,
    clock: _Clock = None,
    break_minutes: _Break = None,
    others: Others = None,
    html: _Html = None,
    server: _Server = None,
) -> Request:
    """Plan a visit to a real museum, to within 1% of the best unless --optimal."""
    from museplan.api import tours  # Too slow to load for every command.

    flags = {
        "minutes": minutes,
        "type": type,
        "pace": pace,
        "step_free": step_free or None,  # Leaving the flag out does not allow stairs again.
        "ratings": _ratings(rate or []),
        "likes": like,
        "dislikes": dislike,
        "must_see": must_see,
        "skip": skip,
        "seen": seen,
        "closed": closed,
        "start": start,
        "end": end,
        "clock": clock,
        "break_minutes": break_minutes,
    }
    profile = tours.read_visitor(visitor) if visitor else tours.Visitor()
    profile = profile.changed(flags)

    if html:  # Fail now, rather than after the search.
        inputs = [path for path in (museum, visitor, others) if path]
        check_writable(html, *inputs)
    return tours.tour_request(museum, profile, others, page=html, server=server)


def _ratings(flags: list[str]) -> dict[str, str]:
    """Split each `WORK=RATING`. A title may itself hold `=`, so the last one separates them."""
    ratings = {}
    for flag in flags:
        work, equals, rating = flag.rpartition("=")
        if not equals:
            raise InputError("give each --rate as WORK=RATING")
        ratings[work] = rating
    return ratings
