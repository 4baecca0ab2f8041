"""One problem of a sweep: where it comes from, and whether it is still the same.

A recipe is one `[[problems]]` table with single values. Its paths are relative to `base`.
"""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.units import parse_lengths
from ..datasets import catalogue, loading
from ..io import files
from ..io.account import raise_warnings
from ..io.block_files import is_block_file, read_block_file
from ..io.block_problems import matched_sizes, with_stated_terms
from ..io.flows import read_flows
from ..io.halls import hall_from_text
from ..io.problems import floor_file, floor_from_text, is_qaplib, names_a_shape
from ..io.qaplib import read_qaplib_parts
from ..io.sizes.reading import SizeSource, sizes_with_account
from ..io.sources import Source
from ..model.base_problem import BaseProblem
from ..model.block_problem import BlockProblem
from ..model.problem import Problem
from ..model.sizes import USUAL_ASPECT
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
        for key in ("sizes", "hall"):
            if key in recipe and not (key == "hall" and parse_lengths(recipe[key], 2)):
                paths.append(Source.at(base / recipe[key]).path)
        checksums = [files.checksum(path) for path in paths]
        if not any(map(recipe.get, ("floor", "undirected", "hall", "clearance", "fixed"))):
            best = _published_best(checksums)
    digest = hashlib.sha256(" ".join(checksums).encode()).hexdigest()
    return {"digest": digest, "best_known": recipe.get("best_known", best)}


def _published_best(checksums: list[str]) -> Cost | None:
    published = (x for x in catalogue.entries().values() if list(x.checksums) == checksums)
    return next((known.best_known for known in published), None)


def build_problem(recipe: dict[str, Any], base: Path) -> BaseProblem:
    if "dataset" in recipe and (known := catalogue.entry(recipe["dataset"])).has_sizes:
        return _blocks(recipe, loading.fetch(known)[0], base)
    if "file" in recipe and (
        "sizes" in recipe or ("floor" not in recipe and is_block_file(base / recipe["file"]))
    ):
        return _blocks(recipe, base / recipe["file"], base)
    for key in recipe.keys() & {"hall", "clearance", "fixed"}:
        raise InputError(f"{key} needs sizes")
    return _cells(recipe, base)


def _blocks(recipe: dict[str, Any], path: Path, base: Path) -> BlockProblem:
    for key in recipe.keys() & {"floor", "flow_matrix"}:
        raise InputError(f"{key} does not apply to facilities of their own size")
    flows = read_block_file(path).flows if is_block_file(path) else read_flows(path)
    found, account = sizes_with_account(
        SizeSource.at(base / recipe.get("sizes", path)), flows.names
    )
    sizes, notes = matched_sizes(flows, found.names, found.with_usual_aspect(USUAL_ASPECT))
    hall = found.hall
    if "hall" in recipe:
        hall, drawn = hall_from_text(recipe["hall"], Source.at(base / recipe["hall"]))
        hall = with_stated_terms(hall, found) if parse_lengths(recipe["hall"], 2) else hall
        notes += drawn.notes
    raise_warnings(account.notes + notes)
    terms = {key: recipe[key] for key in ("undirected", "fixed", "clearance") if key in recipe}
    return BlockProblem(flows, sizes, hall, **terms)


def _cells(recipe: dict[str, Any], base: Path) -> Problem:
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
