"""The problems that the benchmarks share: published ones by name, and generated ones."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rotlinks as rl
from numpy.typing import NDArray

#: A few problems from each family in the literature.
STANDARD = [
    *("nug30", "ste36a", "sko64", "sko100a", "wil100", "tho150", "tai50a", "tai100a"),
    *("tai80b", "tai150b", "dre56", "dre132", "tai75e01", "tai125e01", "tai175e01"),
]
#: QAPLIB-format files in the folder `wide` of ROTLINKS_DATA, from jeffrey-chr/ISA-QAP-Instances.
WIDE = [
    *("tai343e01", "tai729e01", "stf120es1", "term125_7", "bl100", "Palu30", "hyp81_5"),
    *("recomb81_Dhypr_Fstrp_4", "treeflow81_Dhyper_9"),
]
GENERATED = ["tree-on-row", "mesh-on-row", "random-tree-on-grid", "dense-on-plane"]


class Case(NamedTuple):
    problem: rl.Problem
    best_known: float | None


def load(name: str) -> Case:
    if name == "tree-on-row":
        return Case(rl.Problem(_tree(np.arange(1022) // 2), rl.Floor.row(1023)), 3696)
    if name == "mesh-on-row":
        mesh = np.triu(rl.Floor.grid(33, 33).distances == 1).astype(int)
        return Case(rl.Problem(mesh, rl.Floor.row(33 * 33)), 31680)
    if name == "random-tree-on-grid":
        parents = np.random.default_rng(0).integers(np.arange(1, 400))
        return Case(rl.Problem(_tree(parents), rl.Floor.grid(20, 20)), None)
    if name == "dense-on-plane":
        rng = np.random.default_rng(0)
        points, flows = 100 * rng.random((400, 2)), rng.integers(0, 10, (400, 400))
        distances = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
        return Case(rl.Problem(flows, distances), None)
    if name == "noisy-copy":
        first, second, _ = Matching(200, 0.1, is_weighted=False, noise=0.1, known=0).graphs(0)
        return Case(rl.Problem(-first.astype(int), second.astype(int)), None)
    if name in WIDE:
        path = Path(os.environ.get("ROTLINKS_DATA", "."), "wide", f"{name}.dat")
        return Case(rl.read_qaplib(path), None)
    dataset = rl.datasets.load(name)
    return Case(dataset.problem, dataset.best_known)


def _tree(parents: NDArray[np.int64]) -> NDArray[np.int64]:
    """Returns the flows of a tree in which node k + 1 is linked to node `parents[k]`."""
    links = np.zeros((len(parents) + 1,) * 2, np.int64)
    links[parents, np.arange(1, len(links))] = 1
    return links


class Matching(NamedTuple):
    """A graph matching problem: a random graph, and a copy with its nodes renumbered.

    Each pair of nodes has an edge with the probability `density`. In the copy, it is drawn anew
    with the probability `noise`. The solver is told the true matches of `known` nodes.
    """

    nodes: int
    density: float
    is_weighted: bool
    noise: float
    known: int

    def graphs(
        self, seed: int
    ) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.int64]]:
        """Returns the two adjacency matrices, and the pairs of nodes that are known to match."""
        rng, shape = np.random.default_rng(seed), (self.nodes, self.nodes)

        def draw() -> NDArray[Any]:
            return (rng.random(shape) < self.density) * (
                rng.random(shape) if self.is_weighted else 1.0
            )

        first = np.triu(draw(), 1)
        copy = np.triu(np.where(rng.random(shape) < self.noise, draw(), first), 1)
        order = rng.permutation(self.nodes)
        matches = np.column_stack([order[: self.known], np.arange(self.known)])
        return first + first.T, (copy + copy.T)[np.ix_(order, order)], matches

    def __str__(self) -> str:
        words = [f"n = {self.nodes}", f"p = {self.density}", *["weighted"] * self.is_weighted]
        words += [f"{self.noise:.0%} noise"] * bool(self.noise)
        return ", ".join(words + [f"{self.known} known"] * bool(self.known))
