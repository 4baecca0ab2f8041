"""Picks a list's records, the rows that hold data, from among its totals and remarks."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ..read_log import ReadLog
from ..sheets.table import MUST_BE_FILLED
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
    advice: str = MUST_BE_FILLED,
) -> tuple[Indices, Matrix]:
    """Returns the rows that are records, and the codes of their cells in the `names` columns.

    The other rows are logged as totals or remarks. A row that is neither is refused with `advice`.

    Args:
        amount: The column of numbers that a total would add up.
        needs_all: Whether a record fills all the `names` columns, or just any of them.
        fills_down: Whether a blank or a ditto mark may repeat the name above it.
        knows_totals: Whether a word like "Total" makes a row with all its names a total.
    """
    table, rows = listing.table, listing.rows
    if not len(rows):
        raise InputError("the list has no rows")
    codes = table.unmerged[np.ix_(rows, np.array([column.index for column in names]))]
    codes[table.values.kinds[codes] == MARK] = 0
    counts = np.count_nonzero(table.codes[:, listing.block.area.slices[1]], axis=1)[rows]
    numbers = table.approx(table.codes[rows, amount.index]) if amount else np.zeros(len(rows))
    # A single cell that is merged across the columns is a heading, and not a pair of names.
    is_banner = (counts <= 1) & (len(names) > 1) & (codes == codes[:, :1]).all(axis=1)
    is_total = np.asarray(says_total(listing, codes, whole=True).any(axis=1)) & knows_totals
    if fills_down and needs_all and len(names) == 2:
        _copy_dittos(listing, codes)
        _fill_down(codes, ~is_total & (counts > 1), names[0], log)
    if is_total.any():
        is_total &= ~_only_called_totals(listing, rows, codes, numbers, is_total, log)
    if not needs_all and all(column.is_numeric or not column.key_set for column in names):
        # Where each machine's column has step numbers, a row of totals looks like a part's route.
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
    warn_of_wrong_totals(rows[is_stale][:1], log)
    # A lone row like "Saw, , 40" is more likely a flow without its destination than a subtotal.
    has_name = known[codes].any(axis=1) & ~is_record & ~is_total
    if (has_name & is_sum).sum() < 2:
        is_sum &= ~has_name
    is_remark = (numbers == 0) & ((counts <= 1) | ~codes.any(axis=1) | (amount is not None))
    is_remark &= ~has_name | (amount is not None)
    is_faulty = ~is_record & ~is_total & ~is_sum & ~is_remark
    if not is_faulty.any() and not is_record.any() and not is_total.all():
        is_faulty = codes.any(axis=1)
    if is_faulty.any():
        position = int(is_faulty.argmax())
        raise table.error((rows[position], names[int(codes[position].argmin())].index), advice)
    if not is_record.any():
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
    """Marks the rows in which a word like "Sum" is a facility's name, and not a total's label.

    Such a row names another facility too, and its number is not the sum of the rows near it.
    """
    says, is_filled = says_total(listing, codes, whole=True), codes != 0
    is_move: Mask = is_total & (is_filled & ~says).any(axis=1)
    if codes.shape[1] == 2 and says[is_move].any(axis=0).all():
        return is_move  # A name that is both a from and a to is a facility.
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


def warn_of_wrong_totals(rows: Indices, log: ReadLog) -> None:
    for row in map(int, rows + 1):
        log.warn(f"Row {row} was left out as a total, but the rows near it do not add up to it.")


def filled_down(values: Matrix) -> Matrix:
    """Replaces each 0 with the nearest other value above it."""
    return values[np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))]


def _fill_down(codes: Matrix, is_open: Mask, first: Column, log: ReadLog) -> None:
    """Fills the blanks that a pivot table leaves under each name in its From column."""
    is_blank = is_open & (codes[:, 0] == 0) & (codes[:, 1] != 0)
    named = codes[is_open & (codes[:, 0] != 0) & (codes[:, 1] != 0), 0]
    if is_blank.sum() > 1 and len(set(named.tolist())) == len(named):
        codes[is_blank, 0] = filled_down(codes[:, 0])[is_blank]
        log.notes.append(f"A blank in {first} repeats the name above it.")
