"""How the flows of a layout are drawn: as curves from box to box, or as traffic where it walks.

Lengths are in the inches of the frame, whatever draws them. `web/lines.js` does the same.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..basics.checks import Cost, Layout, Matrix, Points
from ..basics.names import cell_address
from ..basics.units import number_text, with_unit
from ..model.floor_map import AISLE
from .data import ReportData, heaviest
from .framing import Frame

FLOW, BUSIEST, ALARM = "#1f5fa8", "#6a1b9a", "#c62828"
_MOST_CURVES = 100
#: More curves than so many are drawn thinner.
_BOLD_CURVES = 40
#: A curve ends at this share of the way from a box's centre to its edge.
_REACH = 0.66
#: The width of the busiest stretch, as a share of a cell.
_WIDEST = 0.42


class Curve(NamedTuple):
    #: Its start, the control point of a quadratic curve, and its end.
    points: Points
    flow: Cost
    #: From 0 to 1.
    weight: float
    width: float
    has_head: bool


@dataclass(frozen=True)
class Lines:
    #: The heaviest last.
    curves: list[Curve]
    #: Each stretch that is walked: x and y of both ends, its load and its width; the busiest last.
    traffic: Matrix
    #: For each of them. Where there are aisles, the way to a door is not the busiest.
    is_busiest: Matrix
    #: Whether they pass behind the facilities. They always pass behind the names.
    is_behind: bool
    remarks: list[str]


def usual_count(plan: ReportData) -> int:
    """Of curves."""
    return min(_MOST_CURVES, 10 + 3 * len(plan.places) // 2, len(plan.traffic.ranked[0]))


def widths(plan: ReportData, frame: Frame) -> tuple[float, float]:
    """Of the heaviest flow's curve, and of the busiest stretch."""
    crowding = min(1, _BOLD_CURVES / max(usual_count(plan), 1)) ** 0.4
    boldest = 0.058 * crowding * float(np.clip(frame.side / 0.8, 0.4, 1))
    # Without aisles the traffic runs over the facilities.
    return boldest, _WIDEST * frame.side * (1 if len(frame.grounds.get("aisle", ())) else 0.4)


def lines_of(plan: ReportData, frame: Frame, layout: Layout) -> Lines:
    sources, targets, flows = ranked = plan.traffic.ranked
    (boldest, widest), walked = widths(plan, frame), _walked(plan, layout)
    if walked is not None:
        ranked = sources[flows < 0], targets[flows < 0], flows[flows < 0]
    drawn = heaviest(ranked, usual_count(plan))
    traffic, is_busiest = np.zeros((0, 6)), np.zeros(0, np.bool_)
    centres, sides = (x * frame.unit for x in plan.scene.boxes(layout))
    lanes = np.unique(centres[:, 1]).tolist()
    curves = []
    for source, target, flow in reversed(drawn):
        ends = centres[[source, target]], sides[[source, target]]
        points = (
            _arch(*ends, lanes, frame, plan.has_links) if frame.arch else _bow(*ends, frame.side)
        )
        # Below linear, or one huge flow would make all the others look alike.
        weight = abs(flow / flows[0].item()) ** 0.7
        has_head = flow > 0 and not plan.has_links
        curves.append(Curve(points, flow, weight, boldest * (0.12 + 0.88 * weight), has_head))
    remarks = ["Dotted red: keep apart."] * any(flow < 0 for *_, flow in drawn)
    if walked is None:
        which = f"{len(drawn)} heaviest of {len(flows):,} " * (len(drawn) < len(flows))
        remarks[:0] = [f"Lines show the {which}flows; thicker is heavier."] * bool(drawn)
    elif len(walked):
        is_busiest = _are_busiest(plan, walked)
        order = np.lexsort((walked[:, 4], is_busiest))
        ends_walked, loads, is_busiest = walked[order, :4], walked[order, 4], is_busiest[order]
        # Before and after have one scale, so that less traffic looks like less.
        before = None if plan.data.current is None else _walked(plan, plan.data.current)
        most = max(loads.max(), 0 if before is None else before[:, 4].max(initial=0))
        traffic = np.c_[ends_walked * np.tile(frame.unit, 2), loads, widest * loads / most]
        remarks.insert(0, "Lines show the traffic, as wide as its load; the busiest is purple.")
    has_aisles = walked is not None and len(frame.grounds.get("aisle", ())) > 0
    return Lines(curves, traffic, is_busiest, has_aisles or bool(frame.arch), remarks)


