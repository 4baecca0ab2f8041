"""A report in one HTML file that loads nothing else. Only its editor needs the script."""

from __future__ import annotations

import functools
import re
from importlib import resources

from ...basics.checks import Layout
from ...model.data import tolerated_notes
from ...model.scene import View
from ..data import ReportData
from ..export.documents import plan_text
from ..headline import key_figures, panels
from ..tables import Table, flows_table, moves_table, places_table
from . import markup
from .chart import chart
from .editor import LISTED_FLOWS, READ_ONLY, editor
from .floor import floor
from .markup import escaped


@functools.cache
def _source(name: str) -> str:
    return (resources.files(__package__) / "web" / name).read_text("utf-8")


def _script() -> str:
    """Joins the script's modules into one, each after those that it imports."""
    imports, done = re.compile(r'^import [^;]*"\./(\w+\.js)";\n', re.MULTILINE), dict[str, str]()

    def add(name: str) -> None:
        for other in imports.findall(_source(name)):
            add(other)
        done.setdefault(name, re.sub(r"(?m)^export ", "", imports.sub("", _source(name))))

    add("main.js")
    # JSDoc comments are left out, to keep the page small.
    return re.sub(r"(?ms)^ */\*\*.*?\*/\n", "", "".join(done.values()))


def document(reports: list[ReportData]) -> str:
    best, title = reports[0], escaped(reports[0].title)
    view = best.shared_view([report.layout for report in reports])
    tables = moves_table(best), flows_table(best, LISTED_FLOWS), places_table(best)
    body = _summary(best, view, panels(best)) + _beside(chart(best), *tables)
    for number, report in enumerate(reports[1:], 2):
        body += f"<h2>Layout {number}</h2>{_summary(report, view, panels(report)[-1:])}"
        body += _beside("", moves_table(report), places_table(report))
    editing = editor(reports, view)
    notes = ["Cost is flow × distance, added over all flows.", *([] if editing else [READ_ONLY])]
    notes += best.scene.notes() + tolerated_notes(best.data)
    script = f'<script type="module">\n{_script()}</script>\n' if editing else ""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{_source('report.css')}{_source('editor.css')}</style></head>\n"
        f'<body class="rotlinks"><h1>{title}</h1>\n{editing}<div class="whole">{body}</div>\n'
        f'<h3>Notes</h3><ul class="notes">{markup.items(notes)}</ul>\n'
        f'<script type="application/json" id="layout">{plan_text(reports)}</script>\n'
        f"{script}</body></html>\n"
    )


def fragment(report: ReportData) -> str:
    """The key figures and the floors, for a notebook."""
    summary = _summary(report, report.shared_view(), panels(report))
    return f'<style>{_source("report.css")}</style><div class="rotlinks">{summary}</div>'


def _summary(report: ReportData, view: View, shown: list[tuple[str, Layout]]) -> str:
    floors = "".join(
        f'<section class="panel"><h3>{escaped(title)}</h3>{floor(report, view, layout)}</section>'
        for title, layout in shown
    )
    faults = markup.items(report.violations[:LISTED_FLOWS])
    width, height = view.scale * view.extent
    return (
        markup.figures(key_figures(report), report.travel_unit)
        + f"<p>{escaped(report.remark())}</p>"
        + (f'<ul class="faults">{faults}</ul>' if faults else "")
        + (floors if width > 2 * height else _beside(floors))
    )


def _beside(sections: str, *tables: Table) -> str:
    """Sets sections and tables side by side where there is room. Empty tables are left out."""
    sections += "".join(markup.table(table) for table in tables if table.rows)
    return f'<div class="beside">{sections}</div>'
