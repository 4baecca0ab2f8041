"""Finds which of a list's columns give the flow, by their headings and by their arithmetic."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import combinations, permutations

import numpy as np

from ...basics import checks
from ...basics.checks import Indices, Matrix
from ...basics.errors import WARNING
from ...basics.errors import listing as listed
from ...basics.words import tokens, whole_meanings
from ..name_table import check_range, product
from ..read_log import ReadLog
from ..sheets.values import DATE, ERROR
from .arithmetic import (
    agree,
    is_product,
    is_share,
    is_statistic,
    stale_totals,
    totals_among,
)
from .column import FLOW_ROLES, Column
from .factors import batch_among, unit_cost_among, units_per_load
from .listing import Listing

_MOST_COMPARED = 12
#: What a flow may be multiplied by, to give something that is no flow.
_FACTORS = ("distance", "time", "cost", "unit_cost", "price", "batch", "rate")


@dataclass
class Amount:
    """The sum of `parts`, times the unit cost, over the batch size. With no parts it is 1."""

    parts: list[Column] = field(default_factory=list)
    unit_cost: Column | None = None
    batch: Column | None = None
    #: Why other columns were passed over.
    reasons: dict[Column, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def first(self) -> Column | None:
        return next(iter(self.parts), None)

    def roles(self, name: str) -> dict[Column, str]:
        others = {self.unit_cost: "unit cost", self.batch: "batch size"}
        return dict.fromkeys(self.parts, name) | {c: role for c, role in others.items() if c}

    def read(self, listing: Listing, rows: Indices, log: ReadLog, spread: bool) -> Matrix:
        """`spread` gives a merged cell's number to each of its rows."""
        table, columns = listing.table, list(self.roles(""))
        log.notes += self.notes
        if not columns:
            return np.ones(len(rows), np.int64)
        codes = table.spread if spread else table.codes
        for column in filter(None, (self.first if len(self.parts) == 1 else None, self.unit_cost)):
            for row in rows[codes[rows, column.index] == 0][:1]:
                raise table.error((row, column.index), "must be filled in, or its row deleted")
        if self.parts:
            listing.check_one_unit(self.parts[-1], rows)
        numbers = listing.numbers(rows, columns, log, spread)
        parts = numbers[:, : len(self.parts)]
        check_range(parts.sum(axis=1, dtype=np.float64), parts.dtype.kind == "i")
        amounts: Matrix = parts.sum(axis=1) if self.parts else np.ones(len(rows), np.int64)
        if self.unit_cost:
            amounts = product(amounts, numbers[:, len(self.parts)])
        if self.batch:
            sizes = np.where(codes[rows, self.batch.index] == 0, 1, numbers[:, -1])
            for row in rows[sizes <= 0][:1]:
                raise table.error(
                    (row, self.batch.index), "is not a batch size; it must be above 0"
                )
            with np.errstate(over="ignore"):
                amounts = amounts / sizes if (amounts % sizes).any() else amounts // sizes
            check_range(amounts, False)
        return checks.as_integers(amounts)


def find_amount(listing: Listing, taken: list[Column], pairs: Matrix | None) -> Amount:
    """`pairs` has a number for each sampled row's pair of ends; it is `None` for routings."""
    free = [c for c in listing.open if c not in taken]
    usable = [
        c for c in free if c.is_numeric or (c.role in FLOW_ROLES and c.share(ERROR, DATE) > 0.5)
    ]
    amount = Amount(list(listing.wished.get("flow", [])))
    if "flow" not in listing.wished:
        amount.parts = _flow_columns(listing, free, usable, pairs, amount)
    others = [c for c in usable if c not in amount.roles("") and c not in amount.reasons]
    amount.unit_cost = listing.one("unit_cost")
    if "unit_cost" not in listing.wished and pairs is not None and amount.first:
        amount.unit_cost = unit_cost_among(
            listing, amount.first, others, amount.reasons, amount.notes
        )
    if "batch" in listing.wished:
        amount.batch = listing.one("batch")
    elif amount.first and amount.first.role != "trips" and not amount.batch:
        amount.batch = batch_among(listing, amount.first, others, pairs is None)
    return amount


