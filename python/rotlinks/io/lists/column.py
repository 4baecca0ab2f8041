"""Describes one column of a list: the role that its heading suggests, and what its cells hold."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.names import column_letters
from ...basics.words import meanings, outside_brackets, tokens
from ..sheets.numbers import is_same_unit
from ..sheets.table import Table
from ..sheets.values import BLANK, DATE, MARK, MEASURE, NUMBER, TEXT

FLOW_ROLES = ("trips", "quantity", "weight")
#: A heading with several meanings takes the first of these roles, so "Trips per week" is trips.
ROLES = (
    *("price", "cost", "distance", "time", "batch", "area", "size", *FLOW_ROLES),
    *("statistic", "remark", "identifier", "period", "total"),
)
_BY_UNIT = {
    "distance": r"m|km|ft|yd|米",
    "time": r"s|h|min|sec",
    "area": r"m2|ft2",
    "cost": r"[$€£¥]|zł|元",
    "weight": r"t",
}
_DATE = re.compile(r"20\d\d([-/.]\d\d?){1,2}|(\d\d?[-/.]){1,2}20\d\d|\d\d?\.\d\d?\.")
_MOMENT = re.compile(r"\d:\d\d")


def role_of(heading: str) -> str:
    """The role that a heading gives its numbers, such as "trips"; empty if it gives none.

    Besides `ROLES`, it may be "unit_cost", "total_cost", or "rate" for an amount per piece.
    """
    if _DATE.fullmatch(heading):
        return "period"
    found, per = meanings(outside_brackets(heading)), _after_per(heading)
    is_rate = bool(per) and "period" not in (per or ())
    if "cost" in found or ("price" not in found and re.match(r"\s*[$€£¥]", heading)):
        if "identifier" in found:
            return "identifier"
        if found & {"total", "period"} and not is_rate:
            return "total_cost"
        return "unit_cost" if per is not None or "unit" in found else "cost"
    role = next((role for role in ROLES if role in found), "")
    if "%" in heading and role in ("", "total", "period"):
        return "statistic"
    if role == "batch" and "identifier" in found and not found & {"size", "quantity", "per"}:
        return "identifier"
    if role in ("", "size", *FLOW_ROLES) and is_rate and "carrier" in (per or ()):
        return "batch"
    is_per_piece = is_rate and bool({"part", "unit", "quantity"} & (per or frozenset()))
    if role in FLOW_ROLES and (is_per_piece or ("unit" in found and role == "weight")):
        return "rate"
    if tokens(outside_brackets(heading)) in (["rate"], ["unitcost"]):
        return "unit_cost"
    # Exports name their units as in travel_s and path_m.
    suffix = re.search(r"[a-z]_([a-z]{1,3})$", heading)
    bracketed = " ".join(re.findall(r"[(\[（]\s*([^()\[\]（）]*)", heading))
    return role or _role_of_unit(suffix[1] if suffix else "") or _role_of_unit(bracketed)


def _after_per(heading: str) -> frozenset[str] | None:
    """The meanings of what follows "per" or a slash, if there is one."""
    words = tokens(heading.replace("/", " per ").replace("每", " 每 "))
    at = next((k for k, word in enumerate(words) if "per" in meanings(word)), None)
    return None if at is None else meanings(" ".join(words[at + 1 :]))


def _role_of_unit(unit: str) -> str:
    unit = unit.strip().casefold().replace("²", "2")
    by_unit = (role for role, pattern in _BY_UNIT.items() if re.fullmatch(pattern, unit))
    return next(by_unit, "") or (role_of(unit) if unit else "")


@dataclass(eq=False)
class Column:
    """A column as seen in a sample of the list's rows.

    It serves to choose columns, not to read them.
    """

    table: Table
    index: int
    heading: str
    #: The codes of the sampled cells, with merged cells filled in.
    codes: Matrix

    @cached_property
    def meanings(self) -> frozenset[str]:
        return meanings(self.heading)

    @cached_property
    def role(self) -> str:
        units = {self.table.values.units.get(code, "") for code in self.codes[:20].tolist()} - {""}
        return role_of(self.heading) or (_role_of_unit(units.pop()) if len(units) == 1 else "")

    @property
    def is_per_period(self) -> bool:
        """Whether the heading is like "Crates/month": an unknown thing per period."""
        return self.role == "period" and "period" in (_after_per(self.heading) or ())

    @property
    def is_per_thing(self) -> bool:
        """Whether the heading is like "Pieces per crate": an amount per anything but a period."""
        per = _after_per(self.heading)
        return per is not None and "period" not in per

    @cached_property
    def kinds(self) -> Matrix:
        return self.table.values.kinds[self.codes]

    @cached_property
    def is_filled(self) -> Mask:
        return np.logical_and(self.kinds != BLANK, self.kinds != MARK)

    def share(self, *kinds: int) -> float:
        """The share of the filled cells that are of these kinds."""
        filled = self.kinds[self.is_filled]
        return float(np.isin(filled, kinds).mean()) if len(filled) else 0.0

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the cells are numbers.

        "4 kg" and "7 kg" count as numbers. 1A, 2B and 3C do not, unless the column has a role.
        """
        measures = self.codes[self.kinds == MEASURE].tolist()
        units = {self.table.values.units[code] for code in measures}
        have_one_unit = all(is_same_unit(unit, min(units, key=len)) for unit in units)
        kinds = (NUMBER, MEASURE) if have_one_unit or self.role else (NUMBER,)
        return self.share(*kinds) >= 0.5

    @cached_property
    def is_text(self) -> bool:
        return not self.is_numeric and self.share(TEXT, MEASURE, NUMBER) > 0.5

    @cached_property
    def is_dated(self) -> bool:
        texts = self.texts()[:20]
        return self.share(DATE) > 0.5 or (bool(texts) and all(map(_MOMENT.search, texts)))

    @cached_property
    def may_hold_names(self) -> bool:
        return self.is_text or (self.is_numeric and not (self.numbers % 1).any())

    @cached_property
    def numbers(self) -> Matrix:
        return self.table.approx(self.codes)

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
        return any(re.fullmatch(r"0\d+", text) for text in self.texts()[:20])

    def texts(self) -> list[str]:
        return [self.table.values.text(code) for code in self.codes[self.is_filled].tolist()]

    def __str__(self) -> str:
        name, heading = f"column {column_letters(self.index)}", " ".join(self.heading.split())
        return f"{name} ('{heading[:40]}')" if heading else name
