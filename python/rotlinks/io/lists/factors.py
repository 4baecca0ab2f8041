"""Finds the columns that multiply or divide a list's flow: its unit cost and its batch size."""

from __future__ import annotations

import numpy as np

from ...basics.errors import WARNING, InputError
from ...basics.words import tokens
from .arithmetic import divides, is_multiple, is_product
from .column import Column
from .listing import Listing

#: With fewer different costs than this, a proportion may be chance, so it gets a warning.
_SURE_PROPORTION = 4


def unit_cost_among(
    listing: Listing,
    flow: Column,
    others: list[Column],
    reasons: dict[Column, str],
    notes: list[str],
) -> Column | None:
    """The column of unit costs, if any.

    Costs computed from the flow or distance are passed over.
    """
    costs = [c for c in others if c.role == "unit_cost"] or [c for c in others if c.role == "cost"]
    distances = [c for c in others if c.role == "distance"]
    for cost in list(costs):
        factors = [c for c in others if c is not cost and c.role not in ("identifier", "period")]
        bases = [flow.numbers, *(c.numbers * by for c in distances for by in (1, flow.numbers))]
        is_derived = any(is_product(cost, flow, c) for c in factors)
        # A column headed as a unit cost is not compared with the flow alone.
        bases = bases if cost.role == "cost" else bases[1:]
        if is_derived or any(is_multiple(cost.numbers, x) for x in bases):
            reasons[cost] = "a cost that is worked out from the flow or the distance"
            costs.remove(cost)
            if not is_derived and len(cost.key_set) < _SURE_PROPORTION:
                notes.append(
                    f"{WARNING}Left out {cost}, which seems to be worked out from another; if it "
                    f"is a unit cost, give {listing.option('unit_cost', cost)}."
                )
    if len(costs) > 1:
        raise listing.undecided("unit_cost", costs, "unit costs")
    if costs and costs[0].role == "cost" and distances:
        notes.append(
            f"{WARNING}The flows were multiplied by {costs[0]}; if that has the distance in it "
            f"already, give {listing.option('unit_cost', None)}."
        )
    return next(iter(costs), None)


def units_per_load(first: Column, second: Column) -> Column | None:
    """The column, if either, that is headed like "Pieces per crate" and divides the other."""
    for size, volume in ((first, second), (second, first)):
        is_rate = size.is_per_thing and not volume.is_per_thing and volume.role != "trips"
        # A monthly volume divides a yearly one too, but with the same quotient in every row.
        if is_rate and divides(size, volume) and np.ptp(volume.numbers / size.numbers.clip(1)):
            return size
    return None


def batch_among(
    listing: Listing, volume: Column, others: list[Column], is_routing: bool
) -> Column | None:
    """The column of batch sizes, if any. In routings, an unknown one that may be it is an error."""

    def is_a_code(column: Column) -> bool:
        """Whether the column holds codes. One headed just "Lot" may have the lots' numbers."""
        is_larger = (column.numbers > volume.numbers)[column.is_filled].all()
        is_bare = len(tokens(column.heading)) == 1 and not column.meanings & {"size"}
        is_serial = column.is_serial and len(column.codes) > 2
        return column.is_coded or (is_bare and bool(is_larger or is_serial))

    named = [c for c in others if c.role == "batch" and not is_a_code(c)]
    if len(named) > 1:
        carried = [c for c in named if "carrier" in c.meanings and c.meanings & {"per", "trips"}]
        if len(carried) != 1:
            raise listing.undecided("batch", named, "batch sizes")
        named = carried
    for column in others if is_routing and not named else []:
        if not column.role and not column.is_serial and divides(column, volume):
            raise InputError(
                f"{column} divides every volume, so it may be a batch size "
                f"({listing.option('batch', column)}) or not ({listing.option('batch', None)}); "
                "say which"
            )
    return next(iter(named), None)
