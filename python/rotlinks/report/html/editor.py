"""The markup of the page's editor, and the data that its script reads."""

from __future__ import annotations

import json
from typing import Any

from ...basics import limits
from ...model.problem import codec_of
from ...model.scene import View
from ..data import ReportData
from ..headline import key_figures
from ..lines import curve_count, greatest_widths
from ..tables import flows_table, moves_table, places_table
from . import markup
from .chart import PLOT, chart
from .floor import PIXELS_PER_INCH, floor

#: The page's table of flows has so many rows.
LISTED_FLOWS = 25
READ_ONLY = (
    f"This report is read-only. One can be edited with up to {limits.EDITED_FACILITIES} "
    f"facilities, {limits.EDITED_NUMBERS:,} flows and other numbers, and costs below 2⁵³."
)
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


def editor(reports: list[ReportData], view: View) -> str:
    """The editor's markup and data; empty if this problem cannot be edited."""
    best = reports[0]
    spare = limits.EDITED_NUMBERS - len(best.flows.amounts)
    is_small = len(best.names) <= limits.EDITED_FACILITIES and spare >= 0
    if not is_small or (problem := best.scene.to_json(spare)) is None:
        return ""
    # The script writes the rows. These samples only tell columns of text from those of numbers.
    tables = markup.table(moves_table(best)._replace(rows=[["", "", "", 0]]), "moves")
    tables += markup.table(flows_table(best, 0)._replace(rows=[["", "", 0, 0, 0, 0]]), "flows")
    tables += markup.table(places_table(best), "places")
    values = {"problem": problem, **_page_data(reports, view)}
    # With < escaped, no name can end the script element.
    text = json.dumps(values, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'<div class="editor" hidden>{markup.figures(key_figures(best), best.travel_unit)}{_TOOLS}'
        f'{floor(best, view, best.layout)}<ul class="faults"></ul><p class="remark"></p>{_AGAIN}'
        f'<div class="beside">{chart(best)}{tables}</div></div>\n'
        f'<script type="application/json" id="page-data">{text}</script>\n'
    )


def _page_data(reports: list[ReportData], view: View) -> dict[str, Any]:
    """`PageData` in `web/types.d.ts` describes these values."""
    best, data = reports[0], reports[0].data
    titles = [f"Layout {k + 1}" for k in range(len(reports))]
    if len(reports) == 1:
        titles = ["Layout" if data.current is None else "After"]
    curve_width, traffic_width = greatest_widths(best, view)
    return {
        "names": best.names,
        "flows": [column.tolist() for column in best.flows],
        "isDirected": best.scene.is_directed,
        "tabs": [
            {"title": title, "layout": data.to_json(report.layout), "remark": report.remark()}
            for title, report in zip(titles, reports, strict=True)
        ],
        "current": None if data.current is None else data.to_json(data.current),
        "moveCosts": None if data.move_costs is None else data.move_costs.tolist(),
        "fixed": sorted(data.pinned()),
        "units": {"length": data.unit, "flow": best.flow_unit, "travel": best.travel_unit},
        "layoutFormat": codec_of(best.problem).format,
        "listedFlows": LISTED_FLOWS,
        "view": {
            "low": view.low.tolist(),
            "extent": view.extent.tolist(),
            "scale": (PIXELS_PER_INCH * view.scale).tolist(),
            "boxWidth": PIXELS_PER_INCH * view.box_inches,
            "arch": PIXELS_PER_INCH * view.arch,
            "gap": view.gap,
            "curveWidth": PIXELS_PER_INCH * curve_width,
            "trafficWidth": PIXELS_PER_INCH * traffic_width,
            "curveCount": curve_count(best),
            "plot": PLOT,
        },
    }
