"""Closeness ratings (REL): the letters A, E, I, O, U and X."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from ..basics import checks
from ..basics.checks import Cost, Indices, Matrix
from ..basics.errors import InputError, listing
from ..basics.frozen import replaced
from ..basics.names import cell_address, loose_key
from ..model.flows import Flows
from .read_log import ReadLog
from .sheets.table import Cell, Table
from .sheets.values import TEXT

Scale: TypeAlias = dict[str, Cost]

_USUAL: Scale = {"A": 16, "E": 8, "I": 4, "O": 2, "U": 0, "X": -16}
#: A rating may carry reason codes, as in A1 or E/2,3.
_RATING = re.compile(r"([aeioux])[\s/(-]*[\d,;.\s]*\)?")


def checked_scale(changes: Mapping[str, float] | None) -> Scale:
    if not isinstance(changes, Mapping | None):
        raise InputError(f"rel_scale must be a dict such as {{'A': 81}}, not {changes!r}")
    scale = dict(_USUAL)
    for letter, value in (changes or {}).items():
        if str(letter).upper() not in scale:
            raise InputError(f"the REL scale has no letter '{letter}'; it has {listing(scale)}")
        number = checks.real_number(value, f"the value of {letter}", -1e15, 1e15)
        scale[letter.upper()] = int(number) if number.is_integer() else number
    return scale


def letters(table: Table, codes: Matrix) -> Matrix:
    """Each cell's rating, or an empty string."""
    found = np.full(len(table.values.kinds), "")
    for code in np.unique(codes[table.values.kinds[codes] == TEXT])[:1000].tolist():
        if match := _RATING.fullmatch(loose_key(table.values.text(code))):
            found[code] = match[1].upper()
    return found[codes]


def are_ratings(table: Table, codes: Matrix, share: float = 0.5) -> bool:
    """Whether more than this share of these cells are ratings. An x alone is only a mark."""
    if not (table.values.kinds[codes] == TEXT).any():
        return False
    rated = letters(table, codes)
    return bool((rated != "").sum() > share * codes.size) and bool(set(rated.ravel()) - {"", "X"})


def are_coded_ratings(table: Table, codes: Matrix) -> bool:
    """In a chart, X2 is a rating with its reason. Elsewhere it may be a machine."""
    if not codes.size or not (table.values.kinds[codes] == TEXT).all():
        return False
    has_reason = any(len(table.values.text(code)) > 1 for code in np.unique(codes)[:10].tolist())
    return has_reason and bool((letters(table, codes) != "").all())


def rated_flows(
    table: Table,
    names: list[str],
    pairs: tuple[Indices, Indices],
    codes: Matrix,
    locate: Callable[[int], Cell],
    scale: Scale,
    log: ReadLog,
) -> Flows:
    """Each pair counts once, on whichever side it is rated."""
    rated: dict[tuple[int, int], tuple[str, int]] = {}
    entries = zip(*(x.tolist() for x in (*pairs, letters(table, codes))), strict=True)
    for position, (i, j, letter) in enumerate(entries):
        if not letter:
            raise table.error(locate(position), f"is not one of the REL letters {listing(scale)}")
        earlier, first = rated.setdefault((min(i, j), max(i, j)), (letter, position))
        if earlier != letter:
            place = cell_address(*map(int, locate(first)))
            raise table.error(locate(position), f"contradicts {earlier} in {place}; keep one")
    matrix = np.zeros((len(names), len(names)), np.array(list(scale.values())).dtype)
    for (i, j), (letter, _) in rated.items():
        matrix[i, j] = scale[letter] * (i != j)
    values = ", ".join(f"{letter}={value}" for letter, value in scale.items())
    log.notes.append(f"A REL chart; each pair counts once, with {values} (see --rel-scale).")
    return replaced(Flows(matrix, names), undirected=True)
