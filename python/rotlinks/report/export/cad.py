"""A plan as a DXF drawing, to scale.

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
from ezdxf import units, zoom
from ezdxf.enums import TextEntityAlignment
from rich.cells import cell_len

from ...basics.checks import Points
from ..data import ReportData
from ..framing import frame_of
from ..lines import Curve, lines_of
from ..wording import printable

#: With their colours, as AutoCAD numbers them.
_LAYERS = {"HALL": 8, "FACILITIES": 7, "NAMES": 7, "FLOWS": 150}
_RED, _PURPLE = 1, 200
_UNITS = {"mm": 4, "cm": 5, "m": 6, "dm": 14, "in": 1, "ft": 2, "yd": 10}
#: How far a letter is wide, as a share of its height.
_LETTER = 0.95
#: A curve is so many straight pieces.
_PIECES = 12


def as_drawing(plan: ReportData) -> bytes:
    plan = dataclasses.replace(plan, scene=plan.scene.surveyed())
    drawing = _Drawing(plan)
    drawing.add_hall()
    drawing.add_flows()
    drawing.add_facilities()
    return drawing.finished()


def _literal(text: str) -> str:
    """A TEXT has no backslash codes but those for Unicode. It has some with %% and with ^."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", printable(text)[:250]).replace("^", "^ ")
    return re.sub("%(?=%)", "%\u200b", text)


