"""The default solver on whole collections, and what each of its parts is worth."""

from __future__ import annotations

import argparse
import statistics
from pathlib import Path

import numpy as np
import rotlinks as rl
from common import gap_text, machine, shuffled, table, time_to
from rotlinks.experiments.paper import published, recipe
from rotlinks.experiments.problems import build_problem
from rotlinks.model.problem import cells_of
from rotlinks.model.settings import Limits

PARTS = ["scatter", "crossover", "region_swaps", "tabu", "near_pairs", "separable"]
ABLATED = ["sko100b", "tho150", "tai60a", "tai100b", "tai125e01", "dre90"]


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
            problem = build_problem(recipe(name, row) | {"seed": seed}, Path())
            runs.append((name, problem, float(row["best"]), seed))
    reached("Experiments 1 and 2", runs)


def ablation() -> None:
    rows = []
    datasets = list(map(rl.datasets.load, ABLATED))
    for without in [[], *([part] for part in PARTS)]:
        cells = []
        for dataset in datasets:
            best, workings = dataset.best_known, cells_of(dataset.problem)
            limits = (Limits(seed, 1, 1.0, best) for seed in range(6))
            costs = [workings.search(None, own, without).cost for own in limits]
            cells.append(gap_text(100 * (float(np.mean(costs)) - best) / best))
        rows.append([f"without {without[0]}" if without else "all parts", *cells])
    print(table(["mean gap at 1 s", *ABLATED], rows))


def main() -> None:
    studies = {study.__name__: study for study in (qaplib, drezner, paper, ablation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="+", choices=list(studies))
    print(machine())
    for name in parser.parse_args().studies:
        studies[name]()


if __name__ == "__main__":
    main()
