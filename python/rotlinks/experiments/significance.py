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
    """A sample in five numbers. `squares` is the sum of squared deviations from the mean.

    Two summaries add up to the summary of both samples.
    """

    count: int
    minimum: Cost
    maximum: Cost
    mean: float
    squares: float

    @classmethod
    def of(cls, values: Any) -> Summary:
        sample = checks.matrix(np.reshape(values, (1, -1)), "the sample", limited=False)[0]
        low, high = sample.min().item(), sample.max().item()
        # Measured from the minimum, equal values have a variance of exactly zero.
        excess = (sample - low).astype(np.float64)
        squares = float(np.square(excess - excess.mean()).sum())
        return cls(len(sample), low, high, low + float(excess.mean()), squares)

    @property
    def standard_error(self) -> float:
        """Of the mean; NaN for a single value."""
        pairs = self.count * (self.count - 1)
        return math.sqrt(self.squares / pairs) if pairs else math.nan

    def __add__(self, other: Summary) -> Summary:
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
    """The F statistic, its p-value, and its degrees of freedom between and within groups."""

    f: float
    p: float
    df_between: int
    df_within: int


def anova(groups: Sequence[Any]) -> Anova:
    """One-way analysis of variance of samples or their summaries.

    If no group varies, p is 1 for equal means and 0 otherwise. With one value a group it is NaN.
    """
    from scipy.special import fdtrc

    summaries, variance, df_within = _pooled(groups)
    total = sum(summaries[1:], summaries[0])
    df_between = len(summaries) - 1
    spread = sum(s.count * (s.mean - total.mean) ** 2 for s in summaries) / df_between
    f = _ratio(spread, variance)
    return Anova(f, float(fdtrc(df_between, df_within, f)), df_between, df_within)


def fisher_lsd(groups: Sequence[Any]) -> dict[tuple[int, int], float]:
    """The two-sided p-value for each pair of groups (i < j), from the variance pooled over all.

    Call a pair different at some level only if `anova(groups).p` is below that level too.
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
    summaries = [group if isinstance(group, Summary) else Summary.of(group) for group in groups]
    if len(summaries) < 2:
        raise InputError("comparing needs at least two groups")
    freedom = sum(summary.count - 1 for summary in summaries)
    squares = sum(summary.squares for summary in summaries)
    return summaries, squares / freedom if freedom else math.nan, freedom


def _ratio(signal: float, noise: float) -> float:
    if noise == 0:
        return math.inf if signal else 0.0
    return signal / noise
