"""Finds the totals and subtotals among a list's rows, by their words and by their sums.

`records` uses these tests. In each, `numbers` has one number for each row, and `is_record` marks
the rows that hold data.
"""

from __future__ import annotations

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.words import meanings, whole_meanings
from ..sheets.values import TEXT
from .listing import Listing

_MAX_WORDS_TRIED = 20_000
#: A total of rounded figures may differ from their sum by this share.
_ROUNDING = 0.01


def says_total(listing: Listing, codes: Matrix, whole: bool) -> Mask:
    """Marks the cells that mean "total" as a `whole`, or else those that contain such a word."""
    values = listing.table.values
    says = np.zeros(len(values.kinds), np.bool_)
    says[codes] = True
    tried = np.flatnonzero(says & (values.kinds == TEXT))[:_MAX_WORDS_TRIED].tolist()
    says[:] = False
    meant = whole_meanings if whole else meanings
    says[tried] = ["total" in meant(values.text(code)) for code in tried]
    return says[codes]


def adds_up(numbers: Matrix, is_record: Mask, is_total: Mask) -> bool:
    """Whether the rows marked `is_total` really are sums of the records, beyond chance."""
    if is_total.sum() > 1 and are_sums(numbers, is_record)[is_total].all():
        return True
    # Each total is compared with the records just before it, those just after it, and all.
    runs = np.cumsum(is_total)
    sums, counts = (np.bincount(runs, is_record * x) for x in (numbers, 1))
    totals, after = numbers[is_total], runs[is_total]
    groups = [(sums[k], counts[k]) for k in (after - 1, after)] + [(sums.sum(), counts.sum())]
    agree = [(n > 1) & (np.abs(totals - x) <= _ROUNDING * np.abs(x)) for x, n in groups]
    could = np.count_nonzero((counts[after - 1] > 1) | (counts[after] > 1))
    return bool(2 * np.any(agree, axis=0).sum() > max(1, could) or np.any(agree[2]))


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


def sender_subtotals(senders: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
    """Marks the other rows that add up two or more records of one sender just above them."""
    is_start = np.r_[True, (np.diff(senders) != 0) | (np.diff(is_record) != 0)]
    runs = np.cumsum(is_start)
    sums, counts = (np.bincount(runs, is_record * x) for x in (numbers, 1))
    is_sum = np.isclose(numbers, sums[runs - 1]) & (counts[runs - 1] > 1) & (numbers != 0)
    return is_sum & is_start & ~is_record


def unnamed_totals(codes: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
    """Marks totals whose label is an unknown word, and which therefore look like records.

    With X for that word, they are a last row "X, X, 90", or a row like "Saw, X, 40" after each
    sender's records. X must occur nowhere else, and the numbers must add up.
    """
    found = np.zeros(len(codes), np.bool_)
    last = int(np.flatnonzero(is_record)[-1])
    is_own_word = codes[last, 0] == codes[last, 1] and (codes == codes[last, 0]).sum() == 2
    if is_own_word and is_record.sum() > 2:
        found[last] = True
        found &= are_sums(numbers, is_record & ~found)
    left = np.flatnonzero(is_record & ~found)
    senders, receivers, flows = codes[left, 0], codes[left, 1], numbers[left]
    lasts = np.flatnonzero(np.r_[np.diff(senders) != 0, True])
    sizes, word = np.diff(lasts, prepend=-1), receivers[-1]
    is_after_each = np.array_equal(np.flatnonzero(receivers == word), lasts) and word not in senders
    if is_after_each and (sizes > 2).sum() > 1:
        sums = np.add.reduceat(flows, lasts + 1 - sizes)
        found[left[lasts]] = np.allclose(sums, 2 * flows[lasts])
    return found
