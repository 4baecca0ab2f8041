"""Problems and checks that several test files use."""

import itertools
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import rotlinks as rl
from hypothesis import strategies as st

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SAMPLES = ROOT / "tests" / "samples"
COMMAND = [sys.executable, "-m", "rotlinks"]
PLANT = [EXAMPLES / "plant.csv", "--sizes", EXAMPLES / "plant-sizes.csv", "--hall", "60x40"]
PLANT += ["--fix", "Goods in=0,10", "--fix", "Goods out=60,10", "--clearance", "1"]
LINE = [EXAMPLES / "line.csv", "--sizes", EXAMPLES / "line-sizes.csv"]
WORKSHOP = [EXAMPLES / "workshop.csv", "--floor", EXAMPLES / "hall.txt"]

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

seeds = st.integers(0, 2**64 - 1)


@st.composite
def block_problems(draw, most=7):
    """Every feature of a hall in any combination, with a valid layout that it was built around."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    scale, n = float(rng.choice([0.001, 1, 1, 1000])), int(rng.integers(1, most + 1))
    clearance = scale * float(rng.choice([0, 0, 0.3, 1]))
    width, depth = scale * rng.uniform(20, 50, 2)
    cells = [np.array([0, 0, width + clearance, depth + clearance])]
    for _ in range(n - 1 + rng.integers(3)):
        cells.sort(key=lambda cell: cell[2] * cell[3])
        first, second = cells[-1], cells[-1].copy()
        axis = int(first[3] > first[2])
        first[2 + axis] *= rng.uniform(0.3, 0.7)
        second[[axis, 2 + axis]] += first[2 + axis] * np.array([1, -1])
        cells.append(second)
    layout = rng.permutation(cells) - [0, 0, clearance, clearance]
    layout[:, 2:] *= rng.uniform(0.6, 0.9, (len(layout), 2))
    layout, blocked = layout[:n], layout[n:].tolist()
    sizes, fixed = [], {}
    for i, (_, _, w, d) in enumerate(layout.tolist()):
        kinds = [
            rl.Size(w * d),
            rl.Size(w * d, max_aspect=max(w / d, d / w, 2)),
            rl.Size(w * d, min_side=0.8 * min(w, d)),
            rl.Size(width=d, depth=w),
            rl.Size(width=w, depth=d, rotate=False),
            None,
        ]
        sizes.append(kinds[rng.integers(len(kinds))])
        if sizes[i] is None:
            layout[i, 2:] *= rng.integers(2)
            fixed[i] = tuple(layout[i])
    flows = rng.integers(-3 * (rng.random() < 0.3), 9, (n, n)) * (rng.random((n, n)) < rng.random())
    undirected = bool(rng.random() < 0.3)
    if undirected:
        flows = np.triu(flows) + np.triu(flows, 1).T * rng.integers(2)
    hall = rl.Hall(width, depth, blocked, rng.choice(["rectilinear", "euclidean"]).item())
    current = layout if rng.random() < 0.4 else None
    costs = scale * rng.integers(0, 40, n) if current is not None and rng.random() < 0.7 else None
    flows = flows * rng.choice([1, 0.37, 1e9])
    return rl.BlockProblem(flows, sizes, hall, undirected, fixed, clearance, current, costs), layout


@st.composite
def row_problems(draw, most=7, most_rows=4):
    """Every feature of rows in any combination, with a valid layout that it was built around."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, k = int(rng.integers(1, most + 1)), int(rng.integers(1, most_rows + 1))
    unit = rng.choice([1, 1, 1000, 0.1]) if rng.random() < 0.3 else 1

    def any_layout():
        return [
            x.tolist() for x in np.split(rng.permutation(n), np.sort(rng.integers(0, n + 1, k - 1)))
        ]

    layout, rules = any_layout(), {"first": [], "last": [], "fixed": {}}
    share = rng.choice([0, 0.4])
    for r, row in enumerate(layout):
        for position, facility in enumerate(row):
            if position == 0 and rng.random() < share:
                rules["first"].append(facility)
            elif position == len(row) - 1 and rng.random() < share:
                rules["last"].append(facility)
                if rng.random() < 0.3:
                    rules["fixed"][facility] = r + 1, position + 1
            elif rng.random() < share / 2:
                rules["fixed"][facility] = r + 1, position + 1
    flows = rng.integers(-3 * (rng.random() < 0.3), 9, (n, n)) * (rng.random((n, n)) < rng.random())
    undirected = bool(rng.random() < 0.3)
    if undirected:
        flows = np.triu(flows) + np.triu(flows, 1).T * rng.integers(2)
    if rng.random() < 0.4:
        rules["current"] = any_layout()
        rules["move_costs"] = unit * rng.integers(0, 40, n) if rng.random() < 0.7 else None
    clearance, row_gap = unit * rng.choice([0, 0, 1, 3]), unit * rng.choice([0, 0, 2, 25])
    flows, lengths = flows * rng.choice([1, 1, 10**6]), unit * rng.integers(1, 12, n)
    return rl.RowProblem(flows, lengths, k, undirected, clearance, row_gap, **rules), layout


