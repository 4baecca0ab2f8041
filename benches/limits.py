"""Tries input just below each documented limit, in a process with 4 GB of address space (Linux).

Each case must finish, or end with a clear error. The exit status says whether all did.
"""

from __future__ import annotations

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import rotlinks as rl
import scipy.sparse
import xlsxwriter
from rotlinks.basics import limits
from rotlinks.basics.checks import Matrix
from rotlinks.cli import main as command
from rotlinks.experiments import links_problem, run_sweep

CAP = 4 << 30
N = limits.LOCATIONS - 1
#: The exit status after a `MemoryError` or an `InputError`. The command uses the same one.
REFUSED = 2


def _dense(n: int) -> Matrix:
    return np.random.default_rng(0).integers(0, 100, (n, n), dtype=np.int8)


def _chain(n: int) -> Matrix:
    flows: Matrix = scipy.sparse.eye(n, k=1, dtype=np.int64)  # type: ignore[assignment]
    return flows


def dense_facilities() -> None:
    rl.solve(rl.Problem(_dense(N)), time_limit=5)


def dense_scipy_call() -> None:
    rl.quadratic_assignment(_dense(N), _dense(N), options={"time_limit": 20})


def dense_that_builds() -> None:
    """The problem itself fits in memory, but its search or its report may not."""
    result = rl.solve(rl.Problem(_dense(7000) + 0.5), "craft", "links", time_limit=30)
    result.save("plan.html")


def sparse_facilities() -> None:
    result = rl.solve(rl.Problem(_chain(N)), time_limit=10)
    for suffix in ("csv", "xlsx", "json", "png"):
        result.save(f"plan.{suffix}")


def constrained_facilities() -> None:
    problem = rl.Problem(
        _chain(N), fixed={0: 0}, forbidden={1: [1]}, current=range(N), move_costs=1
    )
    rl.alternatives(rl.solve(problem, time_limit=10), 3, time_limit=5)


def descent_on_all_locations() -> None:
    rl.solve(rl.Problem(_chain(N), rl.Floor.ring(N)), "craft", runs=8, threads=8, time_limit=10)


def largest_map() -> None:
    Path("hall.txt").write_text("\n".join([("." + "=" * 4) * 63, "=" * 315] * 158))
    Path("flows.csv").write_text("From,To,Flow\na,b,1\nb,c,2\n")
    command(
        ["solve", "flows.csv", "--floor", "hall.txt", "--time-limit", "3", "--out", "plan.html"]
    )


