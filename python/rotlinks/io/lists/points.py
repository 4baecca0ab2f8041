"""Reads a list of names with coordinates, such as "Bay 1, 0, 12", for floors and layouts."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...basics.checks import Matrix
from ...basics.words import whole_meanings
from ..read_log import ReadLog
from ..readings import PLAIN, POSSIBLE
from .column import Column
from .listing import Listing
from .records import records


@dataclass
class Points:
    """The columns of such a list: the names, if there are any, and X, Y and perhaps Z."""

    listing: Listing
    label: Column | None
    axes: list[Column]
    #: Whether the headings say that they are coordinates.
    is_named: bool

    @property
    def score(self) -> float:
        return PLAIN if self.is_named else POSSIBLE + 0.5

    def read(self, log: ReadLog) -> tuple[list[str] | None, Matrix]:
        listing, table = self.listing, self.listing.table
        rows, _ = records(listing, self.axes[:2], None, log, fills_down=False)
        label = self.label
        if label and "total" in whole_meanings(table.text(rows[-1], label.index)):
            # A location may be called Sum, so the last row is a total only if its numbers add up.
            numbers = table.approx(table.part(rows, [axis.index for axis in self.axes]))
            if np.allclose(numbers[:-1].sum(axis=0), numbers[-1]):
                log.skip_rows(rows[-1:], "a total")
                rows = rows[:-1]
        needed = [*self.axes, *filter(None, [label])]
        for column in needed:
            advice = "should name the location" if column is label else "must be filled in"
            table.check_filled(rows, column.index, advice)
        units = {x for c in self.axes for x in re.findall(r"[(\[] *(\w+)", c.heading.casefold())}
        if len(units) > 1:
            raise table.error(listing.head(self.axes[1]), "is in another unit than the other axes")
        for column in (c for c in listing.columns if c not in needed and c.is_numeric):
            if not column.is_serial and not column.role and len(column.key_set) > 1:
                log.warn(f"The floor's {column} is not used; head it Z if it is a height.")
        if not self.is_named:
            x, y = self.axes[:2]
            log.warn(f"Took {x} and {y} as X and Y; head them so if they are.")
        roles = [*"xyz"[: len(self.axes)], "name"]
        listing.log_columns(log, dict(zip(needed, roles, strict=False)), {})
        names = None if label is None else [table.text(row, label.index) for row in rows.tolist()]
        return names, listing.numbers(rows, self.axes, log)


def find_points(listing: Listing, of_facilities: bool = False) -> Points | None:
    """Finds the columns of coordinates and of names; `None` if the list has no coordinates.

    Locations are named by the first column with distinct values, even if it holds numbers. With
    `of_facilities`, a column headed ID is preferred, and then one of words.
    """
    axes = [[c for c in listing.meaning(axis) if c.role not in ("size", "area")] for axis in "xyz"]
    is_named = bool(axes[0] and axes[1]) and axes[0][0] is not axes[1][0]
    if is_named:
        found = [columns[0] for columns in axes if columns]
    else:
        found = listing.columns[1:]
        is_bare = len(found) == 2 and listing.columns[0].is_text and len(listing.rows) > 1
        if not is_bare or not all(c.is_numeric and c.role in ("", "distance") for c in found):
            return None
    others = [c for c in listing.columns if c not in found]
    before = [c for c in others if c.index < found[0].index] or others

    def is_label(column: Column) -> tuple[bool, ...]:
        is_distinct = len(column.key_set) == column.is_filled.sum()
        if not of_facilities:
            return (is_distinct, column.is_text or column.role in ("", "identifier"))
        is_id = column.heading.casefold() == "id"
        return is_distinct, is_id, column.is_text, bool(column.meanings & {"location", "name"})

    label = max(before, key=is_label, default=None)
    if label is not None and label.is_numeric and label.role not in ("", "identifier"):
        label = None
    return Points(listing, label, found, is_named)
