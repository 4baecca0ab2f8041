import math

import numpy as np
import pytest
import scipy.stats
from rotlinks.experiments import Summary, anova, fisher_lsd

# The means are 2, 4 and 9. The sum of squares within the groups is 2 + 8 + 2, with 6 degrees of
# freedom. That between the groups is 3 * (9 + 1 + 16), with 2.
GROUPS = [[1, 2, 3], [2, 4, 6], [8, 9, 10]]


def test_a_summary_by_hand():
    summary = Summary.of([2, 4, 6])
    assert (summary.count, summary.minimum, summary.maximum, summary.mean) == (3, 2, 6, 4)
    assert summary.standard_error == pytest.approx(2 / math.sqrt(3))
    assert math.isnan(Summary.of([1]).standard_error)


def test_summaries_add_up_without_losing_large_costs():
    values = 10**15 + np.random.default_rng(0).integers(0, 10**6, 50)
    merged = Summary.of(values[:20]) + Summary.of(values[20:])
    assert merged.standard_error == pytest.approx(scipy.stats.sem(values - 10**15))


def test_anova_by_hand():
    result = anova(GROUPS)
    assert (result.f, result.df_between, result.df_within) == (pytest.approx(19.5), 2, 6)
    # With 2 degrees of freedom between groups and d within, p = (1 + 2 F / d) ** (-d / 2).
    assert result.p == pytest.approx(7.5**-3)


def test_lsd_by_hand():
    # t² = 2² / (2 * 2 / 3) = 3, and for 6 degrees of freedom p is a polynomial in
    # x = t / sqrt(6 + t²).
    x = math.sqrt(3 / 9)
    tail = 1 - x * (1 + (1 - x * x) / 2 + 3 * (1 - x * x) ** 2 / 8)
    assert fisher_lsd(GROUPS)[0, 1] == pytest.approx(tail)


def test_unequal_groups_agree_with_scipy():
    groups = [np.random.default_rng(size).normal(size=size) for size in (5, 12, 30)]
    assert anova(groups).p == pytest.approx(scipy.stats.f_oneway(*groups).pvalue)
    assert fisher_lsd(groups[:2])[0, 1] == pytest.approx(scipy.stats.ttest_ind(*groups[:2]).pvalue)


def test_zero_variance():
    same, other = [0.1] * 7, [0.3] * 5
    assert anova([same, same[:3], same]).p == 1
    assert anova([same, other]).p == 0
    assert fisher_lsd([same, same, other]) == {(0, 1): 1, (0, 2): 0, (1, 2): 0}
    assert math.isnan(anova([[1], [2]]).p)
