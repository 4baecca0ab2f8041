"""Parses a map as people write it: a drawing of cells, and lines such as "cell: 6 m"."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from typing import Any

from ..basics import limits
from ..basics.errors import InputError
from ..basics.names import cell_address, name_key
from .floor_map import AISLE, BLOCKED, OUTSIDE, USABLE, Cell, FloorMap, cell_dimensions

#: What each character in a drawing stands for. Any other text names its cell.
MARKS = {".": USABLE, "#": BLOCKED, "": OUTSIDE, " ": OUTSIDE} | dict.fromkeys("=-+|", AISLE)

#: A line "key: value". The cell size and the distance may also be written "key = value".
_SETTING = re.compile(
    r"\s*((?i:cell(?: size)?|distance)(?= *= *\w)|[^\s:：][^:：]*(?=[:：])) *[:：=]\s*(.*)"
)
#: A word that matches, such as "..#.", is a run of one-character cells and not a name.
_COMPACT = re.compile(r"[#=|+]|[-.]{2}|^[-.]|^.\.+.?$")
_LENGTH = r"(\d+(?:[.,]\d+)?)"
_CELL_SIZE = re.compile(rf"{_LENGTH}(?: *([^\W\d]*?) *[x×] *{_LENGTH})? *([^\W\d]*)")


def is_setting(line: str) -> bool:
    return bool(_SETTING.fullmatch(line))


def is_measure_setting(text: str) -> bool:
    """Whether a line sets the cell size or the kind of distance."""
    match = _SETTING.fullmatch(text)
    return bool(match and match[2] and name_key(match[1]) in ("cell", "cell size", "distance"))


def parse_cell_size(text: str) -> tuple[tuple[float, float], str]:
    """Reads "6", "6 m" or "6 x 4.5 m" as a width and a depth, and the unit."""
    match = _CELL_SIZE.fullmatch(text.strip())
    # 1,500 mm is more likely a metre and a half than not.
    if not match or match[2] not in (None, "", match[4]) or re.search(r",\d{3}\b.*mm", text):
        raise InputError(f"'{text}' is not a cell size; write it like 6, 6 m or 6 x 4.5 m")
    lengths = [float(x.replace(",", ".")) for x in (match[1], match[3] or match[1])]
    return cell_dimensions(lengths), match[4]


def parse_map(text: str, cell_size: Any, distance: str | None) -> FloorMap:
    """Reads a text map. It has one character for each cell, or cells separated by spaces."""
    lines = text.lstrip("\ufeff").splitlines()
    settings = [line for line in lines if is_setting(line)]
    drawing = "\n".join(line.rstrip() for line in lines if not is_setting(line))
    lines = textwrap.dedent(drawing).strip("\n").splitlines()
    words = [line.split() for line in lines]
    if any(len(word) > 1 and _COMPACT.search(word) for line in words for word in line):
        return build_map([list(line) for line in lines], settings, cell_size, distance)
    for number, line in enumerate(words, 1):
        if line and len(line) != len(words[0]):
            raise InputError(
                f"row {number} of the map has {len(line)} cells and row 1 has {len(words[0])}; "
                "fill gaps with #, and write a name with spaces as one word (Dock_1)"
            )
    return build_map([line for line in words if line], settings, cell_size, distance)


def build_map(
    cells: Sequence[Sequence[str]], settings: Sequence[str], cell_size: Any, distance: str | None
) -> FloorMap:
    """Builds a map from rows of marks, and settings such as "cell: 6 m" or "D: Dock".

    `cell_size` and `distance` override the settings, unless they are `None`.
    """
    width = max(map(len, cells), default=0)
    if len(cells) * width > limits.MAP_CELLS:
        raise InputError(f"the map has more than the limit of {limits.MAP_CELLS:,} cells")
    legend = {m[1].strip(): m[2].strip() for m in map(_SETTING.fullmatch, settings) if m}
    size, unit = (1.0, 1.0), ""
    for key in list(legend):
        if name_key(key) in ("cell", "cell size"):
            size, unit = parse_cell_size(legend.pop(key))
        elif name_key(key) == "distance":
            stated = legend.pop(key).lower()
            distance = distance or stated
    labels = _labels(cells, legend)
    rows = tuple("".join(MARKS.get(mark, USABLE) for mark in row).ljust(width) for row in cells)
    marks = "".join(rows)
    if USABLE not in marks:
        raise InputError("the map has no usable cell; mark usable cells with a dot")
    if cell_size is not None:
        size = cell_dimensions(cell_size)
    usual = "walk" if AISLE in marks or BLOCKED in marks else "rectilinear"
    return FloorMap(rows, labels, size, distance or usual, unit)


def _labels(cells: Sequence[Sequence[str]], legend: dict[str, str]) -> dict[Cell, str]:
    """The name of each named cell. The legend spells out short marks, such as D for Dock."""
    drawn = {(r, c): m for r, row in enumerate(cells) for c, m in enumerate(row) if m not in MARKS}
    if unused := legend.keys() - drawn.values():
        key = min(unused)
        raise InputError(
            f"the map's line '{key}: {legend[key]}' names no cell, and is no setting "
            "(the settings are cell and distance)"
        )
    labels = {cell: legend.get(mark) or mark.replace("_", " ") for cell, mark in drawn.items()}
    taken = {
        name_key(cell_address(r, c)): (r, c)
        for r, row in enumerate(cells)
        for c, mark in enumerate(row)
        if mark == USABLE
    }
    for cell, label in labels.items():
        if not any(map(str.isalnum, label)):
            raise InputError(
                f"cell {cell_address(*cell)} of the map is '{drawn[cell]}'; "
                "use . for usable, # for blocked, = for an aisle, or a name"
            )
        other = taken.setdefault(name_key(label), cell)
        if other != cell:
            raise InputError(
                f"cells {cell_address(*other)} and {cell_address(*cell)} of the map would both be "
                f"called '{label}'; a name marks one fixed cell (usable cells are . and walls #)"
            )
    return labels
