"""The problem, the goal function, and what a move does to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..basics.errors import InputError
from ..kinds.cells.problem import Problem, cells_of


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
        cells = cells_of(problem)
        site_costs = cells.site_costs()
        placement = None if site_costs is None else site_costs.tolist()
        flow, distance = cells.counted_flows().tolist(), problem.floor.distances.tolist()
        return cls(flow, distance, placement, dict(problem.fixed))


def free_facilities(instance: Instance) -> list[int]:
    return [i for i in range(len(instance.flow)) if i not in instance.fixed]


def free_locations(instance: Instance) -> list[int]:
    return [at for at in range(len(instance.distance)) if at not in instance.fixed.values()]


def completed(instance: Instance, places: Sequence[int]) -> list[int]:
    """The layout with the free facilities, in order, at these locations."""
    chosen = {**dict(zip(free_facilities(instance), places, strict=False)), **instance.fixed}
    return [chosen[i] for i in range(len(instance.flow))]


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
