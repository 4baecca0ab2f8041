"""What a table of sizes is read for: rectangles in a hall, or lengths along a row."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .fields import Field
from .lengths import length_roles_by_heading, length_roles_by_numbers
from .roles import Roles, roles_by_heading, roles_by_numbers


class Schema(NamedTuple):
    #: What a number means that has no heading of its own.
    lone_measure: str
    #: Those that the user may give to columns.
    column_roles: tuple[str, ...]
    by_heading: Callable[[list[Field]], Roles]
    by_numbers: Callable[[list[Field]], Roles]
    #: The message if there is nothing.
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
