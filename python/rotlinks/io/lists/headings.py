"""Works out what a column's heading says: its meanings, and its unit of length or area."""

from __future__ import annotations

import re
from functools import lru_cache

from ...basics.units import unit_symbol
from ...basics.words import meanings, outside_brackets, tokens

SIDES = frozenset({"width", "length", "depth", "height"})
AMOUNTS = frozenset({"trips", "quantity", "weight"})
#: The meanings that say what a column's numbers measure.
FIGURES = AMOUNTS | {"price", "cost", "distance", "time", "batch", "area", "size", "statistic"}
FIGURES |= {"period", "total"}
#: Within brackets only these count, unless the rest of the heading says nothing.
_QUALIFIERS = {"per", "total", "least", "most", "needed", "today", "layout", "centre", "x", "y"}
_UNITS = {"distance": "km", "time": "s|h|min|sec", "cost": "[$€£¥]|zł|元", "weight": "t"}
_DATE = re.compile(r"20\d\d([-/.]\d\d?){0,2}|(\d\d?[-/.]){1,2}20\d\d|\d\d?\.\d\d?\.")
_LAST_WORDS = re.compile(r"(?:(?:sq|square)[. _]*)?[^\W\d_]+(?:\^?2|[²˛])?\.?$|㎡", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[（]\s*(?:in +)?([^()\[\]（）]*)")


def unit_in(heading: str) -> str:
    """The unit in a heading like "Width (mm)", "width_mm" or "Area in sq ft", which is "ft²"."""
    last = _LAST_WORDS.search(heading.strip())
    # A heading that is a single letter, such as M, is a name and not a unit.
    ending = last[0] if last and (len(heading) > 1 or not heading.isascii()) else ""
    candidates = [*_BRACKETED.findall(heading), *heading.split(",")[1:][-1:], ending]
    return next(filter(None, map(unit_symbol, candidates)), "")


@lru_cache(maxsize=4096)
def heading_meanings(heading: str, cell_unit: str = "") -> frozenset[str]:
    """The meanings of a heading's words, with those that follow from them taken together.

    `cell_unit` is the unit that the cells below it have, as in "40 kg".
    """
    if _DATE.fullmatch(heading):
        return frozenset({"period"})
    plain = outside_brackets(heading).strip()
    found, unit = set(meanings(plain)), unit_symbol(cell_unit) or unit_in(heading)
    if unit_in(plain):
        found |= meanings(re.sub(r"[_ ]+[^\W_]+$", "", plain))
    found |= meanings(heading) & _QUALIFIERS if found & FIGURES else meanings(heading)
    if "identifier" in found and not found & {"size", "quantity", "per"}:
        found -= {"batch", "cost"}  # "Lot no." and "Cost centre" are codes.
    found |= _meanings_of_rate(heading, found) | ({"period"} if "calendar" in found else set())
    if unit.endswith("²") and not found & (SIDES | {"rate"}):
        found.add("area")
    if "%" in heading and not found & AMOUNTS:
        found.add("statistic")
    if "price" not in found and re.match(r"\s*[$€£¥]", heading):
        found.add("cost")
    if not found & FIGURES:
        # Exports name their units as in travel_s.
        stated = [cell_unit, *_BRACKETED.findall(heading), *heading.split("_")[1:][-1:]]
        found |= {k for k, x in _UNITS.items() if any(re.fullmatch(x, text) for text in stated)}
        found |= {"distance"} if unit else meanings(cell_unit) & AMOUNTS
    # In "Size W" and "Size Y", the last letter says which side it is.
    letter = meanings("".join(tokens(plain)[-1:]))
    if found & {"size", "area"} and not unit.endswith("²") and letter & (SIDES | {"x", "y"}):
        side = {"width"} if "x" in letter else {"depth"} if "y" in letter else letter & SIDES
        found = found - SIDES - {"x", "y", "area"} | side
    return frozenset(found | {"size"} if found & SIDES else found)


def _meanings_of_rate(heading: str, found: set[str]) -> set[str]:
    """What follows from a "per" or a slash.

    "Crates/week" is a quantity and "Pieces per pallet" a batch size. "Weight per piece" and "Cost
    per metre" are a "rate".
    """
    words = tokens(heading.replace("/", " per ").replace("每", " 每 "))
    at = next((k for k, word in enumerate(words) if "per" in meanings(word)), None)
    if at is None:
        return {"rate"} if "unit" in found and found & {"weight", "cost"} else set()
    per = meanings(" ".join(words[at + 1 :]))
    if "period" in per:
        return set() if found & (FIGURES - {"period"}) else {"quantity"}
    if "carrier" in per and not found & {"cost", "price", "distance", "time", "area"}:
        return {"batch", "per"}
    is_rate = found & {"cost", "price"} or per & {"part", "unit", "quantity"} or "$" in heading
    return {"rate", "per"} if is_rate else {"per"}
