"""Reads lengths for a layout in rows: which field gives them, and each facility's `Length`.

It is the counterpart of `roles` and `measures`, which do the same for a layout in a hall.
"""

from __future__ import annotations

import numpy as np

from ...basics.names import cell_address
from ...basics.units import factor, unit_named
from ...basics.words import meanings, outside_brackets, tokens, whole_meanings
from ...kinds.rows.lengths import Length
from ..read_log import ReadLog
from .fields import SIDES, Field, numbers_of
from .roles import SizeRoles, about_facilities, column_choice, is_count, is_extent, undecided

#: The meanings of words that may stand beside "length" without making it some other length.
_PLAIN = SIDES | {"size", "area", "place", "filler", "total", "needed", "whole", "least", "rows"}


def length_roles_by_heading(fields: list[Field]) -> SizeRoles:
    """Chooses the length along the row: a field headed Length, or else a width, or else a pair."""
    fields = [x for x in about_facilities(fields) if not x.meanings & {"aspect", "rotate"}]
    pair = next((x for x in fields if x.has_pairs), None)
    numeric = [x for x in fields if x.is_numeric and x is not pair and not x.is_area]
    sides = [x for x in numeric if x.meanings & (SIDES - {"height"}) or is_extent(x)]
    sides = [x for x in sides if not x.meanings & {"least", "most"}] or sides
    across = [x for x in sides if x.meanings & {"depth", "y"}]
    along = [x for x in sides if "length" in x.meanings] or [x for x in sides if x not in across]
    count = next((x for x in numeric if x not in sides and is_count(x)), None)
    roles = SizeRoles(is_along=True, count=count)
    if along and not (pair and not any(map(_is_plain, along))):
        length = _chosen(along)
        if not _is_plain(length):
            doubt = f"Took {length.label} as the length along the row; head it Length if it is."
            roles.doubts.append(doubt)
        for other in (x for x in along if x is not length and x.meanings & {"layout", "today"}):
            choice = column_choice("length", other)
            roles.doubts.append(f"Took {length.label} as the length; for today's, give {choice}.")
        others = across or [x for x in sides if x not in along]
        roles.sides = [length, *[x for x in others if x is not length][:1]]
        if "total" in length.meanings:
            roles.count = None
    elif pair:
        roles.pair = pair
    elif len(rest := across or [x for x in numeric if _may_be_length(x)]) == 1:
        roles.sides = rest
        if "size" not in whole_meanings(rest[0].heading) or across:
            roles.doubts.append(f"Took {rest[0].label} as the length; head it Length if it is.")
    return roles


def length_roles_by_numbers(numeric: list[Field]) -> SizeRoles:
    """Takes the first of one or two fields as the length, when the headings do not help."""
    if len(numeric) not in (1, 2):
        return SizeRoles(is_along=True)
    doubt = f"Took {numeric[0].label} as the length; head it Length if it is."
    return SizeRoles(sides=numeric, doubts=[doubt], is_along=True)


def _is_plain(field: Field) -> bool:
    """Whether the heading is about the whole facility: "Machine length" is, "Bed length" is not."""
    words = [x for x in tokens(outside_brackets(field.heading)) if len(x) > 2 and not unit_named(x)]
    return "part" not in field.meanings and all(meanings(word) & _PLAIN for word in words)


def _may_be_length(field: Field) -> bool:
    is_other = field.meanings & {"height", "x", "y", "z", "location", "batch", "time"}
    return not is_other and bool(field.unit or "size" in field.meanings)


def _chosen(rivals: list[Field]) -> Field:
    """The one field that gives the length. If several might, they are refused."""
    for meaning in ("total", "needed"):
        rivals = [x for x in rivals if meaning in x.meanings] or rivals
    rivals = [x for x in rivals if _is_plain(x)] or rivals
    rivals = [x for x in rivals if whole_meanings(x.heading) & SIDES] or rivals
    # Fields that give the same lengths in different units do not conflict.
    metres = [x.numbers * factor(x.unit, "m") for x in rivals]
    agree = all(np.allclose(x, metres[0], 0.05) for x in metres)
    if len(rivals) > 1 and not (agree and all(x.unit for x in rivals)):
        raise undecided(rivals, "length", ["length"])
    return rivals[0]


class LengthBuilder:
    """Makes each facility's `Length`, in the `unit` of the field that gives the lengths."""

    def __init__(
        self, roles: SizeRoles, title_unit: str, names: Field | None, log: ReadLog
    ) -> None:
        """`title_unit` applies if the fields name no unit."""
        self._roles, self._names, self._log = roles, names, log
        numeric = [*roles.sides, *filter(None, [roles.count])]
        self._numbers = dict(zip(numeric, numbers_of(numeric, log), strict=True))
        self._own = field = roles.pair or roles.sides[0]
        spelt = (field.pair(at)[1] for at, text in enumerate(field.texts) if text and roles.pair)
        self.unit = next(filter(None, [*spelt, field.unit]), title_unit)
        self._remark = ""
        said = [meanings(x) & SIDES for x in tokens(field.heading.replace("x", " "))]
        #: Whether the length is the second of a pair, as under the heading "W x L".
        self._is_reversed = [x for x in said if x][1:2] == [{"length"}]
        if roles.pair:
            side = "second side" if self._is_reversed else "first side"
            self._remark = f"The {side} in {field.label} was taken as the length along the row."
        elif len(roles.sides) == 2:
            self._remark = (
                f"The length along the row is {field.label}, not {roles.sides[1].label}; "
                f"for the other, give {column_choice('length', roles.sides[1])}."
            )
        log.notes += filter(None, [self._remark])

    def size(self, at: int) -> Length | None:
        """The length of the facility at this position; `None` if its cell is blank."""
        field, roles = self._own, self._roles
        if not field.is_filled[at]:
            return None
        if roles.pair:
            sides, unit = field.pair(at)
            sides = sides[::-1] if self._is_reversed else sides
            length, depth = (side * factor(unit or field.unit, self.unit) for side in sides)
        else:
            scaled = (self._numbers[x][at] * factor(x.unit, self.unit) for x in roles.sides)
            length, depth = next(scaled), next(scaled, 0.0)
        if length <= 0:
            whose = f"of '{self._names.texts[at]}'" if self._names else "of a facility"
            complaint = f"is the length {whose}, which must be more than 0"
            raise field.table.error(field.cells[at], complaint)
        if (count := self._numbers[roles.count][at] if roles.count else 1) > 1:
            where = cell_address(*field.cells[at])
            self._log.warn(f"The length in {where} is taken {count:g} times, as one facility.")
        return Length(length * max(count, 1), self.unit, max(depth, 0) or None, self._remark)
