"""A hall and its rectangles, as reports draw them. A drawing unit is the hall's unit of length."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...basics.checks import Layout, Matrix, Points
from ...model.rectangles import Aisle, Rectangle
from ...model.scene import (
    AISLE_GREY,
    BLOCKED_GREY,
    Area,
    Scene,
    View,
    box_sizes,
    fitting_scale,
    sides_text,
)
from ...model.sizes import Size, size_text
from . import shapes
from .data import PAIR_FAULTS, TOLERANCE, BlockData
from .hall import hall_text


class BlockScene(Scene):
    data: BlockData

    def view(self, layouts: Sequence[Layout]) -> View:
        hall, rectangles = self.data.hall, np.vstack(layouts)
        size = np.array([hall.width, hall.depth])
        # A facility that sticks out of the hall is shown too, unless it is very far out.
        low = rectangles[:, :2].min(axis=0).clip(-size / 2, 0)
        extent = (rectangles[:, :2] + rectangles[:, 2:]).max(axis=0).clip(size, 2 * size) - low
        sizes = box_sizes(layouts[0][:, 2:], extent)
        scale = fitting_scale(extent.max(), sizes, 10 + 1.4 * len(sizes) ** 0.5)
        blocked = np.reshape(hall.blocked, (-1, 4))
        is_aisle = np.array([isinstance(x, Aisle) for x in hall.blocked], np.bool_)
        return View(
            bounds=(np.zeros(2), size),
            low=low,
            extent=extent,
            scale=np.full(2, scale),
            box_inches=float(np.median(sizes) * scale),
            has_walls=True,
            areas=[
                Area("aisle", AISLE_GREY, blocked[is_aisle], is_solid=False),
                Area("blocked", BLOCKED_GREY, blocked[~is_aisle], is_solid=True),
            ],
            unit=hall.unit,
            remarks=[f"The hall is {sides_text(size, hall.unit)}."],
        )

    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        return layout[:, :2] + layout[:, 2:] / 2, layout[:, 2:]

    def captions(self, layout: Layout, *, is_brief: bool = False) -> list[str]:
        if is_brief:
            return [sides_text(sides, "").replace(",", "") for sides in layout[:, 2:]]
        return [sides_text(sides, self.data.unit) for sides in layout[:, 2:]]

    def faulty(self, layout: Layout) -> Collection[int]:
        faults = self.data.native.faults(layout, False)
        return {x[0] for x in faults} | {x[2] for x in faults if x[1] in PAIR_FAULTS}

    def facility_areas(self, layout: Layout) -> Matrix:
        return layout[:, 2] * layout[:, 3]

    def notes(self) -> list[str]:
        note = f"No hall was given, so one of {hall_text(self.data.hall)} was chosen."
        return [note] if self.data.is_hall_chosen else []

    def to_json(self, most_numbers: int) -> dict[str, Any]:
        data, hall = self.data, self.data.hall
        return {
            "kind": "blocks",
            "hall": (hall.width, hall.depth),
            "blocked": hall.blocked,
            "isEuclidean": hall.distance == "euclidean",
            "clearance": data.clearance,
            "tolerance": TOLERANCE * data.span,
            "shapes": list(map(self._shape_json, data.shapes, data.sizes)),
            "currentPlaces": [] if data.current is None else self._places_json(data.current),
        }

    def _shape_json(self, shape: shapes.Shape, size: Size | None) -> dict[str, Any]:
        if isinstance(shape, Rectangle) or size is None:
            return {"fixed": list(shape)}
        text = size_text(size, self.data.unit)
        if isinstance(shape, shapes.Area):
            return {"area": shape.area, "leastSide": shape.least_side, "text": text}
        return {"sides": shape[:2], "turns": shape.turns, "text": text}

    def _places_json(self, current: Layout) -> list[dict[str, Any]]:
        """Each current rectangle, with those of its faults that involve no other facility."""
        places = [{"place": rectangle, "faults": []} for rectangle in current.tolist()]
        for facility, fault, other in self.data.native.faults(current, False):
            if fault not in PAIR_FAULTS:
                text = self.data.fault_text(current, facility, fault, other)
                places[facility]["faults"].append(text)
        return places
