"""A layout's headline figures, beside today's. `web/tables.js` has the same."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..basics.checks import Cost, Indices, Layout, Matrix
from ..basics.units import number_text, with_unit
from ..model.data import ProblemData
from ..model.flows import travel_unit


class Figure(NamedTuple):
    label: str
    amount: Cost
    unit: str
    #: What follows the unit.
    rest: str = ""

    def text(self) -> str:
        return with_unit(number_text(self.amount), self.unit) + self.rest


def _compared(label: str, amounts: list[Cost], unit: str) -> list[Figure]:
    labels = [label] if len(amounts) == 1 else [f"{label} before", f"{label} after"]
    return [Figure(own, amount, unit) for own, amount in zip(labels, amounts, strict=True)]


@dataclass(frozen=True)
class Headline:
    data: ProblemData
    layout: Layout
    #: From, to and flow.
    flows: tuple[Indices, Indices, Matrix]
    length_unit: str
    movers: list[int]
    move_cost: Cost
    #: Today's, if there is one, and then this layout's.
    total_costs: list[Cost]
    keeps_apart: bool

    @cached_property
    def travel_unit(self) -> str:
        return travel_unit(self.data.flows, self.length_unit)

    @property
    def cost_unit(self) -> str:
        """Travel less a score is no length."""
        return "" if self.keeps_apart else self.travel_unit

    @property
    def _leaves_out_cost(self) -> bool:
        """Where there is little room, a cost that has lost its unit gives way to the travel."""
        return self.cost_unit != self.travel_unit

    def _weighted_distances(self, sign: int) -> list[Cost]:
        """Of the flows with this sign, as in `total_costs`."""
        sources, targets, flows = (x[np.sign(self.flows[2]) == sign] for x in self.flows)
        layouts = (x for x in (self.data.current, self.layout) if x is not None)
        distances = (self.data.distances(x, sources, targets) for x in layouts)
        return [(np.abs(flows) @ x).item() for x in distances]

    @cached_property
    def travel(self) -> list[Figure]:
        """Today's, if there is one, and then this layout's. So too `scores` and `costs`."""
        figures = _compared("Travel", self._weighted_distances(1), self.travel_unit)
        if len(figures) > 1 and figures[0].amount > 0:
            share = 1 - figures[1].amount / figures[0].amount
            rest = f" ({abs(share):.1%} {'more' if share < 0 else 'less'})"
            figures[1] = figures[1]._replace(rest=rest)
        return figures

    @cached_property
    def scores(self) -> list[Figure]:
        return _compared("Keep-apart score", self._weighted_distances(-1), "")

    @cached_property
    def costs(self) -> list[Figure]:
        return _compared("Cost", self.total_costs, self.cost_unit)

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
        if self.data.move_costs is not None:
            label = "Of which moving" if has_cost else "Moving"
            figures.append(Figure(label, self.move_cost, self.travel_unit))
        if has_today:
            of_all = f" of {len(self.data.flows.names):,}"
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
