"""Times the paper's routines at n = 64 against another release, which must give the same costs."""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from common import machine, table

ROUNDS = 41
ROUTINES = ("craft+links", "craft+rotlinks", "sa+random", "sa+links", "sa+rotlinks")
#: This program times the cases that it reads. It uses only names that every release has.
WORKER = """
import json, sys, time, numpy as np, rotlinks as rl
from rotlinks.experiments import links_problem
dense = np.random.default_rng(0).integers(0, 6, (64, 64))
problems = {"grid links": links_problem("grid", 64), "dense flows": rl.Problem(dense)}
for name, routine, runs, threads in map(json.loads, sys.stdin):
    began = time.perf_counter()
    result = rl.solve(problems[name], *routine.split("+"), runs=runs, seed=1, threads=threads)
    seconds = time.perf_counter() - began
    print(json.dumps([seconds, [result.costs.tolist(), result.layout.tolist()]]), flush=True)
"""


class Release:
    def __init__(self, python: str) -> None:
        pipe = subprocess.PIPE
        self._worker = subprocess.Popen([python, "-c", WORKER], stdin=pipe, stdout=pipe, text=True)

    def solve(self, *case: object) -> tuple[float, object]:
        """Returns the seconds that a case takes, and its costs and best layout."""
        assert self._worker.stdin and self._worker.stdout
        print(json.dumps(case), file=self._worker.stdin, flush=True)
        seconds, answer = json.loads(self._worker.stdout.readline())
        return seconds, answer


def compared(releases: list[Release], *case: object) -> list[float]:
    """Returns the median seconds for 100 runs, and the four speed-ups that the table shows.

    The timings alternate, so that other load on the machine affects all releases alike.
    """
    ours, second_process, other = releases
    rounds = []
    for _ in range(ROUNDS):
        (theirs, expected), (one, answer) = (x.solve(*case, 100, 1) for x in (other, ours))
        two, same = ours.solve(*case, 100, 2)
        if not answer == same == expected:
            raise SystemExit(f"the answers differ for {case}")
        # Two independent processes show the most that two threads could gain at this moment.
        with ThreadPoolExecutor(2) as pool:
            pair = pool.map(lambda x: x.solve(*case, 100, 1)[0], (ours, second_process))
            limit = sum(one / seconds for seconds in pair)
        singles = [[x.solve(*case, 1, 1)[0] for x in (other, ours)] for _ in range(5)]
        rounds.append(
            [one, theirs / one, one / two, limit, statistics.median(a / b for a, b in singles)]
        )
    return [statistics.median(figures) for figures in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="of an environment that has the other release")
    releases = [Release(x) for x in (sys.executable, sys.executable, parser.parse_args().python)]
    cases = [(name, routine) for name in ("grid links", "dense flows") for routine in ROUTINES]
    figures = {", ".join(case): compared(releases, *case) for case in cases}
    figures["geometric mean"] = [
        *map(statistics.geometric_mean, zip(*figures.values(), strict=True))
    ]
    rows = [
        [name, f"{1000 * seconds:.0f} ms", *(f"{ratio:.2f}×" for ratio in ratios)]
        for name, (seconds, *ratios) in figures.items()
    ]
    print(machine())
    print(
        table(
            [
                "",
                "100 runs, one thread",
                "over the other",
                "two threads",
                "two processes",
                "a single run",
            ],
            rows,
        )
    )


if __name__ == "__main__":
    main()
