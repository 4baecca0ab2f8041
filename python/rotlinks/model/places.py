"""Layouts as the readers return them, with what else their files say."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any


class NamedPoint(str):
    """A location's name, with the coordinates that say where it is on a floor of points."""

    point: tuple[float, ...]
    #: If the list that it comes from has widths and depths too, and so may be a layout in a hall.
    rectangle: Mapping[str, float] | None = None
    #: Why the list could not be read as such a layout.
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
    #: As `Codec.values` gives them. A file that holds only a layout states just a few.
    problem: dict[str, Any]
    #: The facilities that were pinned in the report.
    pins: list[str]
