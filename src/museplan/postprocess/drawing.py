"""A partial order as text, as Graphviz dot and as SVG."""

from html import escape
from statistics import fmean

from museplan.base.terminal import printable
from museplan.postprocess.relaxation import Relaxation

_LETTER, _BOX, _ROW, _GAP = 7.3, 26, 64, 16


def counts(relaxed: Relaxation) -> str:
    steps = len(relaxed.places)
    return f"{steps:,} actions, {relaxed.orderings:,} orderings of {steps * (steps - 1) // 2:,}"


def listing(relaxed: Relaxation) -> str:
    """It is a plan file too."""
    lines = []
    for number, (step, sources) in enumerate(
        zip(relaxed.plan or (), _sources(relaxed), strict=True), 1
    ):
        after = ", ".join(str(source + 1) for source in sources)
        lines.append(printable(f"{number}: {step}") + f"  ; after {after}" * bool(after) + "\n")
    return "".join(lines)


def dot(relaxed: Relaxation) -> str:
    def quoted(text: str) -> str:
        return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    lines = [f"label={quoted(counts(relaxed))}", "node [shape=box]"]
    lines += [f"{i + 1} [label={quoted(label)}]" for i, label in enumerate(_labels(relaxed))]
    lines += [f"{first + 1} -> {second + 1}" for first, second in relaxed.edges]
    return "digraph plan {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def svg(relaxed: Relaxation) -> str:
    """Each step stands one row below the last that it waits for."""
    labels = _labels(relaxed)
    widths = [len(label) * _LETTER + _GAP for label in labels]
    points = _layout(_sources(relaxed), widths)
    half = max((abs(x) + widths[step] / 2 for step, (x, _) in points.items()), default=0)
    half, height = max(half, 170) + 2 * _GAP, max((y for _, y in points.values()), default=0) + _ROW
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" font-family="monospace" font-size="12" '
        f'width="{2 * half:.0f}" viewBox="{-half:.0f} 0 {2 * half:.0f} {height}">',
        f'<rect x="{-half:.0f}" width="100%" height="100%" fill="white"/>',
        '<marker id="tip" refX="7" refY="3" markerWidth="8" markerHeight="6" orient="auto">'
        '<path d="M0,0 L8,3 L0,6" fill="#556"/></marker>',
        f'<text y="24" text-anchor="middle" font-weight="bold">{counts(relaxed)}</text>',
    ]
    for first, second in relaxed.edges:
        (x1, y1), (x2, y2) = points[first], points[second]
        parts.append(
            f'<path d="M{x1:.0f},{y1 + _BOX} L{x2:.0f},{y2}" stroke="#556" marker-end="url(#tip)"/>'
        )
    for step, (x, y) in points.items():
        parts.append(
            f'<rect x="{x - widths[step] / 2:.0f}" y="{y}" width="{widths[step]:.0f}" '
            f'height="{_BOX}" rx="5" fill="#eef3fa" fill-opacity="0.85" stroke="#4687c8"/>'
            f'<text x="{x:.0f}" y="{y + 17}" text-anchor="middle">{escape(labels[step])}</text>'
        )
    return "\n".join([*parts, "</svg>\n"])


def _labels(relaxed: Relaxation) -> list[str]:
    return [printable(f"{number} {step}") for number, step in enumerate(relaxed.plan or (), 1)]


def _sources(relaxed: Relaxation) -> list[list[int]]:
    sources: list[list[int]] = [[] for _ in relaxed.places]
    for first, second in relaxed.edges:
        sources[second].append(first)
    return sources


def _layout(sources: list[list[int]], widths: list[float]) -> dict[int, tuple[float, int]]:
    """The middle of each box's top. A row is sorted by where its steps' sources stand."""
    depths: list[int] = []
    rows: dict[int, list[int]] = {}
    for step, before in enumerate(sources):
        depths.append(1 + max((depths[other] for other in before), default=0))
        rows.setdefault(depths[-1], []).append(step)
    points: dict[int, tuple[float, int]] = {}
    for depth, row in rows.items():
        wanted = {step: fmean([points[other][0] for other in sources[step]] or [0]) for step in row}
        x = fmean(wanted.values()) - sum(widths[step] + _GAP for step in row) / 2
        for step in sorted(row, key=wanted.__getitem__):
            points[step] = x + (widths[step] + _GAP) / 2, depth * _ROW - _GAP
            x += widths[step] + _GAP
    return points
