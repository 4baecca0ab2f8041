"""The shape of a floor, beyond its distances, and its symmetries."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...basics.checks import Indices, Mask, Matrix, Points
from ...basics.frozen import Frozen
from ...model.floor_map import FloorMap

#: How many rotations of a ring `images` tries, both plain and mirrored.
_RING_TURNS = 8


class Geometry(Frozen):
    #: A description for people, such as "3x4 grid" or "ring".
    kind: str
    #: The locations' coordinates in the plane, if they are known.
    points: Points | None
    map: FloorMap | None
    #: The points as `Floor.from_points` received them, in any number of dimensions.
    given_points: Matrix | None = None
    #: The order p of the Minkowski distance between those points.
    order: float = 1
    #: Locations × locations: true where a table gave no distance.
    missing: Mask | None = None

    def images(self, layout: Indices, other: Indices, pinned: list[int]) -> Iterator[Indices]:
        """Yields the layout turned and mirrored on the floor. The images may differ in cost.

        A ring has too many rotations to try. It yields those that agree most with `other`, and
        those that keep the first fixed facility in place.
        """
        if self.kind != "ring" or self.points is None:
            yield from [image[layout] for image in self._symmetries] or [layout]
            return
        count = len(self.points)
        for sign in (1, -1):
            agreeing = np.bincount((other - sign * layout) % count, minlength=count)
            shifts = np.argsort(-agreeing, kind="stable")[:_RING_TURNS].tolist()
            for shift in shifts + [(1 - sign) * layout[facility] for facility in pinned[:1]]:
                yield (shift + sign * layout) % count

    @cached_property
    def _symmetries(self) -> list[Indices]:
        """The turns and mirrorings that map the floor onto itself, as permutations of locations."""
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
