import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
from scipy import sparse
from scipy.spatial.distance import cdist


def between(floor, first, second):
    return floor.distances[floor.names.index(first), floor.names.index(second)]


def test_a_grid_is_row_major_and_named_like_a_sheet():
    floor = rl.Floor.grid(2, 3, cell_size=(5, 2))
    assert floor.names == ("A1", "B1", "C1", "A2", "B2", "C2")
    assert floor.distances[0].tolist() == [0, 5, 10, 2, 7, 12]
    assert between(rl.Floor.grid(4, 5, distance="euclidean"), "A1", "E4") == 5


def test_a_ring_counts_steps_the_shorter_way():
    assert rl.Floor.ring(6).distances[1].tolist() == [1, 0, 1, 2, 3, 2]


@pytest.mark.parametrize("p", [1, 2, 3.5, math.inf])
@pytest.mark.parametrize("dimensions", [1, 2, 4])
def test_points_have_minkowski_distances(p, dimensions):
    points = np.random.default_rng(0).integers(-9, 9, (7, dimensions))
    floor = rl.Floor.from_points(points, p)
    np.testing.assert_allclose(floor.distances, cdist(points, points, "minkowski", p=p))
    assert floor.coordinates.shape == (7, 2)


def test_coordinates_are_derived_from_distances():
    points = np.random.default_rng(0).random((20, 2)) * [3, 1]
    derived = rl.Floor.from_distances(cdist(points, points)).coordinates
    assert np.corrcoef(cdist(derived, derived).ravel(), cdist(points, points).ravel())[0, 1] > 0.999


def test_walks_go_round_obstacles():
    text = ".#.\n.#.\n..."
    assert between(rl.Floor.from_map(text), "A1", "C1") == 6
    assert between(rl.Floor.from_map(text, distance="rectilinear"), "A1", "C1") == 2


def test_walks_keep_to_the_aisles_in_real_units():
    floor = rl.Floor.from_map("cell: 2 x 3 m\n====\n...=\n...=\n====")
    assert between(floor, "A2", "B2") == 3 + 2 + 3
    assert between(floor, "A2", "A3") == 3 + 6 + 9 + 6 + 3


@pytest.mark.parametrize("text", ["D: Dock in\nD..\n#.X", "Dock_in . .\n# . X"])
def test_a_named_cell_pins_its_facility_or_stays_empty(text):
    floor = rl.Floor.from_map(text)
    assert floor.names == ("Dock in", "B1", "C1", "B2", "X")
    flows = rl.Flows(np.ones((4, 4)), ["a", "b", "DOCK IN", "c"])
    placed = rl.solve(rl.Problem(flows, floor)).named_layout
    assert placed["DOCK IN"] == "Dock in"
    assert "X" not in placed.values()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rl.Floor.from_map("..#.\n..##"), "cannot walk to cell D1"),
        (lambda: rl.Floor.from_map("=..\n=.#"), "cannot walk to cell C1"),
        (lambda: rl.Floor.from_map("..?"), r"cell C1 of the map is '\?'"),
        (lambda: rl.Floor.from_map("D..D"), "cells A1 and D1"),
        (lambda: rl.Floor.from_map("###"), "no usable cell"),
        (lambda: rl.Floor.from_map("cel: 3\n..."), "names no cell"),
        (lambda: rl.Floor.from_map("." * 200_000), "limit of 100,000 cells"),
        (lambda: rl.Floor.grid(99999, 99999), "limit of 10,000"),
        (lambda: rl.Floor.ring(10**9), "limit of 10,000"),
        (lambda: rl.Floor.grid(0, 3), "rows must be between"),
        (lambda: rl.Floor.grid(2, 3, cell_size=0), "cell size must be above 0"),
        (lambda: rl.Floor.from_points([[0, 0]], p=0.5), "p must be at least 1"),
        (lambda: rl.Floor.from_points([[-(2**62)], [2**62]]), "too far apart"),
    ],
)
def test_bad_floors_are_refused(make, message):
    with pytest.raises(rl.InputError, match=message):
        make()


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array, sparse.lil_matrix])
def test_distances_that_a_sparse_matrix_lacks_are_not_zero(form):
    edges, flows = form(np.eye(4, k=1) + np.eye(4, k=-1)), np.eye(4, k=1)
    with pytest.raises(rl.InputError, match=r"lacks 6 of its distances.*shortest_path"):
        rl.Problem(flows, edges)
    whole = sparse.csgraph.shortest_path(sparse.csr_matrix(edges), directed=False)
    assert rl.solve(rl.Problem(flows, form(whole))).cost == 3
    assert rl.quadratic_assignment(flows, edges, options={"maximize": True}).fun == 3


def test_nor_are_those_that_a_graph_or_half_a_table_lacks():
    with pytest.raises(rl.InputError, match="shortest_path"):
        rl.Floor.from_distances(nx.path_graph(4))
    with pytest.raises(rl.InputError, match=r"d \+ d\.T"):
        rl.Floor.from_distances(pd.DataFrame(np.triu(np.ones((3, 3)), 1), [*"abc"], [*"abc"]))
