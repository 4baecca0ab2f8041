"""The algorithms of Grobelny and Michalski (2019) in plain Python, to check other code against.

Nothing here calls the Rust core, and nothing is tuned. Matrices are lists of lists, and a layout
is a list of each facility's location index. Given `Stream(seed, run)`, these functions make the
same choices as run number `run` of `rotlinks.solve(..., seed=seed)`.
"""

from ._goal import Instance, cost, delta, moved
from ._random import Stream, random_layout
from ._scatter import assign_nearest, assign_optimal, links, rotlinks
from ._search import anneal, craft

__all__ = [
    "Instance",
    "Stream",
    "anneal",
    "assign_nearest",
    "assign_optimal",
    "cost",
    "craft",
    "delta",
    "links",
    "moved",
    "random_layout",
    "rotlinks",
]
