"""A layout as a DXF drawing, to scale.

Locations that were given by X and Y keep those coordinates. Any other floor has its lower left
corner at the origin, with y running up as in CAD, so that it looks like the pictures.
"""

from __future__ import annotations

import dataclasses
import io
import re
from typing import Any

import ezdxf
import numpy as np
from ezdxf import zoom
from ezdxf.enums import TextEntityAlignment
from rich.cells import cell_len

from ...basics.checks import Points
from ...model.scene import box_sizes
from ..data import ReportData
from ..lines import Curve, lines_of
from ..wording import printable

#: Colours and units have the numbers that AutoCAD gives them.
_LAYER_COLOURS = {"HALL": 8, "FACILITIES": 7, "NAMES": 7, "FLOWS": 150}
_RED, _PURPLE = {"color": 1}, {"color": 200}
_UNITS = {"mm": 4, "cm": 5, "m": 6, "dm": 14, "in": 1, "ft": 2, "yd": 10}
#: A letter's width, as a share of its height.
_LETTER = 0.95
#: A curve is drawn as so many straight pieces.
_PIECES = 12


def as_drawing(report: ReportData) -> bytes:
    # With `first`, the copy uses the flows that the report has already ranked.
    drawing = _Drawing(dataclasses.replace(report, scene=report.scene.for_cad(), first=report))
    drawing.add_floor()
    drawing.add_flows()
    drawing.add_facilities()
    return drawing.to_bytes()


