"""One column of a list: what its heading says, and what its cells look like."""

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
#: A heading with several meanings has the first of these: "Trips per week" is no period.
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
    """What a heading says its numbers are; empty if it says nothing.

    Besides `ROLES` there are unit_cost, total_cost, and rate, such as the weight of one piece.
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
    return (
        role
        or _role_of_suffix(heading)
        or _role_of_unit(" ".join(re.findall(r"[(\[（]\s*([^()\[\]（）]*)", heading)))
    )


def _after_per(heading: str) -> frozenset[str] | None:
    """The meanings of what follows "per" or a slash, if there is one."""
    words = tokens(heading.replace("/", " per ").replace("每", " 每 "))
    at = next((k for k, word in enumerate(words) if "per" in meanings(word)), None)
    return None if at is None else meanings(" ".join(words[at + 1 :]))


def _role_of_suffix(heading: str) -> str:
    """Exports name their units as in travel_s and path_m."""
    suffix = re.search(r"[a-z]_([a-z]{1,3})$", heading)
    return _role_of_unit(suffix[1]) if suffix else ""


def _role_of_unit(unit: str) -> str:
    unit = unit.strip().casefold().replace("²", "2")
    by_unit = (role for role, pattern in _BY_UNIT.items() if re.fullmatch(pattern, unit))
    return next(by_unit, "") or (role_of(unit) if unit else "")


@dataclass(eq=False)
class Column:
    table: Table
    index: int
    heading: str
    #: Of the sampled records, with merged cells filled in.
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
        """As Crates/month is: it counts something that we have no word for."""
        return self.role == "period" and "period" in (_after_per(self.heading) or ())

    @property
    def is_per_thing(self) -> bool:
        per = _after_per(self.heading)
        return per is not None and "period" not in per

    @cached_property
    def kinds(self) -> Matrix:
        return self.table.values.kinds[self.codes]

    @cached_property
    def is_filled(self) -> Mask:
        return np.logical_and(self.kinds != BLANK, self.kinds != MARK)

    def share(self, *kinds: int) -> float:
        """Of the filled cells."""
        return (
            float(np.isin(self.kinds[self.is_filled], kinds).mean())
            if self.is_filled.any()
            else 0.0
        )

    @cached_property
    def is_numeric(self) -> bool:
        """Measures count only if they have one unit; 1A, 2B and 3C are names."""
        units = {
            self.table.values.units[code] for code in self.codes[self.kinds == MEASURE].tolist()
        }
        have_one_unit = all(is_same_unit(unit, min(units, key=len)) for unit in units)
        return self.share(NUMBER, *[MEASURE] * (have_one_unit or bool(self.role))) >= 0.5

    @cached_property
    def is_verbal(self) -> bool:
        return not self.is_numeric and self.share(TEXT, MEASURE, NUMBER) > 0.5

    @cached_property
    def is_dated(self) -> bool:
        texts = self.texts()[:20]
        return self.share(DATE) > 0.5 or (bool(texts) and all(map(_MOMENT.search, texts)))

    @cached_property
    def may_hold_names(self) -> bool:
        return self.is_verbal or (self.is_numeric and not (self.numbers % 1).any())

    @cached_property
    def numbers(self) -> Matrix:
        return self.table.rough(self.codes)

    @cached_property
    def keys(self) -> Matrix:
        """0 where nothing is filled in."""
        return np.where(self.is_filled, self.table.values.key_ids(self.codes), 0)

    @cached_property
    def pool(self) -> set[int]:
        return set(self.keys.tolist()) - {0}

    @cached_property
    def is_serial(self) -> bool:
        """Whether it numbers things: it counts up, or its values are long and close together."""
        numbers = self.numbers[np.isin(self.kinds, (NUMBER, MEASURE))]
        if len(numbers) < 2 or (numbers % 1).any():
            return False
        steps, spread = np.diff(numbers), float(np.ptp(numbers))
        counts_up = (steps == 1).all() and (len(numbers) > 2 or numbers[0] <= 1)
        only_rises = len(numbers) > 7 and (steps > 0).all()
        is_round = not (numbers % 50).any()
        is_narrow = numbers.min() >= 1000 and spread <= max(2 * len(numbers), numbers.min() / 200)
        return bool(counts_up or only_rises or (is_narrow and not is_round))

    @cached_property
    def is_coded(self) -> bool:
        """Whether its numbers are written as codes are, such as 0010."""
        return any(re.fullmatch(r"0\d+", text) for text in self.texts()[:20])

    def texts(self) -> list[str]:
        return [self.table.values.text(code) for code in self.codes[self.is_filled].tolist()]

    def __str__(self) -> str:
        heading = " ".join(self.heading.split())
        return f"column {column_letters(self.index)}" + f" ('{heading[:40]}')" * bool(heading)
