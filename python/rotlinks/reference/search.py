"""CRAFT and simulated annealing (section 3.1 of the paper)."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .objective import Instance, cost, delta, free_facilities, free_locations, moved
from .streams import Stream

#: With fractional input, a gain below this share of the cost is rounding error.
_ROUNDING = 1e-12


def _is_gain(change: float, total: float) -> bool:
    """Tells whether `change` lowers the cost `total` by more than rounding error."""
    return change < (0 if isinstance(change, int) else -_ROUNDING * abs(total))


def craft(instance: Instance, start: Sequence[int], max_swaps: int | None = None) -> list[int]:
    """Improves the layout `start` of `instance` by CRAFT, and returns the new layout.

    Each step makes the best exchange of two facilities, or of a facility and an empty location.
    The search ends when no exchange lowers the cost, or after `max_swaps` steps.
    """
    layout = list(start)
    facilities = free_facilities(instance)
    empty = [at for at in free_locations(instance) if at not in layout]
    swaps = 0
    while max_swaps is None or swaps < max_swaps:
        # Each exchange is listed once, and in the core's order, which decides ties.
        partners = [layout[facility] for facility in facilities] + empty
        exchanges = [
            (facility, location)
            for rank, location in enumerate(partners)
            for facility in facilities[:rank]
        ]
        changes = [delta(instance, layout, *exchange) for exchange in exchanges]
        if not changes or not _is_gain(min(changes), cost(instance, layout)):
            break
        facility, location = exchanges[changes.index(min(changes))]
        empty = [layout[facility] if at == location else at for at in empty]
        layout = moved(layout, facility, location)
        swaps += 1
    return layout


def anneal(
    instance: Instance,
    start: Sequence[int],
    stream: Stream,
    *,
    epoch_factor: int = 10,
    temperatures: int = 100,
    cooling: float = 0.9,
    acceptance: float = 0.8,
    first_temperature: float | None = None,
) -> list[int]:
    """Anneals the layout `start` of `instance`, and returns the best layout that it passes through.

    Random numbers come from `stream`. `epoch_factor`, `temperatures`, `cooling`, `acceptance` and
    `first_temperature` are as in `rotlinks.Annealing`.
    """
    layout = best = list(start)
    facilities, locations = free_facilities(instance), free_locations(instance)
    n = len(facilities)
    if n == 0 or len(locations) < 2:
        return best

    def random_move() -> tuple[int, int]:
        which, where = divmod(stream.below(n * (len(locations) - 1)), len(locations) - 1)
        others = [at for at in locations if at != layout[facilities[which]]]
        return facilities[which], others[where]

    temperature = first_temperature
    if temperature is None:
        changes = [abs(delta(instance, layout, *random_move())) for _ in range(n * n)]
        temperature = -(sum(changes) / len(changes)) / math.log(acceptance)
    total = best_cost = cost(instance, layout)
    for _ in range(temperatures):
        for _ in range(epoch_factor * n):
            move = random_move()
            change = delta(instance, layout, *move)
            if not _is_gain(-change, total) or _metropolis(change, temperature, stream):
                layout = moved(layout, *move)
                total += change
                if _is_gain(total - best_cost, total):
                    best, best_cost = layout, total
        temperature *= cooling
    return best


def _metropolis(rise: float, temperature: float, stream: Stream) -> bool:
    """Accepts a rise in cost with the probability exp(-rise / temperature).

    Like the core, it draws no random number if that is below exp(-21), about one in a billion.
    """
    return rise <= 21 * temperature and stream.unit() < math.exp(-rise / temperature)
