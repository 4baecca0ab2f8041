"""Reads routings with a row for each operation, such as "Shaft, 10, Saw" in an ERP export."""

import re
from functools import partial

import numpy as np

from ...basics.errors import InputError
from ...model.flows import Flows
from ..name_table import NameTable
from ..read_log import ReadLog
from ..readings import Reading
from ..sheets import locator
from .amounts import find_amount
from .column import FIGURES, Column
from .edges import is_one_to_one
from .listing import Listing
from .schema import Match, Role, Schema
from .totals import filled_down, pick_records
from .volumes import flows_along, trips_of

_STEP_CODE, _TIME = re.compile(r"(?i)op ?(\d{1,9})"), re.compile(r"(\d{4}-\d\d-.*)")


def _counts_steps(column: Column) -> bool:
    return column.is_numeric or all(map(_STEP_CODE.fullmatch, column.texts or [""]))


def _recurs(column: Column) -> bool:
    return column.may_hold_names and 1.5 * len(column.key_set) <= len(column.codes)


_PART = Role("part", _recurs, {"part", "job"}, set(), FIGURES | {"place", "step"}, ("part",))
_STEP = Role("sequence", _counts_steps, {"step", "route"}, set(), FIGURES | {"place"}, ("step",))
_FACILITY = Role("facility", lambda c: c.may_hold_names, {"place", "step"}, unless=FIGURES)
_FACILITY = _FACILITY._replace(prefer=("place",), avoid=("remark",))
_OPERATIONS = Schema((_PART, _STEP, _FACILITY), (("part", "facility"),))


def operation_reading(listing: Listing, lists: list[Listing]) -> Reading[Flows] | None:
    """The file's other `lists` are searched for volumes if the routings have none."""
    found = Match(_OPERATIONS, listing.unassigned, listing.assigned)
    if found.is_by_position or not found.is_complete:
        return None
    return listing.reading(partial(_read, listing, found, lists), is_named=True)


def _read(listing: Listing, found: Match, lists: list[Listing], log: ReadLog) -> Flows:
    for role, columns in found.ties.items():
        # A machine's code and its name give the same flows.
        if not all(is_one_to_one(column, columns[0]) for column in columns):
            raise listing.undecided(role, columns)
    table, roles = listing.table, {column: role for role, column in found.columns.items()}
    part, station = found.columns["part"], found.columns["facility"]
    sequence = found.columns.get("sequence")
    amount = find_amount(listing, list(roles), True, False)
    rows, codes = pick_records(listing, [station], sequence, log, advice="should name the facility")
    # A blank part repeats the one above it, so only the first row must name one.
    table.check_filled(rows[:1], part.index)
    parts = filled_down(table.values.key_ids(table.unmerged[rows, part.index]))
    ranks = np.arange(len(rows))
    if sequence is None:
        for column in (c for c in listing.unassigned if c.is_numeric and not c.is_understood):
            if "sequence" not in listing.assigned and not is_one_to_one(part, column):
                options = (listing.option("sequence", x) for x in (column, None))
                raise InputError(f"{column} may number the operations; give {' or '.join(options)}")
        log.notes.append("Each part's operations are taken in the order of the rows.")
    elif sequence.is_dated or (sequence.is_text and _counts_steps(sequence)):
        form, like = (_TIME, "2025-03-31 08:15") if sequence.is_dated else (_STEP_CODE, "Op10")
        steps = [form.fullmatch(table.text(row, sequence.index)) for row in rows]
        table.refuse(rows[[not x for x in steps]], sequence.index, f"is not written like {like}")
        ranks = np.unique([x[1].zfill(9) for x in steps if x], return_inverse=True)[1]
    else:
        table.check_filled(rows, sequence.index)
        ranks = listing.numbers(rows, [sequence], log)[:, 0]
    order = np.lexsort((ranks, parts))
    is_same = np.diff(parts[order]) == 0
    repeats = rows[order[1:][is_same & (np.diff(ranks[order]) == 0)]]
    complaint = "numbers an operation that this part has already; give each route a part of its own"
    table.refuse(repeats, (sequence or part).index, complaint)
    name_table, routes = NameTable(log), np.cumsum(np.r_[0, ~is_same])
    stops = name_table.add_cells(table, codes, locator(rows, [station.index]))[order, 0]
    # A volume that is given only in a part's first row holds for its other rows too.
    given = (table.unmerged[rows[order], (amount.first or part).index] != 0) | np.r_[True, ~is_same]
    stating = filled_down(given * (rows[order] + 1)) - 1
    trips = trips_of(listing, amount, stating, [part], lists, log)
    listing.log_columns(log, roles | amount.roles("volume"))
    return flows_along(name_table, stops, routes, trips)
