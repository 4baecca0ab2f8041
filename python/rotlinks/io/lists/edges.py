"""Lists with a from and a to in each row: flows, single moves, ratings or distances."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations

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

_MOST_COLUMNS = 30
#: A column whose heading says one of these holds no facilities, whatever its cells look like.
_NOT_ENDS = {"trips", "quantity", "weight", "cost", "distance", "time", "area", "size", "x", "y"}


@dataclass
class Ends:
    """Two columns that may be the from and the to."""

    listing: Listing
    source: Column
    target: Column
    fit: float

    @cached_property
    def pairs(self) -> Matrix:
        """A number for each sampled row's pair, the same for both directions."""
        low, high = np.sort([self.source.keys, self.target.keys], axis=0).astype(np.int64)
        pairs: Matrix = np.where(low > 0, low << 32 | high, -1 - np.arange(len(low)))
        return pairs

    def has_repeats(self) -> bool:
        both = np.array([self.source.keys, self.target.keys]).T
        both = both[both.all(axis=1)]
        return len(np.unique(both, axis=0)) < len(both)

    @property
    def what(self) -> str:
        return f"a list from {self.source} to {self.target}"

    @property
    def option(self) -> str:
        return (
            f"{self.listing.option('from', self.source)} {self.listing.option('to', self.target)}"
        )

    def read(self, amount: Column | None, log: ReadLog) -> tuple[Indices, NameTable, Indices]:
        """The records, their names, and the two ends of each."""
        columns = [self.source, self.target]
        rows, codes = records(self.listing, columns, amount, log)
        name_table = NameTable(log)
        ends = name_table.add_cells(
            self.listing.table, codes, locator(rows, (c.index for c in columns))
        )
        return rows, name_table, ends

    def read_values(self, column: Column, log: ReadLog) -> tuple[Matrix, Mask, list[str]]:
        """For numbers that do not add up: the matrix, where it is given, and the names."""
        listing, table = self.listing, self.listing.table
        rows, name_table, pairs = self.read(column, log)
        for row in rows[table.codes[rows, column.index] == 0][:1]:
            raise table.error((row, column.index), "must be filled in, or its row deleted")
        listing.check_one_unit(column, rows)
        numbers = listing.numbers(rows, [column], log)[:, 0]
        size, at = len(name_table.names), (pairs[:, 0], pairs[:, 1])
        matrix, known = np.zeros((size, size), numbers.dtype), np.zeros((size, size), np.bool_)
        cells, firsts = np.unique(at[0] * size + at[1], return_index=True)
        matrix.flat[cells], known[at] = numbers[firsts], True
        for row in rows[matrix[at] != numbers][:1]:
            raise table.error((row, column.index), "differs from what is given above for that pair")
        return matrix, known, name_table.names


def find_ends(listing: Listing) -> Iterator[Ends]:
    source, target = listing.one("from"), listing.one("to")
    columns = (
        [
            c
            for c in listing.open
            if c.is_filled.mean() >= 0.3 and (c.may_hold_names or (c.is_numeric and _end(c)))
        ]
        if len(listing.rows)
        else listing.open
    )
    columns = columns[:_MOST_COLUMNS]
    if source and target:
        yield Ends(listing, source, target, PLAIN + 1)
    elif source or target:
        for other in columns:
            first, second = source or other, target or other
            yield Ends(
                listing, first, second, LIKELY + 2 * _overlap(first, second) + 2 * bool(_end(other))
            )
    else:
        found = [x for pair in combinations(columns, 2) if (x := _weighed(listing, *pair))]
        yield from _without_twins(found)


def _end(column: Column) -> str:
    said = column.meanings & {"from", "to"}
    is_other = column.role in ("period", "time") or (
        column.is_numeric and column.meanings & _NOT_ENDS
    )
    return "" if len(said) != 1 or is_other else next(iter(said))


def _ends_by_contrast(first: Column, second: Column) -> tuple[str, str] | None:
    """Ship to and Ship from differ by just the words that tell the direction."""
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


