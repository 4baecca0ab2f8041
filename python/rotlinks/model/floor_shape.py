"""What is known of a floor besides its distances."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..basics.checks import Indices, Mask, Matrix, Points
from ..basics.frozen import Frozen
from .floor_map import FloorMap


class Shape(Frozen):
    #: In words, such as "3x4 grid" or "ring".
    kind: str
    points: Points | None
    map: FloorMap | None
    #: As `from_points` got them, in any number of dimensions.
    given_points: Matrix | None
    #: The distances that a table did not give.
    missing: Mask | None

    def images(self, layout: Indices) -> Iterator[Indices]:
        """The layout as the floor is turned and mirrored, which may change its distances."""
        if self.kind == "ring" and self.points is not None:
            count = len(self.points)
            return ((shift + sign * layout) % count for shift in range(count) for sign in (1, -1))
        return (image[layout] for image in self._symmetries) if self._symmetries else iter([layout])

    @cached_property
    def _symmetries(self) -> list[Indices]:
        """As maps of locations."""
        if self.points is None:
            return []
        offsets = self.points - (self.points.min(axis=0) + self.points.max(axis=0)) / 2
        offsets = np.round(offsets / max(np.abs(offsets).max(), 1e-300), 9)
        location = {(x, y): at for at, (x, y) in enumerate(offsets.tolist())}
        images = (
            [location.get((x, y), -1) for x, y in (turned * signs).tolist()]
            for turned in (offsets, offsets[:, ::-1])
            for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1))
        )
        return [np.array(x) for x in images if -1 not in x and len(location) == len(offsets)]
