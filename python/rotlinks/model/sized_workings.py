"""What the problems share whose facilities have a size of their own."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

from ..basics.checks import Layout
from ..basics.errors import InputError
from ..basics.units import length_text, with_unit
from .options import Annealing, Craft, Links, Method
from .settings import Limits
from .workings import NO_SWAPS, Workings


class SizedWorkings(Workings):
    @property
    @abstractmethod
    def native(self) -> Any:
        """The problem's copy in the core."""

    def has_exact_costs(self) -> bool:
        return False

    def check_routine(self, method: Method, start: Links | None) -> None:
        if isinstance(method, Craft | Annealing):
            raise InputError(NO_SWAPS)
        if start is not None and start.assignment != Links.assignment:
            raise InputError(
                "an assignment needs equal locations; real sizes fill the floor in turn"
            )

    def scattered(self, links: Links, run: int, limits: Limits) -> Layout | None:
        links = self.with_alpha(links, limits.seconds_left)
        layout: Layout | None = self.native.scattered(
            links, getattr(links, "angles", 1), run, limits
        )
        return layout

    def balanced_alpha(self, time_limit: float | None) -> float | None:
        alpha: float | None = self.native.balanced_alpha(time_limit)
        return alpha

    def images_as_cheap(self, layout: Layout, current: Layout) -> list[Layout]:
        """Those that keep to the constraints, and cost no more than `highest_tie` allows."""
        most = self.highest_tie(layout, current)
        images = self.nearest_images(layout, current)
        return [x for x in images if self.cost(x) <= most and self.violation(x) is None]

    def highest_tie(self, layout: Layout, current: Layout) -> float:
        """An image costs the same but for rounding, which must not make it dearer than today."""
        cost = self.cost(layout)
        return min(cost + 1e-12 * abs(cost), max(cost, self.cost(current)))


def gap_text(other: str, gap: float, clearance: float, unit: str) -> str:
    """The rest of a sentence about a facility that is too near another."""
    if gap < -1e-9 * clearance or not clearance:
        return f"overlaps '{other}'" + f" by {with_unit(length_text(-gap), unit)}" * (gap < 0)
    apart, least = (with_unit(f"{x:.7g}", unit) for x in (max(gap, 0), clearance))
    return f"is {apart} from '{other}', which is less than the clearance of {least}"
