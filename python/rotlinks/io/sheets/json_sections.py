"""Presents a JSON document as a workbook, so that the readers of tables serve for JSON too.

Each list or object in it is a sheet that is named by its keys: {"plant": {"flows": [...]}} has the
sheet "plant.flows".
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeAlias

from ...basics.errors import InputError
from ...basics.units import unit_named
from ...basics.words import meanings, whole_meanings
from .table import Table
from .values import Failure

Rows: TypeAlias = list[list[Any]]
#: A sheet's name, its rows, and the unit of length that it or a section around it states.
_Section: TypeAlias = tuple[str, Rows, str]

#: The sheet's name if the whole document is one table.
WHOLE = "the document"
_DEEPEST, _MAX_SECTIONS = 4, 100
#: Matches what stands between the two names in a key like "Saw-Mill" or "Saw -> Mill".
_BETWEEN = (r"\s*(?:<?-*>|[→↔|,;])\s*", r"\s*[-–]\s*", "_to_|__", "_")
#: An object of lists is a table of columns if a key has one of these meanings.
_COLUMN_WORDS = {"from", "to", "x", "name", "area", "size"}
_SIZES = {"area", "size", "width", "length"}


class JsonSections:
    """A document's sheets, with the same attributes as a `Workbook`."""

    def __init__(self, document: Any) -> None:
        #: The document's top-level entries.
        self.entries = document if isinstance(document, dict) else {}
        found = islice(_sections(document, (), "", {}), _MAX_SECTIONS)
        self._sections = {name: (rows, unit) for name, rows, unit in found}
        self.names = self.shown = list(self._sections)
        self.hidden: list[str] = []

    def nodes(self) -> list[str]:
        """The names in a graph's list of "nodes", which may include some without edges."""
        nodes: Any = self.entries.get("nodes")
        ids = [x.get("id") if isinstance(x, dict) else x for x in nodes] if _is_list(nodes) else []
        return [str(_cell(x)) for x in ids] if all(type(x) in (str, int) for x in ids) else []

    def table(self, name: str) -> Table:
        rows, unit = self._sections[name]
        cells = ([*map(_cell, row)] for row in rows)
        table = Table(cells, None if name == WHOLE else name, decimal=".")
        table.unit = unit
        return table


def _sections(
    value: Any, keys: tuple[str, ...], unit: str, siblings: dict[str, Any]
) -> Iterator[_Section]:
    name, key = ".".join(keys) or WHOLE, keys[-1] if keys else ""
    if _is_list(value):
        yield name, _rows_of_list(value, key, siblings), unit
    if not isinstance(value, dict) or not value or len(keys) > _DEEPEST:
        return
    units = (str(x) for k, x in value.items() if "unit" in meanings(k.removesuffix("s")))
    unit = next(filter(None, map(unit_named, units)), unit)
    if all(isinstance(entry, dict) for entry in value.values()):
        records = [_flat(entry) for entry in value.values()]
        # Objects that share no key, such as "hall" and "areas", are sections and not records.
        labels = [k for own in value.values() for k, x in own.items() if not isinstance(x, dict)]
        is_shared = len(set(labels)) < len(labels) or value.keys() & labels
        are_sizes = keys and all(any(meanings(x) & _SIZES for x in own) for own in records)
        if (is_shared and all(map(_is_record, value.values()))) or (are_sizes and records[1:]):
            yield name, _with_keys(list(value), _rows_of_records(records)), unit
            return
    lists = {k: x for k, x in value.items() if _is_row(x)}
    is_even = len(lists) > 1 and len(set(map(len, lists.values()))) == 1
    if is_even and any(whole_meanings(k.removesuffix("s")) & _COLUMN_WORDS for k in lists):
        rows = [[k.removesuffix("s") for k in lists], *map(list, zip(*lists.values(), strict=True))]
        yield name if lists == value else ", ".join(lists), rows, unit
        value = {k: x for k, x in value.items() if k not in lists}
    elif lists == value:
        yield name, [[k, *_spread(row, key)] for k, row in lists.items()], unit
        return
    if plain := {k: x for k, x in value.items() if _is_plain(x) or _is_pair(x)}:
        rows = [[key.removesuffix("s")], *([x] for x in plain.values())]
        yield name, _with_keys(list(plain), rows, "Name"), unit
    for inner in (k for k in value if k not in plain):
        yield from _sections(value[inner], (*keys, inner), unit, value)


