"""A `Problem` as the values of a saved plan."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...basics.frozen import replaced
from ...model.codec import Codec, matrix_of, matrix_values, text_list
from ...model.floor_map import FloorMap, cell_dimensions
from ...model.formats import CELL_FORMAT
from .data import CellData
from .floor import Floor, floor_of_map, floor_with_missing, geometry_of, ring_step


class CellCodec(Codec):
    kind, format = "cells", CELL_FORMAT
    data: CellData

    def own_values(self) -> dict[str, Any]:
        data, names, costs = self.data, self.data.floor.names, self.data.placement_costs
        lists = {
            key: self.by_name((facility, [names[at] for at in x]) for facility, x in rules.items())
            for key, rules in data.location_lists.items()
        }
        # Facilities that the map names are left out, since the stored map fixes them again.
        pins = sorted(data.pins.items() - data.parser.pins(None).items())
        return {
            "floor": _floor_values(data.floor),
            "fixed": self.by_name((facility, names[at]) for facility, at in pins),
            **lists,
            "placement_costs": None if costs is None else matrix_values(costs),
            "current": None if data.current is None else data.places(data.current),
        }

    @staticmethod
    def own_arguments(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        costs = values.pop("placement_costs")
        return {
            "floor": replaced(_floor(values.pop("floor")), unit=str(values.pop("length_unit"))),
            "placement_costs": None if costs is None else matrix_of(costs),
            **{key: values.pop(key) for key in ("fixed", "allowed", "forbidden", "current")},
        }


def _floor_values(floor: Floor) -> dict[str, Any]:
    """Stores a floor as its map, ring or points if possible, as its distances are far larger."""
    geometry = geometry_of(floor)
    if drawn := geometry.map:
        return {
            "map": list(drawn.rows),
            "named_cells": {name: list(cell) for cell, name in drawn.labels.items()},
            "cell_size": list(drawn.cell_size),
            "distance": drawn.distance,
        }
    if geometry.kind == "ring":
        return {"ring": len(floor), "cell_size": ring_step(floor)}
    values: dict[str, Any] = {"locations": list(floor.names)}
    if geometry.given_points is not None:
        # JSON has no infinity.
        order = geometry.order if geometry.order < np.inf else "inf"
        return values | {"points": matrix_values(geometry.given_points), "p": order}
    if geometry.missing is not None:
        values["missing"] = matrix_values(geometry.missing.astype(np.int64))
    return values | {"distances": matrix_values(floor.distances)}


def _floor(values: dict[str, Any]) -> Floor:
    if "map" in values:
        labels = {(row, column): name for name, (row, column) in values["named_cells"].items()}
        size, rows = cell_dimensions(values["cell_size"]), tuple(text_list(values["map"]))
        return floor_of_map(FloorMap(rows, labels, size, values["distance"]))
    if "ring" in values:
        return Floor.ring(values["ring"], cell_size=values["cell_size"])
    names = text_list(values["locations"])
    if "points" in values:
        return Floor.from_points(matrix_of(values["points"]), float(values["p"]), names=names)
    floor = Floor.from_distances(matrix_of(values["distances"]), names=names)
    if "missing" in values:
        return floor_with_missing(floor, matrix_of(values["missing"]) != 0)
    return floor
