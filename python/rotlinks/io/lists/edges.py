"""Reads edge lists, which have a from and a to in each row, such as "Saw, Mill, 40".

The rows may be flows, single moves, ratings, distances or unit costs. `find_endpoints` finds the
two columns of facilities, and the `*_readings` functions propose what the rest means.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations
from typing import TypeVar

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError, counted
from ...basics.words import meanings, tokens
from ...model.flows import Flows
from ..name_table import NameTable
from ..ratings import Scale, are_ratings, rated_flows
from ..read_log import ReadLog
from ..readings import LIKELY, PLAIN, POSSIBLE, Reading
from ..sheets.table import locator
from ..sheets.values import DATE
from .amounts import Amount, find_amount
from .column import FLOW_ROLES, Column
from .listing import Listing
from .records import records

T = TypeVar("T")

_MAX_COLUMNS = 30
#: A column of numbers whose heading has one of these meanings holds no facilities.
_NOT_ENDS = {"trips", "quantity", "weight", "cost", "distance", "time", "area", "size", "x", "y"}


@dataclass
class Endpoints:
    """Two columns that may be the from and the to."""

    listing: Listing
    source: Column
    target: Column
    score: float

    @cached_property
    def pairs(self) -> Matrix:
        """A number for each sampled row's pair of facilities, the same for both directions."""
        low, high = np.sort([self.source.keys, self.target.keys], axis=0).astype(np.int64)
        return np.where(low > 0, low << 32 | high, -1 - np.arange(len(low)))

    @cached_property
    def others(self) -> list[Column]:
        """The remaining columns, apart from those to which the user gave a role."""
        return [c for c in self.listing.unassigned if c not in (self.source, self.target)]

    def has_repeats(self) -> bool:
        both = np.array([self.source.keys, self.target.keys]).T
        both = both[both.all(axis=1)]
        return len(np.unique(both, axis=0)) < len(both)

    @property
    def direction(self) -> str:
        return f"from {self.source} to {self.target}"

    def read(self, amount: Column | None, log: ReadLog) -> tuple[Indices, NameTable, Indices]:
        """Returns the records' rows, the names, and the indices of each record's two names."""
        columns = [self.source, self.target]
        rows, codes = records(self.listing, columns, amount, log)
        name_table = NameTable(log)
        locate = locator(rows, (c.index for c in columns))
        return rows, name_table, name_table.add_cells(self.listing.table, codes, locate)

    def read_values(self, column: Column, log: ReadLog) -> tuple[Matrix, Mask, list[str]]:
        """Reads one value for each pair, such as a distance. A repeated pair must repeat its value.

        Returns the matrix, a mask of the pairs that are given, and the names.
        """
        listing, table = self.listing, self.listing.table
        rows, name_table, pairs = self.read(column, log)
        table.check_filled(rows, column.index)
        listing.check_one_unit(column, rows)
        numbers = listing.numbers(rows, [column], log)[:, 0]
        size, at = len(name_table.names), (pairs[:, 0], pairs[:, 1])
        matrix, known = np.zeros((size, size), numbers.dtype), np.zeros((size, size), np.bool_)
        cells, firsts = np.unique(at[0] * size + at[1], return_index=True)
        matrix.flat[cells], known[at] = numbers[firsts], True
        complaint = "differs from what is given above for that pair"
        table.refuse(rows[matrix[at] != numbers], column.index, complaint)
        return matrix, known, name_table.names


def find_endpoints(listing: Listing) -> Iterator[Endpoints]:
    """Yields each pair of columns that may be the from and the to, with its score."""
    source, target = listing.one("from"), listing.one("to")
    columns = listing.unassigned
    if len(listing.rows):
        columns = [c for c in columns if c.is_filled.mean() >= 0.3]
        columns = [c for c in columns if c.may_hold_names or (c.is_numeric and _end(c))]
    columns = columns[:_MAX_COLUMNS]
    if source and target:
        yield Endpoints(listing, source, target, PLAIN + 1)
    elif source or target:
        for other in columns:
            first, second = source or other, target or other
            score = LIKELY + 2 * _overlap(first, second) + 2 * bool(_end(other))
            yield Endpoints(listing, first, second, score)
    else:
        found = [x for pair in combinations(columns, 2) if (x := _scored(listing, *pair))]
        yield from _without_equivalents(found)


