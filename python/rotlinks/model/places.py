"""The types in which readers return places and layouts, with extra facts from their files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any


class NamedPoint(str):
    """A location's name, with the coordinates that say where it is on a floor of points."""

    point: tuple[float, ...]
    #: The rectangle, if the file also has widths and depths and so may be a layout in a hall.
    rectangle: Mapping[str, float] | None = None
    #: Why the file could not be read as a layout in a hall.
    fault: str = ""

    def __new__(cls, name: str, point: Iterable[float] = ()) -> NamedPoint:
        place = super().__new__(cls, name)
        place.point = tuple(point)
        return place

    def __repr__(self) -> str:
        return repr(dict(self.rectangle) if self.rectangle else str(self))


class SavedLayout(dict[str, Any]):
    """Each facility's place by name, as read from a file that rotlinks saved."""

    file_name: str
    cost: float | None
    #: The saved problem, as `Codec.values` gives it. A file with only a layout has a few keys.
    problem: dict[str, Any]
    #: The facilities that were pinned in the report.
    pins: list[str]
