"""Tests whether one column of a list is a sum, mean, product or share of others.

`amounts` and `factors` use these tests to find the flow whatever language the headings are in.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...basics.checks import Matrix
from .column import Column

#: Maps each column of totals to the columns that it adds up, none of which is a total itself.
Totals = dict[Column, list[Column]]


def agree(first: Matrix, second: Matrix, tolerance: float = 0.005) -> bool:
    """Whether two columns nearly match wherever both are non-zero.

    That must be in at least half of the rows in which `first` is non-zero.
    """
    both = (first != 0) & (second != 0)
    rounding = 0.0051 if tolerance > 1e-6 else 0  # Allows for rounding to two decimals.
    close = np.abs(first - second) <= tolerance * np.abs(first) + rounding
    return bool(both.any() and close[both].all() and 2 * both.sum() >= np.count_nonzero(first))


def totals_among(columns: list[Column]) -> Totals:
    """The columns that add up some to their left or, if there are none, some to their right."""

    def is_sum(total: Column, sums: Matrix, _: Matrix) -> bool:
        is_evident = len(sums) > 1 or "total" in total.meanings
        return is_evident and agree(total.numbers, sums, 1e-9)

    return _running_totals(columns, is_sum) or _running_totals(columns, is_sum, is_backwards=True)


def stale_totals(columns: list[Column]) -> Totals:
    """The columns that add up some to their left in at least half of the rows, if not in all."""

    def is_sum(total: Column, sums: Matrix, counts: Matrix) -> bool:
        agreeing = np.count_nonzero(np.isclose(total.numbers, sums) & (counts > 1))
        return bool(agreeing >= max(2, np.count_nonzero(total.numbers) / 2))

    return _running_totals(columns, is_sum)


def _running_totals(
    columns: list[Column],
    is_sum: Callable[[Column, Matrix, Matrix], bool],
    is_backwards: bool = False,
) -> Totals:
    """Tries each column against the sums of the last 2, 3, … columns before it that are no totals.

    `is_sum` gets the column, each row's sum, and each row's count of non-zero terms.
    """
    columns = sorted(columns, key=lambda column: column.index, reverse=is_backwards)
    totals: Totals = {}
    leaves: list[Column] = []
    for position, column in enumerate(columns):
        # After a total, one column is enough: a quarter that has just begun has only one month.
        is_second = position > 1 and columns[position - 2] in totals
        fewest = 1 if is_second and columns[position - 1] not in totals else 2
        sums, counts, filled = np.zeros(len(column.codes)), np.zeros(len(column.codes)), 0
        for size, part in enumerate(leaves[::-1], 1):
            sums, counts = sums + part.numbers, counts + (part.numbers != 0)
            filled += bool(part.numbers.any())
            if filled >= fewest and is_sum(column, sums, counts):
                totals[column] = leaves[-size:]
        if column not in totals:
            leaves.append(column)
    return totals


def is_statistic(column: Column, parts: list[Column]) -> bool:
    """Whether the column holds shares, or in most rows the mean, minimum or maximum of `parts`."""
    numbers = np.array([part.numbers for part in parts])
    sums, filled = numbers.sum(axis=0), np.count_nonzero(numbers, axis=0).clip(1)
    rounding = 0.051 if (column.numbers % 1).any() else 0.5
    figures = sums / len(parts), sums / filled, numbers.max(axis=0), numbers.min(axis=0)
    is_figure = any((np.abs(column.numbers - x) <= rounding).mean() >= 0.75 for x in figures)
    return is_figure or is_share(column)


def is_product(result: Column, first: Column, second: Column) -> bool:
    """Whether `result` is `first` × `second`. A factor that is always 1 proves nothing."""
    is_trivial = any((factor.numbers[factor.is_filled] == 1).all() for factor in (first, second))
    return not is_trivial and agree(result.numbers, first.numbers * second.numbers)


def is_multiple(numbers: Matrix, base: Matrix) -> bool:
    """Whether the numbers are a constant times `base`."""
    filled = base != 0
    if len(set(base[filled].tolist())) < 3:
        return False
    # Evenly spaced values match by chance, as flows of 10, 20 and 30 do with costs of 1, 2 and 3.
    is_evenly_spaced = len(set(np.diff(np.unique(base[filled]), prepend=0).tolist())) == 1
    return not is_evenly_spaced and agree(numbers, base * np.median(numbers[filled] / base[filled]))


def is_share(column: Column) -> bool:
    is_fraction = bool(0 < column.numbers.max() <= 1 and (column.numbers % 1).any())
    return is_fraction or "%" in column.heading or all("%" in text for text in column.texts()[:9])


def divides(column: Column, volume: Column) -> bool:
    """Whether the column's numbers are above 1 and divide each row's volume exactly."""
    sizes = column.numbers[column.is_filled]
    is_evident = len(sizes) > 1 and (sizes > 1).all()
    return bool(is_evident and not (volume.numbers[column.is_filled] % sizes).any())