def _end(column: Column) -> str:
    """Returns "from" or "to" if the heading says which the column is, and otherwise ""."""
    said = column.meanings & {"from", "to"}
    is_figure = column.is_numeric and column.meanings & _NOT_ENDS
    is_other = is_figure or column.role in ("period", "time")
    return "" if len(said) != 1 or is_other else next(iter(said))


def _ends_by_contrast(first: Column, second: Column) -> tuple[str, str] | None:
    """Finds from and to in the words that tell two headings apart: "Ship to", "Ship from"."""
    one, other = tokens(first.heading), tokens(second.heading)
    said = [meanings(" ".join(x for x in a if x not in b)) for a, b in ((one, other), (other, one))]
    orders = (("from", "to"), ("to", "from"))
    return next((x for x in orders if x[0] in said[0] and x[1] in said[1]), None)


def _overlap(first: Column, second: Column) -> float:
    """The share of names that both columns have, leaving out rows where the two are the same."""
    differ = first.keys != second.keys
    pools = [set(column.keys[differ].tolist()) - {0} for column in (first, second)]
    if not all(pools) or differ.mean() < 0.6:
        return 0.0
    return len(pools[0] & pools[1]) / min(map(len, pools))


def _scored(listing: Listing, first: Column, second: Column) -> Endpoints | None:
    """Scores two columns as the from and the to, in either order; `None` if they cannot be."""
    ends, overlap = (_end(first), _end(second)), _overlap(first, second)
    if overlap and not all(ends):
        ends = _ends_by_contrast(first, second) or ends
    # "A" is French for "to", but over numbers beside a column of names it is a facility.
    is_letter = min(len(first.heading), len(second.heading)) == 1
    if is_letter and first.is_numeric != second.is_numeric and not overlap:
        return None
    if ends in (("from", "to"), ("to", "from")):
        # Of "From ID", "From name", "To ID" and "To name", the right pairs share their values.
        score = PLAIN + (overlap > 0) * 1.5 + (first.is_text and second.is_text) * 0.2
        source, target = (first, second) if ends[0] == "from" else (second, first)
        return Endpoints(listing, source, target, score)
    if first.is_numeric != second.is_numeric or (ends[0] and ends[0] == ends[1]):
        return None
    if first.is_numeric:
        return _numbered(listing, first, second, overlap)
    if any(c.role in ("remark", "period") or "part" in c.meanings for c in (first, second)):
        return None
    # Short headings such as A, Z and Do mean from or to in some language, so they prove little.
    said = [
        end if len("".join(tokens(c.heading))) > 2 else ""
        for end, c in zip(ends, (first, second), strict=True)
    ]
    if overlap < 0.3 and not (any(said) and overlap > 0):
        is_first = listing.header is None and listing.columns[:2] == [first, second]
        is_bare = is_first and len(listing.columns) == 3 and listing.columns[2].is_numeric
        return Endpoints(listing, first, second, POSSIBLE + 1) if is_bare else None
    is_reversed = said[0] == "to" or said[1] == "from"
    score = LIKELY + 2 * overlap + 0.5 * (second.index == first.index + 1) + any(said)
    return Endpoints(listing, *((second, first) if is_reversed else (first, second)), score)


