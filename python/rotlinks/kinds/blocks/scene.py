"""A hall and its rectangles, as reports draw them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...basics.checks import Layout, Matrix, Points
from ...model.rectangles import Aisle, Rectangle
from ...model.scene import Scene, Sketch
from ...model.sizes import Size, size_text
from .data import PAIR_FAULTS, TOLERANCE, BlockData
from .hall import hall_text
from .shapes import Area, Shape


class BlockScene(Scene):
    data: BlockData

    def covered(self, layout: Layout) -> Matrix:
        areas: Matrix = layout[:, 2:].prod(axis=1)
        return areas

    def at_fault(self, layout: Layout) -> Collection[int]:
        faults = self.data.native.faults(layout, False)
        return {x[0] for x in faults} | {x[2] for x in faults if x[1] in PAIR_FAULTS}

    def notes(self) -> list[str]:
        return [
            f"No hall was given, so one of {hall_text(self.data.hall)} was chosen."
        ] * self.data.is_hall_chosen

    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        bounds = np.zeros(2), np.array([self.data.hall.width, self.data.hall.depth])
        walls, aisles = (
            np.array([x for x in self.data.hall.blocked if isinstance(x, Aisle) == wanted]).reshape(
                -1, 4
            )
            for wanted in (False, True)
        )
        return Sketch(
            bounds,
            np.zeros((0, 2)),
            (),
            True,
            self.data.hall.unit,
            {"aisle": aisles, "blocked": walls},
        )

    def portable(self, most: int) -> dict[str, Any]:
        hall, pairs = self.data.hall, zip(self.data.shapes, self.data.sizes, strict=True)
        return {
            "kind": "blocks",
            "hall": (hall.width, hall.depth),
            "blocked": hall.blocked,
            "isEuclidean": hall.distance == "euclidean",
            "clearance": self.data.clearance,
            "slack": TOLERANCE * self.data.span,
            "shapes": [portable_shape(shape, size, hall.unit) for shape, size in pairs],
            "homes": [] if self.data.current is None else self._homes(self.data.current),
        }

    def _homes(self, current: Layout) -> list[dict[str, Any]]:
        homes: list[dict[str, Any]] = [{"place": x, "faults": []} for x in current.tolist()]
        for facility, fault, other in self.data.native.faults(current, False):
            if fault not in PAIR_FAULTS:
                homes[facility]["faults"].append(
                    self.data.fault_text(current, facility, fault, other)
                )
        return homes

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        return layout[:, :2] + layout[:, 2:] / 2, layout[:, 2:]


def portable_shape(shape: Shape, size: Size | None, unit: str) -> dict[str, Any]:
    if isinstance(shape, Rectangle) or size is None:
        return {"fixed": list(shape)}
    if isinstance(shape, Area):
        return {"area": shape.area, "leastSide": shape.least_side, "text": size_text(size, unit)}
    return {"sides": shape[:2], "turns": shape.turns, "text": size_text(size, unit)}
