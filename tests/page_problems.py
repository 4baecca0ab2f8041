"""A small problem of each kind, for the tests of the report's script."""

import numpy as np
import rotlinks as rl

NAMES = [
    "<script>",
    "=1+1",
    r"\P",
    "</script><img src=x onerror=alert(1)>",
    'a, "b"',
    "007",
    "Säge",
    "'q",
]
MAP = "cell: 2 x 3.5 m\n. . # . .\n= = = = =\n. . . = .\n# . = = =\n"


def problem_of(kind):
    """With flows of both signs and directions, a diagonal, move costs and constraints."""
    rng, n = np.random.default_rng(1), len(NAMES)
    flows = rl.Flows(rng.integers(-2, 40, (n, n)) * (rng.random((n, n)) < 0.6), NAMES)
    moving = {"move_costs": rng.integers(0, 90, n)}
    if kind == "blocks":
        sizes = [rl.Size(width=3 + k, depth=2.5) if k % 2 else 10 + 3 * k for k in range(n)]
        terms = (
            flows,
            sizes,
            rl.Hall(30, 20, [(12, 8, 3, 3)], "euclidean"),
            False,
            {6: (0, 5, 0, 0)},
            0.5,
        )
        return rl.BlockProblem(
            *terms, rl.solve(rl.BlockProblem(*terms), seed=1, time_limit=0).layout, **moving
        )
    if kind == "measured hall":
        today = [(4.1 * k, 0, 4.03, 3.98) for k in range(n)]
        hall = rl.Hall(33, 12, [(9, 1, 1, 1)], unit="m")
        return rl.BlockProblem(flows, [16] * n, hall, clearance=1, current=today, move_costs=900)
    if kind == "rows with gaps":
        today = {k: {"row": 1 + k % 2, "x": 1.6 * k + 9 * (k > 3) - 4} for k in range(n)}
        return rl.RowProblem(flows, [3] * n, 2, clearance=1, current=today, move_costs=900, stay=2)
    if kind == "rows":
        current = [[0, 1, 2], [3, 4, 5], [6, 7]]
        return rl.RowProblem(
            flows,
            1.1 * rng.integers(3, 9, n),
            3,
            False,
            0.3,
            4,
            0,
            7,
            fixed={4: (2, 2)},
            current=current,
            **moving,
        )
    floor = {
        "aisles": lambda: rl.Floor.from_map(MAP),
        "walls": lambda: rl.Floor.from_map(MAP.replace("=", ".")),
        "straight": lambda: rl.Floor.grid(3, 4, cell_size=(2, 3), distance="euclidean"),
        "ring": lambda: rl.Floor.ring(10),
        "table": lambda: rl.Floor.from_distances(rng.integers(1, 50, (10, 10))),
    }[kind]()
    costs = rng.integers(0, 99, (n, len(floor)))
    return rl.Problem(
        flows, floor, False, {0: 0}, costs, forbidden={1: [2, 3, 4]}, current=range(n), **moving
    )