def _numbered(listing: Listing, first: Column, second: Column, overlap: float) -> Endpoints | None:
    """Scores two columns of numbers as numbered facilities.

    Small numbers coincide by chance, so only serial numbers and dates may come before the two.
    """
    position = listing.columns.index(first)
    before, after = listing.columns[:position], listing.columns[position + 2 :]
    is_adjacent = listing.columns[position + 1] is second
    if not is_adjacent or (first.meanings | second.meanings) & _NOT_ENDS:
        return None
    most_after = 1 if listing.header is None else 3
    if len(after) > most_after or not all(c.is_serial or c.share(DATE) > 0.5 for c in before):
        return None
    names = np.array(sorted({*first.numbers[first.is_filled], *second.numbers[second.is_filled]}))
    most_loops = 0.25 if len(names) ** 2 == len(first.keys) else 0.1
    is_looped = (first.keys == second.keys).mean() > most_loops
    is_counted = names[0] in (0, 1) and names[-1] - names[0] < 1.5 * len(names)
    is_one_each = first.is_serial and len(first.keys) > 3 and overlap < 0.75
    if is_looped or is_one_each or len(first.keys) < 2 or overlap < (0.3 if is_counted else 0.6):
        return None
    ends = Endpoints(listing, first, second, LIKELY + overlap)
    return ends if after or ends.has_repeats() or len(first.keys) > len(names) else None


def _without_equivalents(found: list[Endpoints]) -> list[Endpoints]:
    """Keeps the better of two pairs that give the same flows, such as IDs and names."""
    kept: list[Endpoints] = []
    for ends in sorted(found, key=lambda ends: -ends.score):
        same_source = (x for x in kept if is_one_to_one(ends.source, x.source))
        if not any(is_one_to_one(ends.target, x.target) for x in same_source):
            kept.append(ends)
    return kept


def is_one_to_one(first: Column, second: Column) -> bool:
    """Whether each value of one column goes with one value of the other, and vice versa."""
    both = first.is_filled & second.is_filled
    pairs = set(zip(first.keys[both].tolist(), second.keys[both].tolist(), strict=True))
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})


def pair_value_readings(
    listing: Listing,
    noun: str,
    role: str,
    other_roles: tuple[str, ...],
    read: Callable[[Endpoints, Column, ReadLog], T],
) -> Iterator[tuple[Reading[T], Column]]:
    """Proposes a list with one value for each pair, such as "distances", and gives its column.

    That column is one with the `role`, or else with one of the `other_roles`, or else with none.
    """
    for ends in find_endpoints(listing):
        numeric = [c for c in ends.others if c.is_numeric]
        named = [c for c in numeric if c.role == role]
        named = named or [c for c in numeric if c.role in other_roles]
        unnamed = [c for c in numeric if len(numeric) == 1 or not (c.role or c.is_serial)]
        for column in named or unnamed:
            build, option = partial(read, ends, column), "delete or rename the others"
            reading = listing.reading(f"{noun} in {column}", ends.score, build, option, bool(named))
            reading.titles.insert(0, column.heading)
            yield reading, column


def edge_readings(found: list[Endpoints], scale: Scale) -> Iterator[Reading[Flows]]:
    """Proposes the list as flows or ratings, once for each pair of columns that was `found`."""
    for ends in found:
        listing, others, build = ends.listing, ends.others, partial(_read, ends, scale)
        option = f"{listing.option('from', ends.source)} {listing.option('to', ends.target)}"
        reading = listing.reading(f"a list {ends.direction}", ends.score, build, option)
        roles = {"" if c.is_per_period else c.role for c in others if c.is_numeric}
        reading.is_named = bool(roles & set(FLOW_ROLES)) or "flow" in listing.assigned
        is_log = ends.has_repeats() or any(c.share(DATE) > 0.5 for c in others)
        if not reading.is_named and "" not in roles and _ratings(ends) is None:
            reading.titles = [c.heading for c in others if c.role.endswith("cost")] + reading.titles
            if roles & {"distance", "time", "area", "size"} and not is_log:
                facts = next(c for c in others if c.role in ("distance", "time", "area", "size"))
                reading.rejection = f"has {facts}, but no flows"
        if "assembly" in ends.source.meanings & ends.target.meanings:
            reading.rejection = "is a bill of materials"
        yield reading


