"""Finds which of a list's columns give the flow, its unit cost and its batch size.

Edge lists and routings both use this. Of Jan, Feb and Total the flow is Total, if it adds up.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from ...basics import checks
from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.errors import listing as listed
from ...basics.words import meanings, tokens, whole_meanings
from ..name_table import check_range, product
from ..read_log import ReadLog
from ..sheets import DATE, ERROR
from .column import AMOUNTS, Column
from .listing import Listing
from .schema import Match, Role, Schema, numbers

_OTHER_FIGURES = frozenset({"price", "cost", "distance", "time", "area"})


def _may_be_amounts(column: Column) -> bool:
    """Errors and dates count too, so that the message names their cell."""
    is_label = column.is_serial and "identifier" in column.meanings
    return (column.is_numeric or column.share(ERROR, DATE) > 0.5) and not (is_label or column.unit)


_NO_FLOW = _OTHER_FIGURES | {"batch", "size", "rate"}
FLOW = Role("flow", _may_be_amounts, AMOUNTS, unless=_NO_FLOW, avoid=("statistic",))
UNIT_COST = Role("unit_cost", numbers, {"cost"}, unless={"price"}, prefer=("rate",))
BATCH = Role("batch", numbers, {"batch"}, unless=_OTHER_FIGURES, prefer=("per",))
_EDGES = Schema((FLOW, UNIT_COST, BATCH))
#: A part's weight is its volume only if nothing else is.
_ROUTINGS = Schema((FLOW._replace(avoid=("statistic", "weight")), BATCH))


@dataclass
class Amount:
    """A row's flow is the sum of its `parts` × unit cost / batch size; with no parts, it is 1."""

    parts: list[Column] = field(default_factory=list)
    unit_cost: Column | None = None
    batch: Column | None = None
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


def find_amount(listing: Listing, taken: list[Column], is_routing: bool, repeats: bool) -> Amount:
    """Chooses the flow, unit cost and batch size among the columns that are not `taken`.

    `repeats` says that some pair of facilities is listed twice, as in a log.
    """
    if not len(listing.rows):
        raise InputError("the list has no rows")
    assigned, free = listing.assigned, [c for c in listing.unassigned if c not in taken]
    found = Match(_ROUTINGS if is_routing else _EDGES, [c for c in free if c.meanings], assigned)
    flow, cost, batch = (found.columns.get(role) for role in ("flow", "unit_cost", "batch"))
    unknown = [c for c in free if c.is_numeric and not c.is_understood]
    unknown = [c for c in unknown if not _holds_codes(c, unknown, repeats or flow is not None)]
    amount = Amount(assigned.get("flow", []))
    if "flow" not in assigned:
        named = found.ties.pop("flow", [flow] if flow else [])
        # Where a quantity, a batch size and the trips are all given, the trips are the result.
        named = [c for c in named if batch and "trips" in c.meanings] or named
        amount.parts = _flow_columns(listing, named, unknown, free, amount.notes)
        if not amount.parts and cost and "unit_cost" not in assigned:
            amount.parts, cost = [cost], None
        if amount.first in unknown and repeats and any(c.is_dated for c in listing.columns):
            raise not_understood(listing, amount.parts[0])
    flow = amount.first
    if cost and flow and "unit_cost" not in assigned and not _is_unit_cost(listing, cost, flow):
        cost, _ = None, found.ties.pop("unit_cost", None)
    if batch and "batch" not in assigned and not (flow and _is_batch_size(batch, flow)):
        batch, _ = None, found.ties.pop("batch", None)
    for role, columns in found.ties.items():
        raise listing.undecided(role, columns)
    amount.unit_cost, amount.batch = cost, batch
    unknown += [c for c in free if c.is_numeric and c.meanings - {"count"} == {"quantity", "per"}]
    unused = [c for c in unknown if flow and c not in amount.parts and "total" not in flow.meanings]
    for column in unused if is_routing and not batch and "batch" not in assigned else ():
        sizes, volumes = (c.numbers[column.is_filled] for c in (column, amount.parts[0]))
        if len(sizes) > 1 and (sizes > 1).all() and not (volumes % sizes).any():
            options = " or ".join(listing.option(role, column) for role in ("batch", "skip"))
            raise InputError(f"{column} divides every volume, like a batch size; give {options}")
    amount.notes += [listing.unused_warning(unused)] if unused else []
    return amount


