"""The second interface of a kind of problem: searching for layouts, and comparing them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..basics.checks import Layout, Mask
from ..basics.errors import InputError
from ..basics.outcome import Outcome
from .data import ProblemData
from .options import Annealing, Craft, Exact, Links, Method
from .settings import Limits


class Solver(ABC):
    """Calls the core's searches for one problem. The defaults suit blocks and rows.

    An image of a layout is that layout turned or mirrored as a whole.
    """

    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self._alpha: float | None = None

    @abstractmethod
    def search(self, method: Method, start: Layout | None, limits: Limits) -> Outcome:
        """Makes one run of the default solver (`None`), of its `Brief` form, or of `Exact`."""

    @abstractmethod
    def methods_for_alternatives(self, count: int, limits: Limits) -> list[tuple[Method, int]]:
        """The methods, and how many runs of each, that give candidates for `count` layouts."""

    @abstractmethod
    def images(self, layout: Layout, other: Layout) -> Iterator[Layout]:
        """Yields every image of `layout` that could be the closest one to `other`."""

    @abstractmethod
    def with_fewest_moves(self, layout: Layout, current: Layout, seconds: float | None) -> Layout:
        """Returns a layout that costs no more, and is as close to `current` as can be found."""

    @abstractmethod
    def evaluation_seconds(self) -> float:
        """Roughly how long it takes to price one layout. It is used to plan the time limit."""

    def has_exact_costs(self) -> bool:
        """Whether every cost is an integer."""
        return False

    def check_method(self, method: Method, start: Links | None) -> None:
        """Refuses a method or a start that does not suit the problem, before any time is spent."""
        if isinstance(method, Exact):
            raise InputError(
                "the method exact needs equal locations or a single row; use the default"
            )
        if isinstance(method, Craft | Annealing):
            raise InputError(
                "the paper's methods need equal locations, as they swap facilities; use the default"
            )
        if start is not None and start.assignment != Links.assignment:
            raise InputError(
                "an assignment needs equal locations; real sizes fill the floor in turn"
            )

    def checked_start(self, given: Any) -> Layout:
        """Reads a layout to start from, and refuses one that breaks a constraint."""
        layout = self.data.layout(given, "the start")
        if violation := self.data.violation(layout):
            raise InputError(f"the start breaks a constraint: {violation}")
        return layout

    def links_start(self, links: Links, run: int, limits: Limits) -> Layout | None:
        """The layout that a Links plot gives, or `None` if time runs out."""
        links, angles = self.with_alpha(links, limits.seconds_left), getattr(links, "angles", 1)
        layout: Layout | None = self.data.native.scattered(links, angles, run, limits)
        return layout

    def with_alpha(self, links: Links, time_limit: float | None = None) -> Links:
        """Fills in the alpha that suits the flows, unless the user gave one."""
        if links.alpha is not None:
            return links
        if self._alpha is None:
            self._alpha = self.data.native.balanced_alpha(time_limit)
        # If time ran out first, no plot will be drawn and any value will do.
        return replace(links, alpha=self._alpha or 0.0)

    def equally_cheap_images(self, layout: Layout, current: Layout) -> tuple[list[Layout], float]:
        """Returns the valid images of a layout that tie with it, and the highest cost that ties.

        Rounding may make an image slightly dearer, but must not lift it above the current layout.
        """
        data, cost = self.data, self.data.cost(layout)
        most = min(cost + 1e-12 * abs(cost), max(cost, data.cost(current)))
        images = self.images(layout, current)
        return [x for x in images if data.cost(x) <= most and data.violation(x) is None], most

    def far_apart(self, first: Layout, second: Layout) -> Mask:
        """For each facility, whether its two places differ by more than a small shift."""
        return self.data.moved(first, second)

    def length_change(self, first: Layout, second: Layout) -> tuple[float, float]:
        """Two sums over the flows: |flow| × |change in distance|, and |flow| × second distance."""
        flows = self.data.flows.matrix
        sources, targets = np.nonzero(flows)
        weights = np.abs(flows[sources, targets].astype(np.float64))
        one, other = (self.data.distances(x, sources, targets) for x in (first, second))
        return float(weights @ np.abs(one - other)), float(weights @ np.abs(other))
