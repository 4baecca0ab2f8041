"""A floor seen from above, in terms that any kind of problem can give and any report can draw."""

from __future__ import annotations

from typing import NamedTuple

from ..basics.checks import Points


class Sketch(NamedTuple):
    """Lengths are in drawing units, of which a facility takes about one each way."""

    #: The corners of the drawing.
    bounds: tuple[Points, Points]
    #: The centres of the unit squares where a facility may stand, if there are such.
    slots: Points
    #: The slots' names, unless a map's rows and columns tell them.
    tags: tuple[str, ...]
    to_scale: bool
