"""Tells a list's records from its totals, subtotals and remarks."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ...basics.words import meanings, whole_meanings
from ..account import Account
from ..sheets.values import MARK, TEXT
from .column import Column
from .listing import Listing

_MOST_WORDS_TRIED = 20_000
_DITTOS = ('"', "''", "〃", "″", "”", "„", '-"-', "同上", "ditto", "idem", "dto.", "j.w.")


def records(
    listing: Listing,
    names: list[Column],
    amount: Column | None,
    account: Account,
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
    is_total = np.asarray(_says_total(listing, codes, whole=True).any(axis=1)) & knows_totals
    if fills_down and needs_all and len(names) == 2:
        _copy_dittos(listing, codes)
        _fill_down(codes, ~is_total & (counts > 1), names[0], account)
    if amount is not None and needs_all and len(names) == 2:
        # A facility may be called Sum. It then both sends and receives.
        is_pair = codes.all(axis=1) & (codes[:, 0] != codes[:, 1])
        says = _says_total(listing, codes[is_pair], whole=True)
        if says[:, 0].any() and says[:, 1].any():
            is_total &= ~is_pair
    is_record = (codes.all(axis=1) if needs_all else codes.any(axis=1)) & ~is_banner & ~is_total
    if len(listing.columns) > len(names) + (amount is None) and not needs_all:
        is_record &= counts > 1
    if is_record.any() and amount is not None and needs_all and len(names) == 2:
        is_record &= ~_unnamed_totals(codes, numbers, is_record)
    rest = np.flatnonzero(~is_record)
    lines = table.codes[rows[rest], listing.block.area.slices[1]]
    is_total[rest] |= _says_total(listing, lines, whole=False).any(axis=1)
    is_sum = _are_sums(numbers, is_record)
    known = np.zeros(len(table.values.kinds), np.bool_)
    known[codes[is_record]] = True
    known[0] = False
    _warn_of_false_totals(
        listing, rows, codes, is_total & ~is_sum & known[codes].any(axis=1), account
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
    account.skip_rows(rows[~is_record], "a remark")
    account.skip_rows(rows[~is_record & (is_total | is_sum)], "a total")
    return rows[is_record], codes[is_record]


def _warn_of_false_totals(
    listing: Listing, rows: Indices, codes: Matrix, is_suspect: Mask, account: Account
) -> None:
    """A row that names a facility and adds nothing up may be a flow to a place called Sum."""
    for position in np.flatnonzero(is_suspect & (np.count_nonzero(codes, axis=1) > 1))[:1].tolist():
        names = ", ".join(listing.table.values.text(code) for code in codes[position] if code)
        account.warn(
            f"Row {rows[position] + 1} ({names}) was left out as a total, but is not the sum of "
            "the rows near it; if it is a flow, rename the facility."
        )


def _says_total(listing: Listing, codes: Matrix, whole: bool) -> Mask:
    values = listing.table.values
    says = np.zeros(len(values.kinds), np.bool_)
    says[codes] = True
    tried = np.flatnonzero(says & (values.kinds == TEXT))[:_MOST_WORDS_TRIED].tolist()
    says[:] = False
    says[tried] = [
        "total" in (whole_meanings if whole else meanings)(values.text(x)) for x in tried
    ]
    return says[codes]


def _copy_dittos(listing: Listing, codes: Matrix) -> None:
    dittos = listing.table.values.codes_of(_DITTOS)
    for column in codes.T if dittos else ():
        column[:] = filled_down(np.where(np.isin(column, dittos), 0, column + 1)).clip(1) - 1


def filled_down(values: Matrix) -> Matrix:
    """With each 0 replaced by the value above it."""
    return values[np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))]


def _fill_down(codes: Matrix, is_open: Mask, first: Column, account: Account) -> None:
    """A pivot table names each sender once, and leaves the cells under it blank."""
    is_blank = is_open & (codes[:, 0] == 0) & (codes[:, 1] != 0)
    named = codes[is_open & (codes[:, 0] != 0) & (codes[:, 1] != 0), 0]
    if is_blank.sum() > 1 and len(set(named.tolist())) == len(named):
        codes[is_blank, 0] = filled_down(codes[:, 0])[is_blank]
        account.notes.append(f"A blank in {first} repeats the name above it.")


def _are_sums(numbers: Matrix, is_record: Mask) -> Mask:
    """Which other rows hold the sum of the records up to them, or from them, to any such row."""
    running = np.cumsum(numbers * is_record)
    scale = 1e9 / max(float(np.abs(running).max()), 1e-100)
    stops = np.round(scale * np.r_[0, running[~is_record], running[-1]])
    found = np.zeros(len(numbers), np.bool_)
    for sign in (-1, 1):
        ends = np.round(
            scale * np.clip(running + sign * numbers, -2e9 / scale, 2e9 / scale)[~is_record]
        )
        found[~is_record] |= np.isin(ends, stops)
    return np.logical_and(found, numbers != 0)


def _unnamed_totals(codes: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
    """Totals in words that we do not know, with both names filled in.

    One word stands in both columns, or after every sender, and never anywhere else.
    """
    found = np.zeros(len(codes), np.bool_)
    last = int(np.flatnonzero(is_record)[-1])
    if (
        is_record.sum() > 2
        and codes[last, 0] == codes[last, 1]
        and (codes == codes[last, 0]).sum() == 2
    ):
        found[last] = True
        found &= _are_sums(numbers, is_record & ~found)
    left = np.flatnonzero(is_record & ~found)
    senders, receivers, flows = codes[left, 0], codes[left, 1], numbers[left]
    lasts = np.flatnonzero(np.r_[np.diff(senders) != 0, True])
    sizes, word = np.diff(lasts, prepend=-1), receivers[-1]
    is_after_each = np.array_equal(np.flatnonzero(receivers == word), lasts) and word not in senders
    if is_after_each and (sizes > 2).sum() > 1:
        found[left[lasts]] = np.allclose(
            np.add.reduceat(flows, lasts + 1 - sizes), 2 * flows[lasts]
        )
    return found
