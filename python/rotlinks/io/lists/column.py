"""Describes one column of a list: what its heading means, and what its cells hold."""

import re
from functools import cached_property, lru_cache

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.names import column_letters, loose_key
from ...basics.units import TIMES, unit_named, unit_symbol
from ...basics.words import meanings, outside_brackets, tokens, whole_meanings
from ..sheets import BLANK, DATE, MARK, MEASURE, NUMBER, TEXT, Table, is_same_unit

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
    candidates += re.findall(r"^\w+²|^m2\b", heading)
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


#: Matches the start of a cell with two sides, such as "4 x 2.5 m" or "8' 6\" x 4'".
PAIR = re.compile(rf"\d[\d.,'\"’”\- ]*[^\W\d_]{{0,6}} ?{TIMES} ?\d")


class Column:
    """A column as seen in a sample of the list's rows. It serves to choose, and not to read."""

    def __init__(self, table: Table, index: int, heading: str, codes: Matrix) -> None:
        """`codes` has the sampled cells, with merged cells filled in."""
        self.table, self.index, self.heading, self.codes = table, index, heading, codes
        self.kinds, self.numbers = table.values.kinds[codes], table.approx(codes)
        self.is_filled: Mask = (self.kinds != BLANK) & (self.kinds != MARK)
        units = {table.values.units.get(code, "") for code in codes[:20].tolist()} - {""}
        cell_unit = units.pop() if len(units) == 1 else ""
        self.meanings = heading_meanings(heading, cell_unit)
        #: The unit of length that the cells or the heading name. It is "m" for m² too.
        self.unit = unit_named(cell_unit) or unit_named(unit_in(heading))
        #: Whether the heading says what the column's numbers measure, or that they are codes.
        self.is_understood = bool(self.meanings & (FIGURES | {"remark", "identifier"}))
        # "4 kg" and "7 kg" count as numbers. 1A, 2B and 3C do not, unless under a figure's heading.
        units = {table.values.units[code] for code in codes[self.kinds == MEASURE].tolist()}
        have_one_unit = all(is_same_unit(unit, min(units, key=len)) for unit in units)
        kinds = (NUMBER, MEASURE) if have_one_unit or self.meanings & FIGURES else (NUMBER,)
        self.is_numeric = self.share(*kinds) >= 0.5
        self.is_text = not self.is_numeric and self.share(TEXT, MEASURE, NUMBER) > 0.5
        self.may_hold_names = self.is_text or (self.is_numeric and not (self.numbers % 1).any())

    def share(self, *kinds: int) -> float:
        """The share of the filled cells that are of these kinds."""
        filled = self.kinds[self.is_filled]
        return float(np.isin(filled, kinds).mean()) if len(filled) else 0.0

    @cached_property
    def is_dated(self) -> bool:
        has_times = bool(self.texts) and all(re.search(r"\d:\d\d", x) for x in self.texts[:20])
        return self.share(DATE) > 0.5 or has_times

    @cached_property
    def has_pairs(self) -> bool:
        """Whether some cells are like "4 x 2.5 m", and most are that or like "80 m²"."""
        pairs = sum(bool(PAIR.match(text)) for text in self.texts)
        return pairs > 0 and pairs / len(self.texts) + self.share(MEASURE) >= 0.5

    @cached_property
    def has_marks(self) -> bool:
        """Whether every filled cell says yes or no, as x, 1 and ✓ do."""
        return bool(self.texts) and all(whole_meanings(x) & {"yes", "no"} for x in self.texts)

    @cached_property
    def keys(self) -> Matrix:
        """A number for each cell that is equal for equal names, and 0 for a blank."""
        return np.where(self.is_filled, self.table.values.key_ids(self.codes), 0)

    @cached_property
    def key_set(self) -> set[int]:
        """The different `keys` of the filled cells."""
        return set(self.keys.tolist()) - {0}

    @cached_property
    def is_serial(self) -> bool:
        """Whether it holds serial numbers: they count up, or are large and close together."""
        numbers = self.numbers[np.isin(self.kinds, (NUMBER, MEASURE))]
        if len(numbers) < 2 or (numbers % 1).any():
            return False
        steps, span = np.diff(numbers), float(np.ptp(numbers))
        counts_up = (steps == 1).all() and (len(numbers) > 2 or numbers[0] <= 1)
        only_rises = len(numbers) > 7 and (steps > 0).all()
        is_round = not (numbers % 50).any()
        is_narrow = numbers.min() >= 1000 and span <= max(2 * len(numbers), numbers.min() / 200)
        return bool(counts_up or only_rises or (is_narrow and not is_round))

    @cached_property
    def is_coded(self) -> bool:
        """Whether its numbers have leading zeros, as the code 0010 does."""
        return any(re.fullmatch(r"0\d+", text) for text in self.texts[:20])

    @cached_property
    def texts(self) -> list[str]:
        return [self.table.values.text(code) for code in self.codes[self.is_filled].tolist()]

    @cached_property
    def names(self) -> set[str]:
        """The `loose_key` of each filled cell."""
        return set(map(loose_key, self.texts))

    def __str__(self) -> str:
        is_row, heading = self.table.is_transposed, " ".join(self.heading.split())
        name = f"row {self.index + 1}" if is_row else f"column {column_letters(self.index)}"
        return f"{name} ('{heading[:40]}')" if heading else name