def _walked(plan: ReportData, layout: Layout) -> Matrix | None:
    sources, targets, flows = plan.traffic.ranked
    return plan.scene.traffic(layout, sources[flows > 0], targets[flows > 0], flows[flows > 0])


def _are_busiest(plan: ReportData, walked: Matrix) -> Matrix:
    floor_map = plan.scene.floor_map()
    assert floor_map is not None
    rows, steps = floor_map.rows, walked[:, :4].astype(int).tolist()
    is_aisle = np.array([rows[y][x] == rows[v][u] == AISLE for x, y, u, v in steps])
    loads = walked[:, 4] * (is_aisle if is_aisle.any() else 1)
    return np.asarray(loads >= (1 - 1e-9) * loads.max())


def busiest_text(plan: ReportData, frame: Frame, lines: Lines) -> str:
    """Empty if nothing is walked."""
    if not len(lines.traffic):
        return ""
    *ends, load, _ = lines.traffic[-1].tolist()
    cells = np.rint(np.reshape(ends, (2, 2)) / frame.unit).astype(int).tolist()
    where = " and ".join(cell_address(row, column) for column, row in cells)
    carried = with_unit(number_text(load), plan.flow_unit)
    return f"The busiest stretch, between {where}, carries {carried}."


def _bow(centres: Points, sides: Points, side: float) -> Points:
    """Bent, and set off to one side, so that the two directions are apart."""
    way = centres[1] - centres[0]
    length = math.hypot(*way) or 1e-9
    shares = (_REACH * sides / 2 / (np.abs(way) + 1e-9)).min(axis=1)
    shares *= 0.84 / max(0.84, shares.sum())
    normal = np.array([way[1], -way[0]]) / length
    ends = centres + np.outer(shares * [1, -1], way) + np.outer(0.12 * sides.min(axis=1), normal)
    bend = 0.2 / max(1.0, length / side) ** 0.4 * length * (1 - shares.sum())
    return np.array([ends[0], ends.mean(axis=0) + bend * normal, ends[1]])


def _arch(
    centres: Points, sides: Points, lanes: list[float], frame: Frame, has_links: bool
) -> Points:
    """Over or under a row, or nearly straight to another. `lanes` are the rows in use."""
    along, across = centres[1] - centres[0]
    # The ends lean towards each other, so that what comes and what goes are apart.
    lean = np.clip(along, -0.3 * sides[:, 0], 0.3 * sides[:, 0]) * [0.5, -0.5]
    if across:
        ends = centres + np.c_[lean, np.sign(across) * sides[:, 1] * [0.5, -0.5]]
        return np.array(
            [ends[0], ends.mean(axis=0) + np.array([0.1 * np.sign(across), 0]), ends[1]]
        )
    lane, way = lanes.index(centres[0, 1]), abs(along + lean[1] - lean[0])
    is_above = lane + 1 < len(lanes) or (len(lanes) == 1 and (along > 0 or has_links))
    room = 0.35 * (lanes[lane] - lanes[lane - 1]) if 0 < lane < len(lanes) - 1 else 0.9 * frame.arch
    height = 0.04 + min(room * min(1, way / (frame.extent[0] * frame.unit[0])) ** 0.5, 0.6 * way)
    sign = -1 if is_above else 1
    ends = centres + np.c_[lean, sign * sides[:, 1] / 2]
    return np.array([ends[0], ends.mean(axis=0) + np.array([0, 2 * sign * height]), ends[1]])
