"""Reads the floor drawn in a saved workbook, where "Saw" stands under a label like "@ Bay 1"."""

from __future__ import annotations

from collections.abc import Set

import numpy as np

from ..basics.names import loose_key
from .layout_lists import AT_LOCATION, LayoutFile, pairs_of
from .sheets.table import Table

#: The first labels are within this many filled rows from the top. Rows above them are a title.
_TOP_ROWS = 10


def _labels_in(table: Table, row: int) -> dict[int, str]:
    """The row's labels by column. It is empty if the row also holds anything else."""
    texts = {x: table.text(row, x) for x in np.flatnonzero(table.codes[row]).tolist()}
    return texts if all(text.startswith(AT_LOCATION) for text in texts.values()) else {}


def _filled_rows(table: Table) -> list[int]:
    return list(map(int, np.flatnonzero(table.codes.any(axis=1))))


def has_labels(table: Table, facilities: Set[str]) -> bool:
    """Whether the sheet is such a drawing. A known facility called "@ Home" is not a label."""
    labels = (x for row in _filled_rows(table)[:_TOP_ROWS] for x in _labels_in(table, row).values())
    return any(loose_key(label) not in facilities for label in labels)


def from_labelled(table: Table) -> LayoutFile:
    entries: list[tuple[tuple[int, int], str]] = []
    labels: dict[int, str] = {}
    above = None
    for row in _filled_rows(table):
        is_under_labels = above == row - 1
        if not is_under_labels and (found := _labels_in(table, row)):
            labels, above = found, row
        elif above is not None:
            for column in np.flatnonzero(table.codes[row]).tolist():
                if not is_under_labels or column not in labels:
                    raise table.error((row, column), "has no location right above it")
                entries.append(((row, column), labels[column].removeprefix(AT_LOCATION).strip()))
    return LayoutFile(pairs_of(table, entries))
