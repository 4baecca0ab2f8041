"""The first interface of a kind of problem: its values, and what a layout of it costs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Mask, Matrix
from ..basics.frozen import Frozen
from ..basics.units import length_text, with_unit
from .flows import Flows, each_pair_once

if TYPE_CHECKING:
    from pathlib import Path

_MAX_NOTES = 10
#: A location's name, or a dict such as `{"x": 0.0, "y": 4.5, ...}`, whose floats are lengths.
Place: TypeAlias = str | dict[str, float]


class ProblemData(Frozen, ABC):
    """A problem's checked values. They are kept off the public class, so that they can change.

    The public class's constructor sets the attributes with `fill`. Methods take layouts as arrays,
    in the form that `layout` and the searches return.
    """

    #: The named tuple that holds a place's measures; `None` if places are named locations.
    place_type: ClassVar[Any] = None

    flows: Flows
    undirected: bool
    current: Layout | None = None
    move_costs: Matrix | None = None
    #: If the move costs were converted from money, the two numbers that they were divided by.
    transport_cost: float | None = None
    horizon: float | None = None
    #: The unit of length; empty if it is not known.
    unit: str = ""
    #: The files that the problem was read from. No output may overwrite them.
    files: tuple[Path, ...] = ()
    #: The problem's copy in the Rust core.
    native: Any

    @abstractmethod
    def layout(self, given: Any, what: str) -> Layout:
        """Reads a layout in any form that users may give. `what` names it in errors."""

    @abstractmethod
    def cost(self, layout: Layout) -> Cost: ...

    @abstractmethod
    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        """The distance from each source facility to its target."""

    @abstractmethod
    def places(self, layout: Layout) -> Mapping[str, Place]:
        """Where each facility stands, by name. `layout` reads this form back."""

    @abstractmethod
    def pinned(self) -> Collection[int]:
        """The facilities that a constraint holds in place."""

    @abstractmethod
    def violations(self, layout: Layout) -> Iterator[str]:
        """Describes each constraint that a layout breaks."""

    def violation(self, layout: Layout) -> str | None:
        """Describes the first constraint that a layout breaks; `None` if the layout is valid."""
        return next(self.violations(layout), None)

    def displaced(self, current: Layout) -> Mapping[int, int]:
        """Maps each facility that stands in the way of a newly fixed one to that fixed one."""
        return {}

    def forced_moves(self) -> list[str]:
        """Describes each reason why the current layout cannot stay as it is."""
        if self.current is None:
            return []
        names = self.flows.names
        return list(self.violations(self.current)) + [
            f"'{names[facility]}' is in the way of '{names[fixed]}', which is newly fixed"
            for facility, fixed in self.displaced(self.current).items()
        ]

    def tolerated(self) -> list[str]:
        """Describes what is allowed in the current layout, but would not be after a move."""
        return []

    def counted_flows(self) -> Matrix:
        """The matrix whose entries the cost adds up. An undirected link is in it once."""
        return each_pair_once(self.flows) if self.undirected else self.flows.matrix

    def moved(self, first: Layout, second: Layout) -> Mask:
        """For each facility, whether two layouts put it in different places."""
        return np.not_equal(first, second)

    def to_public(self, layout: Layout) -> Any:
        """Converts a layout to the form of `Result.layout`."""
        return layout

    def to_json(self, layout: Layout) -> Any:
        """Converts a layout to lists of numbers."""
        return layout.tolist()

    def from_public(self, public: Any) -> Layout:
        """The reverse of `to_public`. Unlike `layout`, it checks nothing."""
        layout: Layout = public
        return layout


def gap_text(other: str, gap: float, clearance: float, unit: str) -> str:
    """Completes a sentence about a facility that is too near another. A gap below 0 overlaps."""
    if gap < -1e-9 * clearance or not clearance:
        amount = f" by {with_unit(length_text(-gap), unit)}" if gap < 0 else ""
        return f"overlaps '{other}'{amount}"
    apart, least = (with_unit(f"{x:.7g}", unit) for x in (max(gap, 0), clearance))
    return f"is {apart} from '{other}', which is less than the clearance of {least}"


def tolerated_notes(data: ProblemData) -> list[str]:
    """Sentences on where today's layout breaks a rule that only a moved facility must keep."""
    found = data.tolerated()
    notes = [f"Today, {text}. That forces no move." for text in found[:_MAX_NOTES]]
    rest = len(found) - len(notes)
    return [*notes, f"Today's layout has {rest:,} more of these."] if rest else notes
