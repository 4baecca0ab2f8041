"""Numbers and names as people read them. `web/wording.js` does the same in the page."""

from __future__ import annotations

import re

from ..basics.units import PRICED
from ..basics.words import meanings
from ..model.data import ProblemData
from ..model.flows import Flows

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_CONCESSIONS = 10


def printable(text: str) -> str:
    """Control characters would act on a terminal, and are not allowed in XML."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def side_text(side: float) -> str:
    """Short, for a label."""
    return f"{side:,.0f}" if side >= 100 else f"{side:.3g}"


def travel_unit(flows: Flows, length_unit: str) -> str:
    """Of flow × distance. A trip times a length is a length, so trips per week give m per week."""
    flow_unit = flows.unit
    if not length_unit or flow_unit == PRICED:
        return ""
    amount, period = re.fullmatch(r"(.*?)((?: \w+ |/)\w+)?", flow_unit).groups("")  # type: ignore[union-attr]
    is_trips = "trips" in meanings(amount)
    return length_unit + period if is_trips else f"{length_unit} × {flow_unit or 'flow'}"


def tolerated_notes(data: ProblemData) -> list[str]:
    """Where today's layout is not as a new one must be, and may stay so."""
    found = data.tolerated()
    notes = [f"Today, {text}. That forces no move." for text in found[:_MOST_CONCESSIONS]]
    rest = len(found) - len(notes)
    return notes + [f"Today's layout has {rest:,} more of these."] * (rest > 0)
