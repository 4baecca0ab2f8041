"""The third interface of a kind of problem: its floor and layouts, in plain drawing terms.

Coordinates are in drawing units, with y running down. Sizes on paper are in inches.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..basics.checks import Indices, Layout, Matrix, Points
from ..basics.units import with_unit
from .data import ProblemData

AISLE_GREY, BLOCKED_GREY, WALL_GREY = "#ececec", "#b9bec5", "#565d66"
#: No side of a picture is longer.
MAX_INCHES = 30

#: The labels along an axis, by their evenly spaced positions. `None` marks round lengths.
Ruler: TypeAlias = dict[float, str] | None


class Area(NamedTuple):
    """Parts of the ground that have one colour and one name in the key."""

    name: str
    colour: str
    #: Each row has x, y, width and depth.
    rectangles: Matrix
    #: A solid area is an obstacle, and is hatched where there is no colour.
    is_solid: bool


@dataclass(frozen=True)
class View:
    """The floor without its facilities, and the scale at which it is drawn."""

    #: The top left and bottom right corners of the floor.
    bounds: tuple[Points, Points]
    #: The top left corner and the size of what a picture shows, which may exceed the floor.
    low: Points
    extent: Points
    #: The inches that one drawing unit takes along x and along y.
    scale: Points
    #: The width of a typical facility's box, in inches. It sets the width of flow lines.
    box_inches: float
    #: A box that is narrower than this, in inches, shows no name.
    least_named: float = 0.0
    #: Boxes are drawn smaller by this many drawing units, to leave a gap between neighbours.
    gap: float = 0.0
    #: If not 0, flow lines arch over the boxes by up to so many inches. Otherwise they cross them.
    arch: float = 0.0
    #: Whether flow lines pass behind the boxes. They always pass behind the names.
    lines_behind: bool = False
    has_walls: bool = False
    areas: Sequence[Area] = ()
    #: The centres of the unit squares in which facilities stand, and the labels of those squares.
    slots: Points = field(default_factory=lambda: np.zeros((0, 2)))
    slot_labels: Sequence[str] = ()
    #: The y of each guide line. If there are any, every box is centred on one.
    guides: Sequence[float] = ()
    #: The rulers along x and along y.
    rulers: tuple[Ruler, Ruler] = (None, None)
    #: The real length of one drawing unit along x and along y, and its unit if that is known.
    lengths: tuple[float, float] = (1.0, 1.0)
    unit: str = ""
    #: If the user gave the floor's coordinates, those of the point (0, 0). CAD keeps them.
    origin: Points | None = None
    #: Sentences on what is not to scale, on the floor's size, and on how to read the flow lines.
    caveats: Sequence[str] = ()
    remarks: Sequence[str] = ()
    flow_remarks: Sequence[str] = ()

    @property
    def has_scale_bar(self) -> bool:
        return self.rulers[0] is None


class Scene(ABC):
    """What a report draws. A kind must supply `view` and `boxes`; the rest is optional."""

    #: Whether facilities stand in `View.slots`. The terminal then needs no view, which may be slow.
    has_slots = False
    #: If the floor is a grid of cells, its rows in the marks of `floor_map.py`.
    grid: Sequence[str] = ()

    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self.is_directed = not (data.undirected or data.flows.undirected)

    @abstractmethod
    def view(self, layouts: Sequence[Layout]) -> View:
        """A view that holds all these layouts. The first one sets the scale."""

    @abstractmethod
    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        """Each facility's centre, and its width and depth. A box of no size is a door."""

    def captions(self, layout: Layout, *, is_brief: bool = False) -> list[str]:
        """The line under each facility's name. The terminal asks for a brief one."""
        return [""] * len(self.data.flows.names)

    def faulty(self, layout: Layout) -> Collection[int]:
        """The facilities to mark for breaking a constraint."""
        return ()

    def traffic(
        self, layout: Layout, sources: Indices, targets: Indices, loads: Matrix
    ) -> Matrix | None:
        """The segments along which these loads travel; `None` if they go straight from box to box.

        A row has x and y of one end, x and y of the other, the load, and 1 if it is in an aisle.
        """
        return None

    def point_text(self, x: float, y: float) -> str:
        """Names an end of a segment of traffic."""
        return f"({x:.4g}; {y:.4g})"

    def facility_areas(self, layout: Layout) -> Matrix | None:
        """Each facility's real area, if the table of places should list it."""
        return None

    def notes(self) -> list[str]:
        """Sentences on what was decided for the user."""
        return []

    def for_cad(self) -> Scene:
        """A scene in which true positions matter more than room for the names."""
        return self

    def to_json(self, most_numbers: int) -> dict[str, Any] | None:
        """The problem for the page's editor, as in `types.d.ts`. `None` makes a read-only page."""
        return None


def fitting_scale(length: float, box_sizes: Matrix, most_inches: float) -> float:
    """The inches per drawing unit at which a floor of this length has room for most names."""
    wanted = 0.65 * length / np.quantile(box_sizes, 0.2)
    return float(np.clip(wanted, 7, min(most_inches, MAX_INCHES)) / length)


def box_sizes(sides: Points, extent: Points) -> Matrix:
    """The square root of each box's area, without doors. With only doors, a tenth of the floor."""
    roots: Matrix = np.sqrt(sides.prod(axis=1))
    return roots[roots > 0] if roots.any() else extent / 10


def sides_text(sides: Iterable[float], unit: str) -> str:
    """Such as "4.5 × 1,200 mm"."""
    return with_unit(" × ".join(f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in sides), unit)
