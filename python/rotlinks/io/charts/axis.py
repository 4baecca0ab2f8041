"""The rows or the columns of a chart, with what `margins` has found out about each line."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...basics.checks import Mask, Matrix
from ..sheets.table import Cell


@dataclass(eq=False)
class Axis:
    cells: list[Cell]
    labels: list[str]
    #: The index of each line's partner on the other axis, or -1.
    partners: list[int]
    #: The approximate numbers, with a row for each line of this axis.
    numbers: Matrix
    #: Which lines hold mostly words.
    is_prose: Mask | None = None
    #: The lines known to be facilities, from the user or from a name such as "Shipping".
    kept: set[int] = field(default_factory=set)
    #: The lines that are not facilities, with the reason.
    dropped: dict[int, str] = field(default_factory=dict)
    #: The lines that are too doubtful to keep or to drop, with the reason.
    doubts: dict[int, str] = field(default_factory=dict)
    #: The totals that only partly add up.
    stale: list[int] = field(default_factory=list)
    #: The lines that were dropped for their label alone, and might be facilities.
    dropped_by_label: list[int] = field(default_factory=list)
    #: The facilities with names like Sum or Max, which were kept because of their numbers.
    kept_by_numbers: list[int] = field(default_factory=list)

    def remaining(self) -> list[int]:
        return [line for line in range(len(self.labels)) if line not in self.dropped]

    def dropped_as(self, reason: str) -> list[int]:
        return [line for line, why in self.dropped.items() if why == reason]

    def unpaired(self) -> list[int]:
        """The remaining lines that have no partner, and are not known to be facilities."""
        return [k for k in self.remaining() if self.partners[k] < 0 and k not in self.kept]
