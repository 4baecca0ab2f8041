"""Reads routings with a row for each part.

The route may be written in three ways:
    In one cell, such as "Saw > Mill > Paint".
    In a column for each step, under headings like "Step 1" and "Step 2".
    In a column for each machine, which holds the number of the step done there, or its "rank".
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import groupby, pairwise, product

import numpy as np

from ...basics.checks import Indices, Matrix
from ...basics.errors import InputError
from ...basics.words import meanings
from ...model.flows import Flows
from ..name_table import NameTable
from ..read_log import ReadLog
from ..readings import Reading
from ..sheets import DATE, ERROR, NUMBER, locator, unusable
from .amounts import find_amount
from .column import FIGURES, Column
from .listing import Listing
from .routes import DASH, SLASH, SPACE, Routes, recurrence, without_figures
from .totals import pick_records
from .volumes import flows_along, trips_of

_SAMPLE = 200
#: Reads the routes in the given columns, rows and cells. It returns two arrays with an entry for
#: each step: its facility's index, and its record's position.
Stops = Callable[[list[Column], Indices, Matrix, NameTable], tuple[Indices, Indices]]


def routing_reading(listing: Listing, lists: list[Listing]) -> Reading[Flows] | None:
    """The file's other `lists` are searched for volumes if the routings have none."""
    columns = listing.assigned.get("route") or listing.assigned.get("steps")
    columns = columns or _numbered_steps(listing) or _route_columns(listing) or _ranks(listing)
    if not columns:
        return None
    stops = _listed_stops if columns[1:] else _written_stops
    stops = _ranked_stops if _are_ranks(columns) else stops
    return listing.reading(partial(_read, listing, columns, stops, lists), is_named=True)


def _route_columns(listing: Listing) -> list[Column]:
    """The one column with a whole route in each cell. One that is headed so goes first."""
    named, shown = [], []
    filled = (c for c in listing.unassigned if 2 * len(c.texts) >= len(c.codes) > 0)
    for column in (c for c in filled if not c.is_numeric):
        texts, said = column.texts[:_SAMPLE], column.meanings
        is_other = column.is_dated or column.has_pairs or texts[0].startswith(("# ", "//"))
        share, separator = 0.0 if is_other else recurrence(texts), Routes(texts).separator
        # A column headed "Routing" may only have names like R-10, while others have the steps.
        has_steps = any(c is not column and c.is_text for c in listing.meaning("place", "step"))
        is_name = has_steps and not share and separator in (SPACE, DASH, SLASH)
        if "route" in said and any(re.search(separator, x) for x in texts) and not is_name:
            named.append(column)
        elif share >= 0.25 and not said & {"period", "identifier", "remark"}:
            shown.append(column)
    if (named or shown)[1:]:
        raise listing.undecided("route", named or shown)
    return named or shown


def _numbered_steps(listing: Listing) -> list[Column]:
    """Columns whose headings differ only by a number, such as "Step 1" and "Step 2"."""
    numbered = [c for c in listing.unassigned if len(re.findall(r"\d+", c.heading)) == 1]
    groups = []
    for _, group in groupby(sorted(numbered, key=_stem), _stem):
        columns = sorted(group, key=lambda c: int(re.sub(r"\D", "", c.heading)[:9]))
        said, is_text = columns[0].meanings, any(c.is_text for c in columns)
        # Two columns like "Dept 1" and "Dept 2" are more likely a from and a to.
        is_steps = _is_called_a_step(columns[0]) or (len(columns) > 2 and is_text)
        is_steps = is_steps or _are_ranks(columns)
        if len(columns) > 1 and is_steps and not said & (FIGURES - {"area"} | {"part"}):
            groups.append(columns)
    # Of "Operation 1" and "Machine 1", the second names the facility.
    steps = max(groups, key=lambda x: ("place" in x[0].meanings, x[0].is_text), default=[])
    # A long route may run on into columns without headings, or have just one over its first step.
    steps = steps or [c for c in listing.meaning("route") if c.is_text][:1]
    for column in listing.unassigned if steps else ():
        steps += [column] * (column.index == steps[-1].index + 1 and not column.heading)
    return steps if steps[1:] else []


def _stem(column: Column) -> str:
    """The heading without its number: "step" for both "Step 2" and "2nd step"."""
    return re.sub(r"\d+(st|nd|rd|th)?|[\W_ºª]", "", column.heading.casefold())


def _is_called_a_step(column: Column) -> bool:
    return bool(meanings(re.sub(r"\d+", " ", column.heading)) & {"step", "route"})


