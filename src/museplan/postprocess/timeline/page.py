"""Draws a timeline as one HTML page, which needs no other file and no network."""

from collections import Counter
from decimal import Decimal
from functools import cache
from string import ascii_uppercase
from typing import TYPE_CHECKING, NamedTuple

from museplan.base.numbers import Number, brief
from museplan.postprocess.timeline.axis import tick_interval, ticks
from museplan.postprocess.timeline.model import Timeline
from museplan.postprocess.timeline.plots import as_float, percent, plots_of
from museplan.postprocess.timeline.rows import MAX_ROWS, rows_of
from museplan.postprocess.timeline.stepping import stepping_of

if TYPE_CHECKING:
    import jinja2

_COLOURS = 10
"""The style sheet has so many. Further actions share them, and differ by their letters."""
_MOST_TICKS = 8
MOST_BARS_IN_VIEW = 100
"""A lane with more is drawn without labels and outlines, until the zoom leaves so few."""
_MAX_LABEL_LENGTH = 8


class LegendEntry(NamedTuple):
    """How the steps of one action look."""

    letter: str
    colour: int
    steps: int


def page(timeline: Timeline) -> str:
    """Return the page's text."""
    rows, rows_left_out = rows_of(timeline)
    plots, plots_left_out = plots_of(timeline)
    interval = tick_interval(timeline.end, _MOST_TICKS, whole=not timeline.has_times)
    return _template().render(
        timeline=timeline,
        stepping=stepping_of(timeline),
        legend=_legend(timeline),
        end=as_float(timeline.end),
        interval=interval,
        ticks=ticks(timeline.end, interval),
        rows=rows,
        most_bars=MOST_BARS_IN_VIEW,
        rows_left_out=rows_left_out,
        timetables=timeline.timetables[:MAX_ROWS],
        plots=plots,
        plots_left_out=plots_left_out,
    )


@cache
def _template() -> "jinja2.Template":
    import jinja2  # Only here, because it would slow the start of every command.

    @jinja2.pass_context
    def percent_of_axis(context: jinja2.runtime.Context, time: Number) -> float:
        return percent(time, context["timeline"].end)

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(str(__package__), "templates"),
        autoescape=True,  # This keeps a name such as `<b>` from becoming markup.
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["brief"] = brief
    environment.filters["label"] = _label
    environment.filters["percent"] = percent_of_axis
    return environment.get_template("page.html")


def _legend(timeline: Timeline) -> dict[str, LegendEntry]:
    """Return an entry for each action of the plan, in the order of their first steps."""
    counts = Counter(bar.step.action for bar in timeline.bars)
    legend = {}
    for index, (action, steps) in enumerate(counts.items()):
        # After Z come A2, B2 and so on.
        lap, place = divmod(index, len(ascii_uppercase))
        letter = ascii_uppercase[place] + (str(lap + 1) if lap else "")
        legend[action] = LegendEntry(letter, index % _COLOURS, steps)
    return legend


def _label(value: Number) -> str:
    """Return a number in a form that is short enough for the side of a plot."""
    shown = brief(value)
    if len(shown) <= _MAX_LABEL_LENGTH and "/" not in shown:
        return shown
    return format(Decimal(value.numerator) / value.denominator, ".6g")
