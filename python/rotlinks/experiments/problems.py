"""One problem of a sweep: how it is built, and whether its input is still the same.

A recipe is one `[[problems]]` table with single values. Its paths are relative to `base`.
"""

from __future__ import annotations

import functools
import hashlib
from pathlib import Path
from typing import Any

from ..basics.checks import Cost
from ..datasets import catalogue, loading
from ..datasets.generators import links_matrix, links_optimum
from ..io import files
from ..io.floors import floor_file
from ..io.sources import Source
from ..model.problem import BaseProblem
from ..problems import describe, options_of
from ..project import building
from ..project.description import path_keys
from ..project.options import ROWS_OF_FILE

#: The files whose checksums come first in a digest, in this order. Stored digests depend on it.
_FIRST_FILES = ("file", "floor", "sizes", "hall")


def build_problem(recipe: dict[str, Any], base: Path) -> BaseProblem:
    return building.build_problem(describe(recipe, base))


def fingerprint(recipe: dict[str, Any], base: Path) -> dict[str, Any]:
    """The best-known cost, and a digest that changes with the input. Nothing is built for them."""
    keys = path_keys(recipe)
    keys = [key for key in _FIRST_FILES if key in keys] + sorted(set(keys) - set(_FIRST_FILES))
    if "floor" in keys:
        floor_file(str(base / recipe["floor"]))
    paths = [Source.at(base / recipe[key]).path for key in keys]
    if "dataset" in recipe:
        paths[:0] = loading.fetch(catalogue.entry(recipe["dataset"]))
    elif "file" in recipe and paths[0].suffix.lower() == ".toml":
        paths += describe(recipe, base).paths()
    checksums = list(map(files.checksum, paths))
    if "links" in recipe:
        links = links_matrix(recipe["links"], recipe["n"], recipe.get("seed", 0))
        checksums.insert(0, hashlib.sha256(links.astype("<i8").tobytes()).hexdigest())
    digest = hashlib.sha256(" ".join(checksums).encode()).hexdigest()
    return {"digest": digest, "best_known": recipe.get("best_known", _best(recipe, checksums))}


@functools.cache
def _published() -> dict[tuple[str, ...], catalogue.Entry]:
    return {tuple(x.checksums): x for x in reversed(catalogue.entries().values())}


def _best(recipe: dict[str, Any], checksums: list[str]) -> Cost | None:
    """The best-known cost of a published or generated problem, if no option changes the problem."""
    known = _published().get(tuple(checksums))
    if known is None and "links" not in recipe:
        return None
    given = options_of(recipe).given()
    changes = {key for key, value in given.items() if value not in (False, "0")}
    if known is None:
        optimum = links_optimum(recipe["links"], recipe["n"], given.get("floor", "square"))
        is_same = changes <= {"floor", "undirected"} and given.get("undirected", True)
        return optimum if is_same else None
    if known.rows and given.get("rows", ROWS_OF_FILE) in (ROWS_OF_FILE, known.rows):
        changes -= {"rows", "undirected"}
    return known.best_known if changes <= {"flow_matrix", "encoding"} else None