class _Drawing:
    def __init__(self, plan: ReportData) -> None:
        self._plan, self._frame = plan, frame_of(plan)
        sketch = self._sketch = plan.scene.sketch([plan.layout])
        is_measured = sketch.to_scale or bool(sketch.lanes)
        self._document = ezdxf.new("R2013", units=_UNITS.get(plan.unit, 0) * is_measured)  # type: ignore[attr-defined]
        self._document.header["$MEASUREMENT"] = int(
            self._document.units not in (units.IN, units.FT, units.YD)
        )
        self._document.styles.add("Names", font="arial.ttf")
        for name, colour in _LAYERS.items():
            self._document.layers.add(name, color=colour)
        self._space, self._steps = self._document.modelspace(), np.array(sketch.steps)
        centres, sides = plan.scene.boxes(plan.layout)
        self._taken = set(map(tuple, centres.tolist()))
        roots = np.sqrt((sides * self._steps).prod(axis=1))
        self._letters = 0.14 * float(
            np.median(roots[roots > 0]) if roots.any() else sketch.bounds[1].max() / 10
        )

    def _placed(self, points: Points) -> list[list[float]]:
        """From the sketch's units."""
        ((left, _), (_, bottom)), origin = self._sketch.bounds, self._sketch.origin
        left *= not self._sketch.lanes  # Rows keep their x.
        if origin is None:
            points, origin = (points - [left, bottom]) * [1, -1], np.zeros(2)
        placed: list[list[float]] = (origin + points * self._steps + 0.0).tolist()
        return placed

    def _rectangle(self, low: Points, sides: Points, layer: str, **style: Any) -> list[list[float]]:
        corners = self._placed(low + sides * np.array([[0, 1], [1, 1], [1, 0], [0, 0]]))
        self._space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer, **style})
        return corners

    def _text(self, text: str, at: list[float], height: float, layer: str, turn: float = 0) -> Any:
        style = {"layer": layer, "style": "Names"}
        added = self._space.add_text(_literal(text), height=height, rotation=turn, dxfattribs=style)
        return added.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)

    def add_hall(self) -> None:
        sketch, (low, high) = self._sketch, self._sketch.bounds
        if self._plan.scene.floor_map() or self._plan.is_measured:
            self._rectangle(low, high - low, "HALL")
        for slot in (x for x in sketch.slots if tuple(x) not in self._taken):
            self._rectangle(slot - 0.5, np.ones(2), "HALL")
        for at, tag in zip(self._placed(sketch.slots - [0, 0.38]), sketch.tags, strict=False):
            self._text(tag, at, self._letters * min(0.5, 6 / max(cell_len(tag), 1)), "HALL")
        for ground, areas in self._frame.grounds.items():
            for area in areas:
                corners = self._rectangle(area[:2], area[2:], "HALL")
                if ground != "aisle":
                    hatch = self._space.add_hatch(8, {"layer": "HALL"})
                    hatch.paths.add_polyline_path(map(tuple, corners))
        notes = [
            self._plan.title,
            *(
                x
                for x in self._frame.remarks
                if "scale" in x or "schematic" in x or "count as" in x
            ),
        ]
        edges = np.array([[low[0], min(low[1], self._frame.low[1])], [low[0], high[1]]])
        left, top = np.max(self._placed(edges), axis=0).tolist()
        title = self._text(" · ".join(notes), [0, 0], self._letters, "HALL")
        title.set_placement((left, top + 2 * self._letters), align=TextEntityAlignment.LEFT)

    def add_facilities(self) -> None:
        centres, sides = self._plan.scene.boxes(self._plan.layout)
        faulty = self._plan.scene.at_fault(self._plan.layout)
        for facility, (name, at) in enumerate(
            zip(self._plan.problem.flows.names, self._placed(centres), strict=True)
        ):
            own, style = sides[facility], {"color": _RED} if facility in faulty else {}
            if not own.all():
                self._space.add_circle(at, self._letters / 2, {"layer": "FACILITIES", **style})
                self._text(name, [at[0], at[1] + 1.2 * self._letters], 0.6 * self._letters, "NAMES")
                continue
            self._rectangle(centres[facility] - own / 2, own, "FACILITIES", **style)
            width, depth = own * self._steps
            heights = [
                min(self._letters, 0.6 * across, 0.9 * along / (_LETTER * max(cell_len(name), 1)))
                for along, across in ((width, depth), (depth, width))
            ]
            is_turned = heights[1] > 1.3 * heights[0]
            self._text(name, at, heights[int(is_turned)], "NAMES", 90 * is_turned)

    def add_flows(self) -> None:
        frame, lines = self._frame, lines_of(self._plan, self._frame, self._plan.layout)
        # Narrower than in the pictures, as a drawing's lines are not seen through.
        per_inch = 0.5 * float((self._steps / frame.unit).min())
        for (*ends, _, width), is_busiest in zip(
            lines.traffic.tolist(), lines.is_busiest, strict=True
        ):
            style = {"layer": "FLOWS", "const_width": width * per_inch} | (
                {"color": _PURPLE} if is_busiest else {}
            )
            cells = np.rint(np.reshape(ends, (2, 2)) / frame.unit)
            # Off an aisle, it stops at a facility's edge, clear of the name.
            shares = [[0.5 * (lines.is_behind and tuple(x) in self._taken)] for x in cells.tolist()]
            self._space.add_lwpolyline(
                self._placed(cells + shares * (cells[::-1] - cells)), dxfattribs=style
            )
        for curve in lines.curves:
            self._add_curve(curve, curve.width * per_inch, 0.14 * per_inch)

    def _add_curve(self, curve: Curve, width: float, head: float) -> None:
        shares = np.linspace(0, 1, _PIECES + 1)[:, None]
        blend = np.hstack([(1 - shares) ** 2, 2 * shares * (1 - shares), shares**2])
        points = np.array(self._placed(blend @ curve.points / self._frame.unit))
        style = {"layer": "FLOWS"} | ({"color": _RED} if curve.flow < 0 else {})
        if curve.has_head:
            tip, to_tip = points[-1], np.hypot(*(points - points[-1]).T)
            length = min(head + 3 * width, 0.5 * to_tip[0])
            last = max(int((to_tip > length).sum()) - 1, 0)
            x, y = back = (points[last] - tip) * length / max(to_tip[last], 1e-300)
            barb = 0.4 * np.array([y, -x])
            corners = np.array([tip, tip + back + barb, tip + back - barb])
            self._space.add_solid(corners.tolist(), dxfattribs=style)
            points = np.vstack([points[: last + 1], tip + back])
        self._space.add_lwpolyline(points.tolist(), dxfattribs=style | {"const_width": width})

    def finished(self) -> bytes:
        frame = self._frame
        corners = self._placed(
            np.array([frame.low, frame.low + frame.extent]) + 0.08 * np.outer([-1, 1], frame.extent)
        )
        zoom.window(self._space, *corners)
        self._document.write(text := io.StringIO())
        return self._document.encode(text.getvalue())
