"""Walking distances from the core, against NetworkX on the graph that the manual describes."""

import signal

import networkx as nx
import numpy as np
import pytest
import rotlinks as rl
from hypothesis import given
from support import seeds

LARGE = ("." + "=" * 9) * 30 + "\n" + "=" * 300 + "\n"


def walked(marks, size):
    """The walking distance between all locations, which is infinite where there is no way."""
    cells, steps = nx.grid_2d_graph(*marks.shape), nx.DiGraph()
    has_aisles = (marks == "=").any()
    for a, b in cells.to_directed().edges:
        if "#" not in (marks[a], marks[b]) and (not has_aisles or "=" in (marks[a], marks[b])):
            end = ("at", b) if has_aisles and marks[b] == "." else b
            steps.add_edge(a, end, weight=size[a[0] != b[0]])
    locations = list(map(tuple, np.argwhere(marks == ".").tolist()))
    steps.add_nodes_from(locations)
    ways = [nx.single_source_dijkstra_path_length(steps, a) for a in locations]
    return np.array([[x.get(b, x.get(("at", b), np.inf)) for b in locations] for x in ways])


@given(seeds)
def test_distances_are_the_shortest_ways_to_the_last_digit(seed):
    rng = np.random.default_rng(seed)
    shares = [[0.85, 0.15, 0], [0.1, 0.1, 0.8]][rng.integers(2)]
    marks = rng.choice([".", "#", "="], rng.integers(2, 14, 2), p=shares)
    marks[0, 0] = "."
    size = [(1, 1), (6, 4), (0.1, 0.3), (1.3, 270.7), (1e-9, 1e9)][rng.integers(5)]
    text, expected = "\n".join(map(" ".join, marks)), walked(marks, size)
    if np.isfinite(expected).all():
        floor = rl.Floor.from_map(text, cell_size=size, distance="walk")
        assert floor.distances.tolist() == expected.tolist()
    else:
        with pytest.raises(rl.InputError, match="cannot walk to cell"):
            rl.Floor.from_map(text, cell_size=size, distance="walk")


def test_progress_rises_to_the_end(write):
    shares = []
    floor = rl.read_floor(write(LARGE * 20, "hall.txt"), progress=shares.append)
    assert (shares[-1], sorted(shares)) == (1, shares)
    assert floor.distances[0, -1] == floor.distances[-1, 0] == 290 + 38


def test_ctrl_c_ends_the_walks():
    shares = []
    with pytest.raises(KeyboardInterrupt):
        rl.Floor.from_map(
            LARGE * 160, progress=lambda x: (shares.append(x), signal.raise_signal(signal.SIGINT))
        )
    assert len(shares) == 1
