"""A floor in the page: an SVG of the ground, the boxes and the lines, under the names as text.

`web/stage.js` moves the same elements.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...basics.checks import Layout, Points
from ...basics.names import column_letters
from ...basics.units import number_text, round_length
from ..data import ReportData
from ..framing import CELL_GAP, FILLS, Frame
from ..lines import Curve, Lines, busiest_text, lines_of
from .markup import escaped

#: To an inch of the frame.
PIXELS = 96
#: The side of a door's mark, in pixels.
_DOOR = 12
#: Traffic is drawn in so many widths.
_LEVELS = 32


def floor(plan: ReportData, frame: Frame, layout: Layout) -> str:
    width, height = PIXELS * frame.unit * frame.extent
    lines = lines_of(plan, frame, layout)
    boxes, names = zip(*_facilities(plan, frame, layout), strict=True)
    origin = " ".join(f"{-x:.1f}" for x in PIXELS * frame.unit * frame.low)
    layers = [f'<g class="boxes">{"".join(boxes)}</g>', f'<g class="lines">{_lines(lines)}</g>']
    layers = layers[:: -1 if lines.is_behind else 1]
    roles = set(plan.roles(layout)) | frame.floor_fills(len(names))
    words = {"stays": "facility"} if plan.data.current is None else {}
    key = (
        f'<span class="key {role}"{" hidden" * (role not in roles)}>{words.get(role, role)}</span> '
        for role in FILLS
    )
    about_lines = " ".join([*lines.remarks, busiest_text(plan, frame, lines)]).strip()
    return (
        '<figure class="floor"><div class="viewport"><div class="stage" '
        f'style="--natural:{width:.0f}px;aspect-ratio:{width:.1f}/{height:.1f}">'
        f'<svg viewBox="0 0 {width:.1f} {height:.1f}" '
        f'aria-hidden="true"><g transform="translate({origin})">{"".join(_ground(plan, frame))}\n'
        f"{''.join(layers)}{''.join(_tags(frame))}</g></svg>\n{''.join(_rulers(plan, frame))}\n"
        f'<div class="names">{"".join(names)}</div></div></div>\n<figcaption>{"".join(key)}'
        f'<span class="about-lines">{escaped(about_lines)}</span> '
        f"{escaped(' '.join(frame.remarks))}</figcaption></figure>\n"
    )


def _rectangle(low: Points, sides: Points, kind: str) -> str:
    """In pixels."""
    place = f'x="{low[0]:.1f}" y="{low[1]:.1f}" width="{sides[0]:.1f}" height="{sides[1]:.1f}"'
    return f'<rect class="{kind}" {place}/>'


def _ground(plan: ReportData, frame: Frame) -> Iterator[str]:
    scale, sketch = PIXELS * frame.unit, frame.sketch
    for ground, areas in frame.grounds.items():
        # A pillar that would be too small to see is drawn larger.
        for low, sides in zip(scale * areas[:, :2], scale * areas[:, 2:], strict=True):
            yield _rectangle(low - (np.maximum(sides, 4) - sides) / 2, np.maximum(sides, 4), ground)
    for slot in sketch.slots:
        yield _rectangle(scale * (slot - (1 - CELL_GAP) / 2), scale * (1 - CELL_GAP), "free")
    for y in sketch.lanes:
        (left, _), (right, _) = scale * np.array(sketch.bounds)
        yield f'<path class="lane" d="M{left:.1f} {scale[1] * y:.1f}H{right:.1f}"/>'
    if plan.scene.floor_map() or (plan.is_measured and not sketch.lanes):
        low, high = sketch.bounds
        yield _rectangle(scale * low, scale * (high - low), "walls")


def _tags(frame: Frame) -> Iterator[str]:
    corners = PIXELS * frame.unit * (frame.sketch.slots - 0.41)
    for (x, y), name in zip(corners, frame.sketch.tags, strict=False):
        shown = escaped(name if len(name) <= 14 else name[:13] + "…")
        yield f'<text class="tag" x="{x:.1f}" y="{y + 9:.1f}">{shown}</text>'


def _facilities(plan: ReportData, frame: Frame, layout: Layout) -> Iterator[tuple[str, str]]:
    centres, sides = plan.scene.boxes(layout)
    scale, faulty = PIXELS * frame.unit, plan.scene.at_fault(layout)
    names, roles = plan.problem.flows.names, plan.roles(layout)
    for facility, (name, centre) in enumerate(zip(names, centres, strict=True)):
        is_door = not sides[facility].all()
        own = np.maximum(
            scale * (sides[facility] - CELL_GAP * (not plan.is_measured)), _DOOR * is_door
        )
        longest = max(map(len, name.split() or [""]))
        traits = {"door": is_door, "faulty": facility in faulty}
        traits["upright"] = not is_door and own[1] > 1.5 * own[0] and own[0] < 7 * longest + 6
        kind = " ".join([roles[facility], *filter(traits.get, traits)])
        whole = scale * frame.extent
        (left, top), (width, height) = (scale * (centre - frame.low) - own / 2) / whole, own / whole
        style = (
            f"left:{left:.3%};top:{top:.3%};width:{width:.3%};height:{height:.3%};"
            f"--width:{width:.4f};--height:{own[1] / whole[0]:.4f};--word:{longest + 0.7};"
            f"--letters:{max(len(name), 1)}"
        )
        label = f'<div class="facility {kind}" style="{style}"><span>{escaped(name)}</span></div>\n'
        yield _rectangle(scale * centre - own / 2, own, kind), label


def _lines(lines: Lines) -> str:
    paths: dict[tuple[bool, int], list[str]] = {}
    widest = PIXELS * lines.traffic[:, 5].max(initial=0)
    for (*ends, _, width), is_busiest in zip(
        (PIXELS * lines.traffic).tolist(), lines.is_busiest.tolist(), strict=True
    ):
        level = math.ceil(_LEVELS * width / widest - 1e-9)
        paths.setdefault((is_busiest, level), []).append(
            "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*ends)
        )
    traffic = (
        f'<path class="traffic{" busiest" * is_busiest}" '
        f'stroke-width="{widest * level / _LEVELS:.1f}" d="{"".join(own)}"/>'
        for (is_busiest, level), own in paths.items()
    )
    return "".join([*traffic, *map(_curve, lines.curves)])


def _curve(curve: Curve) -> str:
    (_, control, end), width = PIXELS * curve.points, PIXELS * curve.width
    path = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*PIXELS * curve.points.ravel())
    if curve.has_head:
        x, y = (control - end) * (4 + 1.8 * width) / (math.dist(control, end) or 1)
        barbs = end + np.array([[x - y / 2, y + x / 2], [0, 0], [x + y / 2, y - x / 2]])
        path += "M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}".format(*barbs.ravel())
    style = f'stroke-width="{width:.1f}" stroke-opacity="{0.35 + 0.45 * curve.weight:.2f}"'
    return f'<path class="{"flow" if curve.flow > 0 else "apart"}" {style} d="{path}"/>\n'


def _rulers(plan: ReportData, frame: Frame) -> Iterator[str]:
    sketch, (low, high) = frame.sketch, frame.sketch.bounds
    marks: list[list[tuple[float, str]]] = [[], []]
    for axis in (0, 1):
        if plan.scene.floor_map():
            cells = range(math.ceil(low[axis]), math.ceil(high[axis]), math.ceil(0.4 / frame.side))
            marks[axis] = [(x, str(x + 1) if axis else column_letters(x)) for x in cells]
        elif axis and sketch.lanes:
            marks[axis] = [
                (y, f"Row {k}") for k, y in enumerate(sketch.lanes, 1) if len(sketch.lanes) > 1
            ]
        elif plan.is_measured:
            step = round_length(max(2.2 / frame.unit[axis], high[axis] / 12))
            marks[axis] = [
                (x, number_text(x)) for x in np.arange(0, high[axis] * 1.0001, step).tolist()
            ]
    for axis, (kind, edge) in enumerate((("across", "left"), ("down", "top"))):
        for at, text in marks[axis]:
            share = (at - frame.low[axis]) / frame.extent[axis]
            yield f'<span class="ruler {kind}" style="{edge}:{share:.2%}">{text}</span>'
