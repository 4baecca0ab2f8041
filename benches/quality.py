"""The default solver on whole collections, what each of its parts is worth, and proofs."""

from __future__ import annotations

import argparse
import itertools
import math
import statistics
from pathlib import Path

import families
import numpy as np
import rotlinks as rl
from common import gap_text, machine, shuffled, table, time_to
from rotlinks.experiments.paper import problem_table, published
from rotlinks.experiments.problems import build_problem
from rotlinks.kinds.cells.problem import cell_solver_of
from rotlinks.model.settings import Limits
from scipy.stats import wilcoxon

#: The default solver's switches, and the instances on which `ablation` tries them by default.
PARTS = [
    *("scatter", "relaxation", "multilevel", "decomposition", "insertions", "crossover", "tabu"),
    *("operator_selection", "near_pairs", "separable", "direct", "replicas"),
]
ABLATED = [
    *("tai343e01", "stf120es1", "tai175e01", "tai150b", "tai100a", "tho150", "bl100"),
    *("dense-on-plane", "random-tree-on-grid", "tai729e01", "mesh-on-row"),
]


def qaplib() -> None:
    gaps = {}
    for name in rl.datasets.names("qaplib"):
        dataset = rl.datasets.load(name)
        problem, best = shuffled(dataset.problem, 0), dataset.best_known
        cost = rl.solve(problem, time_limit=2, target=best, seed=1, threads=1).cost
        gaps[name] = 100 * (cost - best) / max(best, 1)
    missed = {name: gap_text(gap) for name, gap in gaps.items() if gap}
    print(f"QAPLIB at 2 s: mean gap {statistics.fmean(gaps.values()):.4f}%;", end=" ")
    print(f"{len(gaps) - len(missed)} of {len(gaps)} at the best-known cost; the rest: {missed}")


def reached(label: str, runs: list[tuple[str, rl.Problem, float, int]]) -> None:
    times = []
    for name, problem, best, seed in runs:
        result = rl.solve(problem, time_limit=1, target=best, seed=seed, threads=1)
        times.append((time_to(result.trace, best), name))
    missed = [name for at, name in times if at > 1]
    slowest, name = max(entry for entry in times if entry[0] <= 1)
    print(
        f"{label}: {len(times) - len(missed)} of {len(times)} runs reach the best within 1 s;",
        end=" ",
    )
    print(f"the slowest took {1000 * slowest:.0f} ms ({name}); missed: {missed}")


def drezner() -> None:
    sets = map(rl.datasets.load, rl.datasets.names("drezner"))
    runs = [(x.name, shuffled(x.problem, k), x.best_known, k) for x in sets for k in range(20)]
    reached("Drezner, shuffled", list(runs))


def paper() -> None:
    runs = []
    for name, row in (published(1) | published(2)).items():
        for seed in range(20):
            problem = build_problem(problem_table(name, row) | {"seed": seed}, Path())
            assert isinstance(problem, rl.Problem)
            runs.append((name, problem, float(row["best"]), seed))
    reached("Experiments 1 and 2", runs)


def ablation(parts: list[str], instances: list[str], first_seed: int) -> None:
    """How much the mean cost rises without each part, over 30 paired seeds of 1 s.

    Each p-value is from a one-sided Wilcoxon test, with Holm's correction over the instances.
    """
    costs = np.zeros((1 + len(parts), len(instances), 30))
    switches = [[], *([part] for part in parts)]
    for column, name in enumerate(instances):
        problem = families.load(name).problem
        for run, seed in enumerate(range(first_seed, first_seed + costs.shape[2])):
            own = cell_solver_of(shuffled(problem, seed))
            # A random order keeps the machine's changes of speed from favouring one switch.
            for row in np.random.default_rng(seed).permutation(len(switches)):
                costs[row, column, run] = own.search(
                    None, None, Limits(seed, 1, 1.0), switches[row]
                ).cost
    columns = []
    for rises in costs[1:] - costs[0]:
        raw = [float(wilcoxon(x, alternative="greater").pvalue) if x.any() else 1 for x in rises]
        percents = 100 * rises.mean(axis=1) / abs(costs[0].mean(axis=1))
        columns.append([f"{x:+.3f}% ({p:.2g})" for x, p in zip(percents, _holm(raw), strict=True)])
    print(table(["without", *parts], list(zip(instances, *columns, strict=True))))


