"""Converts a problem to and from the JSON values of a saved plan. Each kind has a subclass."""

from __future__ import annotations

import base64
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Layout, Matrix
from ..basics.frozen import replaced
from .data import ProblemData
from .flows import Flows

#: What reading a saved problem's values raises if they have been damaged.
DAMAGE_ERRORS = (LookupError, TypeError, ValueError, AttributeError, OverflowError, zlib.error)
#: A matrix with more entries is stored compressed, and not as rows of numbers.
_MAX_UNCOMPRESSED = 40_000


class Codec(ABC):
    """Facilities and locations are stored by name, so that two problems can be compared."""

    #: The value of the key "kind".
    kind: ClassVar[str]
    #: The name of this kind's layout format, such as "rotlinks-layout/1".
    format: ClassVar[str]

    def __init__(self, data: ProblemData) -> None:
        self.data = data

    @abstractmethod
    def own_values(self) -> dict[str, Any]:
        """The values that are particular to this kind, the current layout among them."""

    @staticmethod
    @abstractmethod
    def own_arguments(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        """Turns those values into arguments of the public class, and removes each that it uses."""

    def layout_format(self, layout: Layout) -> str:
        """The format that this layout needs."""
        return self.format

    def floor_summary(self, layout: Layout) -> dict[str, Any]:
        """The further keys of a layout's JSON that describe the hall or the rows."""
        return {}

    def values(self) -> dict[str, Any]:
        """The whole problem, as a saved plan holds it under the key "problem"."""
        flows, costs = self.data.flows, self.data.move_costs
        return {
            "kind": self.kind,
            "title": flows.title,
            "facilities": list(flows.names),
            "flows": matrix_values(flows.matrix),
            "flow_unit": flows.unit,
            "flows_are_links": flows.undirected,
            "undirected": self.data.undirected,
            "length_unit": self.data.unit,
            **self.own_values(),
            "move_costs": None if costs is None else self.by_name(enumerate(costs.tolist())),
            "transport_cost": self.data.transport_cost,
            "horizon": self.data.horizon,
        }

    @classmethod
    def arguments(cls, values: dict[str, Any]) -> dict[str, Any]:
        """The reverse of `values`. It removes each key that it uses, so unknown keys remain."""
        flows = Flows(
            matrix_of(values.pop("flows")),
            text_list(values.pop("facilities")),
            title=values.pop("title"),
            unit=values.pop("flow_unit"),
        )
        flows = replaced(flows, undirected=_boolean(values.pop("flows_are_links")))
        shared = {
            "undirected": _boolean(values.pop("undirected")),
            "move_costs": values.pop("move_costs"),
        }
        return {"flows": flows, **shared, **cls.own_arguments(values, flows.names)}

    def by_name(self, pairs: Iterable[tuple[int, Any]]) -> dict[str, Any]:
        return {self.data.flows.names[facility]: value for facility, value in pairs}


def _boolean(value: object) -> bool:
    if not isinstance(value, bool):
        raise TypeError(f"{value!r:.40} is not true or false")
    return value


def text_list(value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(x, str) for x in value):
        raise TypeError(f"{value!r:.40} is not a list of names")
    return value


def matrix_values(matrix: Matrix) -> dict[str, Any]:
    """A large matrix is stored row by row in its narrowest type, through zlib and Base64."""
    values: dict[str, Any] = {"type": "integer" if matrix.dtype.kind == "i" else "float"}
    if matrix.size <= _MAX_UNCOMPRESSED:
        return values | {"rows": matrix.tolist()}
    narrow = checks.as_integers(matrix)
    if narrow.dtype.kind == "i":
        # A signed type holds the maximum if it holds -maximum - 1.
        narrow = narrow.astype(np.min_scalar_type(min(int(narrow.min()), -int(narrow.max()) - 1)))
    narrow = np.ascontiguousarray(narrow, narrow.dtype.newbyteorder("<"))
    packed = base64.b64encode(zlib.compress(narrow.data, 1)).decode()
    return values | {"shape": list(matrix.shape), "dtype": narrow.dtype.str, "zlib": packed}


def matrix_of(values: dict[str, Any]) -> Matrix:
    if "rows" in values:
        matrix = checks.matrix(values["rows"], "a matrix")
    else:
        rows, columns = (
            checks.whole_number(x, "a size", 1, limits.LOCATIONS) for x in values["shape"]
        )
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(base64.b64decode(values["zlib"]), 8 * rows * columns + 1)
        if not unpacker.eof:
            raise ValueError("a compressed matrix does not have its stated size")
        matrix = np.frombuffer(data, values["dtype"]).reshape(rows, columns)
    # JavaScript writes 2.0 as 2, so the numbers alone do not tell the type.
    return matrix.astype(np.float64) if values["type"] == "float" else matrix
