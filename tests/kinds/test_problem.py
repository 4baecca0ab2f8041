"""Odd input gives the right cost or a clear error."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
import scipy.sparse
from support import named_flows

FLOWS = np.array([[0, 3, 0], [1, 0, 5], [0, 0, 0]])
ROW = rl.Floor.row(3)
NAMED = rl.Flows(FLOWS, ["Saw", "Mill", "Paint"])


@pytest.mark.parametrize(
    "flows",
    [
        FLOWS.tolist(),
        np.asfortranarray(FLOWS),
        np.repeat(FLOWS, 2, axis=1)[:, ::2],
        *(FLOWS.astype(dtype) for dtype in ("u1", ">i4", "u8", "f2", "f4", "g", object)),
        scipy.sparse.coo_matrix(FLOWS),
        scipy.sparse.csr_array(FLOWS),
        pd.DataFrame(FLOWS),
        pd.DataFrame(FLOWS, index=list("abc"), columns=list("abc"))[["c", "a", "b"]],
        nx.from_numpy_array(FLOWS, create_using=nx.DiGraph),
    ],
)
def test_any_container_dtype_and_order_gives_the_same_cost(flows):
    assert rl.Problem(flows, ROW).cost([0, 2, 1]) == 13


def test_the_input_is_copied():
    flows = FLOWS.copy()
    problem = rl.Problem(flows, ROW)
    flows[0, 1] = 99
    assert problem.flows.matrix[0, 1] == 3


def test_a_frame_is_matched_by_label():
    frame = pd.DataFrame([[1, 2], [0, 3]], index=["In", "Saw"], columns=["Saw", "Out"])
    assert named_flows(rl.Flows(frame)) == {"In>Saw": 1, "In>Out": 2, "Saw>Out": 3}


def test_undirected_links_count_once():
    links = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    assert rl.Problem(links, ROW).cost([0, 1, 2]) == 6
    for flows in (links, np.triu(links), np.tril(links), nx.from_numpy_array(links)):
        assert rl.Problem(flows, ROW, undirected=True).cost([0, 1, 2]) == 3
    one_way = rl.Problem([[0, 1], [1, 0]], [[0, 1], [4, 0]], undirected=True)
    assert one_way.cost([0, 1]) == one_way.cost([1, 0]) == 2.5
    with pytest.raises(rl.InputError, match="Saw to Mill is 3 and Mill to Saw is 1"):
        rl.Problem(NAMED, ROW, undirected=True)


@pytest.mark.parametrize("method", ["auto", "craft", "sa"])
@pytest.mark.parametrize("start", ["random", "rotlinks"])
@pytest.mark.parametrize(
    ("flows", "floor", "best"),
    [
        ([[4]], [[3]], 12),
        ([[0]], ROW, 0),
        (np.zeros((3, 3)), ROW, 0),
        (FLOWS, np.zeros((3, 3)), 0),
        (np.kron(np.eye(2), [[0, 1], [0, 0]]), rl.Floor.row(4), 2),
        (FLOWS * (2**57 + 1), ROW, 9 * (2**57 + 1)),
        (-FLOWS * (2**57 + 1), ROW, -14 * (2**57 + 1)),
        (FLOWS * 2.0**70, ROW, 9 * 2.0**70),
        (FLOWS * 2.0**-1000, ROW, 9 * 2.0**-1000),
    ],
)
def test_degenerate_and_extreme_problems_are_solved_exactly(flows, floor, best, method, start):
    assert rl.solve(rl.Problem(flows, floor), method, start, runs=3, seed=1).cost == best


@pytest.mark.parametrize(
    ("flows", "floor", "message"),
    [
        ([[0, np.nan], [0, 0]], ROW, r"flows\[0\]\[1\] is nan"),
        (FLOWS, np.full((3, 3), np.inf), r"distances\[0\]\[0\] is inf"),
        ([[0, 1], [0]], ROW, "row 1 has 1 entries and row 0 has 2"),
        ([], ROW, "non-empty matrix"),
        (None, ROW, "non-empty matrix"),
        (np.ones((2, 3)), ROW, "must be square"),
        ([[0, "ten"], [0, 0]], ROW, r"flows\[0\]\[1\] is 'ten'"),
        (FLOWS * 1j, ROW, "real numbers"),
        (np.ones((4, 4)), ROW, "4 facilities do not fit on a floor of 3"),
        ([[0, 2**63 - 1], [0, 0]], ROW, r"could pass 2\*\*62"),
        ([[0, -(2**63)], [0, 0]], ROW, r"could pass 2\*\*62"),
        ([[0, 2**63], [0, 0]], ROW, "does not fit a 64-bit integer"),
        ([[0, 10**30], [0, 0]], ROW, "does not fit a 64-bit integer"),
        (FLOWS * 1e200, FLOWS * 1e200, "could pass 1e300"),
        (range(10**12), ROW, "more than the limit of 10,000"),
        (scipy.sparse.coo_array((10**9, 10**9)), ROW, "more than the limit of 10,000"),
    ],
)
def test_bad_matrices_are_refused_with_the_place(flows, floor, message):
    with pytest.raises(rl.InputError, match=message):
        rl.Problem(flows, floor)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ([0, 1], "2 entries for 3 facilities"),
        ([0, 1, 3], "facility 'Paint': location index 3 is outside 0 to 2"),
        ([0, 1, -1], "outside 0 to 2"),
        ([0, 1, 1.5], "neither a location's name nor its index"),
        ([0, 0, 1], "puts both 'Saw' and 'Mill' at location 'A1'"),
        ({"Saw": "A1", "Mill": "B1"}, "no location for Paint"),
        ({"Saw": "A1", "Mil": "B1"}, "did you mean 'Mill'"),
    ],
)
def test_invalid_layouts_are_refused(layout, message):
    with pytest.raises(rl.InputError, match=message):
        rl.Problem(NAMED, ROW).cost(layout)


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ({"fixed": {"Saw": 0, "Mill": "a1"}}, "'Saw' and 'Mill' are both fixed at 'A1'"),
        ({"fixed": {"Saw": 0, 0: 1}}, "'Saw' is fixed at both 'A1' and 'B1'"),
        ({"fixed": {"Saw": 0}, "forbidden": {"Saw": "A1"}}, "'A1', where it is not allowed"),
        ({"allowed": {"Saw": []}}, "no location is left for 'Saw'"),
        (
            {"fixed": {"Paint": "B1"}, "allowed": {"Saw": ["A1", "B1"], "Mill": ["A1"]}},
            r"3 facilities \('Saw', 'Mill', 'Paint' \(fixed\)\) are limited to 2 locations",
        ),
        ({"placement_costs": np.ones((3, 2))}, "must be 3 x 3"),
        ({"move_costs": 5}, "need the current layout"),
        ({"current": [0, 1, 2], "move_costs": {"Saw": -1}}, "moving 'Saw' is negative"),
    ],
)
def test_conflicts_are_explained_by_name(constraints, message):
    with pytest.raises(rl.InputError, match=message):
        rl.Problem(NAMED, ROW, **constraints)


def test_labelled_placement_costs_are_matched_by_label():
    costs = pd.DataFrame(np.diag([1, 20, 300]), ["Paint", "Saw", "Mill"], ["B1", "C1", "A1"])
    assert rl.Problem(NAMED, ROW, placement_costs=costs).cost([2, 0, 1]) == 13 + 321


def test_flow_dominance_of_a_line():
    # 30 of the 256 entries are 1, so the ratio is sqrt(256 / 30 - 1).
    assert rl.flow_dominance(nx.path_graph(16)) == pytest.approx((256 / 30 - 1) ** 0.5)
    assert rl.flow_dominance(np.zeros((2, 2))) == 0