def _flow_columns(
    listing: Listing, free: list[Column], usable: list[Column], pairs: Matrix | None, amount: Amount
) -> list[Column]:
    named = [
        c
        for c in usable
        if c.role in FLOW_ROLES and not (c.is_serial and "identifier" in c.meanings)
    ]
    if pairs is None and any(c.role != "weight" for c in named):
        named = [c for c in named if c.role != "weight"]
    periods = [
        c
        for c in usable
        if (c.role == "period" and not c.is_serial) or re.fullmatch(r"20\d\d", c.heading)
    ]
    unknown = [c for c in usable if c.role in ("", "total") and c not in periods]
    for column in unknown:
        is_serial = column.is_serial and not _is_the_only_flow(column, unknown, pairs, named)
        if is_serial or _holds_codes(column, pairs) or column.meanings & {"part", "step"}:
            amount.reasons[column] = "it only numbers things"
    unknown = [c for c in unknown if c not in amount.reasons]
    if total := _whole_total(named + periods + unknown, usable, bool(named), amount):
        return [total]
    if not named:
        totals = totals_among(periods + unknown)
        subtotals = [c for c, parts in totals.items() if set(parts) <= set(periods)]
        amount.reasons |= dict.fromkeys(subtotals, "a total of other periods")
        periods, unknown = ([c for c in x if c not in subtotals] for x in (periods, unknown))
    for group in (named, periods if not named and not unknown else []):
        if len(group) > 1 and _are_siblings(group):
            for stale in stale_totals(group):
                group.remove(stale)
                amount.reasons[stale] = "a total of other periods"
                amount.notes.append(
                    f"{WARNING}Left out {stale}, which adds up those before it in only some rows."
                )
            headings = listed((column.heading for column in group), 3)
            amount.notes.append(f"The periods or products {headings} were added together.")
            return group
    # Crates/week counts something, even if we have no word for crates.
    unnamed = unknown + [c for c in periods if c.is_per_period and unknown]
    candidates = _without_derived(
        named or unnamed or [c for c in periods if not _labels_periods(c)],
        usable,
        pairs,
        amount.reasons,
    )
    rates = [c for c in candidates if c.is_per_period]
    if len(rates) == 1 and len(candidates) > 1:
        amount.notes.append(f"{WARNING}Of several unknown columns, took {rates[0]} as the flow.")
        return rates
    if len(candidates) == 2 and (size := units_per_load(*candidates)):
        amount.batch = size
        candidates.remove(size)
        amount.notes.append(f"Took {size} as the batch size, as it divides every volume.")
    # Beside Flow, a column headed Flow 2023 is there to compare with.
    for column in candidates if len(candidates) > 1 else []:
        words = set(tokens(column.heading))
        if words and all(words < set(tokens(c.heading)) for c in candidates if c is not column):
            amount.notes.append(f"{WARNING}Took {column} as the flow, and not those named like it.")
            return [column]
    if len(candidates) > 1:
        raise listing.undecided("flow", candidates, "flows" if pairs is not None else "volumes")
    if candidates and not named and not candidates[0].role and _is_a_log(listing, pairs):
        amount.notes.append(
            f"{WARNING}Took {candidates[0]} as the flow; if each row of this log is one trip, give "
            f"{listing.option('flow', None)}."
        )
    elif candidates and not named:
        amount.notes.append(f"Took {candidates[0]} as the flow.")
    # A flow that is written in words, or left out, is refused when its cells are read.
    fallbacks = [
        c
        for c in free
        if c.role in FLOW_ROLES and c.heading and not c.meanings & {"from", "to", "unit"}
    ]
    costs = [
        c for c in usable if c.role in ("cost", "unit_cost", "total_cost") and pairs is not None
    ]
    return (
        candidates
        or [c for c in fallbacks if len(c.pool) != 1 or len(c.codes) == 1][:1]
        or costs[:1]
        or _lone_statistic(usable, pairs, amount)
    )


def _lone_statistic(usable: list[Column], pairs: Matrix | None, amount: Amount) -> list[Column]:
    """Means or shares serve where nothing else does; for routings, only a whole product mix."""
    found = [c for c in usable if c.role == "statistic" and "identifier" not in c.meanings]
    if pairs is None:
        found = [c for c in found if np.isclose(c.numbers.sum(), (1, 100), 0.01).any()]
    if len(found) != 1 or _has_repeats(pairs):
        return []
    amount.notes.append(f"{WARNING}Took {found[0]} as the flow, as there is no other.")
    return found


def _has_repeats(pairs: Matrix | None) -> bool:
    return pairs is not None and len(set(pairs.tolist())) < len(pairs)


def _is_a_log(listing: Listing, pairs: Matrix | None) -> bool:
    """Whether its rows are events: pairs come again, with a date or a time."""
    return _has_repeats(pairs) and any(column.is_dated for column in listing.columns)


def _labels_periods(column: Column) -> bool:
    """Whether it says which shift or week a row is from, and not how much moves in one."""
    is_counted = column.numbers.max() <= 53 and np.ptp(column.numbers) <= 2 * len(column.pool)
    return len(column.pool) < len(column.codes) and bool(is_counted or column.numbers.min() > 1900)


def _holds_codes(column: Column, pairs: Matrix | None) -> bool:
    """In a log, long numbers of one length are those of materials, and no single move's flow."""
    lengths = {len(text) if text.isdecimal() else 0 for text in column.texts()}
    is_long = len(lengths) == 1 and min(lengths) > 5 and bool((column.numbers % 100).any())
    return column.is_coded or (_has_repeats(pairs) and is_long)


