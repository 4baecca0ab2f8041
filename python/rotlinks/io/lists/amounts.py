"""Finds which of a list's columns give the flow, by their headings and by their arithmetic.

Edge lists and routings both use this. In a list with Jan, Feb, Total and Distance, for instance,
the flow is Total, since it adds up the months.
"""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, field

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

_MAX_COMPARED = 12
#: The roles of columns that a flow may be multiplied by. The product is not a flow itself.
_FACTORS = ("distance", "time", "cost", "unit_cost", "price", "batch", "rate")


@dataclass
class Amount:
    """How each row's flow is computed: sum of `parts` × unit cost / batch size.

    Without any `parts`, each row is one trip.
    """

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
        """Each column that is used, with its role for the log. `name` is the role of the parts."""
        others = {self.unit_cost: "unit cost", self.batch: "batch size"}
        return dict.fromkeys(self.parts, name) | {c: role for c, role in others.items() if c}

    def read(self, listing: Listing, rows: Indices, log: ReadLog, unmerged: bool) -> Matrix:
        """Each row's flow. With `unmerged`, a merged cell's number holds for all its rows."""
        table, columns = listing.table, list(self.roles(""))
        log.notes += self.notes
        if not columns:
            return np.ones(len(rows), np.int64)
        codes = table.unmerged if unmerged else table.codes
        for column in filter(None, (self.first if len(self.parts) == 1 else None, self.unit_cost)):
            table.refuse(rows[codes[rows, column.index] == 0], column.index)
        if self.parts:
            listing.check_one_unit(self.parts[-1], rows)
        numbers = listing.numbers(rows, columns, log, unmerged)
        parts = numbers[:, : len(self.parts)]
        check_range(parts.sum(axis=1, dtype=np.float64), parts.dtype.kind == "i")
        amounts: Matrix = parts.sum(axis=1) if self.parts else np.ones(len(rows), np.int64)
        if self.unit_cost:
            amounts = product(amounts, numbers[:, len(self.parts)])
        if self.batch:
            sizes = np.where(codes[rows, self.batch.index] == 0, 1, numbers[:, -1])
            complaint = "is not a batch size; it must be above 0"
            table.refuse(rows[sizes <= 0], self.batch.index, complaint)
            with np.errstate(over="ignore"):
                amounts = amounts / sizes if (amounts % sizes).any() else amounts // sizes
            check_range(amounts, False)
        return checks.as_integers(amounts)


def find_amount(listing: Listing, taken: list[Column], pairs: Matrix | None) -> Amount:
    """Chooses the flow, unit cost and batch size among the columns that are not `taken`.

    `pairs` is `Endpoints.pairs` for an edge list, and `None` for routings.
    """
    free = [c for c in listing.unassigned if c not in taken]
    usable = [
        c for c in free if c.is_numeric or (c.role in FLOW_ROLES and c.share(ERROR, DATE) > 0.5)
    ]
    amount = Amount(list(listing.assigned.get("flow", [])))
    if "flow" not in listing.assigned:
        amount.parts = _flow_columns(listing, free, usable, pairs, amount)
    others = [c for c in usable if c not in amount.roles("") and c not in amount.reasons]
    amount.unit_cost = listing.one("unit_cost")
    if "unit_cost" not in listing.assigned and pairs is not None and amount.first:
        amount.unit_cost = unit_cost_among(
            listing, amount.first, others, amount.reasons, amount.notes
        )
    if "batch" in listing.assigned:
        amount.batch = listing.one("batch")
    elif amount.first and amount.first.role != "trips" and not amount.batch:
        amount.batch = batch_among(listing, amount.first, others, pairs is None)
    return amount


def _flow_columns(
    listing: Listing, free: list[Column], usable: list[Column], pairs: Matrix | None, amount: Amount
) -> list[Column]:
    """The columns that add up to the flow. Notes and reasons are recorded in `amount`.

    `free` has the columns without a role so far, and `usable` those of them that hold numbers.
    """
    named = [c for c in usable if c.role in FLOW_ROLES]
    named = [c for c in named if not (c.is_serial and "identifier" in c.meanings)]
    if pairs is None:
        named = [c for c in named if c.role != "weight"] or named
    periods = list(filter(_is_a_period, usable))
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
        if len(group) > 1 and _differ_only_by_period(group):
            for stale in stale_totals(group):
                group.remove(stale)
                amount.reasons[stale] = "a total of other periods"
                amount.notes.append(
                    f"{WARNING}Left out {stale}, which adds up those before it in only some rows."
                )
            headings = listed((column.heading for column in group), 3)
            amount.notes.append(f"The periods or products {headings} were added together.")
            return group
    # A heading like "Crates/week" is a flow, although "crates" is not a known word.
    unnamed = unknown + [c for c in periods if c.is_per_period and unknown]
    candidates = named or unnamed or [c for c in periods if not _labels_periods(c)]
    candidates = _without_derived(candidates, usable, pairs, amount.reasons)
    rates = [c for c in candidates if c.is_per_period]
    if len(rates) == 1 and len(candidates) > 1:
        amount.notes.append(f"{WARNING}Of several unknown columns, took {rates[0]} as the flow.")
        return rates
    if len(candidates) == 2 and (size := units_per_load(*candidates)):
        amount.batch = size
        candidates.remove(size)
        amount.notes.append(f"Took {size} as the batch size, as it divides every volume.")
    # Of "Flow" and "Flow 2023", the first is meant, and the second is there for comparison.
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
    # A column headed Flow is taken even if it has no numbers, so that the error names its cell.
    headed = [c for c in free if c.role in FLOW_ROLES and c.heading]
    headed = [c for c in headed if not c.meanings & {"from", "to", "unit"}]
    headed = [c for c in headed if len(c.key_set) != 1 or len(c.codes) == 1]
    costs = [c for c in usable if c.role.endswith("cost") and pairs is not None]
    return candidates or headed[:1] or costs[:1] or _lone_statistic(usable, pairs, amount)


