"""Labelled data is matched by label, or refused."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rotlinks as rl
from support import named_flows, stated

MOVES = {"from": [1, 1, 2], "to": [2, 3, 3], "flow": [4, 1, 7]}
NUMBERED = stated("1>2 4, 1>3 1, 2>3 7")
NAMED = rl.Flows([[0, 3, 0], [1, 0, 5], [0, 0, 0]], ["Saw", "Mill", "Paint"])
ROW = rl.Floor.row(3)


def csv(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def pivot(**options):
    return pd.DataFrame(MOVES).pivot_table("flow", "from", "to", fill_value=0, **options)


@pytest.mark.parametrize(
    "frame",
    [
        csv("1,2,3\n0,4,1\n0,0,7\n0,0,0"),
        csv(",1,2,3\n1,0,4,1\n2,0,0,7\n3,0,0,0"),
        csv(",3,2,1\n1,1,4,0\n2,7,0,0\n3,0,0,0", index_col=0),
        csv("1,0,4,1\n2,0,0,7\n3,0,0,0", header=None, index_col=0),
        csv("3,0,0,0\n1,1,0,4\n2,7,0,0", header=None, index_col=0),
        pivot(),
        pd.DataFrame(MOVES).pivot(index="from", columns="to", values="flow"),
        pd.DataFrame(MOVES).pivot_table("flow", "to", "from", fill_value=0),
        pd.DataFrame(MOVES).groupby(["from", "to"]).flow.sum(),
        pivot().assign(Area=[30, 55]),
        nx.from_pandas_edgelist(pd.DataFrame(MOVES), "from", "to", "flow", create_using=nx.DiGraph),
        pivot(margins=True),
        pivot(margins=True, aggfunc="sum"),
        pivot(margins=True, margins_name="Kaikki"),
        pivot(margins=True, margins_name="Kaikki", aggfunc="sum"),
        pivot().assign(Kaikki=pivot().sum(axis=1)),
        pd.DataFrame(MOVES).pivot_table(["flow"], "from", "to", fill_value=0),
        pd.DataFrame(MOVES),
        pd.DataFrame(MOVES, index=[7, 8, 9]),
        pl.DataFrame(MOVES),
        pd.DataFrame({"Menge": [4, 1, 3, 4], "Nach": list("2333"), "Von": list("1122")}),
        pd.DataFrame([[4, 1], [0, 7]], index=[1.0, 2.0], columns=[2, 3]),
    ],
)
def test_frames_of_many_shapes_give_the_same_flows(frame):
    flows = rl.Flows(frame)
    assert (named_flows(flows), sorted(flows.names)) == (NUMBERED, ["1", "2", "3"])


def test_names_in_the_index_alone_serve_both_sides():
    frame = csv("Saw,0,3,0\nMill,1,0,5\nPaint,0,0,0", header=None, index_col=0)
    assert rl.Flows(frame) == NAMED


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(MOVES).set_axis(["kust", "kuhu", "kogus"], axis=1), "3 x 3 chart or a list"),
        (pd.DataFrame([[0, None], [2, 0]], list("ab"), list("ab")), r"NaN for a to b.*fillna"),
        (pd.DataFrame(MOVES).assign(batch=2), "work out one column for the flow"),
        (pd.DataFrame(np.ones((5, 3)), columns=list("pqr")), "labels on one side only"),
        (pd.DataFrame(MOVES).assign(weight=2), "work out one column for the flow"),
        (csv(",1,2\n1,0,4\n2,0,0", header=None, index_col=0), "label of the flows is missing"),
        (pd.DataFrame([[0, 1], [2, 0]], ["Saw", "Mill"], ["S", "M"]), "same names on both sides"),
    ],
)
def test_frames_that_cannot_be_matched_are_refused(frame, message):
    with pytest.raises(rl.InputError, match=message):
        rl.Flows(frame)


def test_a_distance_table_is_matched_whatever_the_type_and_order_of_its_labels():
    floor = rl.Floor.from_distances(csv(",30,10,20\n10,9,0,1\n20,8,2,0\n30,0,3,4", index_col=0))
    assert floor.names == ("10", "20", "30")
    assert floor.distances.tolist() == [[0, 1, 9], [2, 0, 8], [3, 4, 0]]
    with pytest.raises(rl.InputError, match="name different locations: a, b, c, d"):
        rl.Floor.from_distances(pd.DataFrame([[0, 1], [2, 0]], list("ab"), list("cd")))


def test_a_series_is_matched_by_label():
    current = pd.Series({"Paint": "A1", "Saw": "B1", "Mill": "C1"})
    costs = pd.Series({"Mill": 20, "Paint": 300, "Saw": 1})
    problem = rl.Problem(NAMED, ROW, current=current, move_costs=costs)
    assert (problem.current.tolist(), problem.move_costs.tolist()) == ([1, 2, 0], [1, 20, 300])
    assert problem.cost(current) == problem.cost(pd.Series([1, 2, 0])) == 14
    assert problem.cost(pd.Series([1, 2, 0]).sort_values()) == 14
    assert dict(rl.Problem(NAMED, ROW, fixed=current[:1]).fixed) == {2: 0}
    with pytest.raises(rl.InputError, match="no facility 'Pant'; did you mean 'Paint'"):
        rl.Problem(NAMED, ROW, current=current.rename({"Paint": "Pant"}))


def test_numbers_in_a_series_are_names_where_facilities_have_such_names():
    current = pd.Series(["A1", "B1", "C1"], index=[3, 1, 2])
    assert rl.Problem(pd.DataFrame(MOVES), ROW, current=current).current.tolist() == [1, 2, 0]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_an_undirected_graph_costs_the_mean_of_both_ways(kind):
    graph = kind([("a", "b", {"weight": 2})])
    for flows in (graph, rl.Flows(rl.Flows(graph))):
        problem = rl.Problem(flows, [[0, 1], [4, 0]])
        assert problem.cost([0, 1]) == problem.cost([1, 0]) == rl.solve(problem).cost == 5


def test_a_frames_names_are_no_coordinates():
    floor = rl.Floor.from_points(pd.DataFrame({"Name": [100, 900], "X": [0, 3], "Y": [0, 4]}))
    assert (floor.names, floor.distances[0, 1]) == (("100", "900"), 7)


def test_edges_that_lack_the_others_weight_get_a_warning():
    with pytest.warns(UserWarning, match="1 of the graph's 2 edges have no 'weight'"):
        rl.Flows(nx.DiGraph([("a", "b", {"weight": 5}), ("b", "c")]))
