"""Finds the totals and subtotals among a list's rows, by their words and by their sums."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.words import meanings, whole_meanings
from ..sheets.values import TEXT
from .listing import Listing

_MOST_WORDS_TRIED = 20_000
#: How far a total of rounded figures may be from their sum.
_ROUNDING = 0.01


def says_total(listing: Listing, codes: Matrix, whole: bool) -> Mask:
    values = listing.table.values
    says = np.zeros(len(values.kinds), np.bool_)
    says[codes] = True
    tried = np.flatnonzero(says & (values.kinds == TEXT))[:_MOST_WORDS_TRIED].tolist()
    says[:] = False
    says[tried] = [
        "total" in (whole_meanings if whole else meanings)(values.text(x)) for x in tried
    ]
    return says[codes]


def adds_up(numbers: Matrix, is_record: Mask, is_total: Mask) -> bool:
    """Whether these totals show themselves: as the sum of several records, or in several places."""
    if is_total.sum() > 1 and are_sums(numbers, is_record)[is_total].all():
        return True
    # The sums and counts of the records between one total and the next, and of all.
    runs = np.cumsum(is_total)
    sums, counts = (np.bincount(runs, is_record * x) for x in (numbers, 1))
    totals, after = numbers[is_total], runs[is_total]
    groups = [(sums[k], counts[k]) for k in (after - 1, after)] + [(sums.sum(), counts.sum())]
    agree = [(n > 1) & (np.abs(totals - x) <= _ROUNDING * np.abs(x)) for x, n in groups]
    could = np.count_nonzero((counts[after - 1] > 1) | (counts[after] > 1))
    return bool(2 * np.any(agree, axis=0).sum() > max(1, could) or np.any(agree[2]))


def are_sums(numbers: Matrix, is_record: Mask) -> Mask:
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


def sender_subtotals(senders: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
    """Which other rows hold the sum of one sender's records, two or more, just above them."""
    is_start = np.r_[True, (np.diff(senders) != 0) | (np.diff(is_record) != 0)]
    runs = np.cumsum(is_start)
    sums, counts = (np.bincount(runs, is_record * x) for x in (numbers, 1))
    is_sum = np.isclose(numbers, sums[runs - 1]) & (counts[runs - 1] > 1) & (numbers != 0)
    found: Mask = is_sum & is_start & ~is_record
    return found


def unnamed_totals(codes: Matrix, numbers: Matrix, is_record: Mask) -> Mask:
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
        found &= are_sums(numbers, is_record & ~found)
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
