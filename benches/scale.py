"""Measures time and memory as problems and sweeps grow. Each case has its own process (Linux)."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rotlinks as rl
import scipy.sparse
from common import machine, seconds
from rotlinks.basics import limits
from rotlinks.experiments import links_problem, run_sweep


def dense(n: int) -> rl.Problem:
    return rl.Problem(np.random.default_rng(0).integers(0, 100, (n, n)))


def grid_links(n: int) -> str:
    results = [
        rl.solve(links_problem("grid", n, seed=k), time_limit=5, threads=2, seed=k)
        for k in range(5)
    ]
    worst = max(result.cost for result in results)
    slowest = max(result.seconds for result in results)
    return f"at worst {worst} (bound {results[0].lower_bound}) and {slowest:.2f} s over 5 seeds"


def sparse(n: int) -> str:
    """Solves sparse flows that join near cells of a planted layout, plus a few random links."""
    rng, side = np.random.default_rng(0), round(n**0.5)
    sources = np.repeat(np.arange(n), 4)
    cells = np.array(np.divmod(sources, side)) + rng.integers(-2, 3, (2, len(sources)))
    targets = np.clip(cells, 0, side - 1).T @ [side, 1]
    targets = np.where(rng.random(len(targets)) < 0.01, rng.integers(0, n, len(targets)), targets)
    hidden = rng.permutation(n)
    ends = hidden[sources], hidden[targets]
    problem = rl.Problem(scipy.sparse.coo_array((rng.integers(1, 10, len(sources)), ends), (n, n)))
    result = rl.solve(problem, time_limit=30, threads=2, seed=1)
    planted, random = (problem.cost(layout) for layout in (np.argsort(hidden), range(n)))
    shares = (
        f"{result.cost / planted:.2f}× the hidden layout, {result.cost / random:.3f}× a random one"
    )
    return f"{shares}, in {result.seconds:.2f} s"


def file_to_report(n: int) -> str:
    matrix = dense(n).flows.matrix
    with tempfile.TemporaryDirectory() as folder:
        lines = [",".join([f"m{i}", *map(str, row)]) for i, row in enumerate(matrix.tolist())]
        header = ",".join(["", *(f"m{i}" for i in range(n))])
        (path := Path(folder, "flows.csv")).write_text("\n".join([header, *lines]))
        read, build = seconds(partial(rl.read_flows, path)), seconds(partial(rl.Problem, matrix))
        result = rl.solve(rl.Problem(matrix), seed=1)
        report = seconds(partial(result.save, Path(folder, "plan.html")))
    return (
        f"read {read:.2f} s, build {build:.2f} s, solve {result.seconds:.1f} s, HTML {report:.1f} s"
    )


def _timed_calls(problem: rl.Problem) -> Iterator[tuple[str, Callable[..., object]]]:
    """Yields every public call that takes a `time_limit`, with its name."""
    n = len(problem.flows.names)
    result, matrices = (
        rl.solve(problem, time_limit=0.2),
        (problem.flows.matrix, problem.floor.distances[:n, :n]),
    )
    for method, start in (("auto", None), ("craft", "rotlinks"), ("craft", "random"), ("sa", None)):
        yield f"solve({method})", partial(rl.solve, problem, method, start)
    yield "solve(runs=3)", partial(rl.solve, problem, start="links", runs=3)
    for count in (3, 100):
        yield f"alternatives({count})", partial(rl.alternatives, result, count)
    yield (
        "quadratic_assignment",
        lambda **options: rl.quadratic_assignment(*matrices, options=options),
    )


def _delay_after_ctrl_c(call: Callable[..., object], after: float) -> float:
    press = threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT])
    began = time.perf_counter()
    with contextlib.suppress(KeyboardInterrupt):
        press.start()
        call(time_limit=600)
        ended = time.perf_counter()
        press.cancel()
        press.join()
        return ended - began - after
    return time.perf_counter() - began - after


def stopping(n: int) -> str:
    """Measures how late each call stops after its time limit, and after Ctrl-C.

    The flows are dense. The floors are a grid, a ring and random fractional distances, each with
    and without a current layout.
    """
    rng, flows = np.random.default_rng(1), dense(n).flows
    floors = None, rl.Floor.ring(n), 100 * rng.random((n, n))
    currents: list[dict[str, Any]] = [{}, {"current": rng.permutation(n), "move_costs": 5}]
    rl.quadratic_assignment([[0]], [[0]])  # This imports SciPy before anything is timed.
    overruns, delays = [], []
    for floor, current in itertools.product(floors, currents):
        for name, call in _timed_calls(rl.Problem(flows, floor, **current)):
            for limit in (0.01, 0.1, 1):
                overruns.append((seconds(partial(call, time_limit=limit)) - limit, limit, name))
            delays.append((_delay_after_ctrl_c(call, 0.2), name))
    late = sum(overrun > max(0.02, 0.05 * limit) for overrun, limit, _ in overruns)
    (overrun, limit, slowest), (delay, slowest_to_stop) = max(overruns), max(delays)
    return (
        f"{late} of {len(overruns)} calls more than 5% and 20 ms late; "
        f"at worst {1000 * overrun:.0f} ms past a limit of {limit} s in {slowest}, "
        f"and {1000 * delay:.0f} ms after Ctrl-C in {slowest_to_stop}"
    )


def walking(side: int) -> str:
    """Times the walking distances on a map in which a tenth is locations and the rest is aisle."""
    marks = np.full((side, side), "=")
    spots = np.argwhere(marks[::2, ::2] == "=") * 2
    count = {200: 3980, 316: limits.LOCATIONS}[side]
    marks[tuple(np.random.default_rng(0).permutation(spots)[:count].T)] = "."
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "hall.txt")).write_text("\n".join(map("".join, marks)))
        times = [seconds(partial(rl.read_floor, path, cell_size=x)) for x in (1, (1.3, 2.7))]
    return f"{count} locations in {times[0]:.2f} s, and {times[1]:.2f} s with oblong cells"


def sweep(runs: int) -> str:
    spec = {"runs": runs, "methods": "craft", "problems": [{"links": "grid", "n": 16}]}

    def swept() -> None:
        with tempfile.TemporaryDirectory() as folder:
            run_sweep(spec, folder, plots=False)

    own, peak = seconds(swept, 3), _peak()
    plain = seconds(partial(rl.solve, links_problem("grid", 16), "craft", runs=runs), 3)
    return f"{own:.2f} s, {own / plain:.2f}× rl.solve, in {peak} MB before rl.solve"


def importing(repeats: int) -> str:
    program = "import numpy; from time import time; t = time(); import rotlinks; print(time() - t)"
    timings = [
        float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(repeats)
    ]
    return f"{1000 * float(np.median(timings)):.0f} ms on top of NumPy"


def _peak() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def _measured(case: Callable[[int], str], size: int) -> str:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return f"{case.__name__}({size}): {case(size)}; peak {_peak()} MB"


def main() -> None:
    cases: list[tuple[Callable[[int], str], int]] = [(grid_links, 1024), (sparse, 4096)]
    cases += [(file_to_report, 100), (file_to_report, 1000)]
    cases += [(stopping, 100), (stopping, 500), (stopping, 1000), (walking, 200), (walking, 316)]
    cases += [(sweep, 10**5), (sweep, 10**6), (importing, 9)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="by default all")
    chosen = parser.parse_args().cases
    print(machine())
    for case, size in cases:
        if not chosen or case.__name__ in chosen:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                print(process.submit(_measured, case, size).result(), flush=True)


if __name__ == "__main__":
    main()
