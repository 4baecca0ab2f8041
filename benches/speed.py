"""Times the paper's routines at n = 64 against the reference, SciPy and scalar code."""

from __future__ import annotations

import os
import statistics
from functools import partial
from unittest import mock

import numpy as np
import rotlinks as rl
import scipy.optimize
from common import machine, seconds, table
from rotlinks import reference
from rotlinks.experiments import links_problem

RUNS, REPEATS = 100, 5


def in_reference(problem: rl.Problem, method: str, start: str) -> None:
    instance, stream = reference.Instance.from_problem(problem), reference.Stream(1)
    if start == "random":
        layout = reference.random_layout(instance, stream)
    else:
        plot = reference.links(instance, stream, alpha=0.2, steps=rl.Links().steps)
        cells = problem.floor.coordinates.tolist()
        layout = reference.rotlinks(instance, plot, cells, angles=1 if start == "links" else 72)
    if method == "craft":
        reference.craft(instance, layout)
    else:
        reference.anneal(instance, layout, stream)


def in_core(problem: rl.Problem, method: str, start: str) -> list[float]:
    """Times the SIMD and the scalar code. They alternate, so that other load affects both alike."""

    def timed(simd: str) -> float:
        solve = partial(rl.solve, problem, method, start, runs=RUNS, seed=1, threads=1)
        with mock.patch.dict(os.environ, ROTLINKS_SIMD=simd):
            return seconds(solve)

    rounds = [[timed(""), timed("scalar")] for _ in range(REPEATS)]
    return [min(timings) for timings in zip(*rounds, strict=True)]


def main() -> None:
    print(machine())
    dense = np.random.default_rng(0).integers(0, 6, (64, 64))
    problems = {"grid links": links_problem("grid", 64), "dense flows": rl.Problem(dense)}
    for name, problem in problems.items():
        rows = []
        for method in ("craft", "sa"):
            for start in ("random", "links", "rotlinks"):
                one, scalar = in_core(problem, method, start)
                slow = RUNS * seconds(partial(in_reference, problem, method, start))
                ratios = f"{slow / one:.0f}×", f"{scalar / one:.1f}×"
                rows.append([f"{method}+{start}", f"{1000 * one:.0f} ms", *ratios])
        header = [
            name,
            f"{RUNS} runs, one thread",
            "over the reference",
            "over scalar",
        ]
        print(table(header, rows))
        matrices = problem.flows.matrix, problem.floor.distances
        two_opt = partial(scipy.optimize.quadratic_assignment, *matrices, "2opt")
        options = [{"rng": np.random.default_rng(seed)} for seed in range(3)]
        theirs = statistics.mean(seconds(partial(two_opt, option)) for option in options)
        ours = in_core(problem, "craft", "random")[0] / RUNS
        print(
            f"A CRAFT descent is {theirs / ours:.0f}× as fast as SciPy's 2opt ({theirs:.2f} s).\n"
        )


if __name__ == "__main__":
    main()
