"""The roles that the user gave to columns, as in `--column from=B` or `columns={"from": "B"}`.

The readers follow these roles, and infer only those that the user left out.
"""

import re
import shlex
from collections.abc import Collection, Mapping
from typing import Any

from ..basics.errors import InputError, suggestion
from ..basics.names import column_letters, loose_key
from .sheets.table import column_number

#: The roles that may be given to more than one column, and those that may be given to none.
_SEVERAL = ("flow", "steps", "skip", "keep")
_MAY_BE_NONE = ("flow", "unit_cost", "batch", "sequence", "count")
_OTHER_NAMES = {"volume": "flow", "rating": "flow", "batch_size": "batch", "cost": "unit_cost"}


def split_role(given: object) -> tuple[str, str]:
    """Splits "Layout.Move cost" into its table and its role. The table may be empty."""
    table, _, role = re.sub("[- ]", "_", str(given).lower()).rpartition(".")
    return table, _OTHER_NAMES.get(role, role)


class ColumnRoles(dict[str, list[str | int]]):
    """Each role's columns as the user named them: by heading, by letter or by zero-based index."""

    def __init__(
        self, columns: Mapping[str, Any] | None, table: str, roles: Collection[str]
    ) -> None:
        """`table` is the kind of table, such as "sizes", and `roles` are the roles that it has."""
        if not isinstance(columns, Mapping | None):
            raise InputError(f"columns must be a dict such as {{'from': 'A'}}, not {columns!r}")
        self.table, self.roles = table, (*roles, "skip")
        for given, value in (columns or {}).items():
            prefix, role = split_role(given)
            if prefix not in ("", table) or role not in self.roles:
                raise InputError(f"a column cannot be '{given}'; {suggestion(given, self.roles)}")
            is_several = isinstance(value, list | tuple)
            names = list(value) if is_several else [] if value is None else [value]
            if not all(type(x) is str or (type(x) is int and x >= 0) for x in names):
                raise InputError(f"give the '{given}' column by header or letter, not {value!r}")
            if role in _MAY_BE_NONE and [str(x).lower() for x in names] == ["none"]:
                names = []
            self[role] = names = self.get(role, []) + names
            if (len(names) > 1 and role not in _SEVERAL) or not (names or role in _MAY_BE_NONE):
                raise InputError(f"give one column for '{given}'")

    def names(self, *roles: str) -> set[str]:
        """The `loose_key` of each column name given for these roles, or else for any role."""
        return {loose_key(str(x)) for role in roles or self for x in self.get(role, ())}

    def resolve(
        self, headings: dict[int, str], ignoring: Collection[str] = ()
    ) -> dict[str, list[int]]:
        """Finds each role's column indices, passing over the names in `ignoring`."""
        found: dict[str, list[int]] = {}
        for role, names in self.items():
            wanted = (name for name in names if loose_key(str(name)) not in ignoring)
            found[role] = [column for name in wanted for column in _columns(name, role, headings)]
        used = [column for columns in found.values() for column in columns]
        if twice := [column for column in used if used.count(column) > 1]:
            raise InputError(f"column {column_letters(twice[0])} is given more than one role")
        return found

    def option(self, role: str, name: str) -> str:
        """The option that gives this role to the column of this name."""
        is_unique = self.table == "flows" or (self.table == "sizes" and role != "skip")
        return "--column " + shlex.quote(f"{'' if is_unique else f'{self.table}.'}{role}={name}")


def column_name(column: int, headings: dict[int, str]) -> str:
    """What the user can call a column: its heading if that is one plain word, or its letter."""
    keys = [loose_key(text) for text in headings.values()]
    letters, heading = column_letters(column), headings[column]
    is_plain = re.fullmatch(r"[^\W\d]\w*", heading) and keys.count(loose_key(heading)) == 1
    return heading if heading and (is_plain or loose_key(letters) in keys) else letters


def _columns(name: str | int, role: str, headings: dict[int, str]) -> list[int]:
    """A name like B means the column headed B if there is one, and otherwise the second."""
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
