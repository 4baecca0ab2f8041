"""A `BlockProblem` as the values of a saved plan."""

from __future__ import annotations

from typing import Any

from ...basics.checks import Layout
from ...model.codec import Codec
from ...model.formats import BLOCK_FORMAT
from ...model.rectangles import Aisle
from ...model.sizes import DefaultAspect, Size
from .data import BlockData
from .hall import Hall


class BlockCodec(Codec):
    kind, format = "blocks", BLOCK_FORMAT
    data: BlockData

    def floor_summary(self, layout: Layout) -> dict[str, Any]:
        hall = self.data.hall
        blocked = sorted(hall.blocked, key=lambda area: not isinstance(area, Aisle))
        return {"hall": {"width": hall.width, "depth": hall.depth, "blocked": blocked}}

    def own_values(self) -> dict[str, Any]:
        data, hall, current = self.data, self.data.hall, self.data.current
        return {
            "sizes": self.by_name((k, _size_values(x)) for k, x in enumerate(data.sizes) if x),
            "hall": [hall.width, hall.depth],
            "distance": hall.distance,
            "blocked": list(map(list, hall.blocked)),
            "drawn_as_aisles": [k for k, x in enumerate(hall.blocked) if isinstance(x, Aisle)],
            "named_places": {name: list(place) for name, place in hall.fixed.items()},
            "clearance": data.clearance,
            "fixed": self.by_name((k, list(place)) for k, place in data.fixed.items()),
            "current": None if current is None else self.by_name(enumerate(current.tolist())),
        }

    @staticmethod
    def own_arguments(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        unit, aisles, current = map(values.pop, ("length_unit", "drawn_as_aisles", "current"))
        (width, depth), distance = values.pop("hall"), values.pop("distance")
        blocked = [Aisle(*x) if k in aisles else x for k, x in enumerate(values.pop("blocked"))]
        named, sizes = values.pop("named_places"), values.pop("sizes")
        return {
            "sizes": [_size(sizes[name], unit) if name in sizes else None for name in names],
            "hall": Hall(width, depth, blocked, distance, fixed=named, unit=unit),
            "current": None if current is None else [current[name] for name in names],
            **{key: values.pop(key) for key in ("clearance", "fixed")},
        }


def _size_values(size: Size) -> dict[str, Any]:
    aspect = "default_aspect" if isinstance(size.max_aspect, DefaultAspect) else "max_aspect"
    values = {"area": size.area, aspect: size.max_aspect, "min_side": size.min_side}
    values |= {"width": size.width, "depth": size.depth, "rotate": None if size.rotate else False}
    return {key: value for key, value in values.items() if value is not None}


def _size(values: dict[str, Any], unit: str) -> Size:
    arguments = dict(values)
    if "default_aspect" in arguments:
        Size(1, max_aspect=arguments["default_aspect"])  # Checks the number.
        arguments["max_aspect"] = DefaultAspect(arguments.pop("default_aspect"))
    return Size(**arguments, unit=unit)
