"""Facilities of their own size: `python blocks.py [SECTION ...]`."""

from __future__ import annotations

import json
import resource
import statistics
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import rotlinks as rl
from common import machine, table
from halls import KINDS, planted
from rotlinks import reference
from rotlinks.kinds.blocks.solver import BlockSolver
from rotlinks.model.problem import solver_of
from rotlinks.model.settings import Limits

SEEDS, SECONDS, LONG_SECONDS = range(5), 2, 60
#: Layouts that cost less than the lowest value that we found published.
RECORDS = Path(__file__).with_name("block-records.json")
#: The published values are rounded to about this share.
ROUNDING = 1e-6


def shuffled(problem: rl.BlockProblem, seed: int) -> rl.BlockProblem:
    order = np.random.default_rng(seed).permutation(len(problem.sizes))
    flows = rl.Flows(
        problem.flows.matrix[np.ix_(order, order)], np.array(problem.flows.names)[order]
    )
    sizes = [problem.sizes[i] for i in order]
    return rl.BlockProblem(flows, sizes, problem.hall, clearance=problem.clearance)


def gap(problem: rl.BlockProblem, known: float, seed: int, without: Sequence[str] = ()) -> float:
    """In percent after the short time on one thread; infinite if no valid layout was found."""
    solver = solver_of(problem)
    assert isinstance(solver, BlockSolver)
    try:
        layout = solver.search(None, None, Limits(seed, 1, SECONDS), without).layout.tolist()
    except rl.InputError:
        return float("inf")
    assert not reference.block_violations(problem, layout)
    return 100 * (reference.block_cost(problem, layout) / known - 1)


def mean_text(gaps: Sequence[float]) -> str:
    found = [x for x in gaps if x < float("inf")]
    mean = f"{round(statistics.fmean(found), 2) + 0:.2f}%" if found else ""
    return (
        f"{mean} ({len(gaps) - len(found)} found none)".strip() if len(found) < len(gaps) else mean
    )


def published() -> None:
    rows = []
    for known in map(rl.datasets.load, rl.datasets.names("blocks")):
        gaps = [gap(shuffled(known.problem, seed), known.best_known, seed) for seed in SEEDS]
        rows.append((known.name, known.best_known, mean_text(gaps), mean_text([max(gaps)])))
    print(table(["Problem", "Published", "Mean gap", "Worst"], rows))


def reached() -> None:
    """How soon two threads reach the published value."""
    rows = []
    for known in map(rl.datasets.load, rl.datasets.names("blocks")):
        target = known.best_known * (1 + ROUNDING)
        results = [
            rl.solve(
                shuffled(known.problem, k),
                seed=k,
                threads=2,
                time_limit=LONG_SECONDS,
                target=target,
            )
            for k in SEEDS[:3]
        ]
        times = [
            f"{x.seconds:.2g} s"
            if x.cost <= target
            else f"{100 * (x.cost / known.best_known - 1):.3f}% above"
            for x in results
        ]
        rows.append((known.name, ", ".join(times)))
    print(table(["Problem", "Three seeds"], rows))


def records() -> None:
    """Keeps each layout that beats both the published value and the one kept so far."""
    kept = json.loads(RECORDS.read_text()) if RECORDS.exists() else {}
    for known in map(rl.datasets.load, rl.datasets.names("blocks")):
        seconds = len(known.problem.sizes) ** 2 / 64
        result = rl.solve(known.problem, threads=2, time_limit=seconds)
        layout = result.layout.tolist()
        assert not reference.block_violations(known.problem, layout)
        cost = reference.block_cost(known.problem, layout)
        if cost < kept.get(known.name, {"cost": known.best_known})["cost"] * (1 - 10 * ROUNDING):
            kept[known.name] = {
                "cost": cost,
                "layout": dict(zip(result.named_layout, layout, strict=True)),
            }
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in kept.items())
    RECORDS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(table(["Problem", "Cost"], [(name, f"{x['cost']:.4f}") for name, x in kept.items()]))


def generated() -> None:
    """Each seed has a hall of its own."""
    counts, rows = (10, 25, 45, 70), []
    for name, kind in KINDS.items():
        cells = []
        for count in counts:
            cases = [planted(kind, count, seed) for seed in SEEDS]
            gaps = [gap(x, x.cost(layout), seed) for seed, (x, layout) in enumerate(cases)]
            cells.append(f"{mean_text(gaps)}, {sum(x <= 100 * ROUNDING for x in gaps)} matched")
        rows.append((name, *cells))
    print(table(["Hall", *(f"n = {count}" for count in counts)], rows))


def parts() -> None:
    sets = [rl.datasets.load(name) for name in ("AB20-ar5", "SC35", "Du62")]
    cases = {x.name: (x.problem, x.best_known) for x in sets}
    for name in ("roomy", "machines", "full"):
        problem, layout = planted(KINDS[name], 70, 0)
        cases[f"{name}, 70"] = problem, problem.cost(layout)
    rows = []
    for without in ([], ["links"], ["paths"], ["links", "paths"], ["slicing"], ["penalty"]):
        gaps = [[gap(x, known, seed, without) for seed in SEEDS] for x, known in cases.values()]
        rows.append((" and ".join(without) or "nothing", *map(mean_text, gaps)))
    print(table(["Left out", *cases], rows))


def scale() -> None:
    """On all cores. The memory is the most that this process has had."""
    rows = []
    for count, limit in ((20, None), (100, None), (300, 30), (1000, 30)):
        for name in ("roomy", "full"):
            problem, layout = planted(KINDS[name], count, 0)
            began = time.perf_counter()
            result = rl.solve(problem, seed=0, time_limit=limit)
            seconds = time.perf_counter() - began
            assert not problem.violations(result.layout)
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
            above = mean_text([100 * (result.cost / problem.cost(layout) - 1)])
            rows.append((f"{name}, {count}", limit or "none", f"{seconds:.1f}", above, megabytes))
    print(table(["Hall", "Limit (s)", "Took (s)", "Gap", "MB"], rows))


SECTIONS = {x.__name__: x for x in (published, reached, generated, parts, scale, records)}

if __name__ == "__main__":
    print(machine())
    for section in sys.argv[1:] or list(SECTIONS)[:-1]:
        SECTIONS[section]()
        sys.stdout.flush()