def _weighed(listing: Listing, first: Column, second: Column) -> Ends | None:
    ends, overlap = (_end(first), _end(second)), _overlap(first, second)
    if overlap and not all(ends):
        ends = _ends_by_contrast(first, second) or ends
    # The A of a French list and a facility called A differ in what stands under them.
    is_letter = min(len(first.heading), len(second.heading)) == 1
    if is_letter and first.is_numeric != second.is_numeric and not overlap:
        return None
    if ends in (("from", "to"), ("to", "from")):
        # Of From ID, From name, To ID and To name, only like with like share their names.
        fit = PLAIN + (overlap > 0) * 1.5 + (first.is_verbal and second.is_verbal) * 0.2
        return Ends(listing, *((first, second) if ends[0] == "from" else (second, first)), fit)
    if first.is_numeric != second.is_numeric or (ends[0] and ends[0] == ends[1]):
        return None
    if first.is_numeric:
        return _numbered(listing, first, second, overlap)
    if any(c.role in ("remark", "period") or "part" in c.meanings for c in (first, second)):
        return None
    # A, Z or Do alone may be a word of another language.
    said = [
        end if len("".join(tokens(c.heading))) > 2 else ""
        for end, c in zip(ends, (first, second), strict=True)
    ]
    if overlap < 0.3 and not (any(said) and overlap > 0):
        is_bare = (
            listing.header is None
            and listing.columns[:2] == [first, second]
            and len(listing.columns) == 3
        )
        return (
            Ends(listing, first, second, POSSIBLE + 1)
            if is_bare and listing.columns[2].is_numeric
            else None
        )
    is_reversed = said[0] == "to" or said[1] == "from"
    fit = LIKELY + 2 * overlap + 0.5 * (second.index == first.index + 1) + any(said)
    return Ends(listing, *((second, first) if is_reversed else (first, second)), fit)


def _numbered(listing: Listing, first: Column, second: Column, overlap: float) -> Ends | None:
    """Small numbers share values by chance, so these must look like the first columns of a list."""
    position = listing.columns.index(first)
    before, after = listing.columns[:position], listing.columns[position + 2 :]
    if (
        listing.columns[position + 1] is not second
        or (first.meanings | second.meanings) & _NOT_ENDS
    ):
        return None
    if not all(c.is_serial or c.share(DATE) > 0.5 for c in before) or len(after) > (
        1 if listing.header is None else 3
    ):
        return None
    names = np.array(sorted({*first.numbers[first.is_filled], *second.numbers[second.is_filled]}))
    is_looped = (first.keys == second.keys).mean() > (
        0.25 if len(names) ** 2 == len(first.keys) else 0.1
    )
    is_counted = names[0] in (0, 1) and names[-1] - names[0] < 1.5 * len(names)
    is_one_each = first.is_serial and len(first.keys) > 3 and overlap < 0.75
    if is_looped or is_one_each or len(first.keys) < 2 or overlap < (0.3 if is_counted else 0.6):
        return None
    ends = Ends(listing, first, second, LIKELY + overlap)
    return ends if after or ends.has_repeats() or len(first.keys) > len(names) else None


def _without_twins(found: list[Ends]) -> list[Ends]:
    """Codes and names of the same facilities give the same flows; the better pair is kept."""
    kept: list[Ends] = []
    for ends in sorted(found, key=lambda ends: -ends.fit):
        if not any(is_twin(ends.source, x.source) and is_twin(ends.target, x.target) for x in kept):
            kept.append(ends)
    return kept


def is_twin(first: Column, second: Column) -> bool:
    """Whether each value of one always goes with the same value of the other."""
    both = first.is_filled & second.is_filled
    pairs = set(zip(first.keys[both].tolist(), second.keys[both].tolist(), strict=True))
    return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})


