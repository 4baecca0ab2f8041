"""The facts that every kind of report tells, worked out once."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._checks import Cost, Indices
from .._problem import Problem
from .._result import Result

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STOPS = {
    "lower_bound": "It is optimal: it meets the lower bound.",
    "target": "It meets the target.",
    "interrupted": "The search was interrupted; this is the best found until then.",
}


class Listing(NamedTuple):
    """A titled table. Strings are text and everything else is a number."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Any, ...]]


def printable(text: str) -> str:
    """Control characters would act on a terminal, and are not allowed in XML."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def number_text(number: Cost) -> str:
    """Whole numbers in full; others to about six digits."""
    if isinstance(number, int):
        return str(number)
    return f"{number:.1f}".removesuffix(".0") if 1e5 <= abs(number) < 1e15 else f"{number:.6g}"


@dataclass(frozen=True)
class Plan:
    problem: Problem
    layout: Indices
    #: `None` for a layout that was only evaluated.
    result: Result | None = None

    @classmethod
    def of(cls, result: Result) -> Plan:
        return cls(result.problem, result.layout, result)

    @cached_property
    def cost(self) -> Cost:
        return self.problem.cost(self.layout)

    @cached_property
    def cost_before(self) -> Cost | None:
        current = self.problem.current
        return None if current is None else self.problem.cost(current)

    @cached_property
    def movers(self) -> list[int]:
        current = self.problem.current
        return [] if current is None else np.flatnonzero(current != self.layout).tolist()

    @cached_property
    def move_cost(self) -> Cost:
        costs = self.problem.move_costs
        return 0 if costs is None else sum(costs[self.movers].tolist())

    def figures(self) -> list[tuple[str, str]]:
        """The headline figures, as label and text."""
        if self.cost_before is None:
            return [("Cost", number_text(self.cost))]
        saving = self.cost_before - self.cost
        share = f" ({saving / self.cost_before:.1%})" if self.cost_before > 0 else ""
        figures = [("Cost before", number_text(self.cost_before))]
        figures.append(("Cost after", number_text(self.cost)))
        if self.problem.move_costs is not None:
            figures.append(("Of which moving", number_text(self.move_cost)))
        figures.append(("Saving", number_text(saving) + share))
        return [*figures, ("Facilities to move", f"{len(self.movers)} of {len(self.layout)}")]

    def remark(self) -> str:
        return _STOPS.get(self.result.stop_reason, "") if self.result else ""

    def locations(self) -> Listing:
        return Listing(
            "Layout", ("Facility", "Location"), list(self.problem._sites.named(self.layout).items())
        )

    def moves(self) -> Listing:
        problem, rows = self.problem, []
        for facility in self.movers if problem.current is not None else []:
            ends = (problem.floor.names[x[facility]] for x in (problem.current, self.layout))  # type: ignore[index]
            price = [] if problem.move_costs is None else [problem.move_costs[facility].item()]
            rows.append((problem.flows.names[facility], *ends, *price))
        priced = ("Move cost",) * (problem.move_costs is not None)
        return Listing("Moves", ("Facility", "From", "To", *priced), rows)

    def heaviest_flows(self, count: int) -> Listing:
        problem = self.problem
        layouts = [self.layout] if problem.current is None else [problem.current, self.layout]
        rows = []
        for i, j, flow in heaviest(problem._counted_flows(), count):
            lengths = [problem.floor.distances[x[i], x[j]].item() for x in layouts]
            names = problem.flows.names[i], problem.flows.names[j]
            rows.append((*names, flow, *lengths, flow * lengths[-1]))
        distances = ("Distance",) if problem.current is None else ("Distance before", "Distance")
        return Listing("Heaviest flows", ("From", "To", "Flow", *distances, "Cost"), rows)


def heaviest(matrix: Any, count: int) -> list[tuple[int, int, Cost]]:
    """From, to and flow of the largest entries off the diagonal, largest first."""
    rows, columns = np.nonzero(matrix)
    rows, columns = rows[rows != columns], columns[rows != columns]
    flows = matrix[rows, columns]
    order = np.argsort(-np.abs(flows), kind="stable")[:count]
    return list(zip(*(x[order].tolist() for x in (rows, columns, flows)), strict=True))