def _is_the_only_flow(
    column: Column, unknown: list[Column], pairs: Matrix | None, named: list[Column]
) -> bool:
    """Flows of 4, 5 and 6 count up too. A log, though, would repeat its pairs."""
    is_last = unknown[-1] is column and all(c.is_serial for c in unknown) and column.index > 1
    is_short = len(column.codes) <= 4 and column.numbers.max() < 1000 and column.numbers[0] > 1
    return is_last and is_short and not _has_repeats(pairs) and not named


def _whole_total(
    candidates: list[Column], usable: list[Column], is_named: bool, amount: Amount
) -> Column | None:
    """The column that adds up all other candidates. A word may have hidden one of its parts."""
    for find, columns in [
        (f, x) for f in (totals_among, stale_totals) for x in (candidates, usable)
    ]:
        totals = find(columns)
        for total, parts in list(totals.items())[::-1]:
            within = [c for c in totals if c is not total and set(totals[c]) <= set(parts)]
            rest = [c for c in candidates if c not in (total, *parts, *within)]
            figures = [c for c in rest if is_statistic(c, parts)]
            rivals = [
                c for c in rest if c not in figures and (c.role in FLOW_ROLES or not is_named)
            ]
            is_flow = total in candidates and 2 * len(set(parts) - set(candidates)) < len(parts)
            is_stale = find is stale_totals
            if is_flow and not rivals and (not is_stale or "total" in total.meanings):
                amount.reasons |= dict.fromkeys(parts + within, f"part of the total in {total}")
                amount.reasons |= dict.fromkeys(figures, "a statistic")
                doubt = ", but not in every row" * is_stale
                note = f"The flow is {total}, which adds up {len(parts)} others{doubt}."
                amount.notes.append(WARNING * is_stale + note)
                return total
    return None


def _are_siblings(columns: list[Column]) -> bool:
    """Whether the headings differ only by a period or a product: Jan, Feb or Trips W1, Trips W2."""
    if not all(column.heading for column in columns):
        return False
    stems = {re.sub(r"\d+", "", column.heading).casefold() for column in columns}
    if len(stems) == 1:
        return not tokens(stems.pop()) or bool(columns[0].meanings & {"period", "part"})
    # Per day and per week are one flow twice, and Jan and Feb are not.
    return all("period" in whole_meanings(re.sub(r"\d+", "", c.heading)) for c in columns)


def _without_derived(
    candidates: list[Column], usable: list[Column], pairs: Matrix | None, reasons: dict[Column, str]
) -> list[Column]:
    """Drops what is worked out from a flow, what a flow is worked out from, and distances."""
    found: dict[Column, str] = {}
    for column in candidates if pairs is not None and len(candidates) > 1 else []:
        if (
            not column.role
            and _follows_the_pair(column, pairs)
            and not all(_follows_the_pair(c, pairs) for c in candidates)
        ):
            found[column] = "the same for a pair wherever it stands, as a distance is"
    distances = list(found)
    for result in candidates[:_MOST_COMPARED] if len(candidates) > 1 else []:
        for first, second in combinations(
            [c for c in usable[:_MOST_COMPARED] if c is not result], 2
        ):
            for flow, factor in ((first, second), (second, first)):
                if flow not in candidates:
                    continue
                is_known_factor = factor.role in _FACTORS
                is_trips = flow.role == "trips" and result.role != "trips"
                sizes = np.maximum(factor.numbers, 1e-300)
                is_rounded_up = is_trips and agree(
                    flow.numbers, np.ceil(np.minimum(result.numbers, 1e8) / sizes), 0
                )
                if is_rounded_up or (
                    is_product(result, flow, factor)
                    and (is_known_factor or is_trips or factor in distances)
                ):
                    found[result] = f"{flow} × {factor}"
    for share, whole in permutations(candidates[:_MOST_COMPARED], 2):
        if is_share(share) and not is_share(whole):
            found.setdefault(share, "shares")
    varied = [c for c in candidates if len(c.pool) > 1]
    if varied and pairs is not None and len(varied[0].codes) > 3:
        found |= {c: "the same in every row" for c in candidates if c not in varied and not c.role}
    if len(found) < len(candidates):
        reasons |= found
        return [column for column in candidates if column not in found]
    return candidates


def _follows_the_pair(column: Column, pairs: Matrix | None) -> bool:
    assert pairs is not None
    is_repeated = len(pairs) - len(set(pairs.tolist())) > 2
    values = set(zip(pairs.tolist(), column.numbers.tolist(), strict=True))
    return is_repeated and len(values) == len(set(pairs.tolist())) and len(column.pool) > 1