def edge_readings(listing: Listing, found: list[Ends], scale: Scale) -> Iterator[Reading[Flows]]:
    for ends in found:
        others = [c for c in listing.open if c not in (ends.source, ends.target)]
        build = partial(_read, ends, others, scale)
        reading = Reading(
            listing.block, ends.what, ends.fit, build, ends.option, titles=listing.titles
        )
        roles = {"" if c.is_per_period else c.role for c in others if c.is_numeric}
        reading.is_named = bool(roles & set(FLOW_ROLES)) or "flow" in listing.wished
        is_log = ends.has_repeats() or any(c.share(DATE) > 0.5 for c in others)
        if not reading.is_named and "" not in roles and _ratings(ends, others) is None:
            reading.titles = [c.heading for c in others if c.role.endswith("cost")] + reading.titles
            if roles & {"distance", "time", "area", "size"} and not is_log:
                facts = next(c for c in others if c.role in ("distance", "time", "area", "size"))
                reading.objection = f"has {facts}, but no flows"
        if "assembly" in ends.source.meanings & ends.target.meanings:
            reading.objection = "is a bill of materials"
        yield reading


def _ratings(ends: Ends, others: list[Column]) -> Column | None:
    """The column of REL letters, unless there are flows too."""
    listing = ends.listing
    candidates = listing.wished.get("flow")
    if candidates is None:
        if any(c.is_numeric and c.role in FLOW_ROLES for c in others):
            return None
        candidates = [
            c for c in others if "rating" in c.meanings or max(map(len, c.texts()), default=0) == 1
        ]
        # A log repeats its pairs, and may give each move a priority of A or E.
        if ends.has_repeats():
            candidates = [c for c in candidates if "rating" in c.meanings or not c.meanings]
    return next(
        (c for c in candidates if are_ratings(listing.table, c.codes[c.is_filled], 0.7)), None
    )


def _read(ends: Ends, others: list[Column], scale: Scale, log: ReadLog) -> Flows:
    listing, table = ends.listing, ends.listing.table
    roles = {ends.source: "from", ends.target: "to"}
    if not len(listing.rows):
        raise InputError("the list has no rows")
    if listing.header is None:
        log.notes.append(f"The list has no header, so it is taken as {ends.what[7:]}.")
    elif ends.fit < PLAIN:
        log.notes.append(f"Took the flows to go {ends.what[7:]}.")
    if ends.fit < LIKELY and len(listing.rows) > 1:
        log.warn("No name is in both of the first two columns; check that they are from and to.")
    if rating := _ratings(ends, others):
        rows, name_table, pairs = ends.read(None, log)
        listing.account_for(log, roles | {rating: "rating"}, {})
        codes = table.codes[rows, rating.index]
        return rated_flows(
            table,
            name_table.names,
            (pairs[:, 0], pairs[:, 1]),
            codes,
            lambda k: (rows[k], rating.index),
            scale,
            log,
        )
    amount = find_amount(listing, list(roles), ends.pairs)
    _check_left_over(ends, amount, others)
    rows, name_table, pairs = ends.read(amount.first, log)
    flows = name_table.flows(pairs[:, 0], pairs[:, 1], amount.read(listing, rows, log, False))
    listing.account_for(log, roles | amount.roles("flow"), amount.reasons)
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
        if (
            (is_period or "part" in column.meanings)
            and len(column.pool) > 1
            and column not in amount.roles("")
        ):
            log.notes.append(
                f"The {'periods' if is_period else 'products'} in {column} were added together."
            )
    return flows


def _check_left_over(ends: Ends, amount: Amount, others: list[Column]) -> None:
    """A column that would be dropped may be the flow, or the rest of it."""
    listing, table = ends.listing, ends.listing.table
    last = max((column.index for column in amount.roles("")), default=-2)
    for column in (c for c in others if c.index == last + 1 and c.is_numeric and not c.heading):
        if table.separator == "," and listing.header is not None:
            row = listing.rows[table.codes[listing.rows, column.index] != 0][0]
            raise table.error(
                (row, column.index), "has no heading; quote numbers that hold a comma"
            )
    if amount.parts or "flow" in listing.wished or ends.has_repeats():
        return
    is_log = any(c.share(DATE) > 0.5 or (c.role == "identifier" and c.is_serial) for c in others)
    unknown = [
        c for c in others if not c.meanings or (c.is_numeric and c.index > ends.target.index)
    ]
    for column in (c for c in unknown if not is_log and c.is_filled.any()):
        raise table.error(
            listing.head(column),
            f"is not understood; give {listing.option('flow', column)} if it is the flow, or "
            f"{listing.option('flow', None)} if each row is one trip",
        )
