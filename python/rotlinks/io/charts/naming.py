"""Matches a chart's rows with its columns, and settles the name of each facility."""

from __future__ import annotations

import numpy as np

from ...basics.checks import Indices, Mask
from ...basics.errors import InputError, listing
from ...basics.names import cell_address, column_letters, loose_key
from ..name_table import NameTable
from ..sheets.numbers import unusable
from ..sheets.table import Cell
from ..sheets.values import DATE, ERROR, NUMBER, TEXT
from .corner import is_count, is_short_for
from .extent import Extent

_MAX_COMPARED = 20


def name_lines(
    extent: Extent, rows: list[int], columns: list[int]
) -> tuple[list[str], Indices, Indices]:
    """Returns the names, and the index among them of each row and of each column."""
    table, log = extent.table, extent.log
    beside, above = list(map(extent.beside, rows)), list(map(extent.above, columns))
    for axis in (beside, above):
        seen: dict[str, Cell] = {}
        for cell in axis:
            if table.kind(*cell) in (DATE, ERROR):
                raise unusable(table, cell, "a name")
            if (first := seen.setdefault(table.key(*cell), cell)) != cell:
                raise table.error(cell, f"repeats the label in {cell_address(*first)}")
    row_of = {table.key(*cell): k for k, cell in enumerate(beside)}
    keys = (extent.corner.partners.get(table.key(*cell), "") for cell in above)
    partners = {k: row_of[key] for k, key in enumerate(keys) if key in row_of}
    texts = [table.text(*cell) for cell in beside], [table.text(*cell) for cell in above]
    if len(partners) < len(columns):
        is_square = len(rows) == len(columns)
        loops = table.approx(table.codes[rows, columns]) != 0 if is_square else None
        _pair_by_place(partners, texts, loops, extent, above)
    names = _full_names(extent, rows) or list(texts[0])
    is_spelt_alike = {
        k for k, r in partners.items() if loose_key(texts[1][k]) == loose_key(names[r])
    }
    for k, row in partners.items():
        if k not in is_spelt_alike and len(texts[1][k]) > len(names[row]):
            names[row] = texts[1][k]
    name_table = NameTable(log)
    if [name_table.add(name) for name in names] != list(range(len(rows))):
        raise InputError(f"two rows of {extent.area} stand for the same name; make them differ")
    column_names = [
        partners[k] if k in partners and k not in is_spelt_alike else name_table.add(text)
        for k, text in enumerate(texts[1])
    ]
    return name_table.names, np.arange(len(rows)), np.array(column_names)


def _pair_by_place(
    partners: dict[int, int],
    texts: tuple[list[str], list[str]],
    loops: Mask | None,
    extent: Extent,
    above: list[Cell],
) -> None:
    """Adds to `partners` the rows and columns of a square chart that match by their position.

    The third row "Receiving" and the third column "Rcv" are one facility. `loops` marks the
    diagonal cells that have a number, and is `None` if the chart is not square.
    """
    (row_texts, column_texts), log = texts, extent.log
    odd = [k for k in range(len(column_texts)) if k not in partners]
    strays = set(range(len(row_texts))) - set(partners.values())
    facing = [] if loops is None or loops[odd].any() else [k for k in odd if k in strays]
    is_counted = any(is_count(list(map(loose_key, axis))) for axis in texts)
    if facing and not partners and is_counted:
        partners.update(zip(facing, facing, strict=True))
        log.notes.append("The rows and the columns are taken to be in the same order.")
        return
    alike = [
        k for k in facing if len(row_texts) > 2 and is_short_for(column_texts[k], row_texts[k])
    ]
    partners.update(zip(alike, alike, strict=True))
    if alike:
        pairs = listing((f"'{column_texts[k]}' for '{row_texts[k]}'" for k in alike), 4)
        log.warn(f"Took {pairs}, as they stand in the same place.")
    unlike = [k for k in facing if k not in partners]
    if len(unlike) > 1 and 2 * len(unlike) > len(column_texts):
        complaint = "matches no row's label, nor do most others; use the same names on both sides"
        raise extent.table.error(above[unlike[0]], complaint)
    for column in [column_texts[k] for k in odd if k not in partners][:_MAX_COMPARED]:
        for row in [row_texts[k] for k in sorted(strays - set(alike))][:_MAX_COMPARED]:
            if is_short_for(column, row):
                log.warn(f"'{row}' has only a row and '{column}' only a column; are they one?")


def _full_names(extent: Extent, rows: list[int]) -> list[str] | None:
    """If the rows are labelled by number, the names in the column next to those numbers, if any."""
    table, left, log = extent.table, extent.corner.left, extent.log
    if (table.kinds[rows, left] != NUMBER).any():
        return None
    for column in (c for c in (left + 1, left - 1) if c in log.skipped_columns):
        keys = table.values.key_ids(table.codes[rows, column])
        if (table.kinds[rows, column] == TEXT).all() and len(set(keys.tolist())) == len(rows):
            del log.skipped_columns[column]
            log.roles.append((f"column {column_letters(column)}", "names"))
            return [table.text(row, column) for row in rows]
    return None
