"""Shows a partial order as text, as Graphviz dot and as SVG. Steps are numbered from 1."""

from html import escape
from statistics import fmean
from typing import NamedTuple

from museplan.base.numbers import brief
from museplan.base.terminal import printable
from museplan.pddl import TimedStep
from museplan.postprocess.relaxed import Relaxation

# The measures of the SVG picture, in pixels.
_LETTER_WIDTH = 7.3  # Of a monospace font of size 12.
_BOX_HEIGHT = 26
_BASELINE = 17  # Of a label, below the top of its box.
_ROW_HEIGHT = 64
_GAP = 16
_TITLE_HALF_WIDTH = 170

_ARROW_HEAD = (
    '<marker id="tip" refX="7" refY="3" markerWidth="8" markerHeight="6" orient="auto">'
    '<path d="M0,0 L8,3 L0,6" fill="#556"/></marker>'
)


def counts(relaxed: Relaxation) -> str:
    """Return the order's size in words, beside the orderings that a sequence would have."""
    steps = len(relaxed.places)
    all_pairs = steps * (steps - 1) // 2
    return f"{steps:,} actions, {relaxed.orderings:,} orderings of {all_pairs:,}"


def listing(relaxed: Relaxation) -> str:
    """Return a plan file whose comments say what each step waits for."""
    if relaxed.slack:
        return _temporal_listing(relaxed)
    predecessors = _direct_predecessors(relaxed)
    lines = []
    for position, step in enumerate(relaxed.plan or ()):
        line = printable(f"{position + 1}: {step}")
        if predecessors[position]:
            numbers = ", ".join(str(earlier + 1) for earlier in predecessors[position])
            line += f"  ; after {numbers}"
        lines.append(f"{line}\n")
    return "".join(lines)


def _temporal_listing(relaxed: Relaxation) -> str:
    """Times take the place of the steps' numbers, which therefore move into the comments."""
    steps = [printable(str(step)) for step in relaxed.plan or ()]
    width = max(map(len, steps))
    after_end = _waits_for_end(relaxed)

    lines = []
    for position, predecessors in enumerate(_direct_predecessors(relaxed)):
        comment = f"{position + 1}: slack {brief(relaxed.slack[position])}"
        names = [
            str(earlier + 1) if (earlier, position) in after_end else f"the start of {earlier + 1}"
            for earlier in predecessors
        ]
        if names:
            comment += f", after {', '.join(names)}"
        lines.append(f"{steps[position]:{width}}  ; {comment}\n")
    path = " > ".join(str(position + 1) for position in relaxed.critical_path)
    return "".join(lines) + f"; critical path: {path}\n"


def _waits_for_end(relaxed: Relaxation) -> set[tuple[int, int]]:
    """Return the pairs of steps of which the second starts only when the first has ended."""
    pairs = set()
    for link in relaxed.links:
        step = (relaxed.plan or ())[link.earlier]
        takes_no_time = isinstance(step, TimedStep) and not step.duration
        if link.later_event == "start" and (link.earlier_event == "end" or takes_no_time):
            pairs.add((link.earlier, link.later))
    return pairs


def dot(relaxed: Relaxation) -> str:
    """Return the order as a graph in Graphviz's language."""
    statements = [f"label={_dot_string(counts(relaxed))}", "node [shape=box]"]
    for number, label in enumerate(_labels(relaxed), 1):
        statements.append(f"{number} [label={_dot_string(label)}]")
    for first, second in relaxed.edges:
        statements.append(f"{first + 1} -> {second + 1}")
    body = "".join(f"  {statement};\n" for statement in statements)
    return "digraph plan {\n" + body + "}\n"


