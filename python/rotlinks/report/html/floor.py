"""A floor in the page: an SVG of the ground, the boxes and the lines, with the names on top.

The names are HTML text, so that the browser wraps them. `web/stage.js` moves the same elements.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...basics.checks import Layout, Points
from ...basics.units import number_text, round_length
from ...model.scene import View
from ..colours import floor_key, role_key
from ..data import ReportData
from ..lines import Curve, Segment, lines_of
from ..wording import ruler_labels, shortened
from .markup import escaped

PIXELS_PER_INCH = 96
_DOOR_PIXELS = 12
#: Traffic is drawn in so many different widths, each as one path.
_LEVELS = 32


def floor(report: ReportData, view: View, layout: Layout) -> str:
    scale, lines = PIXELS_PER_INCH * view.scale, lines_of(report, view, layout)
    (width, height), (x, y) = scale * view.extent, -scale * view.low
    boxes, names = zip(*_facilities(report, view, layout), strict=True)
    paths = "".join([*_traffic(lines.traffic, scale), *map(_curve, lines.curves)])
    layers = [f'<g class="boxes">{"".join(boxes)}</g>', f'<g class="lines">{paths}</g>']
    if view.lines_behind:
        layers.reverse()
    for (left, top), label in zip(scale * (view.slots - 0.41), view.slot_labels, strict=False):
        text = escaped(shortened(label, 14))
        layers.append(f'<text class="slot-label" x="{left:.1f}" y="{top + 9:.1f}">{text}</text>')
    roles, key = report.roles(layout), ""
    # The editor may give a facility another role, so the key has them all.
    for role, word in role_key(report).items():
        key += f'<span class="key {role}"{"" if role in roles else " hidden"}>{word}</span> '
    for word, colour in floor_key(report, view).items():
        key += f'<span class="key" style="--fill:{colour}">{escaped(word)}</span> '
    about_lines = " ".join([*lines.remarks, lines.busiest]).strip()
    about_floor = " ".join([*view.caveats, *view.remarks, *view.flow_remarks])
    return (
        '<figure class="floor"><div class="viewport"><div class="stage" '
        f'style="--natural:{width:.0f}px;aspect-ratio:{width:.1f}/{height:.1f}">'
        f'<svg viewBox="0 0 {width:.1f} {height:.1f}" aria-hidden="true">'
        f'<g transform="translate({x:.1f} {y:.1f})">{"".join(_ground(view))}\n'
        f"{''.join(layers)}</g></svg>\n{''.join(_rulers(view))}\n"
        f'<div class="names">{"".join(names)}</div></div></div>\n<figcaption>{key}'
        f'<span class="about-lines">{escaped(about_lines)}</span> '
        f"{escaped(about_floor)}</figcaption></figure>\n"
    )


def _rectangle(low: Points, sides: Points, attribute: str) -> str:
    place = f'x="{low[0]:.1f}" y="{low[1]:.1f}" width="{sides[0]:.1f}" height="{sides[1]:.1f}"'
    return f"<rect {attribute} {place}/>"


def _ground(view: View) -> Iterator[str]:
    scale = PIXELS_PER_INCH * view.scale
    low, high = scale * view.bounds
    for area in view.areas:
        for corner, sides in scale * area.rectangles.reshape(-1, 2, 2):
            # A pillar that would be too small to see is drawn larger.
            drawn, style = np.maximum(sides, 4), f'class="area" style="--fill:{area.colour}"'
            yield _rectangle(corner - (drawn - sides) / 2, drawn, style)
    slot_sides = (scale * (1 - view.gap)).tolist()
    for corner in (scale * (view.slots - (1 - view.gap) / 2)).tolist():
        yield _rectangle(corner, slot_sides, 'class="free"')
    for y in view.guides:
        yield f'<path class="guide" d="M{low[0]:.1f} {scale[1] * y:.1f}H{high[0]:.1f}"/>'
    if view.has_walls:
        yield _rectangle(low, high - low, 'class="walls"')


def _facilities(report: ReportData, view: View, layout: Layout) -> Iterator[tuple[str, str]]:
    """Each facility's SVG rectangle, and the element that holds its name."""
    (centres, sides), faulty = report.scene.boxes(layout), report.scene.faulty(layout)
    scale = PIXELS_PER_INCH * view.scale
    whole = scale * view.extent
    for k, (name, role) in enumerate(zip(report.names, report.roles(layout), strict=True)):
        is_door = not sides[k].all()
        size = np.maximum(scale * (sides[k] - view.gap), _DOOR_PIXELS if is_door else 0)
        longest_word = max(map(len, name.split() or [""]))
        is_upright = not is_door and size[1] > 1.5 * size[0] and size[0] < 7 * longest_word + 6
        traits = {role: True, "door": is_door, "faulty": k in faulty, "upright": is_upright}
        classes = " ".join(filter(traits.get, traits))
        left, top = (scale * (centres[k] - view.low) - size / 2) / whole
        width, height = size / whole
        # From these variables, `web/report.css` works out the font size.
        style = (
            f"left:{left:.3%};top:{top:.3%};width:{width:.3%};height:{height:.3%};"
            f"--width:{width:.4f};--height:{size[1] / whole[0]:.4f};--word:{longest_word + 0.7};"
            f"--letters:{max(len(name), 1)}"
        )
        yield (
            _rectangle(scale * centres[k] - size / 2, size, f'class="{classes}"'),
            f'<div class="facility {classes}" style="{style}"><span>{escaped(name)}</span></div>\n',
        )


def _traffic(segments: list[Segment], scale: Points) -> Iterator[str]:
    paths: dict[tuple[str, int], list[str]] = {}
    widest = max((segment.width for segment in segments), default=0)
    for ends, _, width, is_busiest in segments:
        level = math.ceil(_LEVELS * width / widest - 1e-9)
        move = "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*(scale * ends).ravel().tolist())
        paths.setdefault(("traffic busiest" if is_busiest else "traffic", level), []).append(move)
    for (classes, level), moves in paths.items():
        width = PIXELS_PER_INCH * widest * level / _LEVELS
        yield f'<path class="{classes}" stroke-width="{width:.1f}" d="{"".join(moves)}"/>'


def _curve(curve: Curve) -> str:
    points, width = PIXELS_PER_INCH * curve.points, PIXELS_PER_INCH * curve.width
    path = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*points.ravel().tolist())
    if curve.has_arrowhead:
        _, control, end = points
        x, y = (control - end) * (4 + 1.8 * width) / (math.dist(control, end) or 1)
        barbs = end + np.array([[x - y / 2, y + x / 2], [0, 0], [x + y / 2, y - x / 2]])
        path += "M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}".format(*barbs.flat)
    style = f'stroke-width="{width:.1f}" stroke-opacity="{curve.opacity:.2f}"'
    return f'<path class="{"apart" if curve.keeps_apart else "flow"}" {style} d="{path}"/>\n'


def _rulers(view: View) -> Iterator[str]:
    for axis, (direction, edge) in enumerate((("across", "left"), ("down", "top"))):
        if (ruler := view.rulers[axis]) is None:
            end = view.bounds[1][axis]
            step = round_length(max(2.2 / view.scale[axis], end / 12))
            labels = {x: number_text(x) for x in np.arange(0, end * 1.0001, step).tolist()}
        else:
            labels = ruler_labels(ruler, 0.4 / view.scale[axis])
        for at, text in labels.items():
            style = f"{edge}:{(at - view.low[axis]) / view.extent[axis]:.2%}"
            yield f'<span class="ruler {direction}" style="{style}">{escaped(text)}</span>'
