"""A report in one HTML file that loads nothing. It is whole without its script."""

from __future__ import annotations

import functools
import re
from importlib import resources

from ...basics.checks import Layout
from ...model.data import tolerated_notes
from ..data import LISTED_FLOWS, ReportData
from ..export.documents import plan_text
from ..framing import Frame, frame_of
from . import markup
from .chart import chart
from .editor import editor
from .floor import floor
from .markup import escaped


@functools.cache
def _source(name: str) -> str:
    return (resources.files(__package__) / "web" / name).read_text("utf-8")


def _script() -> str:
    """The modules as one, each after those that it imports."""
    imports, done = re.compile(r'^import [^;]*"\./(\w+\.js)";\n', re.MULTILINE), dict[str, str]()

    def add(name: str) -> None:
        for other in imports.findall(_source(name)):
            add(other)
        done.setdefault(name, re.sub(r"(?m)^export ", "", imports.sub("", _source(name))))

    add("main.js")
    # The types are for the checker alone.
    return re.sub(r"(?ms)^ */\*\*.*?\*/\n", "", "".join(done.values()))


def document(plans: list[ReportData]) -> str:
    best, title = plans[0], escaped(plans[0].title)
    frame = frame_of(best, [plan.layout for plan in plans])
    tables = [best.moves(), best.heaviest_flows(LISTED_FLOWS), best.locations()]
    parts = [
        _summary(best, frame, best.panels()),
        _beside(chart(best), *(markup.table(x) for x in tables if x.rows)),
    ]
    for number, plan in enumerate(plans[1:], 2):
        parts += [f"<h2>Layout {number}</h2>", _summary(plan, frame, plan.panels()[-1:])]
        parts.append(
            _beside(*(markup.table(x) for x in (plan.moves(), plan.locations()) if x.rows))
        )
    live, terms, why_not = editor(plans, frame)
    notes = [
        "Cost is flow × distance, added over all flows.",
        *filter(None, [why_not]),
        *best.scene.notes(),
        *tolerated_notes(best.data),
    ]
    script = (
        markup.embedded("terms", terms) + f'<script type="module">\n{_script()}</script>\n'
        if live
        else ""
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{_source('report.css')}{_source('editor.css')}</style></head>\n"
        f'<body class="rotlinks"><h1>{title}</h1>\n{live}'
        f'<div class="whole">{"".join(parts)}</div>\n'
        f'<h3>Notes</h3><ul class="notes">{markup.items(notes)}</ul>\n'
        f'<script type="application/json" id="layout">{plan_text(plans)}</script>\n'
        f"{script}</body></html>\n"
    )


def fragment(plan: ReportData) -> str:
    """The figures and the plans, for a notebook."""
    summary = _summary(plan, frame_of(plan), plan.panels())
    return f'<style>{_source("report.css")}</style><div class="rotlinks">{summary}</div>'


def _summary(plan: ReportData, frame: Frame, panels: list[tuple[str, Layout]]) -> str:
    floors = (
        f'<section class="panel"><h3>{escaped(title)}</h3>{floor(plan, frame, layout)}</section>'
        for title, layout in panels
    )
    faults = markup.items(plan.violations[:LISTED_FLOWS])
    inches = frame.unit * frame.extent
    return (
        markup.figures(plan.figures(), plan.headline.travel_unit)
        + f"<p>{escaped(plan.remark())}</p>"
        + f'<ul class="faults">{faults}</ul>' * bool(faults)
        + ("".join(floors) if inches[0] > 2 * inches[1] else _beside(*floors))
    )


def _beside(*sections: str) -> str:
    return f'<div class="beside">{"".join(sections)}</div>'
