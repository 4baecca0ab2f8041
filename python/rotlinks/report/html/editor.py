"""The part of the page that its script brings to life, and all that the script is told."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...basics import limits
from ...model.formats import SPACED_ROW_FORMAT
from ...model.problem import codec_of
from ..data import LISTED_FLOWS, Listing, ReportData
from ..framing import CELL_GAP, Frame
from ..lines import usual_count, widths
from . import markup
from .chart import PLOT, chart
from .floor import PIXELS, floor

_TOOLS = """
<div class="tools">
<div class="tabs" role="group" aria-label="Layout shown"></div>
<div role="group" aria-label="Edit">
<button type="button" name="undo" title="Ctrl+Z">Undo</button>
<button type="button" name="reset">Reset</button>
<button type="button" name="pin" title="P">Pin</button>
<button type="button" name="turn" title="T">Turn</button>
<button type="button" name="download">Download</button></div>
<div role="group" aria-label="Zoom">
<button type="button" name="out" aria-label="Zoom out">−</button>
<button type="button" name="in" aria-label="Zoom in">+</button>
<button type="button" name="fit">Fit</button></div>
<label>Hide light flows <input type="range" name="hidden" min="0"></label>
</div>
<p class="status" role="status"></p>
"""
_AGAIN = """
<section class="again"><h3>Solve again with these pins</h3><p></p><pre></pre>
<button type="button" name="copy">Copy</button></section>
"""


def editor(plans: list[ReportData], frame: Frame) -> tuple[str, dict[str, Any], str]:
    """The markup and the script's terms; or neither, and why the page is read-only."""
    best = plans[0]
    spare = limits.EDITED_NUMBERS - len(best.traffic.ranked[0])
    is_small = len(best.places) <= limits.EDITED_FACILITIES and spare >= 0
    if (problem := best.scene.portable(spare) if is_small else None) is None:
        return (
            "",
            {},
            (
                "This report is read-only. One can be edited with up to "
                f"{limits.EDITED_FACILITIES} facilities, {limits.EDITED_NUMBERS:,} flows and other "
                "numbers, and costs below 2⁵³."
            ),
        )
    empty = {"moves": (best.moves(), 3), "flows": (best.heaviest_flows(0), 2)}
    tables = [markup.table(x._replace(rows=[]), texts, name) for name, (x, texts) in empty.items()]
    places: Listing = best.locations()
    tables.append(markup.table(places._replace(rows=places.rows[:1]), name="places"))
    figures = markup.figures(best.figures(), best.headline.travel_unit)
    live = (
        f'<div class="editor" hidden>{figures}{_TOOLS}'
        f'{floor(best, frame, best.layout)}<ul class="faults"></ul><p class="remark"></p>{_AGAIN}'
        f'<div class="beside">{chart(best)}{"".join(tables)}</div></div>\n'
    )
    return live, {"problem": problem, **_terms(plans, frame)}, ""


def _terms(plans: list[ReportData], frame: Frame) -> dict[str, Any]:
    """As `Terms` in `web/types.d.ts`."""
    best, data = plans[0], plans[0].data
    first = "Layout 1" if len(plans) > 1 else "After" if data.current is not None else "Layout"
    tabs = [
        {
            "title": f"Layout {k}" if k > 1 else first,
            "layout": data.to_json(x.layout),
            "remark": x.remark(),
        }
        for k, x in enumerate(plans, 1)
    ]
    boldest, widest = widths(best, frame)
    costs = data.move_costs
    return {
        "names": best.problem.flows.names,
        "flows": [column.tolist() for column in best.traffic.ranked],
        "hasLinks": best.has_links,
        "tabs": tabs,
        "current": None if data.current is None else data.to_json(data.current),
        "moveCosts": None if costs is None else costs.astype(np.float64).tolist(),
        "bound": sorted(data.pinned()),
        "units": {"length": best.unit, "flow": best.flow_unit, "travel": best.headline.travel_unit},
        "formats": {"plain": codec_of(best.problem).format, "withGaps": SPACED_ROW_FORMAT},
        "listedFlows": LISTED_FLOWS,
        "view": {
            "low": frame.low.tolist(),
            "extent": frame.extent.tolist(),
            "scale": (PIXELS * frame.unit).tolist(),
            "side": PIXELS * frame.side,
            "arch": PIXELS * frame.arch,
            "gap": CELL_GAP * (not best.is_measured),
            "boldest": PIXELS * boldest,
            "widest": PIXELS * widest,
            "curves": usual_count(best),
            "plot": PLOT,
        },
    }
