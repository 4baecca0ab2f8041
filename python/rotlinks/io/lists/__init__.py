"""Reads tables that have a record in each row.

A `Listing` splits a block into its header and its `Column`s. A `Match` gives those the `Role`s of a
`Schema`, and `Records` reads the cells. `edges`, `routings` and `operations` read flows.
"""

from .column import FIGURES, SIDES, Column, unit_in
from .listing import Listing
from .records import Records
from .schema import NAME, Match, Role, Schema, X, Y, Z, measures, names, numbers

__all__ = ["FIGURES", "NAME", "SIDES", "Column", "Listing", "Match", "Records", "Role", "Schema"]
__all__ += ["X", "Y", "Z", "measures", "names", "numbers", "unit_in"]
