"""Reads and writes the problem (.dat) and solution (.sln) files of the QAPLIB benchmarks."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ...basics import limits
from ...basics.checks import Cost, Matrix
from ...basics.errors import InputError
from ...basics.frozen import replaced
from ...kinds.cells.problem import Problem, cells_of
from ...model.flows import Flows
from ...model.problem import BaseProblem
from .. import files, outputs
from ..files import PathArgument
from .numbers import lines_of_numbers


@dataclass(frozen=True)
class QaplibSolution:
    """A solution file that `read_qaplib_solution` has checked against its problem.

    Attributes:
        layout: Each facility's zero-based location.
        cost: The cost, recomputed from the layout.
        stated_cost: The cost that the file states.
        notes: Anything unusual about the file, and any mismatch between the two costs.
    """

    layout: tuple[int, ...]
    cost: Cost
    stated_cost: Cost
    notes: tuple[str, ...]


def read_qaplib(path: PathArgument, *, flow: Literal["first", "second"] = "first") -> Problem:
    """Reads a QAPLIB problem: the size n, and then two n × n matrices.

    Some files give the optimum after n or after the matrices. It is ignored, as are comments
    after #, % or //.

    Args:
        path: The .dat file.
        flow: Which matrix holds the flows, since the format does not say. With "first", layouts are
            QAPLIB's permutations. With "second" they are the inverses, at the same costs.

    Returns:
        The problem, with facilities named 1 to n.

    Raises:
        InputError: The file cannot be read, holds anything but numbers, or has too few or too many.
    """
    parts = read_qaplib_parts(path, flow)
    with files.about(files.as_path(path)):
        return Problem(*parts)


def read_qaplib_parts(path: PathArgument, flow: str) -> tuple[Flows, Matrix]:
    """Returns a QAPLIB file's flows and distances, without building a problem."""
    path = files.as_path(path)
    if flow not in ("first", "second"):
        raise InputError(f"flow must be 'first' or 'second', not {flow!r}")
    with files.about(path):
        header, *lines = _lines(path)
        n = header[0]
        if n < 1 or n != int(n):
            raise InputError(f"the file must begin with the size, not with {n}")
        n = int(n)
        limits.check_size(n, "facilities")
        values = np.concatenate([header[1:], *lines])
        extra = len(values) - 2 * n * n
        if 0 < extra == len(header) - 1 <= 2:
            values = values[extra:]
        elif extra not in (0, 1):
            need = f"two {n} x {n} matrices need {2 * n * n:,} numbers"
            raise InputError(f"{need}, but there are {len(values):,}")
        first, second = values[: 2 * n * n].reshape(2, n, n)
        flows, distances = (first, second) if flow == "first" else (second, first)
        return replaced(Flows(flows), files=(path.resolve(),)), distances


def read_qaplib_solution(path: PathArgument, problem: Problem) -> QaplibSolution:
    """Reads a QAPLIB solution: n (optional), a cost, and each facility's location.

    The locations may be numbered from 0 or from 1. Some published files list each location's
    facility instead. A file is read that way if the facilities are named 1 to n, there are n
    locations, and only that way gives the stated cost.

    Args:
        path: The .sln file.
        problem: The problem that it solves.

    Returns:
        The layout, with its true and its stated cost. A mismatch is a note, and not an error.

    Raises:
        InputError: The file cannot be read, or its numbers are no layout of this problem.
    """
    path, cells = files.as_path(path), cells_of(problem)
    n, m = len(problem.flows.names), len(problem.floor)
    with files.about(path):
        values = [value for line in _lines(path) for value in line.tolist()]
        if len(values) != n + 1 and (len(values) != n + 2 or values[0] != n):
            raise InputError(
                f"a solution for {n} facilities has {n}, a cost and {n} locations, but this file "
                f"has {len(values)} numbers and begins with {values[0]}"
            )
        stated, places = values[-n - 1], values[-n:]
        zero_based = 0 in places
        notes = ["The locations are numbered from 0."] if zero_based else []
        layout = cells.layout(places if zero_based else [at - 1 for at in places], "the solution")
    is_published = n == m and problem.flows.names == tuple(map(str, range(1, n + 1)))
    readings = [layout, np.argsort(layout)] if is_published else [layout]
    costs = [problem.cost(reading) for reading in readings]
    agrees = [c == stated or (isinstance(c, float) and math.isclose(c, stated)) for c in costs]
    chosen = agrees.index(True) if any(agrees) else 0
    if chosen:
        notes.append("The file lists each location's facility (the inverse permutation).")
    if not any(agrees):
        notes.append(f"The file states a cost of {stated}, but the layout costs {costs[chosen]}.")
    return QaplibSolution(tuple(readings[chosen].tolist()), costs[chosen], stated, tuple(notes))


def write_qaplib(path: PathArgument, problem: Problem) -> None:
    """Writes a problem in QAPLIB's format: n, the flows, and then the distances.

    Names are not written. Each spare location gets a facility without flows.

    Args:
        path: The file to write. An existing file is replaced.
        problem: The problem to write.

    Raises:
        InputError: The problem has constraints, placement costs or move costs, which the format
            cannot hold; or the path cannot be written, or is one of the problem's input files.
    """
    path, cells = files.as_path(path), cells_of(problem)
    if problem.fixed or problem.allowed is not None or cells.linear_costs() is not None:
        raise InputError("a QAPLIB file cannot hold constraints, placement costs or move costs")
    spare = len(problem.floor) - len(problem.flows.names)
    matrices = np.pad(cells.counted_flows(), (0, spare)), problem.floor.distances
    blocks = ["\n".join(" ".join(map(str, row.tolist())) for row in matrix) for matrix in matrices]
    outputs.check_output(path, cells.files)
    outputs.write_atomically(path, "\n\n".join([str(len(problem.floor)), *blocks]) + "\n")


def write_qaplib_solution(path: PathArgument, problem: Problem, layout: Any) -> None:
    """Writes a QAPLIB solution: n, the cost, and each facility's location numbered from 1.

    Args:
        path: The file to write. An existing file is replaced.
        problem: The problem that the layout belongs to.
        layout: Each facility's location, in any form that `Problem.cost` takes.

    Raises:
        InputError: The layout does not suit the problem; or the path cannot be written, or is one
            of the problem's input files.
    """
    path = files.as_path(path)
    outputs.check_output(path, cells_of(problem).files)
    outputs.write_atomically(path, solution_text(problem, layout))


def solution_text(problem: BaseProblem, layout: Any) -> str:
    places = cells_of(problem).layout(layout, "the layout") + 1
    return f"{len(places)} {problem.cost(layout)}\n{' '.join(map(str, places.tolist()))}\n"


def _lines(path: Path) -> list[Matrix]:
    if lines := [x for _, x in lines_of_numbers(files.read_text(path, limits.FILE_BYTES))]:
        return lines
    raise InputError("the file has no numbers")