def random_rows(n, rows=1, seed=0, **options):
    rng = np.random.default_rng(seed)
    return rl.RowProblem(rng.integers(0, 9, (n, n)), rng.integers(1, 12, n), rows, **options)


@st.composite
def problems(draw, most=7, fractions=True, restricted=False):
    """Every feature of the problem, in any combination, at sizes that need each lane type."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    m = int(rng.integers(1, most + 1))
    n = m if rng.random() < 0.5 else int(rng.integers(1, m + 1))
    top = int(rng.choice([2, 9, 300, 10**5, 10**7]))
    # Eighths are exact in floats, so float paths can be compared move for move.
    unit = 0.125 if fractions and top < 10**5 and rng.random() < 0.3 else 1

    def matrix(rows, columns):
        values = rng.integers(-top * (rng.random() < 0.4), top + 1, (rows, columns))
        return values * (rng.random((rows, columns)) < rng.choice([0.2, 1])) * unit

    def square(size):
        values = matrix(size, size)
        if rng.random() < 0.5:
            np.fill_diagonal(values, 0)
        return values + values.T if rng.random() < 0.5 else values

    floor = square(m)
    if rng.random() < 0.4:
        rows = int(rng.choice([r for r in range(1, m + 1) if m % r == 0]))
        floor = rl.Floor.grid(rows, m // rows, cell_size=tuple(rng.integers(1, 4, 2)))
    feasible = rng.permutation(m)[:n].tolist()
    pinned = rng.random(n) < rng.choice([0, 0.3])
    allowed = None
    if restricted and rng.random() < 0.6:
        allowed = {i: [at, *np.flatnonzero(rng.random(m) < 0.4)] for i, at in enumerate(feasible)}
    return rl.Problem(
        square(n),
        floor,
        fixed={i: at for i, at in enumerate(feasible) if pinned[i]},
        placement_costs=matrix(n, m) if rng.random() < 0.4 else None,
        allowed=allowed,
    )


def random_problem(n, seed=0, floor=None, density=1.0):
    rng = np.random.default_rng(seed)
    flows = rng.integers(1, 100, (n, n)) * (rng.random((n, n)) < density)
    return rl.Problem(flows, rng.integers(1, 100, (n, n)) if floor is None else floor)


def is_feasible(problem, layout):
    layout = list(layout)
    return (
        len(set(layout)) == len(problem.flows.names)
        and all(layout[i] == at for i, at in problem.fixed.items())
        and (problem.allowed is None or problem.allowed[range(len(layout)), layout].all())
    )


def brute_force(problem):
    """The feasible layouts and their costs, worked out with NumPy alone."""
    n = len(problem.flows.names)
    layouts = np.array(list(itertools.permutations(range(len(problem.floor)), n)))
    for facility, at in problem.fixed.items():
        layouts = layouts[layouts[:, facility] == at]
    if problem.allowed is not None:
        layouts = layouts[problem.allowed[np.arange(n), layouts].all(axis=1)]
    distances = problem.floor.distances[layouts[:, :, None], layouts[:, None, :]]
    costs = (distances * problem.flows.matrix).sum(axis=(1, 2))
    if problem.placement_costs is not None:
        costs = costs + problem.placement_costs[np.arange(n), layouts].sum(axis=1)
    if problem.move_costs is not None:
        costs = costs + ((layouts != problem.current) * problem.move_costs).sum(axis=1)
    return layouts, costs


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def named_flows(flows):
    """`{"Saw>Mill": 10, ...}`"""
    names, matrix = flows.names, flows.matrix
    return {f"{names[i]}>{names[j]}": matrix[i, j].item() for i, j in np.argwhere(matrix)}


def stated(text):
    """`named_flows` from "Saw>Mill 10, ..."."""
    return {pair: float(flow) for pair, flow in (x.rsplit(" ", 1) for x in text.split(", "))}
