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
        """Yields each facility that breaks its rule, with a sentence to follow its name."""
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
    """Reads the rules, and refuses those that no layout can keep, naming the facilities."""
    first, last = parser.facility_list(first, "first"), parser.facility_list(last, "last")
    rules = RowRules(first, last, parser.fixed(fixed))
    names = [f"'{name}'" for name in parser.names]
    # A lone facility is both first and last, so several rules for it reduce to one fixed place.
    if len(names) == 1 and rules.fixed.get(0, (0, 0))[1] == 0:
        has_several = len(rules.first) + len(rules.last) + len(rules.fixed) > 1
        return RowRules((), (), rules.fixed or {0: (0, 0)}) if has_several else rules
    if at_both_ends := [x for x in rules.first if x in rules.last]:
        raise InputError(f"{names[at_both_ends[0]]} cannot be both first and last")
    for facility, place in rules.fixed.items():
        is_followed = any(row == place[0] and k > place[1] for row, k in rules.fixed.values())
        is_followed |= parser.count == 1 and place[1] + 1 < len(names)
        if (facility in rules.last and is_followed) or (facility in rules.first and place[1]):
            end = "last" if facility in rules.last and is_followed else "first"
            raise InputError(
                f"{names[facility]} is both {end} and fixed at {place_text(*place)}; give only one"
            )
    # A facility that is both fixed and last sets the number of facilities in its row.
    fixed_ends = [place for facility, place in rules.fixed.items() if facility in rules.last]
    if len(fixed_ends) == parser.count and (room := sum(k + 1 for _, k in fixed_ends)) < len(names):
        raise InputError(
            f"with {listing(names[x] for x in rules.last)} both last and fixed, the rows hold "
            f"only {room} of the {len(names)} facilities"
        )
    rules = rules._replace(first=tuple(x for x in rules.first if x not in rules.fixed))
    taken: dict[tuple[int, int], int] = {}
    for facility, place in rules.fixed.items():
        if (other := taken.setdefault(place, facility)) != facility:
            both = f"{names[other]} and {names[facility]}"
            raise InputError(f"{both} are both fixed at {place_text(*place)}")
    beginning = [*rules.first, *(x for place, x in taken.items() if not place[1])]
    for verb, facilities in (("begin", beginning), ("end", rules.last)):
        if len(facilities) > parser.count:
            raise InputError(
                f"{listing(names[x] for x in facilities)} must each {verb} a row, but there "
                f"{'is' if parser.count == 1 else 'are'} only {counted(parser.count, 'row')}"
            )
    _check_enough_before(rules, taken, names)
    return rules


def _check_enough_before(
    rules: RowRules, taken: dict[tuple[int, int], int], names: list[str]
) -> None:
    """A row has no gaps, so other facilities must fill each position before a fixed one."""
    # Sorting leaves, for each row, its highest fixed position.
    furthest = dict(sorted(taken))
    to_fill = sum(position + 1 for position in furthest.values()) - len(taken)
    free_first_positions = sum((row, 0) not in taken for row in furthest)
    available = len(names) - len(rules.constrained()) + min(len(rules.first), free_first_positions)
    if to_fill > available:
        pins = listing(f"{names[taken[x]]} at {place_text(*x)}" for x in furthest.items())
        raise InputError(
            f"to have {pins}, {counted(to_fill, 'other')} must stand before, "
            f"but only {available} can"
        )
