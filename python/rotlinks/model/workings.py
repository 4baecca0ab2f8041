"""What solving, reports and sweeps may ask of a problem, whatever its kind."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Mask, Matrix, Points
from ..basics.errors import InputError
from ..basics.frozen import Frozen, files_of, fill
from ..basics.outcome import Outcome
from .flows import Flows, each_pair_once
from .options import Annealing, Craft, Links, Method
from .settings import Limits

if TYPE_CHECKING:
    from pathlib import Path

    from .floor_map import FloorMap
    from .sketch import Sketch

NO_PROOF = "the method exact needs equal locations or a single row; use the default"
NO_SWAPS = "the paper's methods need equal locations, as they swap facilities; use the default"

#: A location's name, or the measures of a place by their keys; floats among them are lengths.
Place: TypeAlias = str | dict[str, float]


class Workings(Frozen, ABC):
    """The inside of a problem. It is apart from the public class so that it can still change.

    A kind of problem defines the abstract methods; the others suit a kind without that feature.
    Every layout passed in has come from `layout` or from a search.
    """

    #: The named tuple of a place's measures, which can tell them; `None` if places have names.
    place_type: ClassVar[Any] = None

    flows: Flows
    undirected: bool
    current: Layout | None = None
    move_costs: Matrix | None = None

    # Layouts and their costs.

    @abstractmethod
    def layout(self, given: Any, what: str) -> Layout:
        """A layout from any form that users may give it in. `what` names it in errors."""

    @abstractmethod
    def cost(self, layout: Layout) -> Cost: ...

    @abstractmethod
    def has_exact_costs(self) -> bool:
        """Whether costs are integers."""

    @abstractmethod
    def distances(self, layout: Layout, sources: Indices, targets: Indices) -> Matrix:
        """From each of these facilities to its partner."""

    @abstractmethod
    def places(self, layout: Layout) -> Mapping[str, Place]:
        """Where each facility stands, in a form that `layout` reads back."""

    def adopted(self, published: Any) -> Layout:
        """The reverse of `published`."""
        layout: Layout = published
        return layout

    def published(self, layout: Layout) -> Any:
        """In the form of `Result.layout`."""
        return layout

    def listed(self, layout: Layout) -> Any:
        """In that form, as plain data."""
        return layout.tolist()

    def has_gaps(self, layout: Layout) -> bool:
        """Whether a layout in rows needs more than its order to be told."""
        return False

    def setting(self, layout: Layout) -> dict[str, Any]:
        """What a saved layout says of its floor, beside the places."""
        return {}

    def covered(self, layout: Layout) -> Matrix | None:
        """Each facility's area, if the layout decides it."""
        return None

    def counted_flows(self) -> Matrix:
        """The flows as the cost rule counts them, over ordered pairs."""
        return each_pair_once(self.flows) if self.undirected else self.flows.matrix

    def moved(self, first: Layout, second: Layout) -> Mask:
        """For each facility, whether two layouts put it in different places."""
        return np.not_equal(first, second)

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        """As `moved`, but only if it makes another plan."""
        return self.moved(first, second)

    def pinned(self) -> Collection[int]:
        """The facilities that cannot move."""
        return ()

    def violations(self, layout: Layout) -> Iterator[str]:
        """The constraints that a layout breaks, in words."""
        return iter(())

    def violation(self, layout: Layout) -> str | None:
        """The first of them."""
        return next(self.violations(layout), None)

    def forced_moves(self) -> list[str]:
        """Why today's layout cannot stay as it is, in words."""
        return [] if self.current is None else list(self.violations(self.current))

    def _in_the_way_text(self, facility: int, pinned: int) -> str:
        names = self.flows.names
        return f"'{names[facility]}' is in the way of '{names[pinned]}', which is newly fixed"

    def concessions(self) -> list[str]:
        """What today's layout may keep, though nothing that moves may be like it; in words."""
        return []

    def at_fault(self, layout: Layout) -> Collection[int]:
        """The facilities that a picture should mark for breaking a constraint."""
        return ()

    def notes(self) -> list[str]:
        """What was decided for the user, in sentences."""
        return []

    def input_files(self) -> tuple[Path, ...]:
        return files_of(self.flows)

    # Searching.

    def start(self, given: Any) -> Layout:
        """A layout to search from, which must keep to the constraints."""
        layout = self.layout(given, "the start")
        if violation := self.violation(layout):
            raise InputError(f"the start breaks a constraint: {violation}")
        return layout

    @abstractmethod
    def search(self, start: Layout | None, limits: Limits) -> Outcome:
        """One run of the default solver."""

    def check_routine(self, method: Method, start: Links | None) -> None:
        """Refuses what does not apply to this kind of problem, before any time is spent."""
        return

    def search_briefly(self, start: Layout | None, limits: Limits) -> Outcome:
        """One short run, which may well end somewhere else than the next."""
        return self.search(start, limits)

    def scattered(self, links: Links, run: int, limits: Limits) -> Layout | None:
        """The start that a Links plot gives; `None` if time runs out. Ctrl-C is raised."""
        outcome = self.paper_runs(Craft(max_swaps=0), links, range(run, run + 1), limits, False)
        if outcome.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return outcome.layout

    def prove(self, start: Layout | None, limits: Limits) -> Outcome:
        """One run of the default solver, and then a proof of how good its layout is."""
        raise InputError(NO_PROOF)

    def paper_runs(
        self,
        method: Craft | Annealing,
        start: Links | Layout | None,
        runs: range,
        limits: Limits,
        keep_layouts: bool,
    ) -> Outcome:
        """Runs of one of the paper's routines."""
        raise InputError(NO_SWAPS)

    def with_alpha(self, links: Links, time_limit: float | None = None) -> Links:
        """With the alpha that suits the flows, unless one is given."""
        if links.alpha is not None:
            return links
        if self._alpha is None:
            fill(self, _alpha=self.balanced_alpha(time_limit))
        # If time ran out first, no plot will be drawn and any value will do.
        return replace(links, alpha=self._alpha or 0.0)

    @cached_property
    def _alpha(self) -> float | None:
        return None

    def balanced_alpha(self, time_limit: float | None) -> float | None:
        """`None` if time runs out."""
        return None

    def location_count(self) -> int:
        """Among how many places a facility chooses, for estimates of work."""
        return len(self.flows.names)

    def varied_searches(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        """Methods, and how many runs of each, from which to choose `count` alternatives."""
        return [(None, 4 * count)]

    def nearest_images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        """The layout as the floor is turned and mirrored: all that may be the most like `other`."""
        yield layout

    def length_change(self, first: Layout, second: Layout) -> tuple[float, float]:
        """By how much the flows' lengths differ, and those in `second`; weighted by flow."""
        sources, targets = np.nonzero(self.flows.matrix)
        weights = np.abs(self.flows.matrix[sources, targets].astype(np.float64))
        one, other = (self.distances(x, sources, targets) for x in (first, second))
        return float(weights @ np.abs(one - other)), float(weights @ np.abs(other))

    def with_fewest_moves(self, layout: Layout, time_limit: float | None) -> Layout:
        """A layout that costs no more, and is as like the current one as can be found in time."""
        return layout

    def evaluation_seconds(self) -> float:
        """Very roughly how long `cost` takes, to plan the time that follows a search."""
        return 0.0

    # Drawing.

    @abstractmethod
    def sketch(self, layouts: Sequence[Layout] = ()) -> Sketch:
        """A floor that has no bounds of its own is just large enough for these layouts."""

    @abstractmethod
    def boxes(self, layout: Layout) -> tuple[Points, Points]:
        """Each facility's centre, and its width and depth, in the sketch's units."""

    def surveyed(self) -> Workings:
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
