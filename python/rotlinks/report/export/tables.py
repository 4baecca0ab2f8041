"""Plans as JSON and CSV. Each reads back through `read_layout`."""

from __future__ import annotations

import csv
import io
from typing import Any

from ...basics.native import __version__
from ...io.layout_lists import FORMULA_START
from ...model.problem import codec_of
from ..data import Listing, ReportData, place_columns


def as_dict(plans: list[ReportData]) -> dict[str, Any]:
    """The first plan, with any others under "alternatives"."""
    best = plans[0]
    document = {"format": _format(best), "version": __version__, **_entry(best)}
    if best.is_measured:
        document |= {"unit": best.unit, **codec_of(best.problem).floor_summary(best.layout)}
        document["violations"] = best.violations
    if best.data.current is not None:
        document["current_violations"] = best.current_violations
    if result := best.result:
        document |= {"seed": result.seed, "runs": len(result.costs), "seconds": result.seconds}
        document |= {"stop_reason": result.stop_reason, "lower_bound": result.lower_bound}
    if len(plans) > 1:
        document["alternatives"] = [_entry(plan) for plan in plans[1:]]
    return document


def _format(plan: ReportData) -> str:
    return codec_of(plan.problem).layout_format(plan.layout)


def _entry(plan: ReportData) -> dict[str, Any]:
    entry: dict[str, Any] = {"cost": plan.cost, "layout": plan.places}
    if plan.traffic.keeps_apart:
        entry["travel"] = plan.headline.travel[-1].amount
        entry["keep_apart_score"] = plan.headline.scores[-1].amount
    if plan.cost_before is not None and plan.data.current is not None:
        entry |= {"cost_before": plan.cost_before, "saving": plan.cost_before - plan.cost}
        before, names = (
            plan.data.places(plan.data.current),
            [x[0] for x in plan.moves().rows],
        )
        moves = [{"facility": x, "from": before[x], "to": plan.places[x]} for x in names]
        entry |= {"move_cost": plan.move_cost, "moves": moves}
    return entry


def stays_text(text: str) -> str:
    """For a CSV cell, which a spreadsheet might take for a formula."""
    return "'" + text if text.startswith(FORMULA_START) else text


def csv_text(rows: list[Any]) -> str:
    buffer = io.StringIO()
    safe = ([stays_text(x) if isinstance(x, str) else x for x in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(safe)
    return buffer.getvalue()


def csv_file(rows: list[Any]) -> bytes:
    """Excel needs the byte-order mark to see anything but ASCII as UTF-8."""
    text = csv_text(rows)
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def layout_list(plans: list[ReportData]) -> Listing:
    best = plans[0]
    columns = {"Location": best.layout}
    if best.data.current is not None:
        columns["Before"] = best.data.current
    columns |= {f"Layout {number}": plan.layout for number, plan in enumerate(plans[1:], 2)}
    named = [best.data.places(layout) for layout in columns.values()]
    stated = _format(best)
    rows = [
        (name, *(x for places in named for x in place_columns(places[name])), stated)
        for name in named[0]
    ]
    headings = [x for prefix in ["", *list(columns)[1:]] for x in best.headings(prefix)]
    return Listing("Layout", ("Facility", *headings, "Format"), rows)


def as_csv(plans: list[ReportData]) -> bytes:
    layouts = layout_list(plans)
    return csv_file([layouts.header, *layouts.rows])
