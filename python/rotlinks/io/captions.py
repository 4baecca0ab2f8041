"""Finds the title of a table that has been read, and the unit of its numbers, for the reports."""

import re
from itertools import product
from typing import Any

from ..basics.units import PRICED, unit_named
from ..basics.words import meanings, whole_meanings
from .lists import unit_in
from .read_log import ReadLog
from .readings import Reading
from .sheets import TEXT

_LONGEST_TITLE = 120
_AMOUNTS = frozenset({"trips", "quantity", "weight", "carrier"})
_AXIS_LABELS = frozenset({"from", "to", "from_to"})
_PERIOD = re.compile(r"(?i)(?:\b(?:per|pro|je|par|por|na|al)\b|/)\s*([^\W\d_]+)")
#: Matches a file path. Exports often print theirs, which must not end up in a report.
_PATH = re.compile(r"(?i)\b[a-z]:[\\/]|\\\\\w|\bfile:/|(?<![\w/)])~?/[^\s/]+/[^\s/]")
#: Matches the heading in a column's description, such as "column C ('Trips')".
_HEADING = re.compile(r"\('(.*)'\)$")


def title_of(reading: Reading[Any], entries: dict[str, Any] | None) -> str:
    """The title among JSON's `entries`, or the topmost visible text above a table; never a path."""
    if entries is not None:
        title = entries.get("title")
        return title[:_LONGEST_TITLE] if isinstance(title, str) and not _PATH.search(title) else ""
    table, area = reading.block.table, reading.area
    rows = range(max(0, area.top - 4), min(area.top + 4, len(table.codes)))
    for cell in product(rows, range(max(0, area.left - 2), area.right + 1)[:50]):
        text = table.text(*cell)
        is_title = table.kind(*cell) == TEXT and text in reading.titles and not _PATH.search(text)
        is_hidden = any(cell[axis] in span for axis in (0, 1) for span in table.hidden[axis])
        if is_title and not is_hidden and not whole_meanings(text) & _AXIS_LABELS:
            title = " ".join(text.strip("#: ").split())
            return title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"
    return ""


def flow_unit(log: ReadLog, is_priced: bool) -> str:
    """The flows' unit, such as "pallets per week"; `PRICED` if they include a unit cost."""
    roles = [role for _, role in log.roles]
    if is_priced or any("cost" in role for role in roles):
        return PRICED
    amounts = [place for place, role in log.roles if role in ("flow", "volume")]
    if len(amounts) > 1 or any("batch" in role for role in roles):
        return ""
    headings = (found[1] for place in amounts if (found := _HEADING.search(place)))
    units = map(_amount_in, [*headings, log.title])
    return next(filter(None, units), "")


def _amount_in(text: str) -> str:
    """Picks a unit like "pallets per week" out of a text like "Flows (Pallets/week)"."""
    for found in _PERIOD.finditer(text):
        words = re.findall(r"[^\W\d_]+", re.split(r"[:(\[,;–-]", text[: found.start()])[-1])[-2:]
        while words and not (meanings(words[0]) & _AMOUNTS or words[0] in ("kg", "t")):
            words.pop(0)
        if words and "period" in meanings(found[1]):
            amount = " ".join(words)
            if found[0].lower().startswith(("per", "/")) and found[1].islower():
                return f"{amount.lower()} per {found[1]}"
            return f"{amount} {found[0]}".replace(" /", "/")
    return ""


def floor_unit(log: ReadLog) -> str:
    """The unit that a floor's headings or title name, as in "Way (m)" or "Distances in feet"."""
    headings = [found[1] for place, _ in log.roles if (found := _HEADING.search(place))]
    return unit_named(next(filter(None, map(unit_in, [*headings, log.title])), ""))
