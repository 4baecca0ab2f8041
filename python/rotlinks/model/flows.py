"""The flows of material or people between facilities."""

from __future__ import annotations

import numbers
import re
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing
from ..basics.frozen import Frozen, fill
from ..basics.names import checked_names
from ..basics.units import PRICED

if TYPE_CHECKING:
    from pathlib import Path


class Flows(Frozen):
    """Named facilities, and the flow from each to every other. The object is immutable.

    Args:
        matrix: A square array-like or SciPy sparse matrix, a DataFrame (matched by label), a
            NetworkX graph, or other `Flows`. An edge's flow is its `weight`, or 1 if it has none;
            an undirected edge counts once.
        names: The facilities' names. By default the labels of `matrix`, or "1", "2" and so on.
        notes: Remarks on how the flows were read.
        title: The heading of reports and pictures.
        unit: What the flows count, such as "trips per week".

    Attributes:
        matrix: `matrix[i, j]` is the flow from facility `i` to facility `j`.
        names: The facilities' names, in the order of the matrix.
        notes: What was inferred when the flows were read from a file or a DataFrame.
        title: As given.
        unit: As given.
        undirected: Whether the flows are links without a direction, each in the matrix once.
        files: The files that the flows were read from. `Result.save` does not overwrite them.

    Raises:
        InputError: If the matrix is not square and finite, or the names repeat or do not fit it.
    """

    _labels = ("notes", "title", "unit")

    names: tuple[str, ...]
    matrix: Matrix
    notes: tuple[str, ...]
    title: str
    unit: str
    undirected: bool
    files: tuple[Path, ...] = ()

    def __init__(
        self,
        matrix: Any,
        names: Iterable[object] | None = None,
        notes: Iterable[str] = (),
        *,
        title: str = "",
        unit: str = "",
    ) -> None:
        labels: Iterable[object] | None = None
        undirected = False
        if not isinstance(title, str) or not isinstance(unit, str):
            raise InputError(f"the title and the unit must be text, not {title!r} and {unit!r}")
        if isinstance(matrix, Flows):
            title, unit = title or matrix.title, unit or matrix.unit
            matrix, labels, undirected = matrix.matrix, matrix.names, matrix.undirected
        elif hasattr(matrix, "edges") and hasattr(matrix, "nodes"):
            undirected = not matrix.is_directed()
            matrix, labels = _from_graph(matrix)
        elif _is_table(matrix):
            from .frames import flows_of_frame

            matrix, labels, inferred = flows_of_frame(matrix)
            notes = [*notes, *inferred]
        matrix = checks.matrix(matrix, "flows", square=True)
        names = checked_names(labels if names is None else names, len(matrix), "facility")
        fill(self, names=names, matrix=matrix, notes=tuple(notes))
        fill(self, title=title, unit=unit, undirected=undirected)

    def __repr__(self) -> str:
        count = np.count_nonzero(self.matrix)
        return f"<Flows: {count} between {len(self.names)} facilities ({listing(self.names, 4)})>"


def as_flows(flows: Any) -> Flows:
    return flows if isinstance(flows, Flows) else Flows(flows)


def flow_dominance(flows: Any) -> float:
    """Measures how uneven the flows are, as their standard deviation divided by their mean.

    Both are taken over the full symmetric matrix (the two directions added), diagonal included, as
    in Grobelny and Michalski (2019).

    Args:
        flows: `Flows`, or anything that `Flows` accepts.

    Returns:
        The ratio, or 0 if nothing flows.

    Raises:
        InputError: If the flows are not a square matrix of finite numbers.
    """
    matrix = as_flows(flows).matrix.astype(np.float64)
    if not matrix.any():
        return 0.0
    matrix /= np.abs(matrix).max()
    links = matrix + matrix.T
    return float(links.std() / abs(links.mean())) if links.mean() else float("inf")


def each_pair_once(flows: Flows) -> Matrix:
    """Converts undirected links to an upper-triangular matrix.

    A link may be given above the diagonal, below it, or equally on both sides.
    """
    matrix = flows.matrix
    rows, columns = np.nonzero(matrix)
    values, opposite = matrix[rows, columns], matrix[columns, rows]
    clashes = np.flatnonzero((opposite != 0) & (opposite != values))
    if clashes.size:
        at = clashes[0]
        first, second = flows.names[rows[at]], flows.names[columns[at]]
        raise InputError(
            f"the links are undirected, but {first} to {second} is {values[at]} and {second} to "
            f"{first} is {opposite[at]}; make them equal, or count both directions"
        )
    links = np.zeros(matrix.shape, matrix.dtype)
    links[np.minimum(rows, columns), np.maximum(rows, columns)] = values
    return links


def _is_table(data: Any) -> bool:
    """Whether it is a pandas or Polars DataFrame, or a Series indexed by (from, to)."""
    is_grouped = checks.is_series(data) and data.index.nlevels == 2
    return is_grouped or (hasattr(data, "columns") and hasattr(data, "to_numpy"))


def _weight_key(graph: Any) -> str:
    """The edge attribute that holds the flow: "weight", or else one with a name like "trips"."""
    edges = [data for *_, data in graph.edges(data=True)]
    keys = {
        key
        for data in edges
        for key, value in data.items()
        if isinstance(value, numbers.Real) and not isinstance(value, bool)
    }
    key = "weight"
    if keys and not any(key in data for data in edges):
        from ..basics.words import meanings

        flows = [x for x in keys if meanings(str(x)) & {"trips", "quantity", "weight"}]
        key = flows[0] if len(flows) == 1 else key
    if keys and (lacking := sum(key not in data for data in edges)):
        message = f"{lacking} of the graph's {len(edges)} edges have no '{key}', and count as 1"
        warnings.warn(message, UserWarning, stacklevel=4)
    return key


def _from_graph(graph: Any) -> tuple[Matrix, list[object]]:
    """Returns the flow matrix and the nodes of a NetworkX graph. Parallel edges are added up."""
    limits.check_size(len(graph.nodes), "facilities")
    index = {node: position for position, node in enumerate(graph.nodes)}
    totals: dict[tuple[int, int], Any] = {}
    for source, target, weight in graph.edges(data=_weight_key(graph), default=1):
        checks.real_number(weight, f"the weight of the edge {source!r} to {target!r}")
        pair = index[source], index[target]
        totals[pair] = totals.get(pair, 0) + (weight.item() if hasattr(weight, "item") else weight)
    whole = all(isinstance(total, int) for total in totals.values())
    if whole and any(abs(total) >= 2**63 for total in totals.values()):
        raise InputError("a flow does not fit a 64-bit integer; scale the flows down")
    matrix = np.zeros((len(index), len(index)), np.int64 if whole else np.float64)
    for pair, total in totals.items():
        matrix[pair] = total
    return matrix, list(index)


def travel_unit(flows: Flows, length_unit: str) -> str:
    """The unit of flow × distance. A trip has no unit, so trips per week give m per week."""
    from ..basics.words import meanings

    flow_unit = flows.unit
    if not length_unit or flow_unit == PRICED:
        return ""
    amount, period = re.fullmatch(r"(.*?)((?: \w+ |/)\w+)?", flow_unit).groups("")  # type: ignore[union-attr]
    is_trips = "trips" in meanings(amount)
    return length_unit + period if is_trips else f"{length_unit} × {flow_unit or 'flow'}"
