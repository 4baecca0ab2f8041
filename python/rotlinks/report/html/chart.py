"""The chart of distance against flow. `web/chart.js` redraws the same elements."""

from __future__ import annotations

import numpy as np

from ...basics.units import number_text, round_length, with_unit
from ..data import ReportData
from ..tables import heading
from .markup import escaped, items

#: The plot's left, top, width and height, in the units of the SVG.
PLOT = 62, 14, 340, 220
#: The most dots, the flows that are listed under the chart, and the steps of each axis.
_DOTS, _LISTED, _STEPS = 1000, 5, 4


def _axis_end(most: float) -> float:
    """The end of an axis, which its steps divide into round numbers."""
    step = round_length(most / _STEPS or 1)
    return _STEPS * next(x * step for x in (1, 1.5, 2, 2.5, 3) if _STEPS * x * step >= most)


def chart(report: ReportData) -> str:
    sources, targets, flows = report.flows.take(report.flows.amounts > 0).take(slice(_DOTS))
    if not len(flows):
        return ""
    distances = report.data.distances(report.layout, sources, targets).astype(np.float64)
    (left, top, width, height), names = PLOT, report.names
    most_flow, most_distance = _axis_end(float(flows[0])), _axis_end(max(distances.max(), 0))
    xs = left + width * (flows / most_flow)
    ys = top + height * (1 - distances.clip(0) / most_distance)
    costliest = np.argsort(-distances * flows, kind="stable")[:_LISTED].tolist()
    parts = []
    for step in range(_STEPS + 1):
        x, y = left + width * step / _STEPS, top + height * (1 - step / _STEPS)
        flow, length = (number_text(most * step / _STEPS) for most in (most_flow, most_distance))
        parts += [
            f'<path class="grid" d="M{left} {y}h{width}M{x} {top}v{height}"/>',
            f'<text class="flow-mark" x="{x}" y="{top + height + 16}">{flow}</text>',
            f'<text class="distance-mark" x="{left - 6}" y="{y + 4}">{length}</text>',
        ]
    flow_title = escaped(heading("Flow", report.flow_unit))
    distance_title = escaped(heading("Distance", report.data.unit))
    dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in zip(xs, ys, strict=True))
    upright = f"translate(11 {top + height / 2}) rotate(-90)"
    parts += [
        f'<text class="title" x="{left + width / 2}" y="{top + height + 36}">{flow_title}</text>',
        f'<text class="title" transform="{upright}">{distance_title}</text>',
        f'<path class="dots" d="{dots}"/>',
        '<path class="dots pointed" d=""/>',
    ]
    parts += (
        f'<g class="costly" transform="translate({xs[k]:.1f} {ys[k]:.1f})">'
        f'<circle r="8"/><text y="4">{rank}</text></g>'
        for rank, k in enumerate(costliest, 1)
    )
    between = " → " if report.scene.is_directed else " – "
    listed = (
        f"{names[sources[k]]}{between}{names[targets[k]]}: {number_text(flows[k].item())} × "
        + with_unit(number_text(distances[k].item()), report.data.unit)
        for k in costliest
    )
    return (
        '<section class="chart"><h3>Distance against flow</h3><svg role="img" '
        f'aria-label="A dot for each flow" viewBox="0 0 {left + width + 24} {top + height + 44}">'
        f"{''.join(parts)}</svg>"
        f"<p>Heavy flows that still travel far are at the top right. These cost the most:</p>"
        f"<ol>{items(listed)}</ol></section>\n"
    )