def _dot_string(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    text = text.replace("&", "&amp;")  # Graphviz reads HTML entities in labels.
    return f'"{text}"'


class _Box(NamedTuple):
    """Where a step is drawn."""

    label: str
    centre: float
    top: int
    width: float


def svg(relaxed: Relaxation) -> str:
    """Return a picture in which each step stands one row below the last that it waits for."""
    boxes = _layout(_labels(relaxed), _direct_predecessors(relaxed))

    # The picture is centred on x = 0, where the title stands.
    reach = max((abs(box.centre) + box.width / 2 for box in boxes.values()), default=0)
    half_width = max(reach, _TITLE_HALF_WIDTH) + 2 * _GAP
    height = max((box.top for box in boxes.values()), default=0) + _ROW_HEIGHT
    left = f"{-half_width:.0f}"
    width = f"{2 * half_width:.0f}"

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" font-family="monospace" font-size="12" '
        f'width="{width}" viewBox="{left} 0 {width} {height}">',
        f'<rect x="{left}" width="100%" height="100%" fill="white"/>',
        _ARROW_HEAD,
        f'<text y="24" text-anchor="middle" font-weight="bold">{counts(relaxed)}</text>',
    ]
    # Arrows come first, so that a long one passes behind the boxes on its way.
    for first, second in relaxed.edges:
        parts.append(_svg_arrow(boxes[first], boxes[second]))
    parts.extend(map(_svg_box, boxes.values()))
    parts.append("</svg>\n")
    return "\n".join(parts)


def _svg_arrow(source: _Box, target: _Box) -> str:
    start = f"{source.centre:.0f},{source.top + _BOX_HEIGHT}"
    end = f"{target.centre:.0f},{target.top}"
    return f'<path d="M{start} L{end}" stroke="#556" marker-end="url(#tip)"/>'


def _svg_box(box: _Box) -> str:
    left = box.centre - box.width / 2
    return (
        f'<rect x="{left:.0f}" y="{box.top}" width="{box.width:.0f}" height="{_BOX_HEIGHT}" '
        'rx="5" fill="#eef3fa" fill-opacity="0.85" stroke="#4687c8"/>'
        f'<text x="{box.centre:.0f}" y="{box.top + _BASELINE}" text-anchor="middle">'
        f"{escape(box.label)}</text>"
    )


def _labels(relaxed: Relaxation) -> list[str]:
    return [printable(f"{number} {step}") for number, step in enumerate(relaxed.plan or (), 1)]


def _direct_predecessors(relaxed: Relaxation) -> list[list[int]]:
    predecessors: list[list[int]] = [[] for _ in relaxed.places]
    for first, second in relaxed.edges:
        predecessors[second].append(first)
    return predecessors


def _rows(predecessors: list[list[int]]) -> dict[int, list[int]]:
    """The steps by their depth, which is 1 for those that wait for nothing."""
    depths: list[int] = []
    rows: dict[int, list[int]] = {}
    for step, earlier_steps in enumerate(predecessors):
        depth = 1 + max((depths[earlier] for earlier in earlier_steps), default=0)
        depths.append(depth)
        rows.setdefault(depth, []).append(step)
    return rows


def _layout(labels: list[str], predecessors: list[list[int]]) -> dict[int, _Box]:
    """Place the steps row by row, by the barycentre heuristic, so that few arrows cross."""
    widths = [len(label) * _LETTER_WIDTH + _GAP for label in labels]
    boxes: dict[int, _Box] = {}
    for depth, row in _rows(predecessors).items():
        # Each step would like to stand below the middle of its predecessors.
        barycentres = {}
        for step in row:
            centres = [boxes[earlier].centre for earlier in predecessors[step]]
            barycentres[step] = fmean(centres) if centres else 0.0

        # The boxes are packed side by side in that order, around the mean of those places.
        row_width = sum(widths[step] + _GAP for step in row)
        left = fmean(barycentres.values()) - row_width / 2
        top = depth * _ROW_HEIGHT - _GAP
        for step in sorted(row, key=barycentres.__getitem__):
            space = widths[step] + _GAP
            boxes[step] = _Box(labels[step], left + space / 2, top, widths[step])
            left += space
    return boxes
