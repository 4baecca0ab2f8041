"""What a `RowProblem` takes, and what it refuses."""

import itertools
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import rotlinks as rl

FLOWS = rl.Flows([[0, 9, 1, 0], [0, 0, 7, 0], [2, 0, 0, 4], [0, 0, 0, 0]], list("abcd"))
LENGTHS = [3, 8, 4, 1]


def test_the_cost_counts_clearance_and_rows_crossed():
    problem = rl.RowProblem(FLOWS, LENGTHS, rows=3, clearance=1, row_gap=10)
    # The centres are at 1.5 and 8 in the first row, and at 2 and 5.5 in the third.
    assert problem.cost([[0, 1], [], [2, 3]]) == 9 * 6.5 + 3 * 20.5 + 7 * 26 + 4 * 3.5


@pytest.mark.parametrize(
    "layout",
    [
        [["b", "a"], ["D", 2]],
        np.array([[1, 0], [3, 2]]),
        ((1, 0), np.array([3, 2]), ()),
        {"a": (1, 20), "b": (1, 10), "c": {"row": 2, "position": 2.0}, "d": [2, 1]},
        pd.DataFrame({"Row": [1, 1, 2, 2], "Position": [2, 1, 2, 1]}, index=list("abcd")),
    ],
)
def test_a_layout_has_many_forms(layout):
    assert rl.RowProblem(FLOWS, LENGTHS, 2, current=layout).current == ((1, 0), (3, 2))


def test_one_row_needs_no_list_around_it_and_missing_rows_are_empty():
    cost = rl.RowProblem(FLOWS, LENGTHS).cost([3, 2, 1, 0])
    assert cost == rl.RowProblem(FLOWS, LENGTHS, 3).cost([[3, 2, 1, 0]]) == 136


