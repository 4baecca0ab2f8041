"""Which field of a table gives the lengths along a row, and each facility's `Length`."""

from __future__ import annotations

import numpy as np

from ...basics.errors import InputError, listing
from ...basics.names import cell_address
from ...basics.units import factor, unit_named
from ...basics.words import meanings, outside_brackets, tokens, whole_meanings
from ...kinds.rows.lengths import Length
from ..read_log import ReadLog
from .fields import SIDES, Field, numbers_of
from .roles import Roles, about_facilities, column_choice, is_count, is_extent

#: The meanings of words that leave a length the facility's own.
_PLAIN = SIDES | {"size", "area", "place", "filler", "total", "needed", "whole", "least", "rows"}


def length_roles_by_heading(fields: list[Field]) -> Roles:
    """A field that is called a length comes before a width, which runs along x."""
    fields = [x for x in about_facilities(fields) if not x.meanings & {"aspect", "rotate"}]
    pair = next((x for x in fields if x.has_pairs), None)
    numeric = [x for x in fields if x.is_numeric and x is not pair and not x.is_area]
    sides = [x for x in numeric if x.meanings & (SIDES - {"height"}) or is_extent(x)]
    sides = [x for x in sides if not x.meanings & {"least", "most"}] or sides
    across = [x for x in sides if x.meanings & {"depth", "y"}]
    along = [x for x in sides if "length" in x.meanings] or [x for x in sides if x not in across]
    roles = Roles(
        is_along=True, count=next((x for x in numeric if x not in sides and is_count(x)), None)
    )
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


def length_roles_by_numbers(numeric: list[Field]) -> Roles:
    """For a table whose headings say nothing."""
    if len(numeric) not in (1, 2):
        return Roles(is_along=True)
    doubt = f"Took {numeric[0].label} as the length; head it Length if it is."
    return Roles(sides=numeric, doubts=[doubt], is_along=True)


def _is_plain(own: Field) -> bool:
    """As Machine length in mm is, and Bed length is not."""
    words = [x for x in tokens(outside_brackets(own.heading)) if len(x) > 2 and not unit_named(x)]
    return "part" not in own.meanings and all(meanings(word) & _PLAIN for word in words)


def _may_be_length(own: Field) -> bool:
    is_other = own.meanings & {"height", "x", "y", "z", "location", "batch", "time"}
    return not is_other and bool(own.unit or "size" in own.meanings)


def _chosen(rivals: list[Field]) -> Field:
    for meaning in ("total", "needed"):
        rivals = [x for x in rivals if meaning in x.meanings] or rivals
    rivals = [x for x in rivals if _is_plain(x)] or rivals
    rivals = [x for x in rivals if whole_meanings(x.heading) & SIDES] or rivals
    # The same lengths in two units are no rivals.
    metres = [x.table.rough(x.codes) * factor(x.unit, "m") for x in rivals]
    agree = all(np.allclose(x, metres[0], 0.05) for x in metres)
    if len(rivals) > 1 and not (agree and all(x.unit for x in rivals)):
        cells = listing(f"{cell_address(*x.head)} ('{x.heading}')" for x in rivals)
        choice = column_choice("length", rivals[0])
        raise InputError(f"cells {cells} could each head the length; choose, as in {choice}")
    return rivals[0]


class Lengths:
    """All are in one `unit`: that of the field which gives them."""

    def __init__(self, roles: Roles, stated_unit: str, names: Field | None, log: ReadLog) -> None:
        """`stated_unit` is what a title says, for fields that name none."""
        self._roles, self._names, self._account = roles, names, log
        numeric = [*roles.sides, *filter(None, [roles.count])]
        self._numbers = dict(zip(numeric, numbers_of(numeric, log), strict=True))
        self._own = own = roles.pair or roles.sides[0]
        spelt = (own.pair(at)[1] for at, text in enumerate(own.texts) if text and roles.pair)
        self.unit = next(filter(None, [*spelt, own.unit]), stated_unit)
        self._remark, said = (
            "",
            [meanings(x) & SIDES for x in tokens(own.heading.replace("x", " "))],
        )
        #: As under W x L.
        self._is_reversed = [x for x in said if x][1:2] == [{"length"}]
        if roles.pair:
            order = "second" if self._is_reversed else "first"
            self._remark = f"The {order} side in {own.label} was taken as the length along the row."
        elif len(roles.sides) == 2:
            self._remark = (
                f"The length along the row is {own.label}, not {roles.sides[1].label}; "
                f"for the other, give {column_choice('length', roles.sides[1])}."
            )
        log.notes += filter(None, [self._remark])

    def size(self, at: int) -> Length | None:
        """`None` if the record gives none."""
        own, roles = self._own, self._roles
        if not own.is_filled[at]:
            return None
        if roles.pair:
            sides, unit = own.pair(at)
            sides = sides[::-1] if self._is_reversed else sides
            length, depth = (side * factor(unit or own.unit, self.unit) for side in sides)
        else:
            scaled = (self._numbers[x][at] * factor(x.unit, self.unit) for x in roles.sides)
            length, depth, *_ = *scaled, 0.0
        if length <= 0:
            whose = f"of '{self._names.texts[at]}'" if self._names else "of a facility"
            raise own.table.error(
                own.cells[at], f"is the length {whose}, which must be more than 0"
            )
        if (count := self._numbers[roles.count][at] if roles.count else 1) > 1:
            where = cell_address(*own.cells[at])
            self._account.warn(f"The length in {where} is taken {count:g} times, as one facility.")
        return Length(length * max(count, 1), self.unit, max(depth, 0) or None, self._remark)
