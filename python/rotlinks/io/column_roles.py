"""The roles that the user gave to columns, as in `--column from=B` or `columns={"from": "B"}`.

The readers follow these roles, and infer only those that the user left out.
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Mapping
from typing import Any

from ..basics.errors import InputError, suggestion
from ..basics.names import column_letters, loose_key
from .sheets.table import column_number

#: The roles that may be given to more than one column.
_SEVERAL = ("flow", "steps", "skip", "keep")
#: The roles in a table of flows.
_ROLES = (
    *("from", "to", "route", "steps", "facility", "part", "sequence"),
    *("flow", "unit_cost", "batch", "skip", "keep"),
)
#: The roles in a table of sizes.
SIZE_ROLES = ("name", "area", "length", "width", "depth")
_OTHER_NAMES = {"volume": "flow", "rating": "flow", "batch_size": "batch", "cost": "unit_cost"}
_MAY_BE_NONE = ("flow", "unit_cost", "batch", "sequence")


class ColumnRoles:
    """Each role's columns as the user named them: by heading, by letter or by zero-based index."""

    def __init__(
        self, columns: Mapping[str, Any] | None = None, roles: Collection[str] = _ROLES
    ) -> None:
        if not isinstance(columns, Mapping | None):
            raise InputError(f"columns must be a dict such as {{'from': 'A'}}, not {columns!r}")
        self._named: dict[str, list[str | int]] = {}
        for given, value in (columns or {}).items():
            role = re.sub("[- ]", "_", str(given).lower())
            role = _OTHER_NAMES.get(role, role)
            if role not in roles:
                raise InputError(f"a column cannot be '{given}'; {suggestion(given, roles)}")
            single = [] if value is None else [value]
            names = list(value) if isinstance(value, list | tuple) else single
            if not all(type(x) is str or (type(x) is int and x >= 0) for x in names):
                raise InputError(
                    f"name the column for '{given}' by header or letter, not {value!r}"
                )
            if role in _MAY_BE_NONE and [str(x).lower() for x in names] == ["none"]:
                names = []
            if (len(names) > 1 and role not in _SEVERAL) or not (names or role in _MAY_BE_NONE):
                raise InputError(f"give one column for '{given}'")
            self._named.setdefault(role, []).extend(names)

    def __contains__(self, role: str) -> bool:
        return role in self._named

    def wants_a_list(self) -> bool:
        """Whether any role is given that a chart cannot have."""
        return bool(self._named.keys() - {"skip", "keep"})

    def names(self, *roles: str) -> set[str]:
        """The `loose_key` of each column name given for these roles, or else for any role."""
        return {
            loose_key(str(x)) for role in roles or self._named for x in self._named.get(role, ())
        }

    def resolve(
        self, headings: dict[int, str], ignoring: Collection[str] = ()
    ) -> dict[str, list[int]]:
        """Finds each role's column indices, passing over the names in `ignoring`.

        "B" means the column headed B if there is one, and otherwise the second column.
        """
        found = {
            role: [
                column
                for name in names
                if loose_key(str(name)) not in ignoring
                for column in _columns(name, role, headings)
            ]
            for role, names in self._named.items()
        }
        used = [column for columns in found.values() for column in columns]
        if twice := [column for column in used if used.count(column) > 1]:
            raise InputError(f"column {column_letters(twice[0])} is given more than one role")
        return found


def _columns(name: str | int, role: str, headings: dict[int, str]) -> list[int]:
    found = [name] if isinstance(name, int) else []
    if isinstance(name, str):
        found = [column for column, text in headings.items() if loose_key(text) == loose_key(name)]
        if len(found) > 1:
            raise InputError(f"several columns are headed '{name}'; give the {role} by its letter")
        letters = re.fullmatch(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?", name.strip().upper())
        if not found and letters and (role in _SEVERAL or not letters[2]):
            first, last = column_number(letters[1]), column_number(letters[2] or letters[1])
            found = [column for column in headings if first <= column <= last]
    if not found or found[0] not in headings:
        choices = [text or column_letters(column) for column, text in headings.items()]
        raise InputError(f"there is no column '{name}' for the {role}; {suggestion(name, choices)}")
    return found


def option(role: str, column: int | None, headings: dict[int, str]) -> str:
    """The command-line option that gives a column this role, such as "--column flow=Trips"."""
    if column is None:
        return f"--column {role}=none"
    keys = [loose_key(text) for text in headings.values()]
    name, heading = column_letters(column), headings[column]
    is_plain = re.fullmatch(r"[^\W\d]\w*", heading) and keys.count(loose_key(heading)) == 1
    if heading and (is_plain or loose_key(name) in keys):
        name = heading
    return option_by_label(role, name)


def option_by_label(role: str, name: str) -> str:
    return f"--column {shlex.quote(f'{role}={name}')}"