def _holm(p_values: list[float]) -> list[float]:
    """Holm's step-down correction: the k-th lowest of m values is multiplied by m - k + 1."""
    order = np.argsort(p_values)
    scaled = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return list(np.minimum(scaled, 1)[np.argsort(order)])


def replicas() -> None:
    """Mean milliseconds to the best-known cost, with SIMD replicas and without, timed in turn."""
    lines = []
    for name in ("chr25a", "nug30", "kra30a", "ste36a", "sko42", "sko49", "sko56", "sko64"):
        problem, best = families.load(name)
        times = np.zeros((2, 2))
        for seed, threads, is_off in itertools.product(range(40), (1, 2), (0, 1)):
            own = cell_solver_of(shuffled(problem, seed))
            found = own.search(None, None, Limits(seed, threads, 2.0, best), ["replicas"] * is_off)
            times[threads - 1, is_off] += 1000 * min(2, time_to(found.trace, best or 0)) / 40
        lines.append([name, f"{times[0, 0]:.1f}", *(f"{x[1] / x[0]:.1f}×" for x in times)])
    print(table(["instance", "ms", "sooner, one thread", "sooner, two threads"], lines))


def rows() -> None:
    for name in ("tree-on-row", "mesh-on-row"):
        problem, best = families.load(name)
        runs = (shuffled(problem, seed) for seed in range(5))
        costs = [
            rl.solve(run, time_limit=5, target=best, seed=seed, threads=1).cost
            for seed, run in enumerate(runs)
        ]
        print(f"{name} at 5 s: mean {statistics.fmean(costs):.0f}, best known {best}")


def penalties() -> None:
    """On 30% of nug30's placements, none of them in one optimum."""
    runs = []
    for power, seed in itertools.product(range(6, 15), range(5)):
        plain = shuffled(rl.datasets.load("nug30").problem, seed)
        costs = 10**power * (np.random.default_rng(seed).random((30, 30)) < 0.3)
        costs[np.arange(30), rl.solve(plain, target=6124, time_limit=60).layout] = 0
        problem = rl.Problem(plain.flows, plain.floor, placement_costs=costs)
        runs.append((f"1e{power}", problem, 6124.0, seed))
    reached("nug30 with penalties", runs)


def proofs() -> None:
    datasets = (rl.datasets.load(name) for name in rl.datasets.names("qaplib"))
    times = {x.name: _proof(x.name, 10) for x in datasets if len(x.problem.floor) <= 15}
    slowest = sorted(times, key=times.__getitem__)[-3:]
    print(
        f"{sum(map(math.isfinite, times.values()))} of {len(times)} proven; the slowest:", end=" "
    )
    print(", ".join(f"{name} {times[name]:.2f} s" for name in slowest))


def nugent() -> None:
    for name in ("nug16a", "nug16b", "nug17", "nug18", "nug20", "nug21", "nug22", "nug24"):
        print(name, f"{(seconds := _proof(name, 600)):.1f} s", flush=True)
        if seconds == math.inf:
            return


def _proof(name: str, limit: float) -> float:
    """Seconds on two threads; infinite if there is no proof within the limit."""
    dataset = rl.datasets.load(name)
    result = rl.solve(shuffled(dataset.problem, 0), "exact", time_limit=limit, seed=0, threads=2)
    if result.stop_reason != "lower_bound":
        print(f"{name}: cost {result.cost}, lower bound {result.lower_bound}")
        return math.inf
    if result.cost != dataset.best_known:
        raise SystemExit(f"{name}: {result.cost} is not the published optimum")
    return result.seconds


def main() -> None:
    every = (qaplib, drezner, paper, rows, penalties, proofs, nugent, replicas)
    studies = {study.__name__: study for study in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="+", choices=[*studies, "ablation"])
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--instances", nargs="+", default=ABLATED)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    print(machine())
    for name in arguments.studies:
        if name == "ablation":
            ablation(arguments.parts, arguments.instances, arguments.first_seed)
        else:
            studies[name]()


if __name__ == "__main__":
    main()
