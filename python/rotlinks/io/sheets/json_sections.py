"""A JSON document as a workbook: each list or table in it is a sheet, named by its keys."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...basics import checks
from ...basics.errors import InputError
from ...basics.words import meanings
from .table import Table

_DEEPEST = 3
_MOST_SECTIONS = 100
#: The name of a document that is one table.
WHOLE = "the document"
_AMOUNTS = {"trips", "quantity", "weight"}


class JsonSections:
    missing = 'expected a list of edges like {"from": "Saw", "to": "Mill", "flow": 5}'

    def __init__(self, document: Any) -> None:
        self._document = document
        self._sections = dict(self._found(document))
        self.names = self.shown = list(self._sections)[:_MOST_SECTIONS]
        self.hidden: list[str] = []
        if not self.names:
            raise InputError(self.missing)

    def _found(self, document: Any) -> Iterator[tuple[str, Any]]:
        return _sections(document, ())

    def title(self) -> str:
        stated = self._document.get("title") if isinstance(self._document, dict) else None
        return stated[:120] if isinstance(stated, str) else ""

    def nodes(self) -> list[str]:
        """A graph's own list of its nodes, which may have some without edges."""
        nodes = self._document.get("nodes") if isinstance(self._document, dict) else None
        if not isinstance(nodes, list) or any(isinstance(x, dict) and "id" not in x for x in nodes):
            return []
        return [_name(node["id"] if isinstance(node, dict) else node, "nodes") for node in nodes]

    def table(self, name: str) -> Table:
        table = Table(([*map(_cell, row)] for row in self._rows(self._sections[name])), name)
        table.decimal = "."
        return table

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
            keys = list(dict.fromkeys(key for entry in section for key in entry))
            return [keys, *([*map(entry.get, keys)] for entry in section)]
        for number, entry in enumerate(section, 1):
            if not isinstance(entry, list):
                raise InputError(f"edge {number} must be an object, or a list of from, to and flow")
        return list(section)

    def _labelled(self, square: list[list[Any]]) -> list[list[Any]]:
        """With the names that the document lists beside it, if it does."""
        others = self._document.values() if isinstance(self._document, dict) else ()
        lists = (x for x in others if isinstance(x, list) and len(x) == len(square))
        names = next((x for x in lists if all(isinstance(name, str) for name in x)), None)
        if names is None:
            return square
        return [["From/To", *names], *([x, *row] for x, row in zip(names, square, strict=True))]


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
    """A row of plain values. A record, but not a row, may hold a list of them, such as a route."""
    if isinstance(entry, dict):
        return all(not isinstance(x, dict | list) or _is_row(x) for x in entry.values())
    return _is_row(entry)


def _is_row(entry: Any) -> bool:
    return isinstance(entry, list) and not any(isinstance(x, list | dict) for x in entry)


def _is_square(rows: list[Any]) -> bool:
    """Up to four edges of numbers are a square too, but not one with an empty diagonal."""
    if not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    if any(isinstance(value, str) for row in rows for value in row):
        return False
    return len(rows) > 4 or not any(row[k] for k, row in enumerate(rows))


def _is_header(entry: Any) -> bool:
    return isinstance(entry, list) and len(entry) > 2 and all(isinstance(x, str) for x in entry)


def _roles(edge: dict[str, Any]) -> list[str]:
    def role(found: frozenset[str]) -> str:
        ends = found & {"from", "to"}
        if len(ends) == 1:
            return next(iter(ends))
        is_plain = not found & {"total", "distance", "time", "per", "identifier"}
        return (
            "" if not is_plain else "cost" if "cost" in found else "flow" * bool(found & _AMOUNTS)
        )

    return [role(meanings(key)) for key in edge]


def _is_edge(entry: Any) -> bool:
    """Whether it holds from, to and the flow's factors, and nothing else."""
    if isinstance(entry, dict):
        roles = _roles(entry)
        return len(set(roles)) == len(roles) and {"from", "to"} <= set(roles) and all(roles)
    return _is_row(entry) and 2 <= len(entry) <= 4


def _edge(edge: Any, place: str) -> list[Any]:
    if isinstance(edge, dict):
        values = dict(zip(_roles(edge), edge.values(), strict=True))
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
