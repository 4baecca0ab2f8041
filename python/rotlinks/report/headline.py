"""A layout's headline figures, beside today's. `web/tables.js` has the same."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Matrix
from ..basics.units import with_unit
from ..model.workings import Workings
from .wording import number_text, travel_unit


class Figure(NamedTuple):
    label: str
    amount: Cost
    unit: str
    #: What follows the unit.
    rest: str = ""

    def text(self) -> str:
        return with_unit(number_text(self.amount), self.unit) + self.rest


@dataclass(frozen=True)
class Headline:
    workings: Workings
    layout: Layout
    #: From, to and flow.
    flows: tuple[Indices, Indices, Matrix]
    length_unit: str
    movers: list[int]

    @cached_property
    def travel_unit(self) -> str:
        return travel_unit(self.workings.flows, self.length_unit)

    @cached_property
    def keeps_apart(self) -> bool:
        """Whether some flows are negative. Those are weights, and nothing travels on them."""
        return bool((self.flows[2] < 0).any())

    @property
    def cost_unit(self) -> str:
        """Travel less a score is no length."""
        return "" if self.keeps_apart else self.travel_unit

    @property
    def _leaves_out_cost(self) -> bool:
        """Where there is little room, a cost that has lost its unit gives way to the travel."""
        return self.cost_unit != self.travel_unit

    @cached_property
    def move_cost(self) -> Cost:
        costs = self.workings.move_costs
        return 0 if costs is None else sum(costs[self.movers].tolist())

    def _compared(self, label: str, amount_of: Callable[[Layout], Cost], unit: str) -> list[Figure]:
        if (current := self.workings.current) is None:
            return [Figure(label, amount_of(self.layout), unit)]
        pairs = ("before", current), ("after", self.layout)
        return [Figure(f"{label} {when}", amount_of(layout), unit) for when, layout in pairs]

    def _weighted_distance(self, layout: Layout, sign: int) -> Cost:
        """Of the flows with this sign."""
        sources, targets, flows = (x[np.sign(self.flows[2]) == sign] for x in self.flows)
        total: Cost = (np.abs(flows) @ self.workings.distances(layout, sources, targets)).item()
        return total

    @cached_property
    def travel(self) -> list[Figure]:
        """Today's, if there is one, and then this layout's. So too `scores` and `costs`."""
        figures = self._compared(
            "Travel", lambda x: self._weighted_distance(x, 1), self.travel_unit
        )
        if len(figures) > 1 and figures[0].amount > 0:
            share = 1 - figures[1].amount / figures[0].amount
            rest = f" ({abs(share):.1%} {'more' if share < 0 else 'less'})"
            figures[1] = figures[1]._replace(rest=rest)
        return figures

    @cached_property
    def scores(self) -> list[Figure]:
        return self._compared("Keep-apart score", lambda x: self._weighted_distance(x, -1), "")

    @cached_property
    def costs(self) -> list[Figure]:
        return self._compared("Cost", self.workings.cost, self.cost_unit)

    def _saving(self, unit: str) -> Figure:
        before, after = (figure.amount for figure in self.costs)
        share = f" ({(before - after) / before:.1%})" if before > 0 else ""
        return Figure("Saving", before - after, unit, share)

    def parts_of_cost(self) -> list[Figure]:
        """None unless some facilities are kept apart."""
        return self.travel + self.scores if self.keeps_apart else []

    def figures(self, is_brief: bool) -> list[Figure]:
        has_cost, has_today = not (is_brief and self._leaves_out_cost), len(self.costs) > 1
        figures = self.parts_of_cost() + self.costs * has_cost
        if self.workings.move_costs is not None:
            label = "Of which moving" if has_cost else "Moving"
            figures.append(Figure(label, self.move_cost, self.travel_unit))
        if has_today:
            of_all = f" of {len(self.workings.flows.names):,}"
            figures += [self._saving(self.cost_unit)] * has_cost
            figures.append(Figure("Facilities to move", len(self.movers), "", of_all))
        return figures

    def caption(self, *, of_today: bool = False) -> str:
        """Of the picture of this layout, or of today's."""
        at = 0 if of_today else -1
        if self._leaves_out_cost:
            return f"travel {self.travel[at].text()}, keep-apart score {self.scores[at].text()}"
        text = f"cost {self.costs[at].text()}"
        return (
            text
            if of_today or len(self.costs) == 1
            else f"{text}, saving {self._saving('').text()}"
        )
