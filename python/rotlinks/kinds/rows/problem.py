"""The public class for facilities of their own length in one row or several."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...basics import checks, limits
from ...basics.checks import Matrix
from ...basics.errors import InputError, counted
from ...basics.frozen import fill
from ...model.facilities import check_all_given, one_unit, with_idle_facilities
from ...model.flows import as_flows
from ...model.problem import BaseProblem
from .data import RowData
from .layouts import RowParser
from .lengths import Length, as_length, check_units
from .rules import checked_rules
from .solver import RowSolver

if TYPE_CHECKING:
    from ...model.codec import Codec
    from ...model.scene import Scene


#: Up to this cost, a float holds every multiple of one half exactly.
_LARGEST_EXACT_COST = 2.0**52


class RowProblem(BaseProblem):
    """Put the facilities side by side in rows, so that this cost is least:

        sum over ordered pairs (i, j) of flow[i][j] * (the distance along the rows from centre i
        to centre j + row_gap for each row crossed)
        + the move cost of each facility that is not in its current row and place

    Every row starts at 0, and its only gaps are the clearance. A row may stay empty. Whole numbers
    give an exact cost, which is a multiple of one half. Other gaps arise only if the current
    layout gives each facility an `x`: the facilities that stay then keep theirs.

    A layout has a list for each row, with its facilities from left to right, by index or by name.
    A single row may be one flat list. A layout may also be a dict by name, as `Result.named_layout`
    is. A result's layout with gaps has the attribute `starts`, with each facility's x.

    Args:
        flows: As for `Problem`. A negative flow keeps two facilities apart.
        lengths: A dict by name, or a list in the order of the flows. Each is a number, or a `Size`
            whose width is taken. A name that the flows lack adds a facility without flows.
        rows: The number of rows.
        undirected: Count each linked pair once.
        clearance: The gap between two neighbours in a row.
        row_gap: The distance from one row to the next.
        first: A facility that must begin some row, or a list of at most one for each row.
        last: The same for the ends of the rows.
        fixed: `{facility: (row, position)}`, both counted from 1. The facility keeps that position
            in the order, so its x depends on the lengths of those before it.
        current: Today's layout. It need not keep to `first`, `last` and `fixed`. To give its real
            places, use a dict such as `{"Saw": {"row": 1, "x": 20}, ...}`; x is where each starts.
        move_costs: The cost of moving a facility: one number for all, a list, or
            `{facility: cost}`. It needs `current`.
        stay: A facility that must not move at all, or a list of them. It needs `current`.

    Raises:
        InputError: For a bad argument, a missing length, or rules that conflict.
    """

    _data: RowData

    def __init__(
        self,
        flows: Any,
        lengths: Any,
        rows: int = 1,
        undirected: bool = False,
        clearance: float = 0,
        row_gap: float = 0,
        first: Any = None,
        last: Any = None,
        *,
        fixed: Mapping[Any, Any] | None = None,
        current: Any = None,
        move_costs: Any = None,
        stay: Any = None,
    ) -> None:
        given = as_flows(flows)
        flows = with_idle_facilities(given, lengths, limits.IN_ROWS, "in rows")
        rows = checks.whole_number(rows, "rows", 1, limits.ROWS)
        parser = RowParser(flows.names, rows)
        stated = parser.in_order(lengths, "length")
        check_all_given(flows.names, stated, len(given.names), "length")
        if (stay := parser.facility_list(stay, "stay")) and current is None:
            raise InputError("stay needs the current layout")
        lengths = [as_length(x, name) for x, name in zip(stated, flows.names, strict=True)]
        check_units(lengths, flows.names)
        data = fill(RowData(), flows=flows, rows=rows, undirected=bool(undirected), stay=stay)
        fill(data, clearance=checks.real_number(clearance, "clearance", 0, limits.LENGTH))
        fill(data, row_gap=checks.real_number(row_gap, "row_gap", 0, limits.LENGTH))
        fill(data, rules=checked_rules(parser, first, last, fixed))
        fill(data, move_costs=parser.move_costs(move_costs, current))
        _fill_lengths(data, lengths)
        today = (
            None
            if current is None
            else data.spacing.layout(current, "the current layout", reads_x=True)
        )
        fill(data, current=today)
        # Building the core's copy here reports overflow at once, and keeps it out of solve's time.
        _ = data.native
        if all(isinstance(x, numbers.Integral) for x in (*stated, clearance, row_gap)):
            _check_exact(data)
        super().__init__(data, current)

    @property
    def lengths(self) -> Matrix:
        """Each facility's length, in the order of the flows."""
        return self._data.lengths

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._data.rows

    @property
    def clearance(self) -> float:
        """The gap between two neighbours in a row."""
        return self._data.clearance

    @property
    def row_gap(self) -> float:
        """The distance from one row to the next."""
        return self._data.row_gap

    @property
    def first(self) -> tuple[int, ...]:
        """The indices of the facilities that must begin a row, except those also in `fixed`."""
        return self._data.rules.first

    @property
    def last(self) -> tuple[int, ...]:
        """The indices of the facilities that must end a row."""
        return self._data.rules.last

    @property
    def fixed(self) -> Mapping[int, tuple[int, int]]:
        """`{facility index: (row, position)}` for each fixed facility, both counted from 1."""
        pins = self._data.rules.fixed.items()
        return MappingProxyType({x: (row + 1, position + 1) for x, (row, position) in pins})

    @property
    def stay(self) -> tuple[int, ...]:
        """The indices of the facilities that must not move at all."""
        return self._data.stay

    def violations(self, layout: Any) -> list[str]:
        """Returns a sentence for each broken rule, and for each new gap below the clearance.

        Args:
            layout: A list of facilities for each row, or a dict of places by name.

        Raises:
            InputError: If the layout is malformed, or leaves out a facility.
        """
        return self._violations(layout)

    def __repr__(self) -> str:
        traits = {
            f"clearance {self.clearance:g}": self.clearance,
            f"row gap {self.row_gap:g}": self.row_gap,
            f"{len(self.first)} first": self.first,
            f"{len(self.last)} last": self.last,
            f"{len(self.fixed)} fixed": self.fixed,
        }
        return self._repr([counted(self.rows, "row")], traits)

    @cached_property
    def _solver(self) -> RowSolver:
        return RowSolver(self._data)

    def _scene(self) -> Scene:
        from .scene import RowScene

        return RowScene(self._data)

    def _codec(self) -> Codec:
        from .codec import RowCodec

        return RowCodec(self._data)


def _fill_lengths(data: RowData, lengths: list[Length]) -> None:
    """Stores the lengths, and what their files said about them."""
    depths = [x.depth for x in lengths]
    fill(data, lengths=np.array(lengths, np.float64))
    fill(data, depths=np.array(depths) if all(depths) else None)
    fill(data, unit=one_unit((x.unit for x in lengths), "lengths"))
    fill(data, remarks=tuple(dict.fromkeys(x.remark for x in lengths if x.remark)))
    fill(data, files=tuple({path for x in lengths for path in x.files}.union(data.flows.files)))


def _check_exact(data: RowData) -> None:
    """Refuses integer input whose costs could be too large for a float to hold exactly."""
    flows, costs = data.counted_flows(), data.move_costs
    longest = (data.lengths + data.clearance).sum() + data.row_gap * (data.rows - 1)
    most = np.abs(flows, dtype=np.float64).sum() * longest
    most += 0 if costs is None else costs.sum(dtype=np.float64)
    if flows.dtype.kind == "i" and most > _LARGEST_EXACT_COST:
        raise InputError(
            "costs in rows could pass 2**52, the most that stays exact; scale the input down or "
            "pass it as floats"
        )