def _ratings(ends: Endpoints) -> Column | None:
    """The column of REL letters, unless there are flows too."""
    listing, others = ends.listing, ends.others
    candidates = listing.assigned.get("flow")
    if candidates is None:
        if any(c.is_numeric and c.role in FLOW_ROLES for c in others):
            return None
        candidates = [c for c in others if "rating" in c.meanings or {*map(len, c.texts())} == {1}]
        # In a log of moves, which repeats its pairs, A and E may be priorities and not ratings.
        if ends.has_repeats():
            candidates = [c for c in candidates if "rating" in c.meanings or not c.meanings]
    rated = (c for c in candidates if are_ratings(listing.table, c.codes[c.is_filled], 0.7))
    return next(rated, None)


def _read(ends: Endpoints, scale: Scale, log: ReadLog) -> Flows:
    listing, table, others = ends.listing, ends.listing.table, ends.others
    roles = {ends.source: "from", ends.target: "to"}
    if not len(listing.rows):
        raise InputError("the list has no rows")
    if listing.header is None:
        log.notes.append(f"The list has no header, so it is taken as {ends.direction}.")
    elif ends.score < PLAIN:
        log.notes.append(f"Took the flows to go {ends.direction}.")
    if ends.score < LIKELY and len(listing.rows) > 1:
        log.warn("No name is in both of the first two columns; check that they are from and to.")
    if rating := _ratings(ends):
        rows, name_table, pairs = ends.read(None, log)
        listing.log_columns(log, roles | {rating: "rating"}, {})
        cells = rows, np.full(len(rows), rating.index)
        return rated_flows(table, name_table.names, (pairs[:, 0], pairs[:, 1]), cells, scale, log)
    amount = find_amount(listing, list(roles), ends.pairs)
    _check_left_over(ends, amount)
    rows, name_table, pairs = ends.read(amount.first, log)
    flows = name_table.flows(pairs[:, 0], pairs[:, 1], amount.read(listing, rows, log, False))
    listing.log_columns(log, roles | amount.roles("flow"), amount.reasons)
    is_listed = np.zeros(len(name_table.names) ** 2, np.bool_)
    is_listed[pairs[:, 0] * len(name_table.names) + pairs[:, 1]] = True
    repeats = len(rows) - np.count_nonzero(is_listed)
    details = {
        "flow times unit cost": amount.unit_cost,
        "flow over batch size": amount.batch,
        "each row is one trip": not amount.parts,
        f"{repeats} repeated, and added": repeats,
    }
    said = [counted(len(rows), "flow"), *(text for text, holds in details.items() if holds)]
    log.notes.append(f"A list of {'; '.join(said)}.")
    for column in others if repeats else []:
        is_period = column.role == "period" or column.share(DATE) > 0.5
        is_varied = len(column.key_set) > 1 and column not in amount.roles("")
        if is_varied and (is_period or "part" in column.meanings):
            what = "periods" if is_period else "products"
            log.notes.append(f"The {what} in {column} were added together.")
    return flows


def _check_left_over(ends: Endpoints, amount: Amount) -> None:
    """Refuses a list if a column that would be skipped may be the flow, or a part of it.

    An unquoted 1,250 in a CSV file, for instance, spills into a column without a heading.
    """
    listing, table, others = ends.listing, ends.listing.table, ends.others
    last = max((column.index for column in amount.roles("")), default=-2)
    for column in (c for c in others if c.index == last + 1 and c.is_numeric and not c.heading):
        if table.separator == "," and listing.header is not None:
            filled = listing.rows[table.codes[listing.rows, column.index] != 0]
            table.refuse(filled, column.index, "has no heading; quote numbers that hold a comma")
    if amount.parts or "flow" in listing.assigned or ends.has_repeats():
        return
    is_log = any(c.share(DATE) > 0.5 or (c.role == "identifier" and c.is_serial) for c in others)
    for column in [] if is_log else others:
        is_figure = column.is_numeric and column.index > ends.target.index
        if (is_figure or not column.meanings) and column.is_filled.any():
            raise table.error(
                listing.head(column),
                f"is not understood; give {listing.option('flow', column)} if it is the flow, or "
                f"{listing.option('flow', None)} if each row is one trip",
            )