def _literal(text: str) -> str:
    """Escapes what a TEXT entity would read as a code: a backslash before U+ or M+, ^ and %%."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", printable(text)[:250]).replace("^", "^ ")
    return re.sub("%(?=%)", "%\u200b", text)


class _Drawing:
    def __init__(self, report: ReportData) -> None:
        self._report = report
        self._view = view = report.view
        self._document = ezdxf.new("R2013", units=_UNITS.get(view.unit, 0))  # type: ignore[attr-defined]
        self._document.header["$MEASUREMENT"] = int(view.unit not in ("in", "ft", "yd"))
        self._document.styles.add("Names", font="arial.ttf")
        for name, colour in _LAYER_COLOURS.items():
            self._document.layers.add(name, color=colour)
        self._space = self._document.modelspace()
        centres, sides = report.scene.boxes(report.layout)
        self._sides_at = dict(zip(map(tuple, centres.tolist()), sides, strict=True))
        self._text_height = 0.14 * float(np.median(box_sizes(sides * view.lengths, view.extent)))

    def _to_cad(self, points: Points) -> Any:
        """Converts points from drawing units to lists of real coordinates."""
        view, ((left, _), (_, bottom)) = self._view, self._view.bounds
        if view.origin is not None:
            return (view.origin + points * view.lengths).tolist()
        # A ruler of lengths keeps its zero, even if the floor begins to the left of that.
        zero = [0 if view.has_scale_bar else left, bottom]
        return ((points - zero) * [1, -1] * view.lengths + 0.0).tolist()

    def _rectangle(self, low: Points, sides: Points, layer: str, **style: Any) -> Any:
        corners = self._to_cad(low + sides * np.array([[0, 1], [1, 1], [1, 0], [0, 0]]))
        self._space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer, **style})
        return corners

    def _text(self, text: str, at: list[float], height: float, layer: str, turn: float = 0) -> Any:
        style = {"layer": layer, "style": "Names"}
        added = self._space.add_text(_literal(text), height=height, rotation=turn, dxfattribs=style)
        return added.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)

    def add_floor(self) -> None:
        view, (low, high), height = self._view, self._view.bounds, self._text_height
        if view.has_walls or view.guides:
            self._rectangle(low, high - low, "HALL")
        for slot in (x for x in view.slots if tuple(x) not in self._sides_at):
            self._rectangle(slot - 0.5, np.ones(2), "HALL")
        for at, label in zip(self._to_cad(view.slots - [0, 0.38]), view.slot_labels, strict=False):
            self._text(label, at, height * min(0.5, 6 / max(cell_len(label), 1)), "HALL")
        for area in view.areas:
            for rectangle in area.rectangles:
                corners = self._rectangle(rectangle[:2], rectangle[2:], "HALL")
                if area.is_solid:
                    hatch = self._space.add_hatch(_LAYER_COLOURS["HALL"], {"layer": "HALL"})
                    hatch.paths.add_polyline_path(map(tuple, corners))
        left_edge = np.array([[low[0], view.low[1]], [low[0], high[1]]])
        left, top = np.max(self._to_cad(left_edge), axis=0).tolist()
        title = self._text(" · ".join([self._report.title, *view.caveats]), [0, 0], height, "HALL")
        title.set_placement((left, top + 2 * height), align=TextEntityAlignment.LEFT)

    def add_facilities(self) -> None:
        report, height = self._report, self._text_height
        centres, sides = report.scene.boxes(report.layout)
        faulty = report.scene.faulty(report.layout)
        for k, (name, at) in enumerate(zip(report.names, self._to_cad(centres), strict=True)):
            style = _RED if k in faulty else {}
            if not sides[k].all():
                self._space.add_circle(at, height / 2, {"layer": "FACILITIES", **style})
                self._text(name, [at[0], at[1] + 1.2 * height], 0.6 * height, "NAMES")
                continue
            self._rectangle(centres[k] - sides[k] / 2, sides[k], "FACILITIES", **style)
            width, depth = sides[k] * self._view.lengths
            level, turned = (
                min(height, 0.6 * across, 0.9 * along / (_LETTER * max(cell_len(name), 1)))
                for along, across in ((width, depth), (depth, width))
            )
            is_turned = turned > 1.3 * level
            self._text(name, at, turned if is_turned else level, "NAMES", 90 * is_turned)

    def add_flows(self) -> None:
        lines = lines_of(self._report, self._view, self._report.layout)
        # Lines are half as wide as in pictures, because in CAD they are opaque.
        per_inch = 0.5 * float((self._view.lengths / self._view.scale).min())
        for ends, _, width, is_busiest in lines.traffic:
            if self._view.lines_behind:
                # CAD's boxes hide nothing, so traffic into a facility is cut off at its edge.
                halves = np.array([self._sides_at.get(tuple(end), (0, 0)) for end in ends]) / 2
                ends = ends + (ends[::-1] - ends).clip(-halves, halves)
            style = {"layer": "FLOWS", "const_width": width * per_inch}
            style |= _PURPLE if is_busiest else {}
            self._space.add_lwpolyline(self._to_cad(ends), dxfattribs=style)
        for curve in lines.curves:
            self._add_curve(curve, curve.width * per_inch, 0.14 * per_inch)

    def _add_curve(self, curve: Curve, width: float, least_head: float) -> None:
        t = np.linspace(0, 1, _PIECES + 1)[:, None]
        bezier = np.hstack([(1 - t) ** 2, 2 * t * (1 - t), t**2])
        points = np.array(self._to_cad(bezier @ curve.points / self._view.scale))
        style = {"layer": "FLOWS"} | (_RED if curve.keeps_apart else {})
        if curve.has_arrowhead:
            # The arrowhead replaces the end of the curve, from the point `last` on.
            tip, to_tip = points[-1], np.hypot(*(points - points[-1]).T)
            length = min(least_head + 3 * width, 0.5 * to_tip[0])
            last = max(int((to_tip > length).sum()) - 1, 0)
            x, y = back = (points[last] - tip) * length / max(to_tip[last], 1e-300)
            barb = 0.4 * np.array([y, -x])
            corners = np.array([tip, tip + back + barb, tip + back - barb])
            self._space.add_solid(corners.tolist(), dxfattribs=style)
            points = np.vstack([points[: last + 1], tip + back])
        self._space.add_lwpolyline(points.tolist(), dxfattribs=style | {"const_width": width})

    def to_bytes(self) -> bytes:
        window = self._view.low + np.outer([-0.08, 1.08], self._view.extent)
        zoom.window(self._space, *self._to_cad(window))
        self._document.write(text := io.StringIO())
        return self._document.encode(text.getvalue())