def _rows_of_list(entries: list[Any], key: str, siblings: dict[str, Any]) -> Rows:
    if all(isinstance(entry, dict) for entry in entries):
        return _rows_of_records([_flat(entry) for entry in entries])
    if _is_row(entries):
        return [[key.removesuffix("s")], *([entry] for entry in entries)]
    if not all(isinstance(entry, list) for entry in entries):
        raise InputError(f"the entries of {key or 'the list'} must be all objects, or all lists")
    is_square = all(len(row) == len(entries) and str not in map(type, row) for row in entries)
    kinds = [[*map(type, row)] for row in entries]
    are_edges = all(len(x) in (3, 4) and x[0] is x[1] and x[2] in (int, float) for x in kinds)
    # Three edges like [1, 2, 40] form a square too, so that needs a zero diagonal.
    if is_square and (len(entries) != 3 or not any(row[k] for k, row in enumerate(entries))):
        for other in (x for x in siblings.values() if _is_list(x) and len(x) == len(entries)):
            names = [x.get("name", x.get("id")) if isinstance(x, dict) else x for x in other]
            if all(isinstance(name, str) for name in names) and len(set(names)) == len(names):
                return [["From/To", *names], *([x, *entries[k]] for k, x in enumerate(names))]
    elif are_edges and not meanings(key) & {"size", "area", "obstacle"}:
        return [["From", "To", "Flow", "Unit cost"][: len(entries[0])], *entries]
    return [_spread(row, key) for row in entries]


def _rows_of_records(records: list[dict[str, Any]]) -> Rows:
    """A header with every key that occurs, and then a row for each record."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([*map(record.get, keys)] for record in records)]


def _with_keys(keys: list[str], rows: Rows, heading: str = "") -> Rows:
    """Puts each entry's key before its row. Keys like "Saw-Mill" become a From and a To."""
    for between in _BETWEEN:
        pairs = [re.split(between, key.strip("()")) for key in keys]
        if all(len(pair) == 2 for pair in pairs):
            # "CNC-1" and "CNC-2" are names, so some piece must be both a first and a second.
            is_chained = {a for a, _ in pairs} & {b for _, b in pairs}
            if is_chained or between == _BETWEEN[0]:
                return [[*a, *b] for a, b in zip([["From", "To"], *pairs], rows, strict=True)]
    return [[a, *b] for a, b in zip([heading, *keys], rows, strict=True)]


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """Gives the entries of an inner object their own keys: {"size": {"w": 4}} has "size w"."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key} {inner}": x for inner, x in value.items()}
        elif _is_pair(value) and not _names_sizes(key) and "route" not in meanings(key):
            flat |= {f"{key} x": value[0], f"{key} y": value[1]}
        else:
            is_route = isinstance(value, list) and not _names_sizes(key)
            flat[key] = _route(value) if is_route else value
    return flat


def _route(steps: list[Any]) -> str:
    """Joins a list of steps. Of a step that is an object, the entry naming a facility is taken."""
    names = []
    for step in steps:
        if isinstance(step, dict):
            found = [x for k, x in step.items() if meanings(k) & {"place", "location"}]
            found = found or [x for x in step.values() if isinstance(x, str)]
            step = found[0] if len(found) == 1 else None
        if step is None or not _is_plain(step):
            return Failure("#nested JSON")
        names.append(str(step))
    return " > ".join(names)


def _spread(row: list[Any], key: str) -> list[Any]:
    """A list's entries as cells. Two numbers stay in one cell if they may be a size."""
    return [row] if _is_pair(row) and (not key or _names_sizes(key)) else row


def _cell(value: Any) -> str | float:
    if _is_row(value) and all(type(x) in (int, float) for x in value):
        return " x ".join(map(str, value))
    if isinstance(value, Failure) or (isinstance(value, float) and value == value):
        return value
    if not _is_plain(value):
        return Failure("#nested JSON")
    return "" if value is None else str(value).encode(errors="replace").decode()


def _names_sizes(key: str) -> bool:
    return bool(meanings(key.removesuffix("s")) & {"size", "area"})


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value)


def _is_row(value: Any) -> bool:
    return _is_list(value) and all(map(_is_plain, value))


def _is_pair(value: Any) -> bool:
    return _is_list(value) and len(value) == 2 and all(type(x) in (int, float) for x in value)


def _is_record(value: dict[str, Any]) -> bool:
    """Whether the object holds no table of its own."""
    inner = (x.values() if isinstance(x, dict) else x for x in value.values() if not _is_plain(x))
    return all(_is_plain(x) for entries in inner for x in entries)
