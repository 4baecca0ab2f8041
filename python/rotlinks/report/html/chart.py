"""The chart of distance against flow. `web/chart.js` redraws the same elements."""

from __future__ import annotations

import numpy as np

from ...basics.units import number_text, round_length, with_unit
from ..data import ReportData
from .markup import escaped, items

#: The plot's left, top, width and height, in the picture's units.
PLOT = 62, 14, 340, 220
_DOTS, _NAMED, _STEPS = 1000, 5, 4


def _top(most: float) -> float:
    """The end of an axis, which its steps divide into round numbers."""
    step = round_length(most / _STEPS or 1)
    return _STEPS * next(x * step for x in (1, 1.5, 2, 2.5, 3) if _STEPS * x * step >= most)


def chart(plan: ReportData) -> str:
    """Empty if nothing flows."""
    sources, targets, flows = plan.traffic.ranked
    sources, targets, flows = (x[flows > 0][:_DOTS] for x in (sources, targets, flows))
    if not len(flows):
        return ""
    ways = plan.data.distances(plan.layout, sources, targets).astype(np.float64)
    (left, top, width, height), names = PLOT, plan.problem.flows.names
    most_flow, most_way = _top(float(flows[0])), _top(max(ways.max(), 0))
    xs, ys = left + width * (flows / most_flow), top + height * (1 - ways.clip(0) / most_way)
    dearest = np.argsort(-ways * flows, kind="stable")[:_NAMED].tolist()
    parts = []
    for step in range(_STEPS + 1):
        x, y = left + width * step / _STEPS, top + height * (1 - step / _STEPS)
        flow, way = (number_text(most * step / _STEPS) for most in (most_flow, most_way))
        parts += [
            f'<path class="grid" d="M{left} {y}h{width}M{x} {top}v{height}"/>',
            f'<text class="flow-mark" x="{x}" y="{top + height + 16}">{flow}</text>',
            f'<text class="way-mark" x="{left - 6}" y="{y + 4}">{way}</text>',
        ]
    flow_title, way_title = (
        escaped(plan.heading(*x)) for x in (("Flow", plan.flow_unit), ("Distance", plan.unit))
    )
    dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in zip(xs, ys, strict=True))
    upright = f"translate(11 {top + height / 2}) rotate(-90)"
    parts += [
        f'<text class="title" x="{left + width / 2}" y="{top + height + 36}">{flow_title}</text>',
        f'<text class="title" transform="{upright}">{way_title}</text>',
        f'<path class="dots" d="{dots}"/>',
        '<path class="dots pointed" d=""/>',
    ]
    parts += (
        f'<g class="dear" transform="translate({xs[k]:.1f} {ys[k]:.1f})">'
        f'<circle r="8"/><text y="4">{rank}</text></g>'
        for rank, k in enumerate(dearest, 1)
    )
    between = " – " if plan.has_links else " → "
    listed = (
        f"{names[sources[k]]}{between}{names[targets[k]]}: {number_text(flows[k].item())} × "
        + with_unit(number_text(ways[k].item()), plan.unit)
        for k in dearest
    )
    return (
        '<section class="chart"><h3>Distance against flow</h3><svg role="img" '
        f'aria-label="A dot for each flow" viewBox="0 0 {left + width + 24} {top + height + 44}">'
        f"{''.join(parts)}</svg>"
        f"<p>Heavy flows that still travel far are at the top right. These cost the most:</p>"
        f"<ol>{items(listed)}</ol></section>\n"
    )
