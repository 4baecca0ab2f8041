import itertools

import numpy as np
import pytest
import rotlinks as rl
import scipy.optimize

A, B = np.random.default_rng(0).integers(-5, 20, (2, 6, 6))


def objective(order):
    return (A * B[np.ix_(order, order)]).sum()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("matches", [[], [[4, 0], [1, 3]], [2, 5]])
def test_the_result_is_optimal_under_partial_matches_in_any_order(maximize, matches):
    pairs = np.reshape(matches, (-1, 2)).astype(int)
    orders = [p for p in itertools.permutations(range(6)) if all(p[i] == j for i, j in pairs)]
    options = {"maximize": maximize, "partial_match": matches, "partial_guess": [[0, 3], [3, 1]]}
    result = rl.quadratic_assignment(A, B, "2opt", options)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert tuple(result.col_ind) in orders
    assert (
        result.fun
        == objective(result.col_ind)
        == (max if maximize else min)(map(objective, orders))
    )
    assert result.nit > 0


def test_scipy_scores_our_permutation_the_same():
    ours = rl.quadratic_assignment(A / 3, B)
    matches = np.column_stack([np.arange(6), ours.col_ind])
    theirs = scipy.optimize.quadratic_assignment(
        A / 3, B, options={"partial_match": matches, "rng": np.random.default_rng(0)}
    )
    assert ours.fun == pytest.approx(theirs.fun)


@pytest.mark.parametrize("make", [int, np.random.default_rng, np.random.RandomState])
def test_rng_makes_the_result_repeatable(make):
    flat = np.ones((12, 12))
    first, again, other = (
        rl.quadratic_assignment(flat, flat, options={"rng": make(seed)}).col_ind.tolist()
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_full_guess_is_the_start():
    guess = np.column_stack([np.arange(6), [5, 3, 1, 0, 2, 4]])
    result = rl.quadratic_assignment(A, B, options={"partial_guess": guess, "time_limit": 0})
    assert result.col_ind.tolist() == [5, 3, 1, 0, 2, 4]


def test_a_permutation_as_p0_is_the_start_of_the_unmatched_nodes():
    options = {"P0": np.eye(4)[[2, 0, 3, 1]], "partial_match": [[4, 0], [1, 3]], "time_limit": 0}
    assert rl.quadratic_assignment(A, B, options=options).col_ind.tolist() == [4, 3, 1, 5, 0, 2]


def test_a_faint_hint_in_p0_leads_to_a_match_that_is_not_found_without():
    rng, n = np.random.default_rng(0), 80
    first, order = rng.normal(size=(n, n)), rng.permutation(n)
    np.fill_diagonal(first, 0)
    second = (first + 3 * rng.normal(size=(n, n)))[np.ix_(order, order)]
    planted = np.argsort(order)
    # The hint's heaviest permutation is a false one.
    hint = 0.3 * np.eye(n)[planted] + 0.4 * np.eye(n)[rng.permutation(n)] + 0.3 / n
    options = {"maximize": True, "rng": 1}
    found = rl.quadratic_assignment(first, second, options=options | {"P0": hint})
    assert (found.col_ind == planted).mean() > 0.9
    assert rl.quadratic_assignment(first, second, options=options).fun < found.fun


def test_options_of_the_wrong_type_or_method_are_told_as_scipy_tells_them():
    with pytest.raises(TypeError, match="maxiter"):
        rl.quadratic_assignment(A, B, options={"maxiter": 1.5})
    with pytest.warns(scipy.optimize.OptimizeWarning, match="P0"):
        rl.quadratic_assignment(A, B, "2opt", {"P0": "random"})


def test_faq_options_pass_and_unknown_ones_warn(recwarn):
    rl.quadratic_assignment(A, B, options={"P0": "randomized", "maxiter": 3, "tol": 0.1})
    assert not recwarn
    with pytest.warns(scipy.optimize.OptimizeWarning, match="maximise"):
        rl.quadratic_assignment(A, B, options={"maximise": True})


def test_empty_matrices_have_an_empty_answer():
    assert rl.quadratic_assignment(np.empty((0, 0)), np.empty((0, 0))).col_ind.size == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((A, B[:5, :5]), "same size"),
        ((A[:2], B), "`A` must be square, but is 2 x 6"),
        ((A, B, "3opt"), "no method '3opt'"),
        ((A, B, "faq", {"partial_match": [[0, 6]]}), "from 0 to 5"),
        ((A, B, "faq", {"partial_match": [[0, 1], [2, 1]]}), "must not repeat"),
        ((A, B, "faq", {"partial_match": [[0, -1]]}), "only positive indices"),
        ((A, B, "faq", {"P0": "random"}), "Invalid 'P0' parameter string 'random'"),
        ((A, B, "faq", {"P0": np.eye(6), "partial_match": [0, 0]}), "here 5 x 5, not 6 x 6"),
        ((A, B, "faq", {"P0": np.ones((6, 6))}), "doubly stochastic"),
        ((A, B, "faq", {"maxiter": 0}), "'maxiter' must be a positive integer"),
        ((A, B, "faq", {"tol": -1}), "'tol' must be a positive float"),
        ((A, B, "faq", {"rng": "x"}), "rng must be"),
    ],
)
def test_bad_calls_raise_value_errors(arguments, message):
    with pytest.raises(ValueError, match=message):
        rl.quadratic_assignment(*arguments)


def test_the_exact_method_says_whether_it_has_a_proof():
    first, second = np.random.default_rng(0).integers(0, 50, (2, 40, 40))
    options = {"maximize": True, "rng": 1}
    small = rl.quadratic_assignment(first[:7, :7], second[:7, :7], "exact", options)
    assert (small.success, small.bound) == (True, small.fun)
    large = rl.quadratic_assignment(first, second, "exact", options | {"time_limit": 0.3})
    assert (large.success, large.bound > large.fun > 0) == (False, True)


def test_without_rng_numpys_global_generator_is_left_alone():
    np.random.seed(1)
    rl.quadratic_assignment(A, B)
    assert np.random.random() == np.random.RandomState(1).random()
