"""The problem, the goal function, and what a move does to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._errors import InputError

if TYPE_CHECKING:
    from .._problem import Problem


@dataclass(frozen=True)
class Instance:
    """A problem as plain lists. `fixed` maps facilities to locations."""

    flow: Sequence[Sequence[float]]
    distance: Sequence[Sequence[float]]
    placement: Sequence[Sequence[float]] | None = None
    fixed: Mapping[int, int] = field(default_factory=dict)

    @classmethod
    def from_problem(cls, problem: Problem) -> Instance:
        """Copies a problem's data. Undirected links are put in the upper triangle."""
        if problem.allowed is not None:
            raise InputError("the reference does not handle allowed or forbidden locations")
        site_costs = problem._site_costs()
        placement = None if site_costs is None else site_costs.tolist()
        flow, distance = problem._counted_flows().tolist(), problem.floor.distances.tolist()
        return cls(flow, distance, placement, dict(problem.fixed))

    def _free_facilities(self) -> list[int]:
        return [i for i in range(len(self.flow)) if i not in self.fixed]

    def _free_locations(self) -> list[int]:
        return [at for at in range(len(self.distance)) if at not in self.fixed.values()]

    def _completed(self, places: Sequence[int]) -> list[int]:
        """The layout with the free facilities, in order, at these locations."""
        chosen = {**dict(zip(self._free_facilities(), places, strict=False)), **self.fixed}
        return [chosen[i] for i in range(len(self.flow))]


def cost(instance: Instance, layout: Sequence[int]) -> float:
    """The goal function: flow times distance over ordered pairs, plus placement costs."""
    total: float = 0
    for i, here in enumerate(layout):
        for j, there in enumerate(layout):
            total += instance.flow[i][j] * instance.distance[here][there]
        if instance.placement is not None:
            total += instance.placement[i][here]
    return total


def moved(layout: Sequence[int], facility: int, location: int) -> list[int]:
    """The layout after a facility goes to a location, trading with whoever is there."""
    after = [layout[facility] if at == location else at for at in layout]
    after[facility] = location
    return after


def delta(instance: Instance, layout: Sequence[int], facility: int, location: int) -> float:
    """`cost(moved(...)) - cost(layout)`, from the pairs that involve a mover."""
    flow, distance = instance.flow, instance.distance
    after = moved(layout, facility, location)
    movers = [facility]
    if location in layout and location != layout[facility]:
        movers.append(layout.index(location))
    change: float = 0
    for i in movers:
        was, now = layout[i], after[i]
        for j in range(len(layout)):
            change += flow[i][j] * (distance[now][after[j]] - distance[was][layout[j]])
            if j not in movers:
                change += flow[j][i] * (distance[layout[j]][now] - distance[layout[j]][was])
        if instance.placement is not None:
            change += instance.placement[i][now] - instance.placement[i][was]
    return change
