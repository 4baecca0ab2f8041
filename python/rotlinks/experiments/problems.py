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
from ..io.block_files import is_block_file, read_block_file
from ..io.block_problems import with_stated_terms
from ..io.flows import read_flows
from ..io.halls import hall_from_text
from ..io.problems import floor_file, floor_from_text, is_qaplib, names_a_shape
from ..io.qaplib import read_qaplib_parts
from ..io.read_log import raise_warnings
from ..io.row_files import is_row_file, read_row_file
from ..io.sizes.matching import matched_sizes
from ..io.sizes.reading import SizeSource, lengths_with_log, sizes_with_log
from ..io.sources import Source
from ..kinds.blocks.problem import BlockProblem
from ..kinds.cells.problem import Problem
from ..kinds.rows.problem import RowProblem
from ..model.problem import BaseProblem
from ..model.sizes import USUAL_ASPECT
from .generators import links_matrix, links_optimum, links_problem

ROW_KEYS = ("rows", "row_gap", "first", "last")
#: As the number of rows: what the file says, or else one.
STATED = "file"


def path_keys(recipe: dict[str, Any]) -> list[str]:
    """Those whose values are paths."""
    is_path = {
        "file": True,
        "floor": not names_a_shape(recipe.get("floor", "")),
        "sizes": True,
        "hall": not _is_outline(recipe.get("hall", "")),
    }
    return [key for key in is_path if key in recipe and is_path[key]]


def _is_outline(hall: str) -> bool:
    """As 60x40 is. One that cannot be read is refused when its problem is built."""
    try:
        return bool(parse_lengths(hall, 2))
    except InputError:
        return True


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
            if key in path_keys(recipe):
                paths.append(Source.at(base / recipe[key]).path)
        checksums = [files.checksum(path) for path in paths]
        best = _published_best(checksums, recipe)
    digest = hashlib.sha256(" ".join(checksums).encode()).hexdigest()
    return {"digest": digest, "best_known": recipe.get("best_known", best)}


def _published_best(checksums: list[str], recipe: dict[str, Any]) -> Cost | None:
    """If the files are a published problem's, and the recipe leaves it as it is."""
    published = (x for x in catalogue.entries().values() if list(x.checksums) == checksums)
    known = next(published, None)
    changes = "floor", "hall", "clearance", "fixed", "row_gap", "first", "last"
    if known is None or any(map(recipe.get, changes)):
        return None
    if known.rows:
        is_same = recipe.get("rows", STATED if "dataset" in recipe else 0) in (STATED, known.rows)
        return known.best_known if is_same else None
    return None if recipe.get("undirected") else known.best_known


def build_problem(recipe: dict[str, Any], base: Path) -> BaseProblem:
    known = catalogue.entry(recipe["dataset"]) if "dataset" in recipe else None
    if known and known.rows:
        return _rows(recipe, loading.fetch(known)[0], base)
    if "file" in recipe and (
        "rows" in recipe or ("sizes" in recipe and is_row_file(base / recipe["sizes"]))
    ):
        return _rows(recipe, base / recipe["file"], base)
    for key in recipe.keys() & set(ROW_KEYS):
        raise InputError(
            f"{key} needs " + ("a data set of the collection rows" if known else "rows")
        )
    if known and known.has_sizes:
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
    found, log = sizes_with_log(SizeSource.at(base / recipe.get("sizes", path)), flows.names)
    sizes, notes = matched_sizes(flows, found.names, found.with_usual_aspect(USUAL_ASPECT))
    hall = found.hall
    if "hall" in recipe:
        hall, drawn = hall_from_text(recipe["hall"], Source.at(base / recipe["hall"]))
        hall = with_stated_terms(hall, found) if parse_lengths(recipe["hall"], 2) else hall
        notes += drawn.notes
    raise_warnings(log.notes + notes)
    terms = {key: recipe[key] for key in ("undirected", "fixed", "clearance") if key in recipe}
    return BlockProblem(flows, sizes, hall, **terms)


def _rows(recipe: dict[str, Any], path: Path, base: Path) -> RowProblem:
    for key in recipe.keys() & {"floor", "flow_matrix", "hall"}:
        raise InputError(f"{key} does not apply to rows")
    is_whole = is_row_file(path, whole="sizes" in recipe)
    flows = read_row_file(path).flows if is_whole else read_flows(path)
    source = SizeSource.at(base / recipe.get("sizes", path))
    found, log = lengths_with_log(source, flows.names)
    lengths, notes = matched_sizes(flows, found.names, found.sizes)
    raise_warnings([*flows.notes * is_whole, *log.notes, *notes])
    terms = {x: recipe[x] for x in ("undirected", "fixed", "clearance", *ROW_KEYS) if x in recipe}
    if terms.get("rows", STATED) == STATED:
        terms["rows"] = found.rows or 1
    return RowProblem(flows, lengths, **terms)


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
