"""Reads edge lists, which have a from and a to in each row, such as "Saw, Mill, 40".

The rows may be flows, single moves, ratings, distances or unit costs.
"""

import re
from functools import partial
from itertools import combinations, product

import numpy as np

from ...basics.checks import Indices
from ...basics.errors import InputError, counted
from ...basics.words import meanings, tokens
from ...model.flows import Flows
from ..name_table import NameTable
from ..ratings import Scale, are_ratings, rated_flows
from ..read_log import ReadLog
from ..readings import GUESS, Reading
from ..sheets import locator
from .amounts import FLOW, Amount, find_amount, not_understood
from .column import AMOUNTS, Column
from .listing import Listing
from .schema import Role
from .totals import pick_records

Pair = tuple[Column, Column]

_MAX_COLUMNS = 30
#: A column of numbers whose heading has one of these meanings holds no facilities.
_FIGURES = AMOUNTS | {"cost", "distance", "time", "area", "size", "x", "y"}


def _may_be_an_end(column: Column) -> bool:
    is_figure = column.meanings & _FIGURES and "filler" not in column.meanings
    is_fit = column.is_text or (column.is_numeric and not is_figure)
    return is_fit and column.is_filled.mean() >= 0.3


_FROM = Role("from", _may_be_an_end, {"from"}, unless={"to", "period", "time"})
_TO = Role("to", _may_be_an_end, {"to"}, unless={"from", "period", "time"})


class Ends:
    """The columns of the from and the to. `rivals` are other pairs that would do as well."""

    def __init__(self, listing: Listing, pair: Pair, rivals: list[Pair], is_guess: bool) -> None:
        self.listing, (self.source, self.target) = listing, pair
        self.rivals, self.is_guess = rivals, is_guess
        #: The remaining columns, apart from those to which the user gave a role.
        self.others = [column for column in listing.unassigned if column not in pair]
        both = np.array([self.source.keys, self.target.keys]).T
        both = both[both.all(axis=1)]
        self.has_repeats = len(np.unique(both, axis=0)) < len(both)

    def read(self, amount: Column | None, log: ReadLog) -> tuple[Indices, NameTable, Indices]:
        """Returns the records' rows, the names, and the indices of each record's two names."""
        listing, columns = self.listing, [self.source, self.target]
        if self.rivals:
            pairs = [columns, *self.rivals[:3]]
            options = " or ".join(listing.options(("from", "to"), pair) for pair in pairs)
            advice = f"give {options}, or --column steps= for each step of a route"
            raise InputError(f"several columns could be the ends; {advice}")
        rows, codes = pick_records(listing, columns, amount, log)
        name_table = NameTable(log)
        locate = locator(rows, (c.index for c in columns))
        return rows, name_table, name_table.add_cells(listing.table, codes, locate)


def named_ends(listing: Listing) -> Ends | None:
    """The from and the to that the user or the headings name."""
    sources, targets = (
        listing.assigned.get(x.name)
        or [c for c in listing.unassigned if x.is_named_by(c) and (x.holds(c) or not len(c.codes))]
        for x in (_FROM, _TO)
    )
    # "A" is French for "to", but over numbers beside a column of names it is a facility.
    pairs = product(sources, targets)
    odd = [(a, b) for a, b in pairs if a.is_numeric != b.is_numeric and len(b.heading) == 1]
    return _best(listing, [x for x in product(sources, targets) if x not in odd or _overlap(*x)])


def evident_ends(listing: Listing) -> Ends | None:
    """Two columns that share names. The left is the from, unless their headings say otherwise."""
    given = {*listing.assigned.get("from", []), *listing.assigned.get("to", [])}
    open_ones = given.union(filter(_may_be_an_end, listing.unassigned))
    columns = [c for c in listing.columns if c in open_ones and c.may_hold_names]
    columns = [c for c in columns if not c.meanings & {"period", "part"}][:_MAX_COLUMNS]
    pairs = [x for x in combinations(columns, 2) if given <= set(x) and _share_names(listing, *x)]
    return _best(listing, [x[::-1] if _is_reversed(listing, *x) else x for x in pairs])


