"""The facts that every kind of report tells, worked out once."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Matrix
from ..basics.units import PRICED, area_unit, number_text, with_unit
from ..model.data import Place, ProblemData
from ..model.problem import BaseProblem, data_of, scene_of
from ..model.result import Result, layout_of
from ..model.scene import Scene
from .headline import Headline

#: In the page's table.
LISTED_FLOWS = 25
_STOPS = {
    "lower_bound": "It is proven optimal: no layout costs less.",
    "target": "It meets the target.",
    "interrupted": "The search was interrupted; this is the best found until then.",
}
_KEEPING_APART = (
    "The keep-apart score is weight × distance of the pairs to be kept apart, and more is better. "
    "The cost that the search lowers is the travel less that score."
)
_NAMED_VIOLATIONS = 3


class Listing(NamedTuple):
    """A titled table. Strings are text and everything else is a number."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Any, ...]]


def place_columns(place: Place) -> tuple[Any, ...]:
    """A place in a row of a table."""
    return (place,) if isinstance(place, str) else tuple(place.values())


def _rounded(length: float, span: float) -> float:
    """To about five digits of the span. A count stays one."""
    return (
        length if isinstance(length, int) else round(length, 4 - math.floor(math.log10(span))) + 0.0
    )


class Traffic:
    """A problem's flows between different facilities, ranked once for all its tables and panels."""

    def __init__(self, data: ProblemData) -> None:
        self._data = data

    @cached_property
    def ranked(self) -> tuple[Indices, Indices, Matrix]:
        return ranked_flows(self._data.counted_flows())

    @cached_property
    def keeps_apart(self) -> bool:
        """Whether some flows are negative. Those are weights, and nothing travels on them."""
        # Ranking is slow, and a JSON file needs it for nothing else.
        return bool(self._data.flows.matrix.min() < 0 and (self.ranked[2] < 0).any())


