"""Draws a Gantt chart as text. Each line is a comment, so that it may stand in a plan file."""

import shutil
import sys
import unicodedata
from typing import NamedTuple

from museplan.base.numbers import Number, brief
from museplan.base.terminal import printable
from museplan.postprocess.timeline.axis import tick_interval, ticks
from museplan.postprocess.timeline.model import Bar
from museplan.postprocess.timeline.recording import makespan_of

MAX_ROWS = 50
"""A plan with more steps gets a row for each action, since nobody could take in the whole."""

_WIDTH_IF_PIPED = 100
_LEAST_WIDTH = 30
_COLUMNS_A_TICK = 8
_COMMENT = "; "


class Screen(NamedTuple):
    """What the chart must fit."""

    width: int = _WIDTH_IF_PIPED
    encoding: str = "utf-8"

    @classmethod
    def of_standard_output(cls) -> "Screen":
        width = shutil.get_terminal_size((_WIDTH_IF_PIPED, 0)).columns
        return cls(width, getattr(sys.stdout, "encoding", None) or "ascii")


class Span(NamedTuple):
    """A stretch of time in a row of a chart."""

    start: Number
    end: Number
    is_instant: bool = False
    mark: str = ""
    """A few ASCII letters to write at its start, if they fit."""
    is_faint: bool = False


Row = tuple[str, list[Span]]
"""A label and what to draw beside it."""


class _Glyphs(NamedTuple):
    bar: str
    faint: str
    short: str
    """A step that is shorter than a column."""
    instant: str
    grid: str
    axis: str
    tick: str
    ellipsis: str


_UNICODE = _Glyphs("█", "░", "▌", "◆", "·", "─", "┬", "…")
_ASCII = _Glyphs("#", ":", "|", "*", ".", "-", "+", "~")


def chart(bars: list[Bar], screen: Screen) -> str:
    """Return the lines of the chart, or nothing for a plan without steps."""
    if not bars:
        return ""
    rows = []
    for label, own in _rows(bars):
        rows.append((label, [Span(bar.start, bar.end, bar.is_instant) for bar in own]))
    return chart_of_rows(rows, makespan_of(bars), screen)


def chart_of_rows(rows: list[Row], end: Number, screen: Screen) -> str:
    """Return the lines of a chart whose time runs from 0 to `end`."""
    glyphs = _glyphs_for(screen.encoding)
    rows = [(_encodable(label, screen.encoding), own) for label, own in rows]

    # The last column stays free, because some terminals wrap a line that fills it.
    room = max(screen.width, _LEAST_WIDTH) - len(_COMMENT) - 1
    label_width = min(max(_width(label) for label, _ in rows), room // 2)
    track = _Track(end or 1, room - label_width - 1, glyphs)

    lines = []
    for label, own in rows:
        lines.append(f"{_fitted(label, label_width, glyphs.ellipsis)} {track.row(own)}")
    for line in track.axis():
        lines.append(f"{' ' * label_width} {line}")
    return "".join(f"{_COMMENT}{line}".rstrip() + "\n" for line in lines)


def _rows(bars: list[Bar]) -> list[tuple[str, list[Bar]]]:
    """Return the label and the bars of each row."""
    if len(bars) <= MAX_ROWS:
        return [(" ".join((bar.step.action, *bar.step.args)), [bar]) for bar in bars]

    by_action: dict[str, list[Bar]] = {}
    for bar in bars:
        by_action.setdefault(bar.step.action, []).append(bar)
    groups = list(by_action.items())
    if len(groups) > MAX_ROWS:
        others = [bar for _, own in groups[MAX_ROWS - 1 :] for bar in own]
        groups[MAX_ROWS - 1 :] = [("other actions", others)]
    digits = len(str(max(len(own) for _, own in groups)))
    return [(f"{len(own):{digits}} x {name}", own) for name, own in groups]


class _Track:
    """The columns in which time runs from 0 to `end`."""

    def __init__(self, end: Number, columns: int, glyphs: _Glyphs) -> None:
        self._end = end
        self._columns = columns
        self._glyphs = glyphs
        interval = tick_interval(end, max(columns // _COLUMNS_A_TICK, 2))
        self._ticks = {self._column(time): brief(time) for time in ticks(end, interval)}

    def row(self, spans: list[Span]) -> str:
        glyphs = self._glyphs
        cells = self._ruled(" ", glyphs.grid)
        for span in spans:
            first = self._column(span.start)
            if span.is_instant:
                cells[first] = glyphs.instant
            elif (span.end - span.start) * self._columns >= self._end:
                # A span that begins as this one ends takes the next column.
                length = max(self._boundary(span.end) - first, 1)
                mark = span.mark if len(span.mark) <= length else ""
                filling = glyphs.faint if span.is_faint else glyphs.bar
                cells[first : first + length] = mark.ljust(length, filling)
            elif cells[first] != glyphs.bar and not span.is_faint:
                cells[first] = glyphs.short
        return "".join(cells)

    def axis(self) -> tuple[str, str]:
        """Return the line with the ticks, and the line with their times."""
        times = ""
        for column, time in self._ticks.items():
            start = min(column, self._columns - len(time))  # The last must not stick out.
            if start == 0 or start > len(times):
                times = times.ljust(start) + time
        return "".join(self._ruled(self._glyphs.axis, self._glyphs.tick)), times

    def _ruled(self, plain: str, at_tick: str) -> list[str]:
        return [at_tick if column in self._ticks else plain for column in range(self._columns)]

    def _boundary(self, time: Number) -> int:
        """Return the number of whole columns before a time."""
        return time * self._columns // self._end

    def _column(self, time: Number) -> int:
        return min(self._boundary(time), self._columns - 1)


def _glyphs_for(encoding: str) -> _Glyphs:
    # Other encodings have some of the signs too, but a plan file should be UTF-8 or ASCII.
    is_utf8 = encoding.lower().replace("-", "").replace("_", "") == "utf8"
    return _UNICODE if is_utf8 else _ASCII


def _encodable(label: str, encoding: str) -> str:
    """Return the label as it will be printed, so that its width is known."""
    return printable(label).encode(encoding, "backslashreplace").decode(encoding)


def _width(text: str) -> int:
    """Return the columns that a text takes. An accent takes none, and a Chinese sign two."""
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return sum(2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1 for letter in letters)


def _fitted(label: str, width: int, ellipsis: str) -> str:
    """Pad or cut a label to a width. Steps often differ only at the end, so the middle goes."""
    if _width(label) > width:
        head, tail = label[: width // 2], label[-((width - 1) // 2) :]
        while _width(head + ellipsis + tail) > width:
            head, tail = head[:-1], tail[1:]
        label = head + ellipsis + tail
    return label + " " * (width - _width(label))
