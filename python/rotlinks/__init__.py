"""A facility layout solver: for equal locations (quadratic assignment), and for real sizes.

The public names are those in `__all__` here and in `reference`, `datasets` and `experiments`.
Every other module is internal.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from .basics.errors import InputError
from .basics.native import __version__, simd_level
from .kinds.blocks.hall import Hall
from .kinds.blocks.problem import BlockProblem
from .kinds.cells.floor import Floor
from .kinds.cells.problem import Problem
from .kinds.rows.problem import RowProblem
from .model.flows import Flows, flow_dominance
from .model.options import Annealing, Craft, Links, RotLinks
from .model.result import Interrupted, Result
from .model.sizes import Size
from .solving.solve import solve

if _TYPE_CHECKING:
    from . import datasets, experiments, reference
    from .io.floors import read_floor
    from .io.flows import read_flows
    from .io.halls import read_hall
    from .io.layouts.reading import read_layout
    from .io.published.qaplib import (
        QaplibSolution,
        read_qaplib,
        read_qaplib_solution,
        write_qaplib,
        write_qaplib_solution,
    )
    from .io.sizes.reading import read_lengths, read_sizes
    from .problems import read_problem
    from .solving.alternatives import alternatives
    from .solving.pieces import assign, scatter_plot
    from .solving.scipy_call import quadratic_assignment

__all__ = [
    "Annealing",
    "BlockProblem",
    "Craft",
    "Floor",
    "Flows",
    "Hall",
    "InputError",
    "Interrupted",
    "Links",
    "Problem",
    "QaplibSolution",
    "Result",
    "RotLinks",
    "RowProblem",
    "Size",
    "__version__",
    "alternatives",
    "assign",
    "datasets",
    "experiments",
    "flow_dominance",
    "quadratic_assignment",
    "read_floor",
    "read_flows",
    "read_hall",
    "read_layout",
    "read_lengths",
    "read_problem",
    "read_qaplib",
    "read_qaplib_solution",
    "read_sizes",
    "reference",
    "scatter_plot",
    "simd_level",
    "solve",
    "write_qaplib",
    "write_qaplib_solution",
]

# Pickles and tracebacks then name the public place, which stays when a module moves.
for _public in (
    *(Annealing, BlockProblem, Craft, Floor, Flows, Hall, InputError, Interrupted),
    *(Links, Problem, Result, RotLinks, RowProblem, Size),
):
    _public.__module__ = __name__

#: Where the names live that are imported on first use. The rest of them are QAPLIB's.
_LAZY = {
    "alternatives": ".solving.alternatives",
    "assign": ".solving.pieces",
    "scatter_plot": ".solving.pieces",
    "quadratic_assignment": ".solving.scipy_call",
    "read_floor": ".io.floors",
    "read_flows": ".io.flows",
    "read_hall": ".io.halls",
    "read_layout": ".io.layouts.reading",
    "read_lengths": ".io.sizes.reading",
    "read_problem": ".problems",
    "read_sizes": ".io.sizes.reading",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'rotlinks' has no attribute '{name}'")
        if name in ("datasets", "experiments", "reference"):
            return _import_module(f".{name}", __name__)
        return getattr(_import_module(_LAZY.get(name, ".io.published.qaplib"), __name__), name)


def __dir__() -> list[str]:
    return __all__
