"""The differences between reading sizes for a hall and reading lengths for rows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .fields import Field
from .lengths import length_roles_by_heading, length_roles_by_numbers
from .roles import SizeRoles, roles_by_heading, roles_by_numbers


class Schema(NamedTuple):
    #: The heading for a bare number in JSON, as in {"Saw": 8}.
    lone_measure: str
    #: The roles that the user may give to columns.
    column_roles: tuple[str, ...]
    by_heading: Callable[[list[Field]], SizeRoles]
    by_numbers: Callable[[list[Field]], SizeRoles]
    #: The error message for a file without such a table.
    missing: str


SIZES = Schema(
    "Area",
    ("name", "area", "width", "depth"),
    roles_by_heading,
    roles_by_numbers,
    "found no sizes: expected a list headed Name, Area or Name, Width, Depth; "
    "under other headers, give --column area=B",
)
LENGTHS = Schema(
    "Length",
    ("name", "length", "width", "depth"),
    length_roles_by_heading,
    length_roles_by_numbers,
    "found no lengths (an area gives none): expected a list headed Name, Length; "
    "under other headers, give --column length=B",
)