def _holds_codes(column: Column, unknown: list[Column], is_spare: bool) -> bool:
    """Whether the numbers only name things, as 0010, 400123 and 1, 2, 3 do.

    Unless the column `is_spare`, a short list's last column is its flow even if it is 4, 5, 6.
    """
    is_last = not is_spare and column is unknown[-1] and column.index > 1
    is_short = len(column.codes) <= 4 and column.numbers[0] > 1 and column.numbers.max() < 1000
    is_long = is_spare and (column.numbers > 1e5).all() and (column.numbers % 100).any()
    is_serial = column.is_serial and not (is_last and is_short)
    return bool(is_serial or is_long or column.is_coded or column.meanings & {"part", "step"})


def _flow_columns(
    listing: Listing,
    named: list[Column],
    unknown: list[Column],
    free: list[Column],
    notes: list[str],
) -> list[Column]:
    """The columns that add up to the flow: those `named` so, or periods, or one `unknown`."""
    rest = [c for c in free if c.is_numeric and not c.meanings & (_OTHER_FIGURES | {"batch"})]
    means = [c for c in rest if "statistic" in c.meanings and "identifier" not in c.meanings]
    others = [c for c in rest if c not in means and (_is_a_period(c) or "total" in c.meanings)]
    named = [c for c in named if c not in means or not others]
    wanted = named or [c for c in rest if c in unknown + others]
    parts = [c for c in wanted if "total" not in c.meanings]
    if len(parts) == len(wanted) - 1 > 1:
        total = next(c for c in wanted if c not in parts)
        if np.allclose(sum(c.numbers for c in parts), total.numbers):
            notes.append(f"The flow is {total}, which adds up {len(parts)} others.")
            return [total]
    if wanted[1:]:
        # "Jan" and "Feb" are added, and so are "Week 1" and "Week 2", but not "Apr" and "Q2".
        stems = [re.sub(r"\d+", "", column.heading).casefold() for column in wanted]
        is_series = len(set(stems)) == 1 and wanted[0].meanings & {"period", "part"}
        if not is_series and not all("calendar" in whole_meanings(stem) for stem in stems):
            raise listing.undecided("flow", wanted)
        notes.append(f"The columns {listed((c.heading for c in wanted), 3)} were added together.")
    # A column headed Flow is taken even if it has no numbers, so that the error names its cell.
    headed = [c for c in free if FLOW.is_named_by(c) and not c.meanings & {"from", "to", "unit"}]
    headed = [c for c in headed if not c.is_numeric and (len(c.key_set) != 1 or len(c.codes) == 1)]
    if means and not wanted and not headed:
        raise not_understood(listing, means[0])
    return wanted or headed[:1]


def not_understood(listing: Listing, column: Column) -> InputError:
    flow, none = listing.option("flow", column), listing.option("flow", None)
    advice = f"give {flow} if it is the flow, or {none} if each row counts once"
    return listing.table.error(listing.head(column), f"is not understood; {advice}")


def _is_a_period(column: Column) -> bool:
    """Whether it has a period's flows, and does not just say which week or year a row is from."""
    is_counted = column.numbers.max() <= 53 and np.ptp(column.numbers) <= 2 * len(column.key_set)
    is_label = len(column.key_set) < len(column.codes) and (is_counted or column.numbers[0] > 1900)
    is_generic = "calendar" not in column.meanings and not re.search(r"\d", column.heading)
    return "period" in column.meanings and not (is_generic and (is_label or column.is_serial))


def _is_unit_cost(listing: Listing, cost: Column, flow: Column) -> bool:
    """A cost that is worked out from the flow is none. If that is in doubt, the list is refused."""
    others = [c for c in listing.unassigned if c.is_numeric and c not in (cost, flow)]
    products = (flow.numbers * column.numbers for column in others)
    if any(np.allclose(cost.numbers, x, rtol=0.005, atol=0.0051) for x in products):
        return False
    if cost.meanings & {"rate", "total", "period"}:
        return "rate" in cost.meanings
    rates = cost.numbers[flow.numbers != 0] / flow.numbers[flow.numbers != 0]
    is_proportional = len(flow.key_set) > 2 and np.allclose(rates, rates[:1], rtol=0.005)
    if is_proportional or any("distance" in column.meanings for column in others):
        options = (listing.option("unit_cost", column) for column in (cost, None))
        raise InputError(f"{cost} may be for one unit or for all; give {' or '.join(options)}")
    return True


def _is_batch_size(batch: Column, flow: Column) -> bool:
    """Trips are not divided again, but a Flow is. Under just "Lot" may be the lots' numbers."""
    is_larger = (batch.numbers > flow.numbers)[batch.is_filled].all()
    is_bare = len(tokens(batch.heading)) == 1 and "size" not in batch.meanings
    is_code = is_bare and (is_larger or (batch.is_serial and len(batch.codes) > 2))
    is_trips = "trips" in meanings(re.sub("(?i)flows?", "", flow.heading))
    return not is_trips and not batch.is_coded and not is_code
