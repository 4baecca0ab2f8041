"""Summaries, one-way ANOVA and Fisher's least significant difference."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Cost
from ..basics.errors import InputError


@dataclass(frozen=True)
class Summary:
    """The statistics of a sample. `a + b` is the summary of two samples taken together.

    Attributes:
        count: The number of values.
        minimum: The lowest value.
        maximum: The highest value.
        mean: The arithmetic mean.
        squares: The sum of squared deviations from the mean.
    """

    count: int
    minimum: Cost
    maximum: Cost
    mean: float
    squares: float

    @classmethod
    def of(cls, values: Any) -> Summary:
        """Returns the summary of `values`, a sequence or an array of numbers."""
        sample = checks.matrix(np.reshape(values, (1, -1)), "the sample", limited=False)[0]
        low, high = sample.min().item(), sample.max().item()
        # Subtracting the minimum first gives equal values a variance of exactly zero.
        excess = (sample - low).astype(np.float64)
        squares = float(np.square(excess - excess.mean()).sum())
        return cls(len(sample), low, high, low + float(excess.mean()), squares)

    @property
    def standard_error(self) -> float:
        """The standard error of the mean. It is NaN for a single value."""
        pairs = self.count * (self.count - 1)
        return math.sqrt(self.squares / pairs) if pairs else math.nan

    def __add__(self, other: Summary) -> Summary:
        # This is the pairwise update of Chan, Golub and LeVeque.
        count, shift = self.count + other.count, other.mean - self.mean
        return Summary(
            count,
            min(self.minimum, other.minimum),
            max(self.maximum, other.maximum),
            self.mean + shift * other.count / count,
            self.squares + other.squares + shift * shift * self.count * other.count / count,
        )


@dataclass(frozen=True)
class Anova:
    """The result of `anova`.

    Attributes:
        f: The F statistic, which is the variance between the groups over that within them.
        p: The probability of so large an F if all groups have the same mean.
        df_between: The degrees of freedom between the groups.
        df_within: The degrees of freedom within the groups.
    """

    f: float
    p: float
    df_between: int
    df_within: int


def anova(groups: Sequence[Any]) -> Anova:
    """Tests whether the groups' means differ, by one-way analysis of variance. Returns an `Anova`.

    If no group varies, p is 1 for equal means and 0 otherwise. If each group has one value, p is
    NaN.

    Args:
        groups: Two or more samples. Each is a sequence of numbers or a `Summary`.
    """
    from scipy.special import fdtrc

    summaries, variance, df_within = _pooled(groups)
    total = sum(summaries[1:], summaries[0])
    df_between = len(summaries) - 1
    between = sum(s.count * (s.mean - total.mean) ** 2 for s in summaries) / df_between
    f = _ratio(between, variance)
    return Anova(f, float(fdtrc(df_between, df_within, f)), df_between, df_within)


def fisher_lsd(groups: Sequence[Any]) -> dict[tuple[int, int], float]:
    """Compares each pair of groups by Fisher's least significant difference.

    Call a pair different at some level only if `anova(groups).p` is below that level too.

    Args:
        groups: Two or more samples. Each is a sequence of numbers or a `Summary`.

    Returns:
        The two-sided p-value for each pair of indices (i, j) with i < j.
    """
    from scipy.special import stdtr

    summaries, variance, df_within = _pooled(groups)
    values = {}
    for j, second in enumerate(summaries):
        for i, first in enumerate(summaries[:j]):
            error = math.sqrt(variance * (1 / first.count + 1 / second.count))
            t = _ratio(abs(first.mean - second.mean), error)
            values[i, j] = float(2 * stdtr(df_within, -t))
    return values


def _pooled(groups: Sequence[Any]) -> tuple[list[Summary], float, int]:
    """Returns the groups' summaries, their pooled variance, and its degrees of freedom."""
    summaries = [group if isinstance(group, Summary) else Summary.of(group) for group in groups]
    if len(summaries) < 2:
        raise InputError("comparing needs at least two groups")
    df_within = sum(summary.count - 1 for summary in summaries)
    squares = sum(summary.squares for summary in summaries)
    return summaries, squares / df_within if df_within else math.nan, df_within


def _ratio(numerator: float, denominator: float) -> float:
    """Divides, taking x / 0 as infinite and 0 / 0 as 0."""
    if denominator == 0:
        return math.inf if numerator else 0.0
    return numerator / denominator
