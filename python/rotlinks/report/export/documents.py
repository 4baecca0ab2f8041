"""Layouts as JSON: the summary that --json prints, and the saved plan, which adds the problem."""

from __future__ import annotations

import json
import warnings
from typing import Any

from ...basics import limits
from ...basics.native import __version__
from ...model.formats import PLAN_FORMAT
from ...model.problem import codec_of
from ..data import ReportData


def summary(reports: list[ReportData]) -> dict[str, Any]:
    """The first layout with its figures. Any others are under "alternatives"."""
    best, codec = reports[0], codec_of(reports[0].problem)
    document = {"format": codec.layout_format(best.layout), "version": __version__, **_entry(best)}
    if best.has_coordinates:
        document |= {"unit": best.data.unit, **codec.floor_summary(best.layout)}
        document["violations"] = best.violations
    if best.data.current is not None:
        document["current_violations"] = best.current_violations
    if result := best.result:
        document |= {"seed": result.seed, "runs": len(result.costs), "seconds": result.seconds}
        document |= {"stop_reason": result.stop_reason, "lower_bound": result.lower_bound}
    if len(reports) > 1:
        document["alternatives"] = [_entry(report) for report in reports[1:]]
    return document


def _entry(report: ReportData) -> dict[str, Any]:
    entry: dict[str, Any] = {"cost": report.cost, "layout": report.places}
    if report.keeps_apart:
        entry["travel"] = report.weighted_distances(1)[-1]
        entry["keep_apart_score"] = report.weighted_distances(-1)[-1]
    if report.data.current is not None:
        before, after = report.data.places(report.data.current), report.places
        movers = (report.names[facility] for facility in report.moved)
        moves = [{"facility": name, "from": before[name], "to": after[name]} for name in movers]
        entry |= {"cost_before": report.costs[0], "saving": report.costs[0] - report.cost}
        entry |= {"move_cost": report.move_cost, "moves": moves}
    return entry


def plan_text(reports: list[ReportData]) -> str:
    """The saved plan, in ASCII. With < escaped, no name can end an HTML element around it."""
    document = summary(reports)
    # Each key of the problem takes one line, as indented matrices would be many times larger.
    problem = ",\n".join(
        f'    "{key}": {json.dumps(value)}'
        for key, value in codec_of(reports[0].problem).values().items()
    )
    if len(problem) > limits.SAVED_PROBLEM_BYTES:
        most = limits.SAVED_PROBLEM_BYTES >> 20
        message = f"The problem takes more than {most} MiB, so only its layouts are saved."
        warnings.warn(message, stacklevel=2)
        text = json.dumps(document, indent=2)
    else:
        document |= {"format": PLAN_FORMAT, "layout_format": document["format"]}
        head = json.dumps(document, indent=2).removesuffix("\n}")
        text = f'{head},\n  "problem": {{\n{problem}\n  }}\n}}'
    return text.replace("<", "\\u003c") + "\n"
