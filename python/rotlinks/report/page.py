"""A self-contained HTML report. Every name passes through `_escaped`."""

from __future__ import annotations

import html
import json

from ..basics.checks import Layout
from . import data, picture
from .figures import rendered
from .plan import Listing, Plan, number_text, printable

_LISTED_FLOWS = 25
_STYLE = """
.rotlinks { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff; }
.rotlinks h1 { font-size: 1.7em; margin: .4em 0; }
.rotlinks h2 { font-size: 1.15em; margin: 1.1em 0 .4em; }
.rotlinks .row { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: flex-start; }
.rotlinks dl { margin: .6em 0; }
.rotlinks dt, .rotlinks li { color: #555; }
.rotlinks dd { margin: 0; font-size: 1.5em; font-weight: 600; }
.rotlinks figure { margin: 0; max-width: 100%; overflow-x: auto; }
.rotlinks svg { width: 100%; height: auto; }
.rotlinks table { border-collapse: collapse; }
.rotlinks th, .rotlinks td { padding: .2em .7em; border-bottom: 1px solid #ddd; text-align: left; }
.rotlinks td { max-width: 20em; overflow-wrap: break-word; }
.rotlinks .number { text-align: right; font-variant-numeric: tabular-nums; }
.rotlinks figure { break-inside: avoid; }
@media print { .rotlinks svg { min-width: 0 !important; } }
"""


def document(plans: list[Plan]) -> str:
    best = plans[0]
    sections = ["<h1>Floor plan</h1>", _summary(best, picture.panels(best))]
    sections.append(_tables([best.moves(), best.heaviest_flows(_LISTED_FLOWS), best.locations()]))
    for number, plan in enumerate(plans[1:], 2):
        sections += [f"<h1>Layout {number}</h1>", _summary(plan, picture.panels(plan)[-1:])]
        sections.append(_tables([plan.moves(), plan.locations()]))
    notes = ["Cost is flow × distance, added over all flows.", *data.input_notes(best)]
    notes[:0] = best.violations[:_LISTED_FLOWS]
    sections.append(f"<h2>Notes</h2><ul>{''.join(f'<li>{_escaped(x)}</li>' for x in notes)}</ul>")
    # With < escaped, no name can end the script element.
    embedded = json.dumps(data.as_dict(plans)).replace("<", "\\u003c")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>Floor plan</title><style>body {{ margin: 1.5em; }}{_STYLE}</style></head>\n"
        f'<body class="rotlinks">\n{"".join(sections)}\n'
        f'<script type="application/json" id="layout">{embedded}</script>\n</body></html>\n'
    )


def fragment(plan: Plan) -> str:
    """The figures and the plans, for a notebook."""
    return (
        f'<style>{_STYLE}</style><div class="rotlinks">{_summary(plan, picture.panels(plan))}</div>'
    )


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _summary(plan: Plan, panels: list[tuple[str, Layout]]) -> str:
    figures = "".join(f"<dl><dt>{name}</dt><dd>{text}</dd></dl>" for name, text in plan.figures())
    pictures = "".join(_picture(plan, panel) for panel in panels)
    return (
        f'<div class="row">{figures}</div><p>{plan.remark()}</p><div class="row">{pictures}</div>'
    )


def _picture(plan: Plan, panel: tuple[str, Layout]) -> str:
    figure = picture.draw(plan, [panel])
    svg = rendered(figure, ".svg").decode()
    pixels = round(96 * figure.get_figwidth())
    # A plan may shrink to fit beside its partner, but not so far that its labels blur.
    least = round(0.68 * pixels)
    svg = svg[svg.index("<svg") :].replace(
        "<svg", f'<svg role="img" style="min-width:{least}px"', 1
    )
    return f'<figure style="flex:1 1 {least}px;max-width:min(100%,{pixels}px)">{svg}</figure>\n'


def _tables(listings: list[Listing]) -> str:
    return f'<div class="row">{"".join(_table(x) for x in listings if x.rows)}</div>'


def _table(listing: Listing) -> str:
    classes = ["" if isinstance(sample, str) else ' class="number"' for sample in listing.rows[0]]

    def line(tag: str, values: tuple[object, ...]) -> str:
        texts = (number_text(x) if isinstance(x, int | float) else _escaped(str(x)) for x in values)
        cells = (f"<{tag}{kind}>{text}</{tag}>" for kind, text in zip(classes, texts, strict=True))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = line("th", listing.header) + "".join(line("td", row) for row in listing.rows)
    return f"<section><h2>{listing.title}</h2><table>\n{body}</table></section>\n"
