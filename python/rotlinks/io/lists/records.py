"""Tells a list's records from its totals, subtotals and remarks."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ..read_log import ReadLog
from ..sheets.values import MARK
from .column import Column
from .listing import Listing
from .totals import adds_up, are_sums, says_total, sender_subtotals, unnamed_totals

_DITTOS = ('"', "''", "〃", "″", "”", "„", '-"-', "同上", "ditto", "idem", "dto.", "j.w.")


def records(
    listing: Listing,
    names: list[Column],
    amount: Column | None,
    log: ReadLog,
    *,
    needs_all: bool = True,
    fills_down: bool = True,
    knows_totals: bool = True,
    advice: str = "must be filled in, or its row deleted",
) -> tuple[Indices, Matrix]:
    """The rows that are records, and the codes of their names. A record has all, or has any."""
    table, rows = listing.table, listing.rows
    if not len(rows):
        raise InputError("the list has no rows")
    codes = table.spread[np.ix_(rows, np.array([column.index for column in names]))]
    codes[table.values.kinds[codes] == MARK] = 0
    counts = np.count_nonzero(table.codes[:, listing.block.area.slices[1]], axis=1)[rows]
    numbers = table.rough(table.codes[rows, amount.index]) if amount else np.zeros(len(rows))
    # A heading that is merged across the columns names nothing.
    is_banner = (counts <= 1) & (len(names) > 1) & (codes == codes[:, :1]).all(axis=1)
    is_total = np.asarray(says_total(listing, codes, whole=True).any(axis=1)) & knows_totals
    if fills_down and needs_all and len(names) == 2:
        _copy_dittos(listing, codes)
        _fill_down(codes, ~is_total & (counts > 1), names[0], log)
    if is_total.any():
        is_total &= ~_only_called_totals(listing, rows, codes, numbers, is_total, log)
    if not needs_all and all(column.is_numeric or not column.pool for column in names):
        # Under machines, the numbers of steps add up like any others.
        is_total |= says_total(listing, table.codes[rows, listing.columns[0].index], whole=True)
    is_record = (codes.all(axis=1) if needs_all else codes.any(axis=1)) & ~is_banner & ~is_total
    if len(listing.columns) > len(names) + (amount is None) and not needs_all:
        is_record &= counts > 1
    if is_record.any() and amount is not None and needs_all and len(names) == 2:
        is_record &= ~unnamed_totals(codes, numbers, is_record)
    rest = np.flatnonzero(~is_record)
    lines = table.codes[rows[rest], listing.block.area.slices[1]]
    is_total[rest] |= says_total(listing, lines, whole=False).any(axis=1)
    is_sum = are_sums(numbers, is_record)
    if len(rest):
        is_sum |= sender_subtotals(codes[:, 0], numbers, is_record)
    known = np.zeros(len(table.values.kinds), np.bool_)
    known[codes[is_record]] = True
    known[0] = False
    is_stale = is_total & ~is_sum & known[codes].any(axis=1) & (np.count_nonzero(codes, axis=1) > 1)
    for row in rows[is_stale][:1].tolist():
        log.warn(
            f"Row {row + 1} was left out as a total, but the rows near it do not add up to it."
        )
    # A known name beside a number that is a sum by chance would be a flow that has lost its end.
    has_name = known[codes].any(axis=1) & ~is_record & ~is_total
    if (has_name & is_sum).sum() < 2:
        is_sum &= ~has_name
    is_remark = (numbers == 0) & ((counts <= 1) | ~codes.any(axis=1) | (amount is not None))
    is_remark &= ~has_name | (amount is not None)
    for position in np.flatnonzero(~is_record & ~is_total & ~is_sum & ~is_remark)[:1].tolist():
        raise table.error((rows[position], names[int(codes[position].argmin())].index), advice)
    if not is_record.any():
        if codes.any() and not is_total.all():
            position = int(codes.any(axis=1).argmax())
            raise table.error((rows[position], names[int(codes[position].argmin())].index), advice)
        raise InputError("the list has no rows")
    log.skip_rows(rows[~is_record], "a remark")
    log.skip_rows(rows[~is_record & (is_total | is_sum)], "a total")
    return rows[is_record], codes[is_record]


def _only_called_totals(
    listing: Listing,
    rows: Indices,
    codes: Matrix,
    numbers: Matrix,
    is_total: Mask,
    log: ReadLog,
) -> Mask:
    """A facility may be called Sum. It then stands beside others, in rows that add nothing up."""
    says, is_filled = says_total(listing, codes, whole=True), codes != 0
    is_move: Mask = is_total & (is_filled & ~says).any(axis=1)
    if codes.shape[1] == 2 and says[is_move].any(axis=0).all():
        return is_move  # It both sends and receives.
    is_record = is_filled.any(axis=1) & ~is_total
    if not is_move.any() or (numbers.any() and adds_up(numbers, is_record, is_move)):
        return np.zeros_like(is_move)
    first = int(is_move.argmax())
    name = listing.table.values.text(codes[first, says[first].argmax()])
    log.warn(
        f"'{name}' in row {rows[first] + 1} was taken for a facility, as the rows near it do not "
        "add up to it; if it is a total, delete the row."
    )
    return is_move


def _copy_dittos(listing: Listing, codes: Matrix) -> None:
    dittos = listing.table.values.codes_of(_DITTOS)
    for column in codes.T if dittos else ():
        column[:] = filled_down(np.where(np.isin(column, dittos), 0, column + 1)).clip(1) - 1


def filled_down(values: Matrix) -> Matrix:
    """With each 0 replaced by the value above it."""
    return values[np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))]


def _fill_down(codes: Matrix, is_open: Mask, first: Column, log: ReadLog) -> None:
    """A pivot table names each sender once, and leaves the cells under it blank."""
    is_blank = is_open & (codes[:, 0] == 0) & (codes[:, 1] != 0)
    named = codes[is_open & (codes[:, 0] != 0) & (codes[:, 1] != 0), 0]
    if is_blank.sum() > 1 and len(set(named.tolist())) == len(named):
        codes[is_blank, 0] = filled_down(codes[:, 0])[is_blank]
        log.notes.append(f"A blank in {first} repeats the name above it.")