def longest_list() -> None:
    lines = "".join(f"dept {k % 997},dept {k * k % 991},{k % 89}\n" for k in range(100_000))
    Path("flows.csv").write_text("From,To,Flow\n" + lines * (limits.TABLE_BYTES // len(lines) - 1))
    command(["inspect", "flows.csv"])


def list_of_unique_cells() -> None:
    with open("flows.csv", "w") as file:
        file.write("Ticket,From,To,Flow\n")
        file.writelines(f"t{k:x},m{k % 97},m{k % 89},{k}\n" for k in range(4_200_000))
    command(["inspect", "flows.csv"])


def longest_json() -> None:
    Path("flows.json").write_text(
        "[" + '["Saw","Mill",1],["Mill","Lab",2],' * 3_000_000 + '["Saw","Lab",3]]'
    )
    command(["inspect", "flows.json"])


def most_cells_in_text() -> None:
    np.savetxt("flows.csv", _dense(4470), "%d", ",")
    command(["solve", "flows.csv", "--time-limit", "3", "--json"])


def largest_qaplib_file() -> None:
    row = " ".join(map(str, range(1000, 1000 + N))).replace(" 10", " 1") + "\n"
    with open("large.dat", "w") as file:
        file.writelines([f"{N}\n", *[row] * (2 * N)])
    command(["solve", "large.dat", "--time-limit", "3"])


def _workbook(cells: Callable[[int], str], rows: int) -> None:
    """Writes a workbook and inspects it. The XML is made here, as a library would take minutes."""
    with xlsxwriter.Workbook("empty.xlsx") as book:
        book.add_worksheet().write(0, 0, "x" * 30_000)
    sheet = "".join(f"<row>{cells(row)}</row>" for row in range(rows))
    with ZipFile("empty.xlsx") as empty, ZipFile("flows.xlsx", "w", ZIP_DEFLATED) as full:
        for name in empty.namelist():
            part = empty.read(name).decode()
            full.writestr(name, re.sub("<row.*</row>", sheet, part))
    del sheet
    command(["inspect", "flows.xlsx"])


def fullest_workbook() -> None:
    _workbook(lambda row: f"<c><v>{row % 9}</v></c>" * 4470, 4470)


def widest_sheet() -> None:
    _workbook(lambda row: "<c><v>1</v></c>" * (9 if row < 9 else 4470 * (row == 4469)), 4470)


def most_text_in_a_workbook() -> None:
    _workbook(lambda _: '<c t="s"><v>0</v></c>' * 100, 104)


def most_runs() -> None:
    rl.solve(links_problem("line", 4), "craft", runs=limits.RUNS - 1)


def most_runs_in_a_sweep() -> None:
    spec = {"runs": limits.RUNS - 1, "methods": "craft", "problems": [{"links": "line", "n": 4}]}
    run_sweep(spec, "sweep")


def most_threads() -> None:
    rl.solve(rl.Problem(_dense(50)), threads=limits.THREADS - 1, time_limit=1)


def most_threads_on_a_large_problem() -> None:
    rl.solve(rl.Problem(_dense(2000)), "craft", threads=limits.THREADS - 1, time_limit=5)


def most_threads_in_a_sweep() -> None:
    Path("spec.toml").write_text(
        'runs = 3000\nmethods = "auto"\n[[problems]]\nlinks = "loop"\nn = 15'
    )
    command(["sweep", "spec.toml", "--out", "sweep", "--threads", str(limits.THREADS - 1)])


def most_alternatives() -> None:
    np.savetxt("flows.csv", _dense(60), "%d", ",")
    command(
        ["solve", "flows.csv", "--alternatives", "99", "--time-limit", "5", "--out", "plan.html"]
    )


CASES: list[Callable[[], None]] = [
    *(dense_facilities, dense_scipy_call, dense_that_builds, sparse_facilities),
    *(constrained_facilities, descent_on_all_locations, largest_map, longest_list),
    *(list_of_unique_cells, longest_json, most_cells_in_text, largest_qaplib_file),
    *(fullest_workbook, widest_sheet, most_text_in_a_workbook),
    *(most_runs, most_runs_in_a_sweep, most_threads),
    *(most_threads_on_a_large_problem, most_threads_in_a_sweep, most_alternatives),
]


def _run_capped(case: Callable[[], None]) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    try:
        case()
    except (MemoryError, rl.InputError) as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr)
        sys.exit(REFUSED)


def _ends_cleanly(name: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        began, arguments = (
            time.perf_counter(),
            [sys.executable, str(Path(__file__).resolve()), "--here", name],
        )
        ended = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    is_clean = ended.returncode in (0, REFUSED) and "Traceback" not in ended.stderr
    last = ["", *ended.stderr.splitlines()][-1] if ended.returncode else "finished"
    verdict = last if is_clean else f"FAILED with status {ended.returncode}: {ended.stderr[-600:]}"
    print(f"{name} ({time.perf_counter() - began:.0f} s): {verdict}", flush=True)
    return is_clean


def main() -> None:
    cases = {case.__name__: case for case in CASES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="by default all")
    parser.add_argument("--here", choices=cases, help="run one case in this process")
    arguments = parser.parse_args()
    if arguments.here:
        _run_capped(cases[arguments.here])
    else:
        verdicts = [_ends_cleanly(name) for name in arguments.cases or cases]
        sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
