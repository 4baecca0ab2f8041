"""Finds a data set's files, and reads them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ..basics import limits
from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.frozen import replaced
from ..io import files
from ..io.flows import read_flows
from ..io.published.block_files import parse_block_text
from ..io.published.qaplib import read_qaplib_parts
from ..io.published.row_files import parse_row_text
from ..kinds.blocks.problem import BlockProblem
from ..kinds.cells.floor import Floor
from ..kinds.cells.problem import Problem
from ..kinds.rows.problem import RowProblem
from ..model.problem import BaseProblem
from .catalogue import EXPERIMENT2, Entry, entry
from .download import download


@dataclass(frozen=True)
class Dataset:
    """A published benchmark problem.

    Attributes:
        name: Its name in the literature.
        problem: A `BlockProblem` in the collection "blocks", a `RowProblem` in "rows", and a
            `Problem` in the others.
        best_known: The lowest cost that has been published.
        optimal: Whether that cost is proven to be the least.
        credit: Whom to cite for it.
    """

    name: str
    problem: Any
    best_known: Cost
    optimal: bool
    credit: str


def load(name: str, *, flow: Literal["first", "second"] = "first") -> Dataset:
    """Loads a published problem, and downloads its files if they are not at hand.

    Args:
        name: One of `names()`, such as "nug30".
        flow: Which matrix of a QAPLIB file is the flow: "first" or "second".
    """
    known = entry(name)
    if flow != "first" and (known.has_sizes or known.name in EXPERIMENT2):
        raise InputError(f"{known.name} has only one matrix, so flow={flow!r} does not apply")
    paths = fetch(known)
    problem: BaseProblem
    if known.rows:
        flows, lengths, rows = parse_row_text(files.read_text(paths[0], limits.TABLE_BYTES))
        problem = RowProblem(replaced(flows, files=tuple(paths)), lengths, rows or 1, True)
    elif known.has_sizes:
        flows, sizes, hall = parse_block_text(files.read_text(paths[0], limits.TABLE_BYTES))
        problem = BlockProblem(replaced(flows, files=tuple(paths)), sizes, hall)
    elif known.name in EXPERIMENT2:
        floor = Floor.grid(*EXPERIMENT2[known.name][1])
        problem = Problem(read_flows(paths[0], unit_costs=paths[1]), floor)
    else:
        problem = Problem(*read_qaplib_parts(paths[0], flow))
    return Dataset(known.name, problem, known.best_known, known.optimal, known.credit)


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
