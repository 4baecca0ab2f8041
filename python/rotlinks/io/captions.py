"""What a file calls its table, and the unit of its numbers, for the reports."""

from __future__ import annotations

import re
from typing import Any

from ..basics.units import PRICED, unit_named
from ..basics.words import meanings, whole_meanings
from .read_log import ReadLog
from .readings import Reading
from .sheets.values import TEXT

_LONGEST_TITLE = 120
_AMOUNTS = frozenset({"trips", "quantity", "weight", "carrier"})
_PERIOD = re.compile(r"(?i)(?:\b(?:per|pro|je|par|por|na|al)\b|/)\s*([^\W\d_]+)")
#: Exports and print headers often say where their file is.
_PATH = re.compile(r"(?i)\b[a-z]:[\\/]|\\\\\w|\bfile:/|(?<![\w/)])~?/[^\s/]+/[^\s/]")
_HEADING = re.compile(r"\('(.*)'\)$")


def title_of(reading: Reading[Any]) -> str:
    """The topmost text above the table that is in sight, and is no axis's label and no path."""
    table, area = reading.block.table, reading.area
    rows, columns = (
        range(max(0, area.top - 4), min(area.top + 4, len(table.codes))),
        range(area.right + 1),
    )
    cells = ((r, c) for r in rows for c in columns[max(0, area.left - 2) :][:50])
    texts = (
        table.text(*cell)
        for cell in cells
        if table.kind(*cell) == TEXT and not table.is_hidden(*cell)
    )
    titles = (
        x
        for x in texts
        if x in reading.titles
        and not _PATH.search(x)
        and not whole_meanings(x) & {"from", "to", "from_to"}
    )
    title = " ".join(next(titles, "").strip("#: ").split())
    return title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"


def title_of_json(title: str) -> str:
    return "" if _PATH.search(title) else title


def flow_unit(log: ReadLog, is_priced: bool) -> str:
    """The unit is like "pallets per week". It is `PRICED` if they are no plain amounts."""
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
    """The one or two words for an amount that stand before a period, with that period."""
    for found in _PERIOD.finditer(text):
        words = re.findall(r"[^\W\d_]+", re.split(r"[:(\[,;–-]", text[: found.start()])[-1])[-2:]
        while words and not (meanings(words[0]) & _AMOUNTS or words[0] in ("kg", "t")):
            words.pop(0)
        if words and "period" in meanings(found[1]):
            amount = " ".join(words)
            is_english = found[0].lower().startswith(("per", "/")) and found[1].islower()
            joint = "per " if is_english else found[0][: found.start(1) - found.start()]
            return f"{amount.lower() if is_english else amount} {joint}{found[1]}".replace(
                " /", "/"
            )
    return ""


def floor_unit(log: ReadLog) -> str:
    """The unit that its headings or its title name, as in X (m) or "Distances in feet"."""
    texts = [
        *(found[1] for place, _ in log.roles if (found := _HEADING.search(place))),
        log.title,
    ]
    said = (
        x
        for text in texts
        for x in re.findall(r"(?:[(\[]|\bin |_)\s*([^\W\d_]+)\s*(?:[)\]]|$)", text)
    )
    units = set(map(unit_named, said)) - {""}
    return units.pop() if len(units) == 1 else ""
