"""The public class for facilities of their own size in a hall."""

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
from .hall import Hall, changed_hall, hall_text, in_unit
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

    A rectangle is x and y of its corner nearest the origin, its width and its depth. A layout is
    an n x 4 array of rectangles, or a dict by name, in which each may be a dict with those keys.

    Args:
        flows: As for `Problem`. A negative flow keeps two facilities apart.
        sizes: A dict by name, or a list in the order of the flows. Each is a `Size`, or a number,
            which is an area with an aspect ratio of at most 4. A name that the flows lack adds a
            facility without flows. A size without a unit is taken to be in the hall's unit, or in
            that of the other sizes if only that is plausible.
        hall: A `Hall`. By default, a near-square one that fits is chosen.
        undirected: Count each linked pair once.
        fixed: `{facility: rectangle}`. The rectangle is also the facility's size. Without a width
            and a depth it is a point, such as a door, which may lie in a blocked area but may not
            be covered by a facility.
        clearance: The least gap between two facilities, along x or along y. It does not apply to
            walls or blocked areas, or between two fixed facilities.
        current: Today's layout. A facility that stays keeps its measured sides, which may be wrong
            by 2%, and its gaps to the others that stay. A facility must move only if it is fixed
            elsewhere, lacks its size, or overlaps a wall, a blocked area or another facility.
        move_costs: The cost of moving a facility: one number for all, a list, or
            `{facility: cost}`. It needs `current`.

    Raises:
        InputError: For a bad argument, or if the facilities cannot fit the hall.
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
        """The hall, in the unit of the sizes. A named place that no facility takes is blocked."""
        return self._data.hall

    @property
    def sizes(self) -> tuple[Size | None, ...]:
        """Each facility's `Size`, in the order of the flows. A fixed facility may have `None`."""
        return self._data.sizes

    @property
    def fixed(self) -> Mapping[int, Rectangle]:
        """`{facility index: rectangle}` for each fixed facility."""
        return MappingProxyType(self._data.fixed)

    @property
    def clearance(self) -> float:
        """The least gap between two facilities."""
        return self._data.clearance

    def violations(self, layout: Any) -> list[str]:
        """Returns a sentence for each constraint that a layout breaks; none if it is valid.

        Areas and sides may be wrong by a millionth. A place may be wrong by a millionth of the
        hall's longer side, or by a thousandth of the smallest facility's side if that is less. A
        facility that stands where it does today is allowed more; see the argument `current`.

        Args:
            layout: An n x 4 array of rectangles, or a dict of them by name.

        Raises:
            InputError: If the layout is malformed, or leaves out a facility.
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
    """Blocks the hall's named places that match no facility, and returns the others as pins."""
    found = [(parser.facilities.find(name), name, place) for name, place in hall.fixed.items()]
    empty = [place for i, _, place in found if i is None and place.width and place.depth]
    kept = {name: place for i, name, place in found if i is not None}
    pins = {i: place for i, _, place in found if i is not None}
    return changed_hall(hall, blocked=[*hall.blocked, *empty], fixed=kept), pins
