"""What every picture of a plan has in view, at what scale, and what it must say of that."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..basics.checks import Layout, Matrix, Points
from ..basics.units import with_unit
from ..model.floor_map import AISLE, BLOCKED, FloorMap
from ..model.scene import Sketch
from .data import ReportData
from .wording import side_text

FILLS = {"stays": "#dce9f5", "moves": "#ffe0a8", "fixed": "#c9e5cf", "free": "#ffffff"}
FILLS |= {"aisle": "#ececec", "blocked": "#b9bec5", "wall": "#565d66"}
#: Between neighbouring cells, as a share of one.
CELL_GAP = 0.12
_LARGEST_INCHES, _LEAST_INCHES = 30, 7.0
#: The side that a small facility gets, if the picture can be that large.
_SMALL_INCHES = 0.65
#: In rows: the depth of facilities whose own is not known, and the room for arching flows.
_DEPTH_INCHES, _ARCH_INCHES = 0.85, 1.0


@dataclass(frozen=True)
class Frame:
    sketch: Sketch
    #: What is in view, in the sketch's units.
    low: Points
    extent: Points
    #: The inches that one of those takes each way.
    unit: Points
    #: About how many inches a facility is wide.
    side: float
    remarks: list[str]
    #: Where nothing may stand, by its fill: x, y, width and depth in each row.
    grounds: Mapping[str, Matrix] = field(default_factory=dict)
    #: In rows, the inches that the highest flow may arch.
    arch: float = 0.0

    def floor_fills(self, count: int) -> set[str]:
        """Those that the floor has beside so many facilities."""
        free = ["free"] * (count < len(self.sketch.slots))
        return {*free, *(ground for ground, areas in self.grounds.items() if len(areas))}


def frame_of(plan: ReportData, shown: Sequence[Layout] = ()) -> Frame:
    """The plan's own layout and today's count beside those shown, so that all panels are alike."""
    layouts = [x for x in (plan.layout, plan.data.current, *shown) if x is not None]
    sketch = plan.scene.sketch(layouts)
    if sketch.lanes:
        return _of_rows(plan, sketch)
    return _of_hall(plan, sketch, layouts) if plan.is_measured else _of_cells(plan, sketch)


def _of_cells(plan: ReportData, sketch: Sketch) -> Frame:
    floor_map, extent = plan.scene.floor_map(), sketch.bounds[1] - sketch.bounds[0]
    aspect = float(np.clip(sketch.steps[1] / sketch.steps[0], 0.6, 1.6))
    longest = max(map(len, plan.problem.flows.names))
    unit = (
        np.clip(0.45 + 0.035 * longest, 0.6, 1.25) / min(aspect, 1) ** 0.5 * np.array([1, aspect])
    )
    unit *= np.clip(4.5 / (unit * extent).max(), 1, 1.5)
    unit *= min(1, _LARGEST_INCHES / (unit * extent).max())
    remarks = ["Positions are schematic."] * (not sketch.to_scale)
    grounds = {}
    if floor_map:
        grounds = {"aisle": _runs(floor_map, AISLE), "wall": _runs(floor_map, BLOCKED)}
        if plan.unit or floor_map.cell_size != (1, 1):
            size = " × ".join(f"{side:,g}" for side in floor_map.cell_size)
            remarks.append(f"A cell is {with_unit(size, plan.unit)}.")
    return Frame(sketch, sketch.bounds[0], extent, unit, float(unit.min()), remarks, grounds)


def _runs(floor_map: FloorMap, mark: str) -> Matrix:
    """The cells with this mark, joined along their rows."""
    found = (
        (run.start() - 0.5, r - 0.5, len(run[0]), 1)
        for r, row in enumerate(floor_map.rows)
        for run in re.finditer(f"{re.escape(mark)}+", row)
    )
    return np.array(list(found), np.float64).reshape(-1, 4)


def _of_hall(plan: ReportData, sketch: Sketch, layouts: list[Layout]) -> Frame:
    hall = sketch.bounds[1]
    centres, sides = map(np.vstack, zip(*map(plan.scene.boxes, layouts), strict=True))
    # What sticks out of the hall is in view too, within reason.
    low = (centres - sides / 2).min(axis=0).clip(-hall / 2, 0)
    extent = (centres + sides / 2).max(axis=0).clip(hall, 2 * hall) - low
    roots = np.sqrt(sides[: len(plan.places)].prod(axis=1))
    roots = roots[roots > 0] if roots.any() else extent / 10
    wanted = _SMALL_INCHES * extent.max() / np.quantile(roots, 0.2)
    most = min(_LARGEST_INCHES, 10 + 1.4 * len(roots) ** 0.5)
    unit = np.full(2, np.clip(wanted, _LEAST_INCHES, most) / extent.max())
    remark = f"The hall is {with_unit(' × '.join(map(side_text, hall)), plan.unit)}."
    side = float(np.median(roots) * unit[0])
    return Frame(sketch, low, extent, unit, side, [remark], sketch.grounds)


def _of_rows(plan: ReportData, sketch: Sketch) -> Frame:
    (left, _), (right, depth) = sketch.bounds
    sides, length, lanes = plan.scene.boxes(plan.layout)[1], right - left, sketch.lanes
    wanted = _SMALL_INCHES * length / np.quantile(sides[:, 0], 0.2)
    most = min(_LARGEST_INCHES, 9 + 0.2 * len(sides) / len(lanes))
    along = np.clip(wanted, _LEAST_INCHES, most) / length
    tallest = min(_LARGEST_INCHES, 5 + 1.5 * len(lanes)) / depth
    across = min(along if sketch.to_scale else _DEPTH_INCHES / sides[0, 1], tallest)
    unit = np.array([across if sketch.to_scale else along, across])
    is_one_sided, arch = len(lanes) == 1 and plan.has_links, _ARCH_INCHES / across
    remarks = ["Lengths are to scale, depths are not."] * (not sketch.to_scale)
    if len(lanes) > 1 and sketch.lane_gap:
        is_true = sketch.to_scale and math.isclose(lanes[1] - lanes[0], sketch.lane_gap)
        gap = with_unit(side_text(sketch.lane_gap), plan.unit)
        remarks.append(f"The rows {'are' if is_true else 'count as'} {gap} apart.")
    elif len(lanes) > 1:
        remarks.append("Only the way along the rows counts.")
    elif not is_one_sided:
        remarks.append("Flows to the right are above, flows to the left below.")
    extent = np.array([length, depth + (2 - is_one_sided) * arch])
    side = float(np.median(sides[:, 0]) * unit[0])
    return Frame(sketch, np.array([left, -arch]), extent, unit, side, remarks, arch=_ARCH_INCHES)
