"""The algorithms of Grobelny and Michalski (2019) in plain Python, to check other code against.

Nothing here calls the Rust core, and nothing is tuned for speed. The functions share these terms:

- `instance` is an `Instance`, which is a problem with its matrices as lists of lists.
- `layout` and `start` are lists with the index of each facility's location.
- `stream` is a `Stream` of random numbers. Given `Stream(seed, run)`, a function makes the same
  choices as run number `run` of `rotlinks.solve(..., seed=seed)`.
- `plot` has an (x, y) for each facility, and `cells` has one for each location.

`block_cost`, `block_violations` and `row_cost` check layouts of the other two kinds of problem.
"""

from .blocks import block_cost, block_violations
from .objective import Instance, cost, delta, moved
from .rows import row_cost
from .scatter import (
    assign_by_columns,
    assign_left_to_right,
    assign_nearest,
    assign_optimal,
    links,
    rotlinks,
)
from .search import anneal, craft
from .streams import Stream, random_layout

__all__ = [
    "Instance",
    "Stream",
    "anneal",
    "assign_by_columns",
    "assign_left_to_right",
    "assign_nearest",
    "assign_optimal",
    "block_cost",
    "block_violations",
    "cost",
    "craft",
    "delta",
    "links",
    "moved",
    "random_layout",
    "rotlinks",
    "row_cost",
]
