"""A layout's key figures, which `html/web/tables.js` computes too, and its pictures' titles."""

from __future__ import annotations

from ..basics.checks import Cost, Layout
from ..basics.units import number_text, with_unit
from .data import ReportData


def compared(label: str, values: list[Cost]) -> dict[str, Cost]:
    """Labels a single value, or the values before and after."""
    labels = [label] if len(values) == 1 else [f"{label} before", f"{label} after"]
    return dict(zip(labels, values, strict=True))


def _texts(label: str, values: list[Cost], unit: str = "") -> dict[str, str]:
    return {key: with_unit(number_text(x), unit) for key, x in compared(label, values).items()}


def _travel(report: ReportData) -> dict[str, str]:
    travel = report.weighted_distances(1)
    texts = _texts("Travel", travel, report.travel_unit)
    if len(travel) > 1 and travel[0] > 0:
        share = 1 - travel[1] / travel[0]
        texts["Travel after"] += f" ({abs(share):.1%} {'more' if share < 0 else 'less'})"
    return texts


def _saving(report: ReportData, unit: str) -> str:
    before, after = report.costs
    share = f" ({(before - after) / before:.1%})" if before > 0 else ""
    return with_unit(number_text(before - after), unit) + share


def key_figures(report: ReportData, *, is_brief: bool = False) -> dict[str, str]:
    """Each figure's text by its label. If brief, the travel replaces a cost that lost its unit."""
    shows_cost = not is_brief or report.cost_unit == report.travel_unit
    figures: dict[str, str] = {}
    if report.keeps_apart:
        figures = _travel(report) | _texts("Keep-apart score", report.weighted_distances(-1))
    if shows_cost:
        figures |= _texts("Cost", report.costs, report.cost_unit)
    if report.data.move_costs is not None:
        label = "Of which moving" if shows_cost else "Moving"
        figures |= _texts(label, [report.move_cost], report.travel_unit)
    if report.data.current is not None:
        if shows_cost:
            figures["Saving"] = _saving(report, report.cost_unit)
        figures["Facilities to move"] = f"{len(report.moved):,} of {len(report.names):,}"
    return figures


def cost_caption(report: ReportData, *, is_before: bool = False) -> str:
    """The figures in the title of this layout's picture, or in that of the current layout."""
    at = 0 if is_before else -1
    if report.cost_unit != report.travel_unit:
        travel, score = list(_travel(report).values())[at], report.weighted_distances(-1)[at]
        return f"travel {travel}, keep-apart score {number_text(score)}"
    text = f"cost {with_unit(number_text(report.costs[at]), report.cost_unit)}"
    return text if is_before or len(report.costs) == 1 else f"{text}, saving {_saving(report, '')}"


def panels(report: ReportData) -> list[tuple[str, Layout]]:
    """The title and the layout of each picture."""
    caption = cost_caption(report) + (" (not valid)" if report.violations else "")
    if (current := report.data.current) is None:
        return [(caption[0].upper() + caption[1:], report.layout)]
    before = cost_caption(report, is_before=True)
    return [(f"Before: {before}", current), (f"After: {caption}", report.layout)]