def guessed_ends(listing: Listing) -> Ends | None:
    """Two first columns headed like "a" and "b", or "Dept 1" and "Dept 2", and then a number."""
    first = listing.unassigned[:3]
    stems = {re.sub(r"\d+|\b\w\b", "", c.heading.replace("_", " ")) for c in first[:2]}
    is_paired = [c.is_text for c in first[:2]] == [True, True] and len(stems) == 1
    has_amount = any(c.is_numeric or are_ratings(c.table, c.codes) for c in first[2:])
    return Ends(listing, (first[0], first[1]), [], True) if is_paired and has_amount else None


def _best(listing: Listing, pairs: list[Pair]) -> Ends | None:
    """Of "From ID", "From", "To ID" and "To", the right pairs share names. Words go first."""
    pairs = [pair for pair in pairs if _overlap(*pair)] or pairs
    if not pairs:
        return None
    best = max(pairs, key=lambda pair: (_overlap(*pair) > 0.5, pair[0].is_text))
    close = (pair for pair in pairs if _overlap(*pair) > _overlap(*best) - 0.5)
    return Ends(listing, best, [x for x in close if not all(map(is_one_to_one, x, best))], False)


def _is_reversed(listing: Listing, first: Column, second: Column) -> bool:
    """Looks at the words that tell two headings apart, as in "Ship to" and "Ship from"."""
    one, other = tokens(first.heading), tokens(second.heading)
    words = (" ".join(x for x in a if x not in b) for a, b in ((one, other), (other, one)))
    # A lone A or Z means from or to in some language, and so proves nothing.
    left, right = (meanings(text) if len(text) > 1 else frozenset() for text in words)
    if listing.assigned.keys() & {"from", "to"}:
        return [first] == listing.assigned.get("to") or [second] == listing.assigned.get("from")
    return "to" in left or "from" in right


def _overlap(first: Column, second: Column) -> float:
    """The share of names that both columns have, leaving out rows where the two are the same."""
    differ = first.keys != second.keys
    pools = [set(column.keys[differ].tolist()) - {0} for column in (first, second)]
    if not all(pools) or differ.mean() < 0.6:
        return 0.0
    return len(pools[0] & pools[1]) / min(map(len, pools))


def _share_names(listing: Listing, first: Column, second: Column) -> bool:
    """Small numbers coincide by chance, so only serial numbers and dates may come before them."""
    at, overlap = listing.columns.index(first), _overlap(first, second)
    if first.is_text and second.is_text:
        return overlap >= 0.3
    before, after = listing.columns[:at], listing.columns[at + 2 :]
    is_placed = listing.columns[at + 1] is second and all(c.is_serial or c.is_dated for c in before)
    if not (is_placed and first.is_numeric and second.is_numeric and overlap >= 0.3):
        return False
    names = np.unique(np.r_[first.numbers[first.is_filled], second.numbers[second.is_filled]])
    is_full = len(names) ** 2 == len(first.keys)
    is_looped = (first.keys == second.keys).mean() > (0.25 if is_full else 0.1)
    is_counted = names[0] in (0, 1) and names[-1] - names[0] < 1.5 * len(names)
    is_one_each = first.is_serial and len(first.keys) > 3 and overlap < 0.75
    most = 1 if listing.header is None else 3
    is_list = len(after) <= most if after else len(first.keys) > len(names)
    return is_list and not is_looped and not is_one_each and (is_counted or overlap >= 0.6)


def is_one_to_one(first: Column, second: Column) -> bool:
    """Whether each value of one column goes with one value of the other, and vice versa."""
    both = first.is_filled & second.is_filled
    pairs = set(zip(first.keys[both].tolist(), second.keys[both].tolist(), strict=True))
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})


