"""One problem of a sweep: where it comes from, and whether it is still the same."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import datasets
from .._checks import Cost
from .._problem import Problem
from ..datasets._catalogue import entries
from ..io import files
from ..io.flows import read_flows
from ..io.problems import floor_from_text, is_qaplib, names_a_shape
from ..io.qaplib import read_qaplib
from ._generators import links_optimum, links_problem


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    best_known: Cost | None
    #: Changes with the input files, or with the generated links.
    digest: str


def load_problem(recipe: dict[str, Any], base: Path) -> Loaded:
    """`recipe` is one `[[problems]]` table with single values. Its paths are relative to `base`."""
    floor, undirected = recipe.get("floor"), recipe.get("undirected", False)
    flow = recipe.get("flow_matrix", "first")
    best: Cost | None = None
    if "links" in recipe:
        arguments = recipe["links"], recipe["n"], floor or "square"
        problem = links_problem(*arguments, seed=recipe.get("seed", 0))
        best = links_optimum(*arguments)
        checksums = [hashlib.sha256(problem.flows.matrix.astype("<i8").tobytes()).hexdigest()]
    else:
        if "dataset" in recipe:
            dataset = datasets.load(recipe["dataset"], flow=flow)
            problem, best = dataset.problem, dataset.best_known
        elif is_qaplib(recipe["file"]):
            problem = read_qaplib(base / recipe["file"], flow=flow)
        else:
            problem = Problem(read_flows(base / recipe["file"]))
        if floor is not None or undirected:
            own, best = problem.floor, None
            if floor is not None:
                place = floor if names_a_shape(floor) else str(base / floor)
                own = floor_from_text(place, len(problem.flows.names))
            problem = Problem(problem.flows, own, undirected)
        checksums = [files.checksum(path) for path in problem._sources()]
        if floor is None and not undirected:
            published = (x for x in entries().values() if list(x.checksums) == checksums)
            best = next((known.best_known for known in published), best)
    digest = hashlib.sha256(" ".join(checksums).encode()).hexdigest()
    return Loaded(problem, recipe.get("best_known", best), digest)
