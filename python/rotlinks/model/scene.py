"""A floor seen from above, in terms that any kind of problem can give and any report can draw."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from ..basics.checks import Indices, Layout, Matrix, Points
from .data import ProblemData
from .floor_map import FloorMap


class Sketch(NamedTuple):
    """Lengths are in drawing units. Unless they are real ones, a facility takes about one."""

    #: The corners of the drawing.
    bounds: tuple[Points, Points]
    #: The centres of the unit squares where a facility may stand, if there are such.
    slots: Points
    #: The slots' names, unless a map's rows and columns tell them.
    tags: tuple[str, ...]
    to_scale: bool
    #: Of real lengths. It may be empty.
    unit: str | None = None
    #: Where nothing may stand, under "aisle" or "blocked": x, y, width and depth in each row.
    grounds: Mapping[str, Matrix] = MappingProxyType({})
    #: The real length of one drawing unit each way, if it is `to_scale`.
    steps: tuple[float, float] = (1.0, 1.0)
    #: If the facilities stand in rows and have no walls around them, the y of each row's middle.
    #: Then x is always to scale, and `to_scale` says whether the facilities' depths are.
    lanes: tuple[float, ...] = ()
    #: What the way from one of them to the next counts as.
    lane_gap: float = 0.0
    #: If the locations were given by their X and Y, those of the drawing's origin.
    origin: Points | None = None


class Scene(ABC):
    """The third interface of a kind of problem: what a report draws."""

    def __init__(self, data: ProblemData) -> None:
        self.data = data

    @abstractmethod
    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        """A floor that has no bounds of its own is just large enough for these layouts."""

    @abstractmethod
    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        """Each facility's centre, and its width and depth, in the sketch's units."""

    def surveyed(self) -> Scene:
        """The same problem with a sketch for CAD, in which true places matter more than room."""
        return self

    def traffic(
        self, layout: Layout, sources: Indices, targets: Indices, loads: Matrix
    ) -> Matrix | None:
        """Where distance is walked: x and y of both ends of each stretch in use, and its load."""
        return None

    def portable(self, most: int) -> dict[str, Any] | None:
        """For the report's script; `None` if it needs more than so many numbers."""
        return None

    def floor_map(self) -> FloorMap | None:
        """The walls and aisles, if the floor is made of cells. A cell is one drawing unit."""
        return None

    def covered(self, layout: Layout) -> Matrix | None:
        """Each facility's area, if the layout decides it."""
        return None

    def at_fault(self, layout: Layout) -> Collection[int]:
        """The facilities that a picture should mark for breaking a constraint."""
        return ()

    def notes(self) -> list[str]:
        """What was decided for the user, in sentences."""
        return []
