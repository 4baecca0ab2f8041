"""The algorithms of Grobelny and Michalski (2019) in plain Python, to check other code against.

Nothing here calls the Rust core, and nothing is tuned. Matrices are lists of lists, and a layout
is a list of each facility's location index. Given `Stream(seed, run)`, these functions make the
same choices as run number `run` of `rotlinks.solve(..., seed=seed)`. The two whose names begin
with `block_` take a `BlockProblem`, and a list of rectangles; `row_cost` takes a `RowProblem`, and
each row's list of facilities.
"""

from .blocks import block_cost, block_violations
from .goal import Instance, cost, delta, moved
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
