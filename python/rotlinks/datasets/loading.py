"""Finds a data set's files, and reads them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ..basics.checks import Cost, Matrix
from ..basics.errors import InputError
from ..io import files
from ..io.block_problems import read_block_problem
from ..io.flows import read_flows
from ..io.qaplib import read_qaplib_parts
from ..io.row_files import read_row_problem
from ..kinds.cells.floor import Floor
from ..kinds.cells.problem import Problem
from ..model.flows import Flows
from .catalogue import EXPERIMENT2, Entry, entry
from .download import download


@dataclass(frozen=True)
class Dataset:
    """A benchmark problem. `optimal` says whether `best_known` is proven. Please cite `credit`.

    `problem` is a `BlockProblem` in the collection "blocks", a `RowProblem` in "rows", and a
    `Problem` in the others.
    """

    name: str
    problem: Any
    best_known: Cost
    optimal: bool
    credit: str


def load(name: str, *, flow: Literal["first", "second"] = "first") -> Dataset:
    """The data set of that name, such as "nug30". `flow` is as in `read_qaplib`."""
    known = entry(name)
    if flow != "first" and known.has_sizes:
        raise _one_matrix(known, flow)
    read = read_row_problem if known.rows else read_block_problem
    problem = read(fetch(known)[0]) if known.has_sizes else Problem(*read_parts(known, flow))
    return Dataset(known.name, problem, known.best_known, known.optimal, known.credit)


def read_parts(known: Entry, flow: str) -> tuple[Flows, Floor | Matrix]:
    """The flows, and the floor or its distances."""
    paths = fetch(known)
    if known.name not in EXPERIMENT2:
        return read_qaplib_parts(paths[0], flow)
    if flow != "first":
        raise _one_matrix(known, flow)
    return read_flows(paths[0], unit_costs=paths[1]), Floor.grid(*EXPERIMENT2[known.name][1])


def _one_matrix(known: Entry, flow: str) -> InputError:
    return InputError(f"{known.name} has only one matrix, so flow={flow!r} does not apply")


def fetch(known: Entry) -> list[Path]:
    pinned = zip(known.files, known.checksums, strict=True)
    return [_fetch(known, file, checksum) for file, checksum in pinned]


def _fetch(known: Entry, file: str, checksum: str) -> Path:
    collection, folder = known.collection, os.environ.get("ROTLINKS_DATA")
    if folder and (local := Path(folder, collection, file)).is_file():
        if files.checksum(local) != checksum:
            raise InputError(
                f"{local} is not the published file (its SHA-256 differs), so the best-known "
                "cost would not apply; replace it, or read it as an ordinary file"
            )
        return local
    mirror = os.environ.get("ROTLINKS_DATA_URL", "").rstrip("/")
    address = f"{mirror}/{collection}/{file}" if mirror else known.address(file)
    return download(address, collection, file, checksum)
