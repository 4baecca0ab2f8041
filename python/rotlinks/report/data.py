"""The facts about one layout that all reports share, each worked out once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Matrix
from ..basics.units import PRICED, number_text, with_unit
from ..model.data import Place, ProblemData
from ..model.flows import travel_unit
from ..model.problem import BaseProblem, data_of, scene_of
from ..model.result import Result, layout_of
from ..model.scene import Scene, View

_STOP_REASONS = {
    "lower_bound": "It is proven optimal: no layout costs less.",
    "target": "It meets the target.",
    "interrupted": "The search was interrupted; this is the best found until then.",
}
_KEEPING_APART = (
    "The keep-apart score is weight × distance of the pairs to be kept apart, and more is better. "
    "The cost that the search lowers is the travel less that score."
)
_LISTED_VIOLATIONS = 3


class FlowList(NamedTuple):
    """Flows between different facilities, the heaviest first."""

    sources: Indices
    targets: Indices
    amounts: Matrix

    def take(self, chosen: Matrix | slice) -> FlowList:
        return FlowList(self.sources[chosen], self.targets[chosen], self.amounts[chosen])


def ranked_flows(matrix: Matrix) -> FlowList:
    rows, columns = np.nonzero(matrix)
    flows = FlowList(rows, columns, matrix[rows, columns]).take(rows != columns)
    return flows.take(np.argsort(-np.abs(flows.amounts), kind="stable"))


def heaviest(flows: FlowList, count: int) -> list[tuple[int, int, Cost]]:
    """The source, target and amount of each of the first flows."""
    return list(zip(*(column[:count].tolist() for column in flows), strict=True))


@dataclass(frozen=True)
class ReportData:
    problem: BaseProblem
    layout: Layout
    scene: Scene
    #: `None` for a layout that was only evaluated.
    result: Result | None = None
    #: For an alternative layout, the report of the first one. The two share their ranked flows.
    first: ReportData | None = None

    @classmethod
    def of_layout(cls, problem: BaseProblem, layout: Layout) -> ReportData:
        return cls(problem, layout, scene_of(problem))

    @classmethod
    def of(cls, result: Result) -> ReportData:
        return cls(result.problem, layout_of(result), scene_of(result.problem), result)

    @classmethod
    def of_each(cls, results: list[Result]) -> list[ReportData]:
        """The reports of a result and of its alternatives."""
        first = cls.of(results[0])
        return [first, *(cls(x.problem, layout_of(x), first.scene, x, first) for x in results[1:])]

    @property
    def data(self) -> ProblemData:
        return data_of(self.problem)

    @property
    def names(self) -> tuple[str, ...]:
        return self.data.flows.names

    @property
    def title(self) -> str:
        return self.data.flows.title or "Floor plan"

    @cached_property
    def flows(self) -> FlowList:
        return self.first.flows if self.first else ranked_flows(self.data.counted_flows())

    @cached_property
    def keeps_apart(self) -> bool:
        """Whether some flows are negative. Nothing travels on those; they push facilities apart."""
        # The first test spares a JSON file the ranking, which is slow.
        return bool(self.data.flows.matrix.min() < 0 and (self.flows.amounts < 0).any())

    @property
    def flow_unit(self) -> str:
        return "" if self.data.flows.unit == PRICED else self.data.flows.unit

    @property
    def travel_unit(self) -> str:
        return travel_unit(self.data.flows, self.data.unit)

    @property
    def cost_unit(self) -> str:
        """A cost has no unit if a keep-apart score is subtracted from the travel."""
        return "" if self.keeps_apart else self.travel_unit

    @property
    def compared_layouts(self) -> list[Layout]:
        """The current layout, if there is one, and then this layout."""
        return [x for x in (self.data.current, self.layout) if x is not None]

    @cached_property
    def costs(self) -> list[Cost]:
        """The cost of each of `compared_layouts`."""
        return [self.data.cost(layout) for layout in self.compared_layouts]

    @property
    def cost(self) -> Cost:
        return self.costs[-1]

    def weighted_distances(self, sign: int) -> list[Cost]:
        """The travel (for sign 1) or the keep-apart score (for -1) of `compared_layouts`."""
        sources, targets, amounts = self.flows.take(np.sign(self.flows.amounts) == sign)
        distances = (self.data.distances(x, sources, targets) for x in self.compared_layouts)
        return [(np.abs(amounts) @ x).item() for x in distances]

    @cached_property
    def moved(self) -> list[int]:
        """The facilities that leave their current place."""
        return np.flatnonzero(self.data.moved(self.compared_layouts[0], self.layout)).tolist()

    @property
    def move_cost(self) -> Cost:
        costs = self.data.move_costs
        return 0 if costs is None else sum(costs[self.moved].tolist())

    def roles(self, layout: Layout) -> list[str]:
        """Whether each facility "moves", is "fixed" or "stays" in a picture of this layout."""
        current, pinned = self.data.current, self.data.pinned()
        # The picture of the current layout shows which facilities are going to move.
        after = self.layout if layout is current else layout
        moved = self.data.moved(after if current is None else current, after)
        return ["moves" if x else "fixed" if k in pinned else "stays" for k, x in enumerate(moved)]

    def shared_view(self, others: Sequence[Layout] = ()) -> View:
        """One view for this layout, the current one and others, so that their pictures match."""
        return self.scene.view([*reversed(self.compared_layouts), *others])

    @cached_property
    def view(self) -> View:
        """The view for showing this layout alone. Its floor has no spare room for another."""
        if self.data.current is None:
            return self.shared_view()
        return replace(self.shared_view(), bounds=self.scene.view([self.layout]).bounds)

    @cached_property
    def places(self) -> Mapping[str, Place]:
        return self.data.places(self.layout)

    @property
    def has_coordinates(self) -> bool:
        """Whether a place is a set of numbers, and not the name of a location."""
        return self.data.place_type is not None

    @cached_property
    def violations(self) -> list[str]:
        """The constraints that an evaluated layout with coordinates breaks."""
        is_checked = self.has_coordinates and self.result is None
        return [f"{text}." for text in self.data.violations(self.layout)] if is_checked else []

    @cached_property
    def current_violations(self) -> list[str]:
        return [f"{text}." for text in self.data.forced_moves()]

    def remark(self) -> str:
        """Says what forced any moves and what the keep-apart score means, and then the verdict."""
        parts = []
        if self.result and not self.first and (forced := self.current_violations):
            parts += ["Today's layout cannot stay as it is:", *forced[:_LISTED_VIOLATIONS]]
            if (rest := len(forced) - _LISTED_VIOLATIONS) > 0:
                parts.append(f"It breaks {rest:,} more.")
        if self.keeps_apart:
            parts.append(_KEEPING_APART)
        return " ".join([*parts, self.verdict()]).strip()

    def verdict(self) -> str:
        """Says why the search ended, and what is proven about the cost."""
        if self.result is None:
            return "The layout is not valid." if self.violations else ""
        if self.first and self.cost > self.first.cost:
            return f"It costs {self._cost_text(self.cost - self.first.cost)} more than layout 1."
        reason, bound = self.result.stop_reason, self.result.lower_bound
        stop = _STOP_REASONS.get(reason, "")
        if bound is None and reason == "time_limit" and not self.has_coordinates:
            return "The time ran out, and no lower bound is known."
        if bound is None or reason == "lower_bound":
            return stop
        if self.cost <= bound:
            return f"{stop} {_STOP_REASONS['lower_bound']}".strip()
        gap = 100 * (self.cost - bound) / max(abs(self.cost), abs(bound))
        return (
            f"{stop} No layout costs less than {self._cost_text(bound)}: a gap of {gap:.3g}% is "
            "not ruled out. The true gap is usually far smaller."
        ).strip()

    def _cost_text(self, cost: Cost) -> str:
        return with_unit(number_text(cost), self.cost_unit)
