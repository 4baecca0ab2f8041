"""Turns closeness ratings (the REL letters A, E, I, O, U and X) into flows."""

import re
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from ..basics import checks
from ..basics.checks import Cost, Indices, Matrix
from ..basics.errors import InputError, listing
from ..basics.frozen import replaced
from ..basics.names import cell_address, loose_key
from ..model.flows import Flows
from .read_log import ReadLog
from .sheets import TEXT, Cell, Table

Scale: TypeAlias = dict[str, Cost]

_USUAL: Scale = {"A": 16, "E": 8, "I": 4, "O": 2, "U": 0, "X": -16}
#: A rating may carry reason codes, as in A1 or E/2,3.
_RATING = re.compile(r"([aeioux])[\s/(-]*[\d,;.\s]*\)?")


def checked_scale(changes: Mapping[str, float] | None) -> Scale:
    """The usual value of each letter, with the user's changes applied."""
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
    """Whether more than this share of the cells are ratings. An x alone may be a diagonal's."""
    if not (table.values.kinds[codes] == TEXT).any():
        return False
    rated = letters(table, codes)
    is_telling = (rated != "") & ~np.isin(codes, table.diagonal_marks)
    return bool((rated != "").sum() > share * codes.size and is_telling.any())


def rated_flows(
    table: Table,
    names: list[str],
    pairs: tuple[Indices, ...],
    cells: tuple[Indices, Indices],
    scale: Scale,
    log: ReadLog,
) -> Flows:
    """Makes undirected flows. A pair may be rated in both directions if the two ratings agree.

    For each rating, `pairs` has its two indices in `names`, and `cells` its row and column.
    """
    rated: dict[tuple[int, int], tuple[str, Cell]] = {}
    entries = zip(*(x.tolist() for x in (*pairs, *cells)), strict=True)
    found = letters(table, table.codes[cells]).tolist()
    for (i, j, row, column), letter in zip(entries, found, strict=True):
        cell = row, column
        if not letter:
            raise table.error(cell, f"is not one of the REL letters {listing(scale)}")
        earlier, first = rated.setdefault((min(i, j), max(i, j)), (letter, cell))
        if earlier != letter:
            raise table.error(cell, f"contradicts {earlier} in {cell_address(*first)}; keep one")
    matrix = np.zeros((len(names), len(names)), np.array(list(scale.values())).dtype)
    for (i, j), (letter, _) in rated.items():
        matrix[i, j] = scale[letter] * (i != j)
        log.ratings.append((names[i], names[j], letter))
    values = ", ".join(f"{letter}={value}" for letter, value in scale.items())
    log.notes.append(f"REL letters; each pair counts once, with {values} (see --rel-scale).")
    return replaced(Flows(matrix, names), undirected=True)
