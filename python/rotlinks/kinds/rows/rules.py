"""Which facilities must begin or end a row, or stand at a given place in one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...basics.errors import InputError, counted, listing
from .layouts import Rows


class RowRules(NamedTuple):
    first: tuple[int, ...]
    last: tuple[int, ...]
    #: Row and position, counted from 0.
    fixed: dict[int, tuple[int, int]]

    def bound(self) -> list[int]:
        return list(dict.fromkeys([*self.first, *self.last, *self.fixed]))

    def faults(self, rows: Sequence[Sequence[int]]) -> Iterator[tuple[int, str]]:
        """Each facility that breaks its rule, and the rest of a sentence about it."""
        places = {x: (r, k) for r, row in enumerate(rows) for k, x in enumerate(row)}
        for facility in self.bound():
            row, position = place = places[facility]
            if self.fixed.get(facility, place) != place:
                due = f"is fixed at {place_text(*self.fixed[facility])}"
            elif facility in self.first and position:
                due = "must begin a row"
            elif facility in self.last and position + 1 < len(rows[row]):
                due = "must end a row"
            else:
                continue
            yield facility, f"is at {place_text(*place)}, but {due}"


def place_text(row: int, position: int) -> str:
    return f"row {row + 1}, position {position + 1}"


def checked_rules(rows: Rows, first: Any, last: Any, fixed: Any) -> RowRules:
    """Refuses, by name, rules that no layout can keep to."""
    rules = RowRules(rows.ends(first, "first"), rows.ends(last, "last"), rows.fixed(fixed))
    names = [f"'{name}'" for name in rows.names]
    if len(names) == 1 and rules.fixed.get(0, (0, 0))[1] == 0:
        has_several = len(rules.first) + len(rules.last) + len(rules.fixed) > 1
        return RowRules((), (), rules.fixed or {0: (0, 0)}) if has_several else rules
    for facility in (x for x in rules.first if x in rules.last):
        raise InputError(f"{names[facility]} cannot be both first and last")
    for facility, place in rules.fixed.items():
        is_followed = any(row == place[0] and k > place[1] for row, k in rules.fixed.values())
        is_followed |= rows.count == 1 and place[1] + 1 < len(names)
        if (facility in rules.last and is_followed) or (facility in rules.first and place[1]):
            end = "last" if facility in rules.last and is_followed else "first"
            raise InputError(
                f"{names[facility]} is both {end} and fixed at {place_text(*place)}; give only one"
            )
    closed = [place for facility, place in rules.fixed.items() if facility in rules.last]
    if len(closed) == rows.count and (room := sum(k + 1 for _, k in closed)) < len(names):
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
    heads = [*rules.first, *(x for place, x in taken.items() if not place[1])]
    for verb, ends in (("begin", heads), ("end", rules.last)):
        if len(ends) > rows.count:
            raise InputError(
                f"{listing(names[x] for x in ends)} must each {verb} a row, but there "
                f"{'is' if rows.count == 1 else 'are'} only {counted(rows.count, 'row')}"
            )
    _check_enough_before(rules, taken, names)
    return rules


def _check_enough_before(
    rules: RowRules, taken: dict[tuple[int, int], int], names: list[str]
) -> None:
    """A row has no gaps, so other facilities must fill each position before a fixed one."""
    furthest = dict(sorted(taken))
    holes = sum(position + 1 for position in furthest.values()) - len(taken)
    open_heads = sum((row, 0) not in taken for row in furthest)
    fillers = len(names) - len(rules.bound()) + min(len(rules.first), open_heads)
    if holes > fillers:
        pins = listing(f"{names[taken[x]]} at {place_text(*x)}" for x in furthest.items())
        raise InputError(
            f"to have {pins}, {counted(holes, 'other')} must stand before, but only {fillers} can"
        )
