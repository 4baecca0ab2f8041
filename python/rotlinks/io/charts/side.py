"""One side of a chart, and what is known so far of each of its lines."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...basics.checks import Mask, Matrix
from ..sheets.table import Cell


@dataclass(eq=False)
class Side:
    """The rows of a chart, or its columns."""

    cells: list[Cell]
    labels: list[str]
    #: Each line's partner on the other side, or -1.
    partners: list[int]
    #: Lines × the other side's lines.
    numbers: Matrix
    is_prose: Mask | None = None
    #: Those that the user, or a word such as Shipping, has called facilities.
    kept: set[int] = field(default_factory=set)
    #: Why a line is no facility.
    dropped: dict[int, str] = field(default_factory=dict)
    #: Why a line is neither clearly a facility nor clearly something else.
    doubts: dict[int, str] = field(default_factory=dict)
    #: Those that are called totals, but are not the sums of the others.
    stale: list[int] = field(default_factory=list)
    #: Those that are dropped for their label alone, and might be facilities by their numbers.
    unproven: list[int] = field(default_factory=list)
    #: Those that are called Sum, Max or the like, but cannot be that by their numbers.
    namesakes: list[int] = field(default_factory=list)

    def open_lines(self) -> list[int]:
        return [line for line in range(len(self.labels)) if line not in self.dropped]

    def singles(self) -> list[int]:
        """The open lines that nothing yet shows to be facilities."""
        return [k for k in self.open_lines() if self.partners[k] < 0 and k not in self.kept]