@dataclass(frozen=True)
class ReportData:
    problem: BaseProblem
    layout: Layout
    traffic: Traffic
    scene: Scene
    #: `None` for a layout that was only evaluated.
    result: Result | None = None
    #: For an alternative, the cost of the first layout.
    first_cost: Cost | None = None

    @classmethod
    def of_layout(cls, problem: BaseProblem, layout: Layout) -> ReportData:
        return cls(problem, layout, Traffic(data_of(problem)), scene_of(problem))

    @classmethod
    def of(cls, result: Result) -> ReportData:
        return cls.of_each([result])[0]

    @classmethod
    def of_each(cls, results: list[Result]) -> list[ReportData]:
        """For results of one problem."""
        traffic, scene = Traffic(data_of(results[0].problem)), scene_of(results[0].problem)
        return [
            cls(
                result.problem,
                layout_of(result),
                traffic,
                scene,
                result,
                results[0].cost if index else None,
            )
            for index, result in enumerate(results)
        ]

    @property
    def data(self) -> ProblemData:
        return data_of(self.problem)

    @cached_property
    def cost(self) -> Cost:
        return self.data.cost(self.layout)

    @cached_property
    def cost_before(self) -> Cost | None:
        current = self.data.current
        return None if current is None else self.data.cost(current)

    @cached_property
    def movers(self) -> list[int]:
        current = self.data.current
        if current is None:
            return []
        return np.flatnonzero(self.data.moved(current, self.layout)).tolist()

    def roles(self, layout: Layout) -> list[str]:
        """Whether each facility "moves", is "fixed" or "stays". Today's shows this plan's moves."""
        data, current = self.data, self.data.current
        shown = self.layout if layout is current else layout
        moved = (
            np.zeros(len(self.places), np.bool_) if current is None else data.moved(current, shown)
        )
        pinned = data.pinned()
        return ["moves" if x else "fixed" if k in pinned else "stays" for k, x in enumerate(moved)]

    @cached_property
    def places(self) -> Mapping[str, Place]:
        return self.data.places(self.layout)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """By name, each facility's number in the list of places."""
        return {name: number for number, name in enumerate(self.places, 1)}

    @cached_property
    def unit(self) -> str:
        """Of lengths, if it is known."""
        return self.data.unit

    @property
    def title(self) -> str:
        return self.problem.flows.title or "Floor plan"

    @property
    def flow_unit(self) -> str:
        unit = self.problem.flows.unit
        return "" if unit == PRICED else unit

    @cached_property
    def headline(self) -> Headline:
        return Headline(
            self.data,
            self.layout,
            self.traffic.ranked,
            self.unit,
            self.movers,
            self.move_cost,
            [cost for cost in (self.cost_before, self.cost) if cost is not None],
            self.traffic.keeps_apart,
        )

    def cost_text(self, cost: Cost) -> str:
        return with_unit(number_text(cost), self.headline.cost_unit)

    @staticmethod
    def heading(text: str, unit: str) -> str:
        return text + f" ({unit})" * bool(unit)

    @property
    def is_measured(self) -> bool:
        """Whether places have measures, and are not the names of locations."""
        return self.data.place_type is not None

    @property
    def has_links(self) -> bool:
        """Whether the flows have no direction."""
        return self.problem.undirected or self.problem.flows.undirected

    def headings(self, prefix: str = "") -> list[str]:
        """Of the columns that a place's measures take."""
        sample: Any = next(iter(self.places.values()))
        if not self.is_measured:
            return [prefix or "Location"]
        return [
            self.heading(
                f"{prefix} {key}" if prefix else key.capitalize(),
                self.unit * isinstance(value, float),
            )
            for key, value in sample.items()
        ]

    def _place_text(self, place: Place) -> str:
        return place if isinstance(place, str) else str(self.data.place_type(**place))

    @cached_property
    def move_cost(self) -> Cost:
        costs = self.problem.move_costs
        return 0 if costs is None else sum(costs[self.movers].tolist())

    @cached_property
    def violations(self) -> list[str]:
        """Of a layout of real sizes that was only evaluated."""
        is_open = self.is_measured and self.result is None
        return [f"{text}." for text in self.data.violations(self.layout)] if is_open else []

    @cached_property
    def current_violations(self) -> list[str]:
        return [f"{text}." for text in self.data.forced_moves()]

    def figures(self, *, is_brief: bool = False) -> list[tuple[str, str]]:
        """The headline figures, as label and text."""
        return [(figure.label, figure.text()) for figure in self.headline.figures(is_brief)]

    def panels(self) -> list[tuple[str, Layout]]:
        """The title and the layout of each picture."""
        own = self.headline.caption() + " (not valid)" * bool(self.violations)
        if (current := self.data.current) is None:
            return [(own[0].upper() + own[1:], self.layout)]
        before = self.headline.caption(of_today=True)
        return [(f"Before: {before}", current), (f"After: {own}", self.layout)]

    def remark(self) -> str:
        """What forced moves, what the score means, why the search ended, and what is proven."""
        forced = self.current_violations if self.result and self.first_cost is None else []
        parts = ["Today's layout cannot stay as it is:", *forced[:_NAMED_VIOLATIONS]] * bool(forced)
        if (rest := len(forced) - _NAMED_VIOLATIONS) > 0:
            parts.append(f"It breaks {rest:,} more.")
        parts += [_KEEPING_APART] * self.headline.keeps_apart
        return " ".join([*parts, self.verdict()]).strip()

    def verdict(self) -> str:
        if self.result is None:
            return "The layout is not valid." * bool(self.violations)
        if self.first_cost is not None and self.cost > self.first_cost:
            return f"It costs {self.cost_text(self.cost - self.first_cost)} more than layout 1."
        stop, bound = _STOPS.get(self.result.stop_reason, ""), self.result.lower_bound
        if bound is None and self.result.stop_reason == "time_limit" and not self.is_measured:
            return "The time ran out, and no lower bound is known."
        if bound is None or self.result.stop_reason == "lower_bound":
            return stop
        return f"{stop} {self._gap_text(bound)}".strip()

    def _gap_text(self, bound: Cost) -> str:
        if self.cost <= bound:
            return _STOPS["lower_bound"]
        share = 100 * (self.cost - bound) / max(abs(self.cost), abs(bound))
        return (
            f"No layout costs less than {self.cost_text(bound)}: a gap of {share:.3g}% is not "
            "ruled out. The true gap is usually far smaller."
        )

    def locations(self) -> Listing:
        if not self.is_measured:
            return Listing("Layout", ("Facility", "Location"), list(self.places.items()))
        span = float(np.abs(self.scene.sketch([self.layout]).bounds).max())
        rows = [
            (self.numbers[name], name, *(_rounded(x, span) for x in place_columns(place)))
            for name, place in self.places.items()
        ]
        header = ("No", "Facility", *self.headings())
        if (areas := self.scene.covered(self.layout)) is not None:
            scale, unit = area_unit(self.unit)
            rows = [(*row, area) for row, area in zip(rows, (scale * areas).tolist(), strict=True)]
            header += (self.heading("Area", unit),)
        return Listing("Layout", header, rows)

    def moves(self) -> Listing:
        problem, rows = self.data, []
        before = {} if problem.current is None else problem.places(problem.current)
        for facility in self.movers:
            name = problem.flows.names[facility]
            price = [] if problem.move_costs is None else [problem.move_costs[facility].item()]
            rows.append((name, *(self._place_text(x[name]) for x in (before, self.places)), *price))
        priced = ("Move cost",) * (problem.move_costs is not None)
        return Listing("Moves", ("Facility", "From", "To", *priced), rows)

    def heaviest_flows(self, count: int) -> Listing:
        current, names = self.data.current, self.problem.flows.names
        layouts = [self.layout] if current is None else [current, self.layout]
        sources, targets, flows = (column[:count] for column in self.traffic.ranked)
        lengths = (self.data.distances(layout, sources, targets) for layout in layouts)
        entries = zip(*(x.tolist() for x in (sources, targets, flows, *lengths)), strict=True)
        rows = [(names[i], names[j], flow, *own, flow * own[-1]) for i, j, flow, *own in entries]
        distances = ("Distance",) if current is None else ("Distance before", "Distance")
        headings = (self.heading(x, self.unit) for x in distances)
        return Listing("Heaviest flows", ("From", "To", "Flow", *headings, "Cost"), rows)


def ranked_flows(matrix: Matrix) -> tuple[Indices, Indices, Matrix]:
    """From, to and flow of the entries off the diagonal, largest first."""
    rows, columns = np.nonzero(matrix)
    rows, columns = rows[rows != columns], columns[rows != columns]
    flows = matrix[rows, columns]
    order = np.argsort(-np.abs(flows), kind="stable")
    return rows[order], columns[order], flows[order]


def heaviest(ranked: tuple[Indices, Indices, Matrix], count: int) -> list[tuple[int, int, Cost]]:
    return list(zip(*(column[:count].tolist() for column in ranked), strict=True))
