"""Turns the rows of a table into sizes or lengths, once its columns have their roles."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from ...basics import checks
from ...basics.errors import InputError
from ...basics.units import length_text
from ...basics.words import meanings, tokens, whole_meanings
from ...kinds.blocks.hall import Hall
from ...kinds.rows.lengths import Length
from ...model.rectangles import Rectangle
from ...model.sizes import Size
from ..lists import SIDES, Records

Measure = TypeVar("Measure", Size, Length)

#: Width × depth may differ from a stated area by this share, since figures are rounded.
_AGREEMENT = 0.02
_ASPECT = re.compile(r"(\d*\.?\d+(?:[eE][-+]?\d\d?)?)(?: ?[:/] ?(\d*\.?\d*[1-9]\d*))?")


@dataclass
class SizeList(Generic[Measure]):
    #: `None` if the file gives the sizes by position alone.
    names: list[str] | None
    #: Each facility's size; `None` for one that is listed without a size.
    sizes: list[Measure | None]
    unit: str = ""
    hall: Hall | None = None
    #: Whether a missing shape limit means "any shape", as in the benchmark format.
    allows_any_shape: bool = False
    #: The number of rows in the layout, if the file states it.
    rows: int | None = None
    #: The corner of each facility that the file fixes.
    fixed: dict[str, tuple[float, float]] = field(default_factory=dict)
    #: The file's pillars and other obstacles, in `unit`. They hold whichever hall is used.
    blocked: list[Rectangle] = field(default_factory=list)
    #: Warnings that matter only if no other hall is given.
    hall_doubts: list[str] = field(default_factory=list)

    def with_aspect(
        self: SizeList[Size], limit: float | None, is_default: bool
    ) -> list[Size | None]:
        """The sizes, with this limit for each area that has no aspect of its own.

        A default limit spares those with a least side too, and published problems.
        """
        if limit is not None:
            checks.real_number(limit, "the greatest aspect", 1)

        def is_open(size: Size) -> bool:
            is_spared = is_default and (size.min_side or self.allows_any_shape)
            return bool(size.area and not size.max_aspect and not is_spared)

        return [replace(x, max_aspect=limit) if x and is_open(x) else x for x in self.sizes]


def size_in(records: Records, row: int) -> Size | None:
    """The size in this row; `None` if it has no measure."""
    roles = "width", "depth", "area", "count", "min_side", "max_side"
    width, depth, area, count, least, longest = numbers = [records.number(x, row) for x in roles]
    if min(numbers) < 0:
        raise records.error(row, f"{roles[numbers.index(min(numbers))]} size", "is negative")
    if not (area or width or depth):
        return None
    cell, count = records.cell(row, *["area"] * bool(area), "width", "size", "depth"), count or 1
    table, log = records.table, records.log
    if not area and not (width and depth):
        blank = "depth area size" if width else "width area size"
        raise records.error(row, blank, "must be more than 0, or an area be given")
    if width and depth and (not area or math.isclose(area, width * depth, rel_tol=_AGREEMENT)):
        if area := 0 if count == 1 else width * depth * count:
            log.warn(f"The size in {table.address(cell)} is taken {count:g} times, as one area.")
    elif width and depth:
        _check_area(records, row, (width, depth), count)
    elif width or depth:
        log.warn("A side beside an area makes a footprint; for a limit, head it Min side.")
        width, depth, area = width or area / depth, depth or area / width, 0
    elif not ("area" in records.columns and "total" in records.columns["area"].meanings):
        area *= count
    least = max(least, min(width, depth), area / (longest or math.inf))
    aspect, rotate = _aspect(records, row), _may_turn(records, row)
    try:
        if not area:
            return Size(width=width, depth=depth, rotate=rotate, unit=records.unit)
        return Size(area, max_aspect=aspect or None, min_side=least or None, unit=records.unit)
    except InputError as error:
        raise table.error(cell, f"begins a size that is not possible: {error}") from None


def _check_area(records: Records, row: int, sides: tuple[float, float], count: float) -> None:
    """An area that is not width × depth must be that of `count` machines, or a gross area."""
    area, columns, option = records.number("area", row), records.columns, records.listing.option
    if math.isclose(area, count * math.prod(sides), rel_tol=_AGREEMENT):
        return
    clash = f"in row {row + 1}, {' × '.join(map(length_text, sides))} is not {length_text(area)}"
    if area < math.prod(sides) or not columns["area"].meanings & {"total", "needed"}:
        as_sides = (option(x, columns[x]) for x in ("width", "depth", "size") if x in columns)
        advice = f"correct one, or give {option('area', columns['area'])} or {' '.join(as_sides)}"
        raise records.error(row, "area", f"disagrees with the sides: {clash}; {advice}")
    records.log.warn(f"Where {columns['area']} is more than the sides give, it is used: {clash}.")


def _aspect(records: Records, row: int) -> float:
    """The most that the longer side may be over the shorter, from 3, 3:1 or 0.33; else 0."""
    limit = 0.0
    for role in (role for role in ("max_aspect", "min_aspect") if records.text(role, row)):
        if not (parts := _ASPECT.fullmatch(records.text(role, row).replace(",", "."))):
            raise records.error(row, role, "is not an aspect; write 3 or 3:1")
        ratio = float(parts[1]) / float(parts[2] or 1)
        if role == "min_aspect" and ratio > 1:
            records.log.warn(f"Aspects above 1 in {records.columns[role]} are not kept as limits.")
        elif ratio and (role == "max_aspect" or ratio < 1):
            limit = max(limit, ratio, 1 / ratio)
    return limit


def _may_turn(records: Records, row: int) -> bool:
    """Under a heading like "No rotation", yes means no."""
    text, column = records.text("rotate", row), records.columns.get("rotate")
    if not column or text.casefold() in ("", "free") or "fixed" in whole_meanings(text):
        return "fixed" not in whole_meanings(text)
    is_negated = column.meanings & {"not", "fixed"} or tokens(column.heading)[:1] == ["no"]
    return records.is_yes("rotate", row) != bool(is_negated)


def length_in(records: Records, row: int) -> Length | None:
    """The length in this row; `None` if its cell is blank."""
    columns, role = records.columns, "length" if "length" in records.columns else "size"
    length, depth, remark = records.number("length", row), records.number("depth", row), ""
    if role == "size":
        # The length is the first of the pair, except under a heading like "W x L".
        words = tokens(columns[role].heading.replace("x", " "))
        is_second = [x for word in words for x in meanings(word) & SIDES][1:2] == ["length"]
        width = records.number("width", row)
        length, depth, which = (depth, width, "second") if is_second else (width, depth, "first")
        remark = f"The {which} side in {columns[role]} runs along the row."
    elif "depth" in columns:
        option = records.listing.option("length", columns["depth"])
        remark = f"The length along the row is {columns[role]}; for the other side, give {option}."
    if not records.text(role, row):
        return None
    if length <= 0:
        raise records.error(row, role, "must be a length of more than 0")
    if (count := records.number("count", row)) > 1:
        place = records.table.address(records.cell(row, role))
        records.log.warn(f"The length in {place} is taken {count:g} times, as one facility.")
    records.log.notes += filter(None, [remark])
    return Length(length * max(count, 1), records.unit, max(depth, 0) or None, remark)
