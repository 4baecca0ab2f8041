"""Presents a JSON document of sizes as sheets, such as {"Saw": [4, 2], "Store": 30}.

It extends `JsonSections` with the forms that only sizes take.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...basics.words import meanings
from ..sheets.json_sections import WHOLE, JsonSections, rows_of_records
from .fields import SIDES
from .roles import is_about_sizes

_DEEPEST = 3
#: A placeholder for the heading of a bare number, which the `Schema` supplies.
_LONE = "\0"


class SizeSections(JsonSections):
    missing = 'expected sizes like {"Saw": {"width": 4, "depth": 2}, "Store": {"area": 30}}'

    def __init__(self, document: Any, lone_measure: str) -> None:
        self._lone_measure = lone_measure
        super().__init__(document)

    def _found(self, document: Any) -> Iterator[tuple[str, Any]]:
        return _tables(document, ())

    def _rows(self, section: Any) -> list[list[Any]]:
        return [[self._lone_measure if x == _LONE else x for x in section[0]], *section[1:]]


def _tables(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, list[list[Any]]]]:
    name = ".".join(keys) or WHOLE
    if isinstance(value, dict) and any(_is_section(*entry) for entry in value.items()):
        if columns := _columns(value):
            header = [key.removesuffix("s") for key in columns]
            yield name, [header, *map(list, zip(*columns.values(), strict=True))]
        for key in (key for key in value if key not in columns and len(keys) < _DEEPEST):
            yield from _tables(value[key], (*keys, key))
    elif isinstance(value, dict) and value:
        yield name, rows_of_records([{"Name": key} | _record(x, name) for key, x in value.items()])
    elif isinstance(value, list) and value:
        is_headed = isinstance(value[0], list) and all(isinstance(x, str) for x in value[0])
        is_table = is_headed and all(isinstance(row, list) for row in value)
        yield name, value if is_table else rows_of_records([_record(x, name) for x in value])


def _is_section(key: str, value: Any) -> bool:
    """Whether an entry holds anything other than one facility's size, such as a list of sizes."""
    if isinstance(value, list):
        return len(value) != 2 or not all(map(_is_number, value)) or _is_measure(key)
    return isinstance(value, dict) and (
        any(isinstance(x, dict) and not _is_measure(k) for k, x in value.items())
        or not any(map(_is_measure, value))
    )


def _is_measure(key: str) -> bool:
    """Whether a key names a measure, as "widths" does, and not a facility like "Paint area"."""
    found = meanings(key.removesuffix("s"))
    is_short = len(key.split()) < 3 and " area" not in key.lower()
    return is_about_sizes(found) and is_short and not found & {"from", "to"}


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _columns(value: dict[str, Any]) -> dict[str, list[Any]]:
    """The parallel lists in an object like {"names": [...], "widths": [...]}, if there are any."""
    lists = {
        k: x
        for k, x in value.items()
        if isinstance(x, list) and x and all(type(y) in (str, int, float) for y in x)
    }
    is_table = len(lists) > 1 and len(set(map(len, lists.values()))) == 1
    return lists if is_table else {}


def _record(entry: Any, section: str) -> dict[str, Any]:
    """One facility's entry as a row by heading.

    Bare numbers get headings only at the top level, or in a section named like "sizes".
    """
    if isinstance(entry, dict):
        pairs = {
            k: "{} x {}".format(*x)
            for k, x in entry.items()
            if isinstance(x, list) and len(x) == 2 and _is_measure(k)
        }
        inner = (x for k, x in entry.items() if isinstance(x, dict) and _is_measure(k))
        flat = {k: x for k, x in entry.items() if not isinstance(x, dict)}
        return flat | pairs | {k: x for part in inner for k, x in part.items()}
    values = entry if isinstance(entry, list) else [entry]
    names, numbers = [x for x in values if not _is_number(x)], [x for x in values if _is_number(x)]
    is_stated = section == WHOLE or _is_measure(section.rpartition(".")[2])
    heads = {1: [_LONE], 2: ["Width", "Depth"]}.get(len(numbers), []) if is_stated else []
    if len(numbers) == 1 and meanings(section.removesuffix("s")) & SIDES:
        heads = [section]
    heads = heads or [f"#{k + 1}" for k in range(len(numbers))]
    labels = ["Name", *(f"Name {k + 2}" for k in range(len(names)))]
    return dict(zip(labels, names, strict=False)) | dict(zip(heads, numbers, strict=True))
