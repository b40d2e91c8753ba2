"""How plots look. Lines and points differ in shape too, so they can be told apart in grey."""

from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, FuncFormatter, NullFormatter

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "svg.hashsalt": "museplan",  # Otherwise the ids in an SVG are random.
    "pdf.fonttype": 42,  # TrueType, since many publishers refuse the default Type 3.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "legend.frameon": False,
    "legend.handlelength": 3.5,
}

# Okabe and Ito's colours for colour-blind readers, without their yellow, which is faint on white.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# The three lengths have no common divisor, so the first 36 looks differ without their colours.
_MARKERS = "os^Dvx+<>"
_DASHES = ("-", "--", "-.", ":")

_THOUSANDS = EngFormatter(sep="")


def point_look(position: int) -> dict[str, Any]:
    """Return the keywords of `plot` for the points of one series."""
    return {
        "color": _COLOURS[position % len(_COLOURS)],
        "marker": _MARKERS[position % len(_MARKERS)],
        "markersize": 5,
        "markerfacecolor": "none",
        "linestyle": "none",
    }


def line_look(position: int) -> dict[str, Any]:
    """Return the keywords of `plot` for one line."""
    return point_look(position) | {"linestyle": _DASHES[position % len(_DASHES)]}


def legend_text(label: str) -> str:
    # The space keeps matplotlib from hiding a label that begins with an underscore.
    return f" {label}"


def plain_number(number: float) -> str:
    """Return a number such as 0.01, 100 or 10k."""
    return f"{number:g}" if number < 1000 else _THOUSANDS.format_eng(number)


def label_plainly(axis: Axis) -> None:
    """Label a log axis without the powers of ten, which need the maths that STYLE turns off."""
    axis.set_major_formatter(FuncFormatter(lambda number, _: plain_number(number)))
    axis.set_minor_formatter(NullFormatter())
