"""A floor seen from above, in terms that any kind of problem can give and any report can draw."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ..basics.checks import Matrix, Points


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
