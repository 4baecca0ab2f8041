"""One problem of a sweep: where it comes from, and whether it is still the same.

A recipe is one `[[problems]]` table with single values. Its paths are relative to `base`.
"""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

from ..basics.checks import Cost
from ..datasets import catalogue, loading
from ..io import files
from ..io.flows import read_flows
from ..io.problems import floor_file, floor_from_text, is_qaplib, names_a_shape
from ..io.qaplib import read_qaplib_parts
from ..io.sources import Source
from ..model.problem import Problem
from .generators import links_matrix, links_optimum, links_problem


def fingerprint(recipe: dict[str, Any], base: Path) -> dict[str, Any]:
    """The best-known cost, and a digest that changes with the input. Nothing is built for them."""
    floor = recipe.get("floor")
    best: Cost | None = None
    if "links" in recipe:
        best = links_optimum(recipe["links"], recipe["n"], floor or "square")
        links = links_matrix(recipe["links"], recipe["n"], recipe.get("seed", 0))
        checksums = [hashlib.sha256(links.astype("<i8").tobytes()).hexdigest()]
    else:
        if "dataset" in recipe:
            paths = loading.fetch(catalogue.entry(recipe["dataset"]))
        else:
            paths = [Source.at(base / recipe["file"]).path]
        if floor is not None and not names_a_shape(floor):
            paths.append(floor_file(str(base / floor)))
        checksums = [files.checksum(path) for path in paths]
        if floor is None and not recipe.get("undirected"):
            best = _published_best(checksums)
    digest = hashlib.sha256(" ".join(checksums).encode()).hexdigest()
    return {"digest": digest, "best_known": recipe.get("best_known", best)}


def _published_best(checksums: list[str]) -> Cost | None:
    published = (x for x in catalogue.entries().values() if list(x.checksums) == checksums)
    return next((known.best_known for known in published), None)


def build_problem(recipe: dict[str, Any], base: Path) -> Problem:
    floor, flow = recipe.get("floor"), recipe.get("flow_matrix", "first")
    if "links" in recipe:
        seed = recipe.get("seed", 0)
        return links_problem(recipe["links"], recipe["n"], floor or "square", seed=seed)
    place: Any = None
    if "dataset" in recipe:
        flows, place = loading.read_parts(catalogue.entry(recipe["dataset"]), flow)
    elif is_qaplib(recipe["file"]):
        flows, place = read_qaplib_parts(base / recipe["file"], flow)
    else:
        flows = read_flows(base / recipe["file"])
    if floor is not None:
        place = floor_from_text(
            floor if names_a_shape(floor) else str(base / floor), len(flows.names)
        )
    return Problem(flows, place, recipe.get("undirected", False))
