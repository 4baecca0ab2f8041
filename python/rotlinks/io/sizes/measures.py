"""Makes each facility's `Size` from the fields to which `roles` has given a role."""

from __future__ import annotations

import math
import re

from ...basics.errors import InputError
from ...basics.names import cell_address
from ...basics.units import factor, length_text
from ...basics.words import whole_meanings
from ...model.sizes import Size
from ..read_log import ReadLog
from .fields import Field, numbers_of
from .roles import SizeRoles, column_choice

#: Width × depth may differ from a stated area by this share, since figures are rounded.
_AGREEMENT = 0.02


class SizeBuilder:
    """Makes the sizes, all in one `unit`: that of the sides, or else that of the areas."""

    def __init__(self, roles: SizeRoles, title_unit: str, log: ReadLog) -> None:
        """`title_unit` applies if the fields name no unit."""
        self._roles, self._log = roles, log
        lengths = [*roles.sides, *roles.least_sides, *filter(None, [roles.longest_side])]
        numeric = [*lengths, *filter(None, [roles.area, roles.count])]
        if roles.aspect and not any(":" in text for text in roles.aspect.texts):
            numeric.append(roles.aspect)
        self._numbers = dict(zip(numeric, numbers_of(numeric, log), strict=True))
        units = [x.unit for x in [*roles.sides, roles.pair, roles.area, *lengths] if x]
        if pair := roles.pair:
            filled = (at for at, text in enumerate(pair.texts) if text)
            units[:0] = ((pair.area_among_pairs(at) or pair.pair(at))[1] for at in filled)
        self.unit = next(filter(None, units), title_unit)
        if len(roles.sides) == 2 and roles.area and not any(x.unit for x in roles.sides):
            self._check_bare_sides(roles.area)
        for field in (x for x in [*lengths, roles.area] if x and x.unit not in ("", self.unit)):
            scale = factor(field.unit, self.unit) ** (2 if field is roles.area else 1)
            self._numbers[field] = [number * scale for number in self._numbers[field]]
            log.notes.append(f"Converted {field.label} from {field.unit} to {self.unit}.")

    def _check_bare_sides(self, area: Field) -> None:
        """Refuses sides without a unit that dwarf the areas, as mm do beside m²."""
        widths, depths = (self._numbers[x] for x in self._roles.sides)
        sides = [w * d for w, d in zip(widths, depths, strict=True) if w * d]
        if sides and min(sides) > 1000 * max(self._numbers[area]) > 0:
            raise area.table.error(
                self._roles.sides[0].head,
                "names no unit, and seems not to be in that of the areas; add it, as in Width (mm)",
            )

    def _number(self, field: Field | None, at: int) -> float:
        """The field's number at this position; 0 if there is no such field or the cell is blank."""
        if field is None:
            return 0
        if (number := self._numbers[field][at]) < 0:
            raise field.table.error(field.cells[at], "is negative")
        return number

    def size(self, at: int) -> Size | None:
        """The size of the facility at this position; `None` if it has no measure."""
        roles, (width, depth) = self._roles, self._sides(at)
        area, count = self._number(roles.area, at), self._number(roles.count, at) or 1
        first = roles.area if area else next(iter(roles.sides), roles.pair)
        if not area and roles.pair and (stated := roles.pair.area_among_pairs(at)):
            area = stated[0] * factor(stated[1], self.unit) ** 2
        if not (area or width or depth) or first is None:
            return None
        if not area and not (width and depth):
            blank = roles.sides[bool(width)] if len(roles.sides) == 2 else roles.area or first
            raise blank.table.error(blank.cells[at], "must be more than 0, or an area be given")
        least = min(filter(None, (self._number(x, at) for x in roles.least_sides)), default=0)
        where = cell_address(*first.cells[at])
        if width and depth and (not area or math.isclose(area, width * depth, rel_tol=_AGREEMENT)):
            if count == 1:
                return self._size_of(first, at, width=width, depth=depth, rotate=self._turns(at))
            area = width * depth * count
            self._log.warn(f"The size in {where} is taken {count:g} times, as one area.")
        elif width and depth:
            self._check_multiple(first, at, area, (width, depth), count)
        elif roles.area and roles.area.meanings & {"per", "unit"}:
            area *= count
        elif count > 1 and roles.count:
            self._log.warn(
                f"The areas are not multiplied by {roles.count.label}; for that, say Area each."
            )
        if (side := min(filter(None, (width, depth)), default=0)) and not (width and depth):
            width, depth = width or area / side, depth or area / side
            return self._size_of(first, at, width=width, depth=depth, rotate=self._turns(at))
        longest = self._number(roles.longest_side, at)
        least = max(least, side, area / longest if longest else 0)
        return self._size_of(
            first, at, area=area, max_aspect=self._aspect(at), min_side=least or None
        )

    def _check_multiple(
        self, field: Field, at: int, area: float, sides: tuple[float, float], count: float
    ) -> None:
        """Checks an area that is not width × depth.

        It may be that of `count` machines. A larger one headed like "Total area" gets only a
        warning.
        """
        product, row = sides[0] * sides[1], field.cells[at][0] + 1
        if math.isclose(area, count * product, rel_tol=_AGREEMENT):
            return
        said = f"{length_text(sides[0])} × {length_text(sides[1])} is not {length_text(area)}"
        is_column = field.cells[0][1] == field.cells[-1][1]
        place = f"in row {row}, {said}" if is_column else said
        if area < product or not field.meanings & {"total", "needed"}:
            advice = "correct one, or leave it blank"
            if is_column and area > product:
                advice += f"; if the area has working space, give {column_choice('area', field)}"
            raise field.table.error(field.cells[at], f"disagrees with the sides: {place}; {advice}")
        self._log.warn(f"Where {field.label} is more than the sides give, it is used: {place}.")

    def _sides(self, at: int) -> tuple[float, float]:
        if (pair := self._roles.pair) and pair.texts[at] and not pair.area_among_pairs(at):
            (width, depth), unit = pair.pair(at)
            scale = factor(unit or pair.unit, self.unit)
            return width * scale, depth * scale
        fields = self._roles.sides
        sides = (self._number(x, at) for x in fields)
        first, second = next(sides, 0), next(sides, 0)
        has_only_depth = len(fields) == 1 and "depth" in fields[0].meanings
        return (second, first) if has_only_depth else (first, second)

    def _aspect(self, at: int) -> float | None:
        field = self._roles.aspect
        if field is None or field in self._numbers or not field.texts[at]:
            return self._number(field if field in self._numbers else None, at) or None
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?)(?: ?: ?(\d+(?:[.,]\d+)?))?", field.texts[at])
        sides = [float(x.replace(",", ".")) for x in match.groups("1")] if match else [0]
        if not min(sides):
            raise field.table.error(field.cells[at], "is not an aspect; write it like 3 or 3:1")
        return max(sides) / min(sides)

    def _turns(self, at: int) -> bool:
        """Whether the facility may be turned. Under a heading like "No rotation", yes means no."""
        field = self._roles.rotate
        if field is None or not field.texts[at]:
            return True
        said = whole_meanings(field.texts[at])
        if "fixed" in said or field.texts[at].casefold() == "free":
            return "fixed" not in said
        if not said & {"yes", "no"}:
            raise field.table.error(field.cells[at], "is neither yes nor no")
        is_negated = field.meanings & {"not", "no", "fixed"} or field.heading.casefold().startswith(
            "no "
        )
        return ("yes" in said) != bool(is_negated)

    def _size_of(self, field: Field, at: int, **measures: float | None) -> Size:
        try:
            return Size(**measures, unit=self.unit)  # type: ignore[arg-type]
        except InputError as error:
            complaint = f"begins a size that is not possible: {error}"
            raise field.table.error(field.cells[at], complaint) from None
