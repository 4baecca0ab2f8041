"""The lines that show a layout's flows: curves from box to box, or traffic along their routes.

`html/web/lines.js` computes the same lines for the editor.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..basics.checks import Layout, Matrix, Points
from ..basics.units import number_text, with_unit
from ..model.scene import View
from .data import ReportData, heaviest

#: At most the first number of curves are drawn. Beyond the second, they are drawn thinner.
_MAX_CURVES, _BOLD_CURVES = 100, 40
#: A curve ends at this share of the way from a box's centre to its edge.
_REACH = 0.66


class Curve(NamedTuple):
    #: The start, the control point and the end of a quadratic Bézier curve, in inches.
    points: Points
    #: In inches.
    width: float
    opacity: float
    keeps_apart: bool
    has_arrowhead: bool


class Segment(NamedTuple):
    """A straight piece of a route, with the total load that travels along it."""

    #: In drawing units.
    ends: Points
    load: float
    #: In inches.
    width: float
    is_busiest: bool


class Lines(NamedTuple):
    """Curves and segments are listed in the order of drawing, the heaviest last."""

    curves: list[Curve]
    traffic: list[Segment]
    remarks: list[str]
    #: The sentence about the busiest segment; empty without traffic.
    busiest: str


def curve_count(report: ReportData) -> int:
    return min(_MAX_CURVES, 10 + 3 * len(report.names) // 2, len(report.flows.amounts))


def greatest_widths(report: ReportData, view: View) -> tuple[float, float]:
    """The widths in inches of the heaviest curve and of the busiest segment."""
    crowding = min(1, _BOLD_CURVES / max(curve_count(report), 1)) ** 0.4
    curve = 0.058 * crowding * float(np.clip(view.box_inches / 0.8, 0.4, 1))
    # Traffic that runs over the boxes must be narrower.
    return curve, 0.42 * view.box_inches * (1 if view.lines_behind else 0.4)


def lines_of(report: ReportData, view: View, layout: Layout) -> Lines:
    flows, is_directed = report.flows, report.scene.is_directed
    (boldest, widest), traffic = greatest_widths(report, view), _traffic(report, layout)
    curved = flows if traffic is None else flows.take(flows.amounts < 0)
    drawn, curves = heaviest(curved, curve_count(report)), []
    centres, sides = (x * view.scale for x in report.scene.boxes(layout))
    levels = np.unique(centres[:, 1]).tolist()
    for source, target, amount in reversed(drawn):
        ends = centres[[source, target]], sides[[source, target]]
        points = _arch(*ends, view, levels, is_directed) if view.arch else _bend(*ends, view)
        # The power is below 1, or one huge flow would make all the others look alike.
        weight = abs(amount / flows.amounts[0].item()) ** 0.7
        width, opacity = boldest * (0.12 + 0.88 * weight), 0.35 + 0.45 * weight
        curves.append(Curve(points, width, opacity, amount < 0, amount > 0 and is_directed))
    remarks, busiest = [], ""
    segments = [] if traffic is None else _segments(report, traffic, widest)
    if segments:
        remarks.append("Lines show the traffic, as wide as its load; the busiest is purple.")
        where = " and ".join(report.scene.point_text(*end) for end in segments[-1].ends.tolist())
        load = with_unit(number_text(segments[-1].load), report.flow_unit)
        busiest = f"The busiest stretch, between {where}, carries {load}."
    elif drawn and traffic is None:
        count = len(flows.amounts)
        which = f"{len(drawn)} heaviest of {count:,} " if len(drawn) < count else ""
        remarks.append(f"Lines show the {which}flows; thicker is heavier.")
    if any(curve.keeps_apart for curve in curves):
        remarks.append("Dotted red: keep apart.")
    return Lines(curves, segments, remarks, busiest)


def _traffic(report: ReportData, layout: Layout) -> Matrix | None:
    return report.scene.traffic(layout, *report.flows.take(report.flows.amounts > 0))


def _segments(report: ReportData, traffic: Matrix, widest: float) -> list[Segment]:
    ends, loads, in_aisle = traffic[:, :4].reshape(-1, 2, 2), traffic[:, 4], traffic[:, 5]
    # Where there are aisles, the step from an aisle into a facility is never called the busiest.
    counted = loads * in_aisle if in_aisle.any() else loads
    is_busiest = counted >= (1 - 1e-9) * counted.max(initial=0)
    # The pictures before and after share a scale, so that less traffic looks like less.
    before = None if report.data.current is None else _traffic(report, report.data.current)
    most = max(loads.max(initial=0), 0 if before is None else before[:, 4].max(initial=0))
    order = np.lexsort((loads, is_busiest))
    columns = (x[order].tolist() for x in (loads, widest * loads / most, is_busiest))
    return list(map(Segment, ends[order], *columns))


def _bend(centres: Points, sides: Points, view: View) -> Points:
    """A curve between two boxes, shifted to one side so that it misses the opposite flow."""
    vector = centres[1] - centres[0]
    length = math.hypot(*vector) or 1e-9
    # These shares of the vector are cut off at its two ends.
    shares = (_REACH * sides / 2 / (np.abs(vector) + 1e-9)).min(axis=1)
    shares *= 0.84 / max(0.84, shares.sum())
    normal = np.array([vector[1], -vector[0]]) / length
    ends = centres + np.outer(shares * [1, -1], vector) + np.outer(0.12 * sides.min(axis=1), normal)
    bend = 0.2 / max(1.0, length / view.box_inches) ** 0.4 * length * (1 - shares.sum())
    return np.array([ends[0], ends.mean(axis=0) + bend * normal, ends[1]])


def _arch(
    centres: Points, sides: Points, view: View, levels: list[float], is_directed: bool
) -> Points:
    """An arch over or under two level boxes, or else a nearly straight line from edge to edge.

    `levels` are the different values of y at which boxes are centred, in ascending order.
    """
    along, across = centres[1] - centres[0]
    # The ends lean towards each other, which separates a box's incoming and outgoing flows.
    lean = np.clip(along, -0.3 * sides[:, 0], 0.3 * sides[:, 0]) * [0.5, -0.5]
    if across:
        ends = centres + np.c_[lean, np.sign(across) * sides[:, 1] * [0.5, -0.5]]
        offset = np.array([0.1 * np.sign(across), 0])
    else:
        at, last = levels.index(centres[0, 1]), len(levels) - 1
        span = abs(along + lean[1] - lean[0])
        is_above = at < last or (last == 0 and (along > 0 or not is_directed))
        room = 0.35 * (levels[at] - levels[at - 1]) if 0 < at < last else 0.9 * view.arch
        share = min(1, span / (view.extent[0] * view.scale[0]))
        sign, height = -1 if is_above else 1, 0.04 + min(room * share**0.5, 0.6 * span)
        ends = centres + np.c_[lean, sign * sides[:, 1] / 2]
        offset = np.array([0, 2 * sign * height])
    return np.array([ends[0], ends.mean(axis=0) + offset, ends[1]])
