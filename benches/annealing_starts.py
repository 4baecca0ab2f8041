"""Measures how much a RotLinks start helps the paper's annealing in Experiment 1."""

from __future__ import annotations

from typing import Any

import numpy as np
import rotlinks as rl
from common import table
from rotlinks.experiments import Summary, anova, links_problem
from rotlinks.experiments.paper import SECOND_READING, problem_table, published

RUNS = 400
#: The conditions in which the paper finds that the start helps, with its gains in percent.
PAPER_GAINS = {"grid36/square": 18, "grid64/square": 13, "line64/row": 26}


def temperature_at_random(problem: rl.Problem) -> float:
    """Returns the paper's first temperature, but from swaps in random layouts, not in the start."""
    rng, n = np.random.default_rng(0), len(problem.floor)
    deltas = [problem.swap_delta(rng.permutation(n), 0, 1 + k % (n - 1)) for k in range(n * n)]
    return float(-np.abs(deltas).mean() / np.log(rl.Annealing().acceptance))


def gains(reading: dict[str, Any], epoch_factor: int, first: str | float) -> list[str]:
    """Returns a row's cells for one reading of Links, epoch length and first temperature.

    Each of the paper's conditions gets its gain and, in brackets, the share of runs that do not
    improve on their start. The last cell lists the other conditions with a significant gain.
    """
    cells, others = {}, []
    for name, row in published(1).items():
        problem = links_problem(row["flows"], int(row["n"]), row["floor"])
        start = rl.RotLinks(**problem_table(name, row)["start_parameters"], **reading)
        named = {"at the start": None, "at random": temperature_at_random(problem)}
        temperature = named[first] if isinstance(first, str) else first
        method = rl.Annealing(epoch_factor=epoch_factor, first_temperature=temperature)
        plain = rl.solve(problem, rl.Annealing(epoch_factor=epoch_factor), runs=RUNS, seed=1)
        helped = rl.solve(problem, method, start, runs=RUNS, seed=2)
        gain = 100 * (1 - helped.costs.mean() / plain.costs.mean())
        if name in PAPER_GAINS:
            cells[name] = f"{gain:.0f}% ({np.mean(helped.costs == helped.start_costs):.0%})"
        elif gain > 5 and anova([Summary.of(plain.costs), Summary.of(helped.costs)]).p < 0.05:
            others.append(name)
    return [*(cells[name] for name in PAPER_GAINS), ", ".join(others)]


def main() -> None:
    cases: list[tuple[str, dict[str, Any], int, str | float]] = [
        ("first", {}, 10, "at the start"),
        ("first", {}, 50, "at the start"),
        ("second", SECOND_READING, 10, "at the start"),
        ("second", SECOND_READING, 50, "at the start"),
        ("second", SECOND_READING, 50, "at random"),
        ("second", SECOND_READING, 50, 1),
    ]
    rows = [["the paper", "", "", *(f"{gain}%" for gain in PAPER_GAINS.values()), ""]]
    rows += [[name, f"{k} n", str(first), *gains(x, k, first)] for name, x, k, first in cases]
    print(table(["reading", "epoch", "first temperature", *PAPER_GAINS, "others above 5%"], rows))


if __name__ == "__main__":
    main()
