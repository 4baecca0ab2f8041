"""Picks a list's records, the rows that hold data, from among its totals and remarks."""

import numpy as np

from ...basics.checks import Indices, Mask, Matrix
from ...basics.errors import InputError
from ...basics.words import meanings, whole_meanings
from ..read_log import ReadLog
from ..sheets import MARK, TEXT, Table
from ..sheets.table import MUST_BE_FILLED
from .column import Column
from .listing import Listing

_DITTOS = ('"', "''", "〃", "″", "”", "„", '-"-', "同上", "ditto", "idem", "dto.", "j.w.")
_MAX_WORDS_TRIED = 20_000
_NO_TOTAL = (
    "is named like a total, but the rows near it do not add up to it; delete the totals, or "
    "give this facility another name"
)


def pick_records(
    listing: Listing,
    names: list[Column],
    amount: Column | None,
    log: ReadLog,
    *,
    needs_all: bool = True,
    knows_totals: bool = True,
    advice: str = MUST_BE_FILLED,
) -> tuple[Indices, Matrix]:
    """Returns the rows that are records, and the codes of their cells in the `names` columns.

    The other rows are logged as totals or remarks. A row that is neither is refused with `advice`.

    Args:
        amount: The column of numbers that a total would add up.
        needs_all: Whether a record fills all the `names` columns, or just any of them.
        knows_totals: Whether a name like "Total" makes a row a total.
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
    says = says_total(table, codes, whole=True) & knows_totals
    is_total = np.asarray(says.any(axis=1))
    if not needs_all and all(column.is_numeric or not column.key_set for column in names):
        # Where each machine's column has step numbers, a row of totals looks like a part's route.
        is_total |= says_total(table, table.codes[rows, listing.columns[0].index], whole=True)
    is_pair = needs_all and len(names) == 2 and knows_totals
    if is_pair:
        _fill_down(table, codes, ~is_total & (counts > 1), names[0], log)
    is_record = (codes.all(axis=1) if needs_all else codes.any(axis=1)) & ~is_banner & ~is_total
    if len(listing.columns) > len(names) + (amount is None) and not needs_all:
        is_record &= counts > 1
    if is_pair and amount is not None and is_record.any():
        is_record &= ~_unnamed_totals(codes, numbers, is_record)
    is_sum = are_sums(numbers, is_record)
    # "Saw, Total, 40" is a subtotal if it adds up. Otherwise Total may be a facility.
    is_move = says.any(axis=1) & ((codes != 0) & ~says).any(axis=1)
    is_lone = is_move.sum() == 1 and is_record[: is_move.argmax()].sum() < 2
    for at in np.flatnonzero(is_move & (~is_sum | is_lone))[:1].tolist():
        raise table.error((rows[at], names[says[at].argmax()].index), _NO_TOTAL)
    rest = np.flatnonzero(~is_record)
    lines = table.codes[rows[rest], listing.block.area.slices[1]]
    is_total[rest] |= says_total(table, lines, whole=False).any(axis=1)
    is_name = np.zeros(len(table.values.kinds), np.bool_)
    is_name[codes[is_record]], is_name[0] = True, False
    is_known = is_name[codes].any(axis=1) & ~is_record & ~is_total
    # A lone row like "Saw, , 40" is more likely a flow without its destination than a subtotal.
    if (is_known & is_sum).sum() < 2:
        is_sum &= ~is_known
    is_remark = (numbers == 0) & ((counts <= 1) | ~codes.any(axis=1) | (amount is not None))
    is_remark &= ~is_known | (amount is not None)
    is_faulty = ~is_record & ~is_total & ~is_sum & ~is_remark
    if not is_faulty.any() and not is_record.any() and not is_total.all():
        is_faulty = codes.any(axis=1)
    for at in np.flatnonzero(is_faulty)[:1].tolist():
        raise table.error((rows[at], names[int(codes[at].argmin())].index), advice)
    if not is_record.any():
        raise InputError("the list has no rows")
    log.skip_rows(rows[~is_record], "a remark")
    log.skip_rows(rows[~is_record & (is_total | is_sum)], "a total")
    return rows[is_record], codes[is_record]


def says_total(table: Table, codes: Matrix, whole: bool) -> Mask:
    """Marks the cells that mean "total" as a `whole`, or else those that contain such a word."""
    values = table.values
    says = np.zeros(len(values.kinds), np.bool_)
    says[codes] = True
    tried = np.flatnonzero(says & (values.kinds == TEXT))[:_MAX_WORDS_TRIED].tolist()
    says[:] = False
    meant = whole_meanings if whole else meanings
    says[tried] = ["total" in meant(values.text(code)) for code in tried]
    return says[codes]


def are_sums(numbers: Matrix, is_record: Mask) -> Mask:
    """Marks the other rows whose number is the sum of a run of records just above or below them.

    The run must end at another row that is no record, or at an end of the list.
    """
    running = np.cumsum(numbers * is_record)
    scale = 1e9 / max(float(np.abs(running).max()), 1e-100)
    stops = np.round(scale * np.r_[0, running[~is_record], running[-1]])
    found = np.zeros(len(numbers), np.bool_)
    for sign in (-1, 1):
        ends = np.clip(running + sign * numbers, -2e9 / scale, 2e9 / scale)[~is_record]
        found[~is_record] |= np.isin(np.round(scale * ends), stops)
    return np.logical_and(found, numbers != 0)


def _unnamed_totals(codes: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
    """Marks totals whose label is an unknown word, and which therefore look like records.

    With X for that word, they are a last row "X, X, 90", or a row like "Saw, X, 40" after each
    sender's records. X must never be a sender of anything else, and the numbers must all add up.
    """
    word = codes[np.flatnonzero(is_record)[-1], 1]
    found = is_record & (codes[:, 1] == word)
    rest = is_record & ~found
    is_evident = rest.sum() > found.sum() and word not in codes[rest]
    is_evident = is_evident and (found.sum() > 1 or codes[found][0, 0] == word)
    return found & bool(is_evident and are_sums(numbers, rest)[found].all())


def filled_down(values: Matrix) -> Matrix:
    """Replaces each 0 with the nearest other value above it."""
    return values[np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))]


def _fill_down(table: Table, codes: Matrix, is_open: Mask, first: Column, log: ReadLog) -> None:
    """Replaces ditto marks, and the blanks that a pivot table leaves under each sender."""
    dittos = table.values.codes_of(_DITTOS)
    for column in codes.T if dittos else ():
        column[:] = filled_down(np.where(np.isin(column, dittos), 0, column + 1)).clip(1) - 1
    is_blank = is_open & (codes[:, 0] == 0) & (codes[:, 1] != 0)
    named = codes[is_open & (codes[:, 0] != 0) & (codes[:, 1] != 0), 0]
    if is_blank.sum() > 1 and len(set(named.tolist())) == len(named):
        codes[is_blank, 0] = filled_down(codes[:, 0])[is_blank]
        log.notes.append(f"A blank in {first} repeats the name above it.")
