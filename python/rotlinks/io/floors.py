"""Reads a floor: a drawn map, named locations with coordinates, or a table of distances."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..basics.errors import InputError
from ..basics.frozen import read_from
from ..basics.names import cell_address
from ..model.floor import Floor, floor_of_map
from ..model.flows import matrix_of_pairs
from ..model.map_text import MARKS, SETTING, build_map
from . import files
from .chart import find_chart
from .lists import records
from .numbers import read_numbers
from .sources import Source
from .table import NoTableError, Table

#: In a sheet, = + and - begin a formula, so words do as well.
_WORDS = {"aisle": "=", "wall": "#", "blocked": "#"}


def read_floor(
    path: files.PathArgument,
    *,
    cell_size: float | tuple[float, float] | None = None,
    distance: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Floor:
    """Reads a map (as text or in a sheet), a list of name, x, y, or a labelled distance table.

    Write "plant.xlsx#Hall" to choose a sheet. `cell_size` and `distance` are as in
    `Floor.from_map`; the other two as in `read_flows`.
    """
    source = Source.at(path)
    source.decimal, source.encoding = decimal, encoding

    def from_table(table: Table) -> Floor:
        if floor := _from_cells(table, cell_size, distance):
            return floor
        if cell_size is not None:
            raise InputError("a cell size was given, but this floor is not a map")
        return _from_coordinates(table, distance) or _from_distances(table, distance)

    with files.about(source.path):
        if source.text is not None and _is_drawing(source.text):
            floor = Floor.from_map(source.text, cell_size=cell_size, distance=distance)
        else:
            floor, _ = source.read(from_table, "floor|hall|map|distance|location")
    return read_from(floor, source.path)


def _is_drawing(text: str) -> bool:
    drawing = "\n".join(line for line in text.split("\n") if not SETTING.fullmatch(line))
    return not re.search(r"[,;\t]|\d\.\d|\d +\d+ +\d", drawing) and bool(re.search("[.#]", drawing))


def _from_cells(table: Table, cell_size: Any, distance: str | None) -> Floor | None:
    if not any("." in row for row in table.rows):
        return None
    settings, cells = [], []
    for number, row in enumerate(table.rows):
        texts = [table.text(number, column) for column in table.filled(number)]
        is_setting = bool(texts) and ":" in texts[0] and not set(texts) & set(MARKS)
        if is_setting:
            settings.append(" ".join(texts))
        used = 0 if is_setting or not texts else table.filled(number)[-1] + 1
        cells.append([_WORDS.get(str(value).lower(), str(value)) for value in row[:used]])
    while not cells[-1]:
        cells.pop()
    return floor_of_map("map", build_map(cells, settings, cell_size, distance))


def _from_coordinates(table: Table, distance: str | None) -> Floor | None:
    for header in table.possible_headers():
        found = [table.column_headed(header, rf"{x}( \w+)?", f"{x} coordinates") for x in "xyz"]
        axes = [column for column in found if column is not None]
        first = next(table.filled_rows(header + 1), header)
        if None in found[:2] or table.key(first, table.filled(first)[0]) == "x":
            continue
        if distance not in (None, "rectilinear", "euclidean"):
            raise InputError("between coordinates, distance is rectilinear or euclidean")
        label = next((c for c in table.filled(header) if c not in axes), None)
        rows = list(records(table, header, axes, axes[0]))
        numbers = read_numbers(table, [(row, axis) for row in rows for axis in axes])
        points = [numbers[k : k + len(axes)] for k in range(0, len(numbers), len(axes))]
        for row in rows:
            if label is not None and table.value(row, label) == "":
                raise table.error((row, label), "should name the location")
        names = None if label is None else [table.text(row, label) for row in rows]
        return Floor.from_points(points, 2 if distance == "euclidean" else 1, names=names)
    return None


def _from_distances(table: Table, distance: str | None) -> Floor:
    try:
        chart = find_chart(table)
    except NoTableError:
        raise NoTableError(
            "found no floor: expected a map of . # and =, a list headed Name, X, Y, or a table of "
            "distances with the same names above and at the left"
        ) from None
    if distance is not None:
        raise InputError("a kind of distance was given, but this floor is a table of distances")
    entries, size = list(chart.entries()), len(chart.names)
    numbers = read_numbers(table, [cell for *_, cell in entries])
    given = {(a, b): number for (a, b, _), number in zip(entries, numbers, strict=True)}
    matrix, known = matrix_of_pairs(given, size), np.eye(size, dtype=np.bool_)
    for pair in given:
        known[pair] = True
    # Only a triangle stands for both directions: a gap in a full table may be a one-way aisle.
    if not np.triu(known, 1).any() or not np.tril(known, -1).any():
        matrix, known = np.where(known, matrix, matrix.T), known | known.T
    for a, b in np.argwhere(~known)[:1].tolist():
        row = next((r for r, index in chart.rows.items() if index == a), None)
        column = next((c for c, index in chart.columns.items() if index == b), None)
        place = "" if row is None or column is None else f" in cell {cell_address(row, column)}"
        raise InputError(
            f"the distance from {chart.names[a]} to {chart.names[b]} is missing{place}"
        )
    return Floor.from_distances(matrix, names=chart.names)
