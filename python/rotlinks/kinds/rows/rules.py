"""Which facilities must begin or end a row, or stand at a given place in one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...basics.errors import InputError, counted, listing
from .layouts import RowParser


class RowRules(NamedTuple):
    first: tuple[int, ...]
    last: tuple[int, ...]
    #: Each fixed facility's row and position, counted from 0.
    fixed: dict[int, tuple[int, int]]

    def constrained(self) -> list[int]:
        """The facilities that any rule names."""
        return list(dict.fromkeys([*self.first, *self.last, *self.fixed]))

    def faults(self, rows: Sequence[Sequence[int]]) -> Iterator[tuple[int, str]]:
        """Yields each facility that breaks its rule, with a text such as "is at ..., but ..."."""
        places = {x: (r, k) for r, row in enumerate(rows) for k, x in enumerate(row)}
        for facility in self.constrained():
            row, position = place = places[facility]
            if self.fixed.get(facility, place) != place:
                rule = f"is fixed at {place_text(*self.fixed[facility])}"
            elif facility in self.first and position:
                rule = "must begin a row"
            elif facility in self.last and position + 1 < len(rows[row]):
                rule = "must end a row"
            else:
                continue
            yield facility, f"is at {place_text(*place)}, but {rule}"


def place_text(row: int, position: int) -> str:
    return f"row {row + 1}, position {position + 1}"


def checked_rules(parser: RowParser, first: Any, last: Any, fixed: Any) -> RowRules:
    """Reads the rules. If no layout can keep them, the error names the facilities in conflict."""
    first, last = parser.facility_list(first, "first"), parser.facility_list(last, "last")
    rules = RowRules(first, last, parser.fixed(fixed))
    names, row_count = [f"'{name}'" for name in parser.names], parser.row_count
    # A lone facility is both first and last, so several rules for it reduce to one fixed place.
    if len(names) == 1 and rules.fixed.get(0, (0, 0))[1] == 0:
        has_several = len(rules.first) + len(rules.last) + len(rules.fixed) > 1
        return RowRules((), (), rules.fixed or {0: (0, 0)}) if has_several else rules
    if at_both_ends := [x for x in rules.first if x in rules.last]:
        raise InputError(f"{names[at_both_ends[0]]} cannot be both first and last")
    for facility, place in rules.fixed.items():
        is_followed = any(row == place[0] and k > place[1] for row, k in rules.fixed.values())
        is_followed |= row_count == 1 and place[1] + 1 < len(names)
        if (facility in rules.last and is_followed) or (facility in rules.first and place[1]):
            end = "last" if facility in rules.last and is_followed else "first"
            raise InputError(
                f"{names[facility]} is both {end} and fixed at {place_text(*place)}; give only one"
            )
    # A facility that is both fixed and last sets the number of facilities in its row.
    fixed_ends = [place for facility, place in rules.fixed.items() if facility in rules.last]
    capacity = sum(position + 1 for _, position in fixed_ends)
    if len(fixed_ends) == row_count and capacity < len(names):
        raise InputError(
            f"with {listing(names[x] for x in rules.last)} both last and fixed, the rows hold "
            f"only {capacity} of the {len(names)} facilities"
        )
    rules = rules._replace(first=tuple(x for x in rules.first if x not in rules.fixed))
    occupants: dict[tuple[int, int], int] = {}
    for facility, place in rules.fixed.items():
        if (other := occupants.setdefault(place, facility)) != facility:
            both = f"{names[other]} and {names[facility]}"
            raise InputError(f"{both} are both fixed at {place_text(*place)}")
    beginning = [*rules.first, *(x for place, x in occupants.items() if not place[1])]
    for verb, facilities in (("begin", beginning), ("end", rules.last)):
        if len(facilities) > row_count:
            raise InputError(
                f"{listing(names[x] for x in facilities)} must each {verb} a row, but there "
                f"{'is' if row_count == 1 else 'are'} only {counted(row_count, 'row')}"
            )
    _check_enough_before(rules, occupants, names)
    return rules


def _check_enough_before(
    rules: RowRules, occupants: dict[tuple[int, int], int], names: list[str]
) -> None:
    """Checks that there are enough other facilities to fill the positions before the fixed ones."""
    # Each row's highest fixed position: in the sorted (row, position) pairs, the last one wins.
    furthest = dict(sorted(occupants))
    to_fill = sum(position + 1 for position in furthest.values()) - len(occupants)
    free_first_positions = sum((row, 0) not in occupants for row in furthest)
    # A facility that must begin a row can fill only a first position.
    available = len(names) - len(rules.constrained()) + min(len(rules.first), free_first_positions)
    if to_fill > available:
        pins = listing(f"{names[occupants[x]]} at {place_text(*x)}" for x in furthest.items())
        raise InputError(
            f"to have {pins}, {counted(to_fill, 'other')} must stand before, "
            f"but only {available} can"
        )
