"""The problem as plain lists, its objective function, and the change that a move makes to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..basics.errors import InputError
from ..kinds.cells.problem import Problem, cells_of


@dataclass(frozen=True)
class Instance:
    """A problem of n facilities and m locations, as plain lists.

    Attributes:
        flow: The n × n flows between facilities.
        distance: The m × m distances between locations.
        placement: The n × m costs of putting each facility at each location, if there are any.
        fixed: The location of each facility that may not move.
    """

    flow: Sequence[Sequence[float]]
    distance: Sequence[Sequence[float]]
    placement: Sequence[Sequence[float]] | None = None
    fixed: Mapping[int, int] = field(default_factory=dict)

    @classmethod
    def from_problem(cls, problem: Problem) -> Instance:
        """Returns the data of `problem`. Undirected links are put in the upper triangle."""
        if problem.allowed is not None:
            raise InputError("the reference does not handle allowed or forbidden locations")
        cells = cells_of(problem)
        linear_costs = cells.linear_costs()
        placement = None if linear_costs is None else linear_costs.tolist()
        flow, distance = cells.counted_flows().tolist(), problem.floor.distances.tolist()
        return cls(flow, distance, placement, dict(problem.fixed))


def free_facilities(instance: Instance) -> list[int]:
    return [i for i in range(len(instance.flow)) if i not in instance.fixed]


def free_locations(instance: Instance) -> list[int]:
    return [at for at in range(len(instance.distance)) if at not in instance.fixed.values()]


def full_layout(instance: Instance, places: Sequence[int]) -> list[int]:
    """Returns the layout in which the free facilities, in order, stand at `places`."""
    chosen = {**dict(zip(free_facilities(instance), places, strict=False)), **instance.fixed}
    return [chosen[i] for i in range(len(instance.flow))]


def cost(instance: Instance, layout: Sequence[int]) -> float:
    """Returns the cost of `layout` for `instance`, which the paper calls the goal function.

    The cost is the sum of `flow[i][j] * distance[layout[i]][layout[j]]` over all facilities i and
    j, plus the sum of `placement[i][layout[i]]`.
    """
    total: float = 0
    for i, here in enumerate(layout):
        for j, there in enumerate(layout):
            total += instance.flow[i][j] * instance.distance[here][there]
        if instance.placement is not None:
            total += instance.placement[i][here]
    return total


def moved(layout: Sequence[int], facility: int, location: int) -> list[int]:
    """Returns a copy of `layout` with `facility` at `location`, swapped with any facility there."""
    after = [layout[facility] if at == location else at for at in layout]
    after[facility] = location
    return after


def delta(instance: Instance, layout: Sequence[int], facility: int, location: int) -> float:
    """Returns the change in the cost of `layout` for `instance` if `facility` moves to `location`.

    The move is that of `moved`. Only the flows of the one or two facilities that move are summed.
    """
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
