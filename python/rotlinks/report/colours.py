"""The colours of pictures and sheets, and their key. `html/web/report.css` has them too."""

from __future__ import annotations

from ..model.scene import View
from .data import ReportData

#: The fill of a facility by its role, and that of a free slot.
FILLS = {"stays": "#dce9f5", "moves": "#ffe0a8", "fixed": "#c9e5cf", "free": "#ffffff"}
INK, FAINT_INK, OUTLINE = "#1c2430", "#555555", "#7d8794"
FLOW, TRAFFIC, BUSIEST, ALARM, DOOR = "#1f5fa8", "#5b8fcb", "#6a1b9a", "#c62828", "#2e7d43"


def role_key(report: ReportData) -> dict[str, str]:
    """The key's word for each role of a facility."""
    stays = "facility" if report.data.current is None else "stays"
    return {"stays": stays, "moves": "moves", "fixed": "fixed"}


def floor_key(report: ReportData, view: View) -> dict[str, str]:
    """The colours that show on the floor, by their words in the key."""
    free = {"free": FILLS["free"]} if len(report.names) < len(view.slots) else {}
    return free | {area.name: area.colour for area in view.areas if len(area.rectangles)}
