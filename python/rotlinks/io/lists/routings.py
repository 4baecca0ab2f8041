"""Reads routings with a row for each part.

The route may be written in three ways:
    In one cell, such as "Saw > Mill > Paint".
    In a column for each step, under headings like "Step 1" and "Step 2".
    In a column for each machine, which holds the number of the step done there, or its "rank".
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, islice, pairwise, product

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.words import meanings
from ...model.flows import Flows
from ..name_table import NameTable
from ..ratings import are_ratings
from ..read_log import ReadLog
from ..readings import LIKELY, PLAIN, POSSIBLE, Reading
from ..sheets.numbers import unusable
from ..sheets.table import locator
from ..sheets.values import DATE, ERROR, NUMBER
from .amounts import find_amount
from .column import FLOW_ROLES, Column
from .listing import Listing
from .records import records
from .routes import DASH, SLASH, SPACE, Routes, UnclearRouteError, recurrence
from .volumes import flows_along, trips_of

_SAMPLE = 200
#: Reads the routes in the given rows and cells. It returns two arrays with an entry for each step:
#: its facility's index, and its record's position.
Stops = Callable[[Indices, Matrix, NameTable], tuple[Indices, Indices]]


def routing_readings(
    listing: Listing, lists: list[Listing], has_ends: bool
) -> Iterator[Reading[Flows]]:
    """Proposes the list as routings. `has_ends` says that it may well be an edge list instead."""

    def reading(
        what: str, score: float, columns: list[Column], role: str, stops: Stops
    ) -> Reading[Flows]:
        build = partial(_read, listing, columns, role, stops, lists)
        option = " ".join(listing.option(role, column) for column in columns)
        return listing.reading(what, score, build, option, is_named=True)

    for column, score in _route_columns(listing):
        stops = partial(_written_stops, column)
        yield reading(f"routings in {column}", score, [column], "route", stops)
    for columns, score in _step_columns(listing):
        what = f"routings with a step in each of {len(columns)} columns"
        if _are_ranks(columns):
            what = "routings with each step's number under its facility"
            yield reading(what, score, columns, "steps", partial(_ranked_stops, columns))
        elif len(columns) > 2 or not has_ends or all(map(_is_called_a_step, columns)):
            yield reading(what, score, columns, "steps", partial(_listed_stops, columns))


def _route_columns(listing: Listing) -> Iterator[tuple[Column, float]]:
    if assigned := listing.one("route"):
        yield assigned, PLAIN + 1
    if assigned or "steps" in listing.assigned:
        return
    for column in (c for c in listing.unassigned if not c.is_numeric):
        texts = column.texts()[:_SAMPLE]
        if not texts or column.is_filled.mean() < 0.5 or texts[0].startswith(("# ", "//")):
            continue
        is_named = "route" in column.meanings or (column.meanings & {"step", "place", "trips"})
        share = recurrence(texts) if column.share(DATE) < 0.5 else 0.0
        separator = Routes(texts).separator
        is_route = "route" in column.meanings and any(re.search(separator, x) for x in texts)
        if is_route and (share or not _are_plain_names(listing, column, separator)):
            yield column, PLAIN - 1 + min(1, 2 * share)
        elif share >= 0.25 and column.role not in ("period", "identifier"):
            yield column, LIKELY + 2 * share + bool(is_named) - (column.role == "remark")


def _are_plain_names(listing: Listing, column: Column, separator: str) -> bool:
    """Whether a column headed "Routing" only has names like R-10, and others have the steps."""
    others = [c for c in listing.meaning("place", "step") if c is not column and c.is_text]
    return separator in (SPACE, DASH, SLASH) and bool(others)


def _step_columns(listing: Listing) -> Iterator[tuple[list[Column], float]]:
    if "steps" in listing.assigned:
        yield listing.assigned["steps"], PLAIN + 1
        return
    if "route" in listing.assigned:
        return
    found = []
    numbered = [c for c in listing.unassigned if len(re.findall(r"\d+", c.heading)) == 1]
    for _, group in groupby(sorted(numbered, key=_stem), _stem):
        columns = sorted(group, key=lambda c: int(re.sub(r"\D", "", c.heading)[:9]))
        if len(columns) > 1 and (score := _score_of_numbered(columns)):
            found.append((_with_overflow(listing, columns), score))
    yield from found or _unnumbered_steps(listing)


def _stem(column: Column) -> str:
    """The heading without its number: "step" for both "Step 2" and "2nd step"."""
    return re.sub(r"\d+(st|nd|rd|th)?|[\W_ºª]", "", column.heading.casefold())


def _is_called_a_step(column: Column) -> bool:
    return bool(meanings(re.sub(r"\d+", " ", column.heading)) & {"step", "route"})


def _score_of_numbered(columns: list[Column]) -> float:
    """Scores columns as steps, if their headings differ only by a number. 0 means they are not."""
    said = meanings(re.sub(r"\d+", " ", columns[0].heading))
    filled = [c for c in columns if c.is_filled.any()]
    if said & {"time", "period", "quantity", "trips", "cost", "distance", "part"} or not filled:
        return 0.0
    # Under "Step 1" and "Step 2", even a number like 1.2 may be the name of a machine.
    is_step = _is_called_a_step(columns[0])
    if not all(c.may_hold_names or c.share(ERROR, DATE) or is_step for c in filled):
        return 0.0
    if _may_be_times(filled):
        return POSSIBLE
    if filled[0].is_text:
        return PLAIN if said & {"step", "place", "route"} else LIKELY + 3.6 * (len(columns) > 2)
    if _are_ranks(columns):
        return PLAIN
    visits = np.sort([column.numbers for column in columns], axis=0).T
    if len(columns) > 3 and (visits == visits[0]).all() and (np.diff(visits[0]) == 1).all():
        return PLAIN - 1  # A job shop: every part visits every machine once.
    cells = np.array([column.is_filled & (column.numbers != 0) for column in columns])
    is_packed = not (cells[1:] & ~cells[:-1]).any()
    # If the headings start at "Machine 3", or there are only two values, the numbers are flows.
    is_first = re.sub(r"\D", "", columns[0].heading).lstrip("0") in ("", "1", "10")
    is_varied = len(_names_in(columns)) > 2
    return PLAIN if is_step or ("place" in said and is_packed and is_first and is_varied) else 0.0


def _names_in(columns: list[Column]) -> set[int]:
    return set[int]().union(*(c.key_set for c in columns))


def _may_be_times(columns: list[Column]) -> bool:
    """Whether the columns hold fractions that never recur, as times do and machines do not."""
    has_fractions = any(c.is_numeric and not c.may_hold_names for c in columns)
    return has_fractions and len(_names_in(columns)) == sum(len(c.key_set) for c in columns)


def _with_overflow(listing: Listing, columns: list[Column]) -> list[Column]:
    """Adds the columns without headings that follow, since a long route may run on into them."""
    for column in listing.unassigned:
        if column.index == columns[-1].index + 1 and not column.heading:
            columns = [*columns, column]
    return columns


def _unnumbered_steps(listing: Listing) -> Iterator[tuple[list[Column], float]]:
    """Finds step columns whose headings are not numbered, by what they hold.

    They are neighbours that share names, or that hold 1, 2, 3 in some order in each row.
    """
    for is_text, group in groupby(listing.unassigned, lambda column: column.is_text):
        columns = list(group)
        if not is_text:
            # Volumes and counts may stand on either side of the machines.
            trims = sorted(product(range(4), repeat=2), key=sum)
            runs = (columns[first : max(0, len(columns) - last)] for first, last in trims)
            ranked = (run for run in runs if all(c.heading for c in run) and _are_ranks(run))
            yield from ((run, PLAIN) for run in islice(ranked, 1))
            continue
        # These columns share names with another. A first or last step may not, if it is always
        # the same place, so the range is widened below.
        counts = Counter(key for column in columns for key in column.key_set)
        inner = [k for k, c in enumerate(columns) if any(counts[key] > 1 for key in c.key_set)]
        if not inner:
            continue
        # Columns of names that follow a part and its volume are probably steps.
        numeric = [c.index for c in listing.columns if c.is_numeric and not c.is_serial]
        is_after_volume = bool(numeric) and max(numeric) < columns[0].index
        is_after_volume &= not any(column.is_dated for column in listing.columns)
        first, last = inner[0], inner[-1]
        is_part = first == 1 and columns[0] is listing.columns[0] and len(columns[0].key_set) > 1
        while (
            first
            and not is_part
            and not columns[first - 1].role
            and (is_after_volume or len(columns[first - 1].key_set) < len(columns[0].codes))
            and "part" not in columns[first - 1].meanings
        ):
            first -= 1
        while last + 1 < len(columns) and not columns[last + 1].role:
            last += 1
        steps = columns[first : last + 1]
        cells = np.array([column.is_filled for column in steps])
        is_rated = are_ratings(listing.table, steps[-1].codes, 0.9) and len(steps) == 3
        if len(steps) > 2 and not is_rated and not (cells[1:] & ~cells[:-1]).any():
            is_ragged = not cells[-1][cells[1]].all()
            is_named = bool(steps[0].meanings & {"route", "step"})
            # Just two columns that share names are more likely a from and a to, beside a remark.
            is_long = len(inner) > 3 or (is_ragged and len(inner) + is_after_volume > 2)
            is_evident = is_named or is_long
            if is_evident or len(inner) > 2 or is_after_volume:
                yield steps, LIKELY + (3.6 if is_evident else 1.6)


def _are_ranks(columns: list[Column]) -> bool:
    """Whether the columns are machines, and each row numbers some of them 1, 2, 3 or 10, 20, 30."""
    if len(columns) < 3 or any(column.share(DATE) for column in columns):
        return False
    if all(map(_is_called_a_step, columns)):
        return False
    values = columns[0].table.values
    codes = np.array([c.codes[:_SAMPLE] * c.is_filled[:_SAMPLE] for c in columns]).T
    rows = [[_visits(values.text(code)) if code else [] for code in row] for row in codes.tolist()]
    if any(cell is None for row in rows for cell in row):
        return False
    ranks = [ranks for row in rows if (ranks := sorted(x for cell in row for x in cell or ()))]
    counted = [x[0] in (1, 10) and x == [x[0] * (k + 1) for k in range(len(x))] for x in ranks]
    has_gaps = any(not a and b for row in rows for a, b in pairwise(row))
    is_named = len(set(map(_stem, columns))) == len(columns)
    is_evident = len(ranks) > 1 and np.mean(counted) >= 0.8 and max(map(len, ranks)) > 2
    return bool(is_evident and (has_gaps or is_named))


def _visits(text: str) -> list[int] | None:
    """The step numbers in a cell: two for "2, 5" and none for "0". It is `None` for other text."""
    ranks = re.split(r"\s*[,;/]\s*", text.removesuffix(".0"))
    is_ranks = all(rank.isdecimal() and len(rank) < 9 for rank in ranks)
    return [int(rank) for rank in ranks if int(rank)] if is_ranks else None


def _written_stops(
    column: Column, rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
    """The `Stops` for routes that are written in one cell."""
    table = column.table
    distinct, firsts, which = np.unique(codes[:, 0], return_index=True, return_inverse=True)
    texts = [table.values.text(code) for code in distinct.tolist()]
    is_broken = np.isin(table.values.kinds[distinct], (DATE, ERROR))
    if is_broken.any():
        raise unusable(table, (rows[firsts[is_broken].min()], column.index), "a route")
    routes, split = Routes(texts), [np.zeros(0, np.int64)] * len(texts)
    for k in np.argsort(firsts).tolist():
        cell = rows[firsts[k]], column.index
        try:
            stops = routes.steps(texts[k])
        except UnclearRouteError as error:
            raise table.error(cell, str(error)) from None
        # A spreadsheet may have turned a route like 1,234 into one number.
        is_number = table.kind(*cell) == NUMBER and routes.separator != SPACE and len(texts[k]) > 3
        has_error = any(stop.startswith("#") and not stop[1:2].isdigit() for stop in stops)
        if not stops or has_error or (is_number and len(stops) == 1):
            raise table.error(cell, "is not a route; write its steps as text, with > between them")
        split[k] = np.array([name_table.add(stop) for stop in stops])
    if routes.separator in (SPACE, SLASH, DASH):
        name_table.log.notes.append(
            f"Split routes like '{texts[which[0]]}' into steps; > between steps is surer."
        )
    owners = np.repeat(np.arange(len(rows)), np.array(list(map(len, split)))[which])
    return np.concatenate([split[k] for k in which.tolist()]), owners


def _listed_stops(
    columns: list[Column], rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
    """The `Stops` for routes with a column for each step."""
    table = columns[0].table
    is_zero = (table.values.kinds[codes] == NUMBER) & (table.approx(codes) == 0)
    is_padding = np.logical_and.accumulate((is_zero | (codes == 0))[:, ::-1], axis=1)[:, ::-1]
    # Zeros at the end pad the short routes. But if blanks do that, 0 is a machine's name.
    pads = not (is_zero & ~is_padding).any() and not is_padding[:, 1:].all()
    if pads and (codes.all() or is_zero.sum(axis=1).max() > 1):
        codes = np.where(is_zero, 0, codes)
    stops = name_table.add_cells(table, codes, locator(rows, (c.index for c in columns)))
    return stops[stops >= 0], np.nonzero(stops >= 0)[0]


def _ranked_stops(
    columns: list[Column], rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
    """The `Stops` for routes with a column for each machine."""
    table, facilities = columns[0].table, [name_table.add(column.heading) for column in columns]
    visits = []
    for record, position in np.argwhere(codes).tolist():
        cell = rows[record], columns[position].index
        ranks = _visits(table.values.text(codes[record, position]))
        if ranks is None:
            raise table.error(cell, "is not the number of a step")
        visits += [(record, rank, facilities[position], cell) for rank in ranks]
    visits.sort()
    for earlier, later in pairwise(visits):
        if earlier[:2] == later[:2]:
            raise table.error(later[3], "numbers a step that its row has already")
    return np.array([x[2] for x in visits], np.int64), np.array([x[0] for x in visits], np.int64)


def _counts_of_steps(listing: Listing, columns: list[Column]) -> list[Column]:
    """The columns that only say how long each route is, in steps or in moves."""
    is_routed = np.any([column.is_filled for column in columns], axis=0)
    if len(columns) > 1:
        lengths = np.sum([c.is_filled & (c.is_text | (c.numbers != 0)) for c in columns], axis=0)
        lengths = lengths[is_routed]
    else:
        texts = columns[0].texts()
        separator = Routes(texts[:_SAMPLE]).separator
        lengths = np.array([len(re.split(separator, text)) for text in texts])
    if len(lengths) <= 2:
        return []
    return [
        column
        for column in listing.unassigned
        if column not in columns and column.is_numeric and not column.is_per_period
        if set((lengths - column.numbers[is_routed]).tolist()) in ({0}, {1})
        and (column.role not in FLOW_ROLES or (len(lengths) > 4 and np.ptp(lengths)))
    ]


def _read(
    listing: Listing,
    columns: list[Column],
    role: str,
    stops: Stops,
    lists: list[Listing],
    log: ReadLog,
) -> Flows:
    if not len(listing.rows):
        raise InputError("the list has no rows")
    if "steps" not in listing.assigned and _is_called_a_step(columns[0]) and _may_be_times(columns):
        log.warn(f"The numbers from {columns[0]} on were taken for machines, but may be times.")
    counts = _counts_of_steps(listing, columns)
    amount = find_amount(listing, columns + counts, None)
    amount.reasons |= dict.fromkeys(counts, "the number of steps")
    advice = "should give this part's route"
    rows, codes = records(listing, columns, amount.first, log, needs_all=False, advice=advice)
    name_table = NameTable(log)
    facilities, owners = stops(rows, codes, name_table)
    others = [c for c in listing.columns if c not in columns and c not in amount.roles("")]
    part = listing.one("part") or next(iter(listing.meaning("part") or others), None)
    parts = [part] if part in others and part is not None else []
    trips = trips_of(listing, amount, rows, parts + [c for c in others if c.is_text], lists, log)
    roles = dict.fromkeys(parts, "part") | dict.fromkeys(columns, role.removesuffix("s"))
    listing.log_columns(log, roles | amount.roles("volume"), amount.reasons)
    return flows_along(name_table, facilities, owners, trips[owners])
