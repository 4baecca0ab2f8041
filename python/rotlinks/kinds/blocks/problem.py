"""Flows, and facilities of their own size in a hall."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ...basics import checks, limits
from ...basics.errors import InputError
from ...basics.frozen import fill
from ...model.facilities import check_all_given, one_unit, with_idle_facilities
from ...model.flows import as_flows
from ...model.mixed_units import check_gap
from ...model.problem import BaseProblem
from ...model.rectangles import Rectangle
from ...model.sizes import Size
from .data import BlockData
from .fitting import check_fit, near_square_hall
from .hall import Hall, altered, hall_text, in_unit
from .layouts import BlockParser
from .solver import BlockSolver
from .units import check_pin, in_one_unit, least_side

if TYPE_CHECKING:
    from ...model.codec import Codec
    from ...model.scene import Scene


class BlockProblem(BaseProblem):
    """Give each facility a rectangle of its size in the hall, so that this cost is least:

        sum over ordered pairs (i, j) of flow[i][j] * the distance from centre i to centre j
        + the move cost of each facility whose rectangle is not its current one

    A rectangle is x and y of the corner nearest the origin, width and depth. A layout is an n x 4
    array of them, or a dict by name, in which each may be a dict with those four keys.

    Args:
        flows: As for `Problem`. A negative flow keeps two facilities apart.
        sizes: By name, or in the order of the flows. Each is a `Size`, or a number: that area with
            an aspect of at most 4. A name that the flows lack is a facility without flows.
            One that names no unit is in the hall's, unless it only makes sense in the others'.
        hall: By default, a near-square one that fits; see the attribute `hall`.
        undirected: Count each linked pair once.
        fixed: `{facility: rectangle}`, which is then also its size. With no width and depth it is
            a point, such as a door. A point may lie in a blocked area, but no facility covers it.
        clearance: The least gap between two facilities, along x or along y. None is kept to walls
            or blocked areas, or between two that are fixed.
        current: Today's layout. A facility that stays keeps its measured sides, which may be out
            by 2%, and its gaps to the others that stay. One must move only if it is fixed
            elsewhere, is in the way of a fixed one, a blocked area or a wall, overlaps another, or
            lacks its size.
        move_costs: One cost for all, a list, or `{facility: cost}`. Needs `current`.

    Raises:
        InputError: If the facilities cannot fit, with the figures or the name.
    """

    _data: BlockData

    def __init__(
        self,
        flows: Any,
        sizes: Any,
        hall: Hall | None = None,
        undirected: bool = False,
        fixed: Mapping[Any, Any] | None = None,
        clearance: float = 0,
        current: Any = None,
        move_costs: Any = None,
    ) -> None:
        given = as_flows(flows)
        flows = with_idle_facilities(given, sizes, limits.BLOCKS, "of their own size")
        if hall is not None and not isinstance(hall, Hall):
            raise InputError(f"hall must be a Hall, such as Hall(60, 40), not {hall!r}")
        clearance = checks.real_number(clearance, "clearance", 0, limits.LENGTH)
        parser = BlockParser(flows.names)
        sizes = parser.sizes(sizes)
        size_unit = one_unit((size.unit for size in sizes if size), "sizes")
        unit = parser.unit = size_unit or (hall.unit if hall else "")
        if size_unit:
            sizes = in_one_unit(sizes, flows.names, hall, size_unit)
        pins = parser.fixed(fixed, sizes)
        if hall and hall.unit not in ("", unit):
            remedy = f"give it in {unit}, or give the hall in {unit} too if it is right"
            check_gap(f"a clearance of {clearance:g}", clearance, least_side(sizes), unit, remedy)
            for facility, pin in pins.items():
                check_pin(flows.names[facility], pin[:2], hall, unit)
        if hall is not None:
            hall, named = _apply_named_places(in_unit(hall, unit), parser)
            pins = named | pins
        measures = [pins.get(i, size) for i, size in enumerate(sizes)]
        check_all_given(flows.names, measures, len(given.names), "size", " or a fixed place")
        today = None
        if current is not None:
            today = parser.layout(current, "the current layout", sizes, pins)
            pins = parser.fixed_as_today(fixed, pins, today)
        data = fill(BlockData(), flows=flows, sizes=tuple(sizes), undirected=bool(undirected))
        fill(data, fixed=dict(sorted(pins.items())), clearance=clearance, unit=unit, parser=parser)
        fill(data, current=today, move_costs=parser.move_costs(move_costs, current))
        fill(data, hall=hall or in_unit(near_square_hall(data), unit), is_hall_chosen=hall is None)
        sources = (flows, data.hall, *filter(None, sizes))
        fill(data, files=tuple({path for source in sources for path in source.files}))
        check_fit(data)
        super().__init__(data, current)

    @property
    def hall(self) -> Hall:
        """In the unit of the sizes, and with its empty named places among the blocked areas."""
        return self._data.hall

    @property
    def sizes(self) -> tuple[Size | None, ...]:
        """In the order of the flows. A fixed facility may have none."""
        return self._data.sizes

    @property
    def fixed(self) -> Mapping[int, Rectangle]:
        """The fixed facilities' rectangles, by index."""
        return MappingProxyType(self._data.fixed)

    @property
    def clearance(self) -> float:
        return self._data.clearance

    def violations(self, layout: Any) -> list[str]:
        """A sentence for each thing that is wrong with a layout; none for a valid one.

        Areas and sides may be out by a millionth, and places by a millionth of the hall's longer
        side, or a thousandth of the smallest facility's if that is less. More is allowed to a
        facility that stands where it does today; see `current`.
        """
        return self._violations(layout)

    def __repr__(self) -> str:
        traits = {
            f"{len(self.fixed)} fixed": self.fixed,
            f"clearance {self.clearance:g}": self.clearance,
        }
        chosen = ["chosen to fit"] if self._data.is_hall_chosen else []
        return self._repr([f"a hall of {hall_text(self.hall)}", *chosen], traits)

    @cached_property
    def _solver(self) -> BlockSolver:
        return BlockSolver(self._data)

    def _scene(self) -> Scene:
        from .scene import BlockScene

        return BlockScene(self._data)

    def _codec(self) -> Codec:
        from .codec import BlockCodec

        return BlockCodec(self._data)


def _apply_named_places(hall: Hall, parser: BlockParser) -> tuple[Hall, dict[int, Rectangle]]:
    """The hall with the places blocked that no facility is named for, and the others by index."""
    found = [(parser.facilities.find(name), name, place) for name, place in hall.fixed.items()]
    empty = [place for i, _, place in found if i is None and place.width and place.depth]
    kept = {name: place for i, name, place in found if i is not None}
    pins = {i: place for i, _, place in found if i is not None}
    return altered(hall, blocked=[*hall.blocked, *empty], fixed=kept), pins