def _is_a_period(column: Column) -> bool:
    is_year = bool(re.fullmatch(r"20\d\d", column.heading))
    return is_year or (column.role == "period" and not column.is_serial)


def _lone_statistic(usable: list[Column], pairs: Matrix | None, amount: Amount) -> list[Column]:
    """As a last resort, takes a column of means or shares as the flow.

    For routings it must be a complete product mix, which adds up to 1 or to 100.
    """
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
    """Whether each row is a single move: pairs recur, and some column has a date or a time."""
    return _has_repeats(pairs) and any(column.is_dated for column in listing.columns)


def _labels_periods(column: Column) -> bool:
    """Whether the column says which shift, week or year a row is from, and is no amount."""
    is_counted = column.numbers.max() <= 53 and np.ptp(column.numbers) <= 2 * len(column.key_set)
    is_year = column.numbers.min() > 1900
    return len(column.key_set) < len(column.codes) and bool(is_counted or is_year)


def _holds_codes(column: Column, pairs: Matrix | None) -> bool:
    """Whether the numbers are codes, such as 0010, or material numbers such as 400123 in a log."""
    lengths = {len(text) if text.isdecimal() else 0 for text in column.texts()}
    is_long = len(lengths) == 1 and min(lengths) > 5 and bool((column.numbers % 100).any())
    return column.is_coded or (_has_repeats(pairs) and is_long)


def _is_the_only_flow(
    column: Column, unknown: list[Column], pairs: Matrix | None, named: list[Column]
) -> bool:
    """Whether a column that counts up, such as 4, 5, 6, is a short list's flow all the same."""
    is_last = unknown[-1] is column and all(c.is_serial for c in unknown) and column.index > 1
    is_short = len(column.codes) <= 4 and column.numbers.max() < 1000 and column.numbers[0] > 1
    return is_last and is_short and not _has_repeats(pairs) and not named


def _whole_total(
    candidates: list[Column], usable: list[Column], is_named: bool, amount: Amount
) -> Column | None:
    """The column that adds up all the other candidates, if there is one.

    All `usable` columns are tried as its parts too, since a heading may have ruled one out.
    """
    for find, columns in itertools.product((totals_among, stale_totals), (candidates, usable)):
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
                note = f"The flow is {total}, which adds up {len(parts)} others"
                doubt = f"{WARNING}{note}, but not in every row."
                amount.notes.append(doubt if is_stale else f"{note}.")
                return total
    return None


def _differ_only_by_period(columns: list[Column]) -> bool:
    """Whether the headings differ only by a period or a product, as "Jan" and "Feb" do."""
    if not all(column.heading for column in columns):
        return False
    stems = {re.sub(r"\d+", "", column.heading).casefold() for column in columns}
    if len(stems) == 1:
        return not tokens(stems.pop()) or bool(columns[0].meanings & {"period", "part"})
    # "Per day" and "Per week" give one flow twice, so they must not be added as Jan and Feb are.
    return all("period" in whole_meanings(re.sub(r"\d+", "", c.heading)) for c in columns)


def _without_derived(
    candidates: list[Column], usable: list[Column], pairs: Matrix | None, reasons: dict[Column, str]
) -> list[Column]:
    """Drops the candidates that are distances, shares, constants, or a flow times a factor.

    If that would leave none, all are kept. The reasons are added to `reasons`.
    """
    if len(candidates) < 2:
        return candidates
    distances = [] if pairs is None else [c for c in candidates if _is_constant_per_pair(c, pairs)]
    distances = [c for c in distances if not c.role and len(distances) < len(candidates)]
    found = dict.fromkeys(distances, "the same for a pair wherever it stands, as a distance is")
    for result in candidates[:_MAX_COMPARED]:
        others = [c for c in usable[:_MAX_COMPARED] if c is not result]
        for first, second in itertools.combinations(others, 2):
            for flow, factor in ((first, second), (second, first)):
                if flow in candidates and _is_derived(result, flow, factor, factor in distances):
                    found[result] = f"{flow} × {factor}"
    for share, whole in itertools.permutations(candidates[:_MAX_COMPARED], 2):
        if is_share(share) and not is_share(whole):
            found.setdefault(share, "shares")
    varied = [c for c in candidates if len(c.key_set) > 1]
    if varied and pairs is not None and len(varied[0].codes) > 3:
        found |= {c: "the same in every row" for c in candidates if c not in varied and not c.role}
    if len(found) < len(candidates):
        reasons |= found
        return [column for column in candidates if column not in found]
    return candidates


def _is_derived(result: Column, flow: Column, factor: Column, is_distance: bool) -> bool:
    """Whether result = flow × factor, or the flow is trips = result / factor, rounded up."""
    is_trips = flow.role == "trips" and result.role != "trips"
    sizes = np.maximum(factor.numbers, 1e-300)
    if is_trips and agree(flow.numbers, np.ceil(np.minimum(result.numbers, 1e8) / sizes), 0):
        return True
    return is_product(result, flow, factor) and (factor.role in _FACTORS or is_trips or is_distance)


def _is_constant_per_pair(column: Column, pairs: Matrix) -> bool:
    """Whether pairs recur, and each always has the same number, as it would a distance."""
    is_repeated = len(pairs) - len(set(pairs.tolist())) > 2
    values = set(zip(pairs.tolist(), column.numbers.tolist(), strict=True))
    return is_repeated and len(values) == len(set(pairs.tolist())) and len(column.key_set) > 1