def edge_reading(ends: Ends, scale: Scale) -> Reading[Flows]:
    listing, figures = ends.listing, [c for c in ends.others if c.is_numeric]
    is_named = "flow" in listing.assigned or any(map(FLOW.is_named_by, figures))
    reading = listing.reading(partial(_read, ends, scale), is_named)
    reading.score -= GUESS * ends.is_guess
    if not is_named and all(c.is_understood for c in figures) and not _ratings(ends):
        reading.titles[:0] = (c.heading for c in figures if "cost" in c.meanings)
        facts = [c for c in figures if c.meanings & {"distance", "time", "area", "size"}]
        if facts and not ends.has_repeats and not any(c.is_dated for c in ends.others):
            reading.rejection = f"has {facts[0]}, but no flows"
    if "assembly" in ends.source.meanings & ends.target.meanings:
        reading.rejection = "is a bill of materials"
    return reading


def _ratings(ends: Ends) -> Column | None:
    """The column of REL letters, unless there are flows too."""
    candidates = ends.listing.assigned.get("flow")
    if candidates is None and not any(c.is_numeric and FLOW.is_named_by(c) for c in ends.others):
        # In a log of moves, which repeats its pairs, A and E may be priorities and not ratings.
        lone = [c for c in ends.others if not (c.meanings and ends.has_repeats)]
        lone = [c for c in lone if {*map(len, c.texts)} == {1}]
        candidates = [c for c in ends.others if "rating" in c.meanings or c in lone]
    headed = [c for c in candidates or () if "rating" in c.meanings and c.names & set("aeioux")]
    rated = [c for c in candidates or () if are_ratings(c.table, c.codes[c.is_filled], 0.7)]
    return next(iter(rated or headed), None)


def _read(ends: Ends, scale: Scale, log: ReadLog) -> Flows:
    listing, roles = ends.listing, {ends.source: "from", ends.target: "to"}
    if ends.is_guess and len(listing.rows) > 1:
        log.warn("No name is in both of the first two columns; check that they are from and to.")
    if rating := _ratings(ends):
        rows, name_table, pairs = ends.read(None, log)
        listing.log_columns(log, roles | {rating: "rating"})
        cells = rows, np.full(len(rows), rating.index)
        return rated_flows(listing.table, name_table.names, tuple(pairs.T), cells, scale, log)
    amount = find_amount(listing, list(roles), False, ends.has_repeats)
    _check_left_over(ends, amount)
    rows, name_table, pairs = ends.read(amount.first, log)
    flows = name_table.flows(pairs[:, 0], pairs[:, 1], amount.read(listing, rows, log, False))
    listing.log_columns(log, roles | amount.roles("flow"))
    details = {
        f"{counted(len(rows), 'flow')} from {ends.source} to {ends.target}": True,
        "flow times unit cost": amount.unit_cost,
        "flow over batch size": amount.batch,
        "each row is one trip": not amount.parts,
        "repeated pairs are added": ends.has_repeats,
    }
    log.notes.append(f"A list of {'; '.join(text for text, holds in details.items() if holds)}.")
    return flows


def _check_left_over(ends: Ends, amount: Amount) -> None:
    """Refuses a list if a column that would be skipped may be the flow, or a part of it.

    An unquoted 1,250 in a CSV file, for instance, spills into a column without a heading.
    """
    listing, table, others = ends.listing, ends.listing.table, ends.others
    last = max((column.index for column in amount.roles("")), default=-2)
    for column in (c for c in others if c.index == last + 1 and c.is_numeric and not c.heading):
        if table.separator == "," and listing.header is not None:
            filled = listing.rows[table.codes[listing.rows, column.index] != 0]
            table.refuse(filled, column.index, "has no heading; quote numbers that hold a comma")
    # A volume and then several columns of names are more likely a route under unknown headings.
    steps = [c for c in listing.columns if c.is_text and c.index > last >= 0 and not c.meanings]
    if len(steps) > 2 and ends.source in steps and not listing.assigned:
        as_steps = listing.options(["steps"] * len(steps), steps)
        as_ends = listing.options(("from", "to"), (ends.source, ends.target))
        raise InputError(f"{listing.block.area} may be routings; give {as_steps} or {as_ends}")
    is_log = any(c.is_dated or ("identifier" in c.meanings and c.is_serial) for c in others)
    if not (amount.parts or "flow" in listing.assigned or ends.has_repeats or is_log):
        for column in (c for c in others if c.is_filled.any()):
            if not column.meanings or (column.is_numeric and column.index > ends.target.index):
                raise not_understood(listing, column)