@pytest.mark.parametrize(
    ("layout", "complaint"),
    [
        ([0, 1, 2, 3], "a list of facilities for each row"),
        ([[0, 1], [2]], "gives no place for 'd'"),
        ([[0, 1], [2, 3, 1]], "has 'b' more than once"),
        ([[0], [1], [2, 3]], "has 3 rows, but the problem has 2"),
        ([[0, 1], [2, 4]], "index 4 is outside"),
        ([[0, 1], [2, -1]], "index -1 is outside"),
        ({"a": (1, 1), "b": (1, 1)}, "both 'a' and 'b' at row 1, position 1"),
        ({"a": (3, 1)}, "'a' is in row 3, but the problem has 2 rows"),
        ({"a": (0, 1)}, "'a': the row must be between 1 and 2"),
        ({"a": "A1"}, "'a' must be a row and a position"),
        ("abcd", "a list of facilities for each row"),
    ],
)
def test_a_bad_layout_is_refused(layout, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        rl.RowProblem(FLOWS, LENGTHS, 2).cost(layout)


@pytest.mark.parametrize(
    ("lengths", "complaint"),
    [
        ([3, 0, 4, 1], "the length of 'b' must be above 0"),
        ([3, 8, -4, 1], "the length of 'c' must be above 0"),
        ([3, 8, 4, float("nan")], "the length of 'd' must be a finite number"),
        ([3, 8, "4", 1], "the length of 'c' must be a number"),
        ([3, None, 4, 1], "there is no length for 'b'"),
        ([3, 8, 4], "3 lengths for 4 facilities, which leaves none for 'd'"),
        ({"a": 3, "b": 8, "c": 4, "e": 1}, r"no length for 'd' \(only the lengths name 'e'\)"),
        ([3, rl.Size(12), 4, 1], "'b' has an area, but a row needs its length"),
        ([rl.Size(width=1, depth=1, unit=x) for x in ("m", "m", "ft", "")], "several units"),
        (5, "a dict by name, or a list"),
    ],
)
def test_bad_lengths_are_refused_by_name(lengths, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        rl.RowProblem(FLOWS, lengths)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"first": "a", "last": "A"}, "'a' cannot be both first and last"),
        ({"first": ["a", "b"]}, "'a', 'b' must each begin a row, but there is only 1 row"),
        ({"last": [0, 1, 2], "rows": 2}, "'a', 'b', 'c' must each end a row, but there are only 2"),
        ({"first": "a", "fixed": {"b": 1}}, "'a', 'b' must each begin a row"),
        ({"first": "a", "fixed": {"a": 2}}, "'a' is both first and fixed at row 1, position 2"),
        ({"last": "a", "fixed": {"b": 4}}, "'b' at row 1, position 4, 3 others .* only 2 can"),
        ({"fixed": {"a": 2, "b": (1, 2)}}, "'a' and 'b' are both fixed at row 1, position 2"),
        ({"fixed": {"a": 5}}, "fixed 'a': the position must be between 1 and 4"),
        ({"first": "e"}, "first: there is no facility 'e'"),
        ({"rows": 0}, "rows must be between 1 and 100"),
        ({"row_gap": -1}, "row_gap must be at least 0"),
        ({"clearance": -1}, "clearance must be at least 0"),
        ({"move_costs": 3}, "need the current layout"),
    ],
)
def test_rules_that_conflict_are_refused_by_name(options, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        rl.RowProblem(FLOWS, LENGTHS, **options)


def test_rules_are_refused_only_if_no_layout_keeps_to_them():
    layouts = [(x[:k], x[k:]) for x in itertools.permutations(range(4)) for k in range(5)]
    places = [None, "first", "last", *itertools.product((1, 2), (1, 2, 3))]

    def holds(facility, rule, layout):
        if rule in ("first", "last"):
            return any(row and row[-(rule == "last")] == facility for row in layout)
        return rule is None or layout[rule[0] - 1][rule[1] - 1 : rule[1]] == (facility,)

    for rules in itertools.combinations_with_replacement(places, 4):
        ends = ([x for x in range(4) if rules[x] == end] for end in ("first", "last"))
        fixed = {x: rule for x, rule in enumerate(rules) if isinstance(rule, tuple)}
        arguments = FLOWS, LENGTHS, 2, False, 0, 0, *ends
        if any(all(holds(*rule, x) for rule in enumerate(rules)) for x in layouts):
            result = rl.solve(rl.RowProblem(*arguments, fixed=fixed), time_limit=0)
            assert all(holds(*rule, result.layout) for rule in enumerate(rules))
        else:
            with pytest.raises(rl.InputError, match=r"'[a-d]'"):
                rl.RowProblem(*arguments, fixed=fixed)


def test_violations_name_each_broken_rule():
    problem = rl.RowProblem(FLOWS, LENGTHS, 2, first="a", last="b", fixed={"c": (2, 1)})
    assert problem.violations([[0, 1], [2, 3]]) == []
    assert problem.violations([[1, 0, 2], [3]]) == [
        "'a' is at row 1, position 2, but must begin a row.",
        "'b' is at row 1, position 1, but must end a row.",
        "'c' is at row 1, position 3, but is fixed at row 2, position 1.",
    ]


def test_lengths_have_many_forms_and_may_name_idle_facilities():
    given = {"d": Decimal(1), "C": np.int8(4), "b": rl.Size(width=8, depth=2), "a": 3.0, "e": 5}
    problem = rl.RowProblem(FLOWS, given)
    assert (problem.flows.names, problem.lengths.tolist()) == (tuple("abcde"), [*LENGTHS, 5])
    assert rl.RowProblem(FLOWS, pd.Series(LENGTHS[::-1], list("dcba"))) == rl.RowProblem(
        FLOWS, LENGTHS
    )


def test_whole_numbers_are_exact_or_refused():
    assert rl.RowProblem([[0, 2**49 + 1], [0, 0]], [1, 2]).cost([0, 1]) * 2 == 3 * (2**49 + 1)
    with pytest.raises(rl.InputError, match=r"2\*\*52"):
        rl.RowProblem([[0, 2**52 + 1], [0, 0]], [1, 2])
    assert rl.RowProblem([[0, 2.0**60], [0, 0]], [1, 2]).cost([0, 1]) == 1.5 * 2**60
    with pytest.raises(rl.InputError, match="1e300"):
        rl.RowProblem([[0, 1e308], [1e308, 0]], [1, 2])


def test_it_is_immutable_and_picklable():
    problem = rl.RowProblem(FLOWS, LENGTHS, 2, row_gap=2, last="a", current=[[0, 1], [2, 3]])
    result = pickle.loads(pickle.dumps(rl.solve(problem, seed=1)))
    assert (result.problem, hash(result.problem)) == (problem, hash(problem))
    assert result.problem.cost(result.named_layout) == result.cost
    assert (
        repr(problem) == "<RowProblem: 4 facilities, 2 rows, row gap 2, 1 last, a current layout>"
    )
    assert "4 facilities" in repr(result)
    with pytest.raises(AttributeError, match="immutable"):
        problem.rows = 3
    with pytest.raises(ValueError, match="read-only"):
        problem.lengths[0] = 1
