"""Presents a JSON document as a workbook, so that the readers of tables serve for JSON too.

Each list or table in it is a sheet that is named by its keys: {"plant": {"flows": [...]}} has the
sheet "plant.flows".
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...basics import checks
from ...basics.errors import InputError
from ...basics.words import meanings
from .table import Table

_DEEPEST = 3
_MAX_SECTIONS = 100
#: The sheet's name if the whole document is one table.
WHOLE = "the document"
_AMOUNTS = {"trips", "quantity", "weight"}


class JsonSections:
    """A document's sheets, with the same attributes as a `Workbook`."""

    missing = 'expected a list of edges like {"from": "Saw", "to": "Mill", "flow": 5}'

    def __init__(self, document: Any) -> None:
        #: The document's top-level entries.
        self.entries = json_entries(document)
        self._sections = dict(self._found(document))
        self.names = self.shown = list(self._sections)[:_MAX_SECTIONS]
        self.hidden: list[str] = []
        if not self.names:
            raise InputError(self.missing)

    def _found(self, document: Any) -> Iterator[tuple[str, Any]]:
        return _sections(document, ())

    def title(self) -> str:
        stated = self.entries.get("title")
        return stated[:120] if isinstance(stated, str) else ""

    def nodes(self) -> list[str]:
        """The names in a graph's list of "nodes", which may include some without edges."""
        nodes = self.entries.get("nodes")
        if not isinstance(nodes, list) or any(isinstance(x, dict) and "id" not in x for x in nodes):
            return []
        return [_name(node["id"] if isinstance(node, dict) else node, "nodes") for node in nodes]

    def table(self, name: str) -> Table:
        rows = ([*map(_cell, row)] for row in self._rows(self._sections[name]))
        return Table(rows, name, decimal=".")

    def _rows(self, section: Any) -> list[list[Any]]:
        if isinstance(section, dict):
            if all(isinstance(x, dict) for x in section.values()):
                keys = list(dict.fromkeys(key for entry in section.values() for key in entry))
                return [["", *keys], *([k, *map(x.get, keys)] for k, x in section.items())]
            is_even = len({len(column) for column in section.values()}) == 1
            if is_even and any(meanings(key) & {"from", "to", "x"} for key in section):
                return [list(section), *map(list, zip(*section.values(), strict=True))]
            return [[key, *row] for key, row in section.items()]
        if _is_square(section):
            return self._labelled(section)
        if all(_is_edge(entry) for entry in section) and not _is_header(section[0]):
            edges = [_edge(edge, f"edge {number}") for number, edge in enumerate(section, 1)]
            if all(len(edge) == 3 for edge in edges):
                return [["From", "To", "Flow"], *edges]
            return [["From", "To", "Flow", "Unit cost"], *([*edge, 1][:4] for edge in edges)]
        if all(isinstance(entry, dict) for entry in section):
            return rows_of_records(section)
        for number, entry in enumerate(section, 1):
            if not isinstance(entry, list):
                raise InputError(f"edge {number} must be an object, or a list of from, to and flow")
        return list(section)

    def _labelled(self, square: list[list[Any]]) -> list[list[Any]]:
        """Labels a matrix with a list of as many names, if the document has one."""
        lists = (x for x in self.entries.values() if isinstance(x, list) and len(x) == len(square))
        names = next((x for x in lists if all(isinstance(name, str) for name in x)), None)
        if names is None:
            return square
        return [["From/To", *names], *([x, *row] for x, row in zip(names, square, strict=True))]


def json_entries(document: Any) -> dict[str, Any]:
    return document if isinstance(document, dict) else {}


def rows_of_records(records: list[dict[str, Any]]) -> list[list[Any]]:
    """A header with every key that occurs, and then a row for each record."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([*map(record.get, keys)] for record in records)]


def _sections(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    entries = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(entries, list) or not any(isinstance(x, list | dict) for x in entries):
        return
    name = ".".join(keys) or WHOLE
    is_flat = all(map(_is_record, entries)) and len(set(map(type, entries))) == 1
    if isinstance(value, list) or is_flat:
        yield name, value
    elif len(keys) < _DEEPEST:
        for key, inner in value.items():
            yield from _sections(inner, (*keys, key))


def _is_record(entry: Any) -> bool:
    """Whether it is a list of plain values, or an object of plain values and lists of them."""
    if isinstance(entry, dict):
        return all(not isinstance(x, dict | list) or _is_row(x) for x in entry.values())
    return _is_row(entry)


def _is_row(entry: Any) -> bool:
    return isinstance(entry, list) and not any(isinstance(x, list | dict) for x in entry)


def _is_square(rows: list[Any]) -> bool:
    """Whether it is a square matrix of numbers.

    Up to four edges like [1, 2, 40] may form a square too, so a small one needs a zero diagonal.
    """
    if not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    if any(isinstance(value, str) for row in rows for value in row):
        return False
    return len(rows) > 4 or not any(row[k] for k, row in enumerate(rows))


def _is_header(entry: Any) -> bool:
    return isinstance(entry, list) and len(entry) > 2 and all(isinstance(x, str) for x in entry)


def _role(key: str) -> str:
    """Returns "from", "to", "flow" or "cost" for a key of an edge, and "" for any other."""
    found = meanings(key)
    if len(ends := found & {"from", "to"}) == 1:
        return next(iter(ends))
    if found & {"total", "distance", "time", "per", "identifier"}:
        return ""
    return "cost" if "cost" in found else "flow" if found & _AMOUNTS else ""


def _is_edge(entry: Any) -> bool:
    """Whether it has a from, a to, perhaps a flow and a cost, and nothing else."""
    if isinstance(entry, dict):
        roles = list(map(_role, entry))
        return len(set(roles)) == len(roles) and {"from", "to"} <= set(roles) and all(roles)
    return _is_row(entry) and 2 <= len(entry) <= 4


def _edge(edge: Any, place: str) -> list[Any]:
    if isinstance(edge, dict):
        values = {_role(key): value for key, value in edge.items()}
        edge = [values[role] for role in ("from", "to", "flow", "cost") if role in values]
    for factor in edge[2:]:
        checks.real_number(factor, f"the flow of {place}")
    return [*(_name(end, place) for end in edge[:2]), *(edge[2:] or [1])]


def _name(value: Any, place: str) -> str:
    if type(value) not in (str, int) or not str(value).strip():
        raise InputError(f"{place}: {value!r} is not a facility's name")
    return str(value).encode(errors="replace").decode()


def _cell(value: Any) -> str | float:
    if isinstance(value, list):
        value = " > ".join(map(str, value))
    if isinstance(value, float) and value == value:
        return value
    return "" if value is None else str(value).encode(errors="replace").decode()