def _ranks(listing: Listing) -> list[Column]:
    """Neighbouring columns of step numbers. Volumes may stand on either side of them."""
    columns = [c for c in listing.unassigned if c.heading and not c.is_text]
    trims = sorted(product(range(4), repeat=2), key=sum)
    runs = (columns[first : max(0, len(columns) - last)] for first, last in trims)
    return next(filter(_are_ranks, runs), [])


def _are_ranks(columns: list[Column]) -> bool:
    """Whether the columns are machines, and each row numbers some of them 1, 2, 3 or 10, 20, 30."""
    if len(columns) < 3 or all(map(_is_called_a_step, columns)):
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
    columns: list[Column], rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
    table, index = columns[0].table, columns[0].index
    distinct, firsts, which = np.unique(codes[:, 0], return_index=True, return_inverse=True)
    texts = [table.values.text(code) for code in distinct.tolist()]
    for row in rows[np.isin(table.values.kinds[codes[:, 0]], (DATE, ERROR))][:1].tolist():
        raise unusable(table, (row, index), "a route")
    routes, split = Routes(texts), [np.zeros(0, np.int64)] * len(texts)
    for k in np.argsort(firsts).tolist():
        cell = rows[firsts[k]], index
        try:
            stops = routes.steps(texts[k])
        except InputError as error:
            raise table.error(cell, str(error)) from None
        # A spreadsheet may have turned a route like 1,234 into one number.
        is_number = table.kind(*cell) == NUMBER and routes.separator != SPACE and len(texts[k]) > 3
        has_error = any(stop.startswith("#") and not stop[1:2].isdigit() for stop in stops)
        if not stops or has_error or (is_number and len(stops) == 1):
            raise table.error(cell, "is not a route; write its steps as text, with > between them")
        split[k] = np.array([name_table.add(stop) for stop in stops])
    if routes.separator in (SPACE, SLASH, DASH):
        note = f"Split routes like '{texts[which[0]]}' into steps; > between steps is surer."
        name_table.log.notes.append(note)
    owners = np.repeat(np.arange(len(rows)), np.array(list(map(len, split)))[which])
    return np.concatenate([split[k] for k in which.tolist()]), owners


def _listed_stops(
    columns: list[Column], rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
    table = columns[0].table
    is_zero = (table.values.kinds[codes] == NUMBER) & (table.approx(codes) == 0)
    is_padding = np.logical_and.accumulate((is_zero | (codes == 0))[:, ::-1], axis=1)[:, ::-1]
    # Zeros at the end pad the short routes. But if blanks do that, 0 is a machine's name.
    pads = not (is_zero & ~is_padding).any() and not is_padding[:, 1:].all()
    if pads and (codes.all() or is_zero.sum(axis=1).max() > 1):
        codes = np.where(is_zero, 0, codes)
    bare = without_figures(map(table.values.text, np.unique(codes[codes != 0]).tolist()))
    if bare:
        name_table.log.notes.append(f"The number in a step like '{next(iter(bare))}' is not used.")
    stops = name_table.add_cells(table, codes, locator(rows, (c.index for c in columns)), bare)
    return stops[stops >= 0], np.nonzero(stops >= 0)[0]


def _ranked_stops(
    columns: list[Column], rows: Indices, codes: Matrix, name_table: NameTable
) -> tuple[Indices, Indices]:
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


def _read(
    listing: Listing, columns: list[Column], stops: Stops, lists: list[Listing], log: ReadLog
) -> Flows:
    role = "route" if stops is _written_stops else "steps"
    fractions = [c for c in columns if c.is_numeric and not c.may_hold_names]
    if fractions and stops is _listed_stops and role not in listing.assigned:
        options = " ".join(listing.option(role, column) for column in columns)
        complaint = f"heads fractions, which may be times; if they are facilities, give {options}"
        raise listing.table.error(listing.head(fractions[0]), complaint)
    amount = find_amount(listing, columns, True, False)
    advice = "should give this part's route"
    rows, codes = pick_records(listing, columns, amount.first, log, needs_all=False, advice=advice)
    name_table = NameTable(log)
    facilities, owners = stops(columns, rows, codes, name_table)
    others = [c for c in listing.unassigned if c not in columns and c not in amount.roles("")]
    headed = [column for column in others if "part" in column.meanings]
    parts = (listing.assigned.get("part") or headed or others)[:1]
    trips = trips_of(listing, amount, rows, parts + [c for c in others if c.is_text], lists, log)
    roles = dict.fromkeys(parts, "part") | dict.fromkeys(columns, role.removesuffix("s"))
    listing.log_columns(log, roles | amount.roles("volume"))
    return flows_along(name_table, facilities, owners, trips[owners])
