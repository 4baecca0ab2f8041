"""Numbers as people write them: 1250.5, 1,250.5, 1.250,5 or 1 250,5."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import starmap

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.names import cell_address
from .table import Cell, Table, Value

DASHES = frozenset(["-", "–", "—", "--", "−"])
_GROUP_MARKS = " '’\u00a0\u202f"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other}{_GROUP_MARKS}]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def _parsed(text: str, mark: str) -> Cost | None:
    text = text.replace("−", "-")
    if len(text) > 100 or not _FORMS[mark].fullmatch(text):
        return None
    plain = re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, ".")
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain)


def is_number(value: Value) -> bool:
    if not isinstance(value, str) or (value.isascii() and value.isdigit()):
        return True
    return any(_parsed(value, mark) is not None for mark in ".,")


def read_numbers(table: Table, cells: Sequence[Cell]) -> list[Cost]:
    """The numbers in these cells, all read with the same decimal mark."""
    values = list(starmap(table.value, cells))
    # Each different text is parsed once, and remembered with the first cell that has it.
    texts = {v: c for v, c in zip(values[::-1], cells[::-1], strict=True) if isinstance(v, str)}
    texts = dict(sorted(texts.items(), key=lambda entry: entry[1]))
    readings = {mark: {text: _parsed(text, mark) for text in texts} for mark in ".,"}
    for text, cell in texts.items():
        if readings["."][text] is None and readings[","][text] is None:
            raise table.error(cell, "is not a number; write it in digits")
    mark = table.decimal or _decimal_mark(table, texts, readings)
    numbers = []
    for value, cell in zip(values, cells, strict=True):
        number = readings[mark][value] if isinstance(value, str) else value
        if number is None:
            raise table.error(cell, f"is not a number with '{mark}' as the decimal mark")
        if not math.isfinite(number) or (isinstance(number, int) and abs(number) >= 2**63):
            raise table.error(cell, "is too large; scale the numbers down")
        numbers.append(number)
    return numbers


def _decimal_mark(
    table: Table, texts: dict[str, Cell], readings: dict[str, dict[str, Cost | None]]
) -> str:
    dot, comma = readings["."], readings[","]
    needs_dot = next((text for text in texts if comma[text] is None), None)
    needs_comma = next((text for text in texts if dot[text] is None), None)
    if needs_dot and needs_comma:
        raise InputError(
            f"cell {cell_address(*texts[needs_dot])} ('{needs_dot}') has a decimal point but cell "
            f"{cell_address(*texts[needs_comma])} ('{needs_comma}') a decimal comma; use one"
        )
    if needs_comma:
        table.notes.append("The decimal mark is a comma.")
        return ","
    doubtful = [text for text in texts if dot[text] != comma[text]]
    if doubtful and not needs_dot:
        text = next((text for text in doubtful if "," in text), doubtful[0])
        # Where commas part the cells, the decimal mark is a point by custom.
        if table.separator == ";" or (table.separator != "," and "," in text):
            raise table.error(
                texts[text],
                f"could be {dot[text]} or {comma[text]}; name the decimal mark with --decimal",
            )
        table.notes.append(f"Read '{text}' as {dot[text]}; if that is wrong, give --decimal ','.")
    return "."
