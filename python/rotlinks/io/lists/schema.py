"""Gives a list's columns their roles. Each kind of table declares its roles in a `Schema`.

The evidence for a role is, from the strongest to the weakest:
    1. The user's --column.
    2. Names that are known already, such as the facilities of the flows.
    3. The heading's words and unit. A plain heading goes before a longer one.
    4. Cells that can be only one thing, such as "4 x 2.5".
    5. A word that only suggests the role, or the column's position. These get a warning.
"""

from collections.abc import Callable, Container, Mapping, Set
from operator import attrgetter
from typing import NamedTuple

from ...basics.units import unit_named
from ...basics.words import meanings, outside_brackets, tokens
from ..read_log import ReadLog
from .column import SIDES, Column
from .listing import Listing

#: The meanings of words that leave a heading plain, as in "Total machine length".
_NEUTRAL = {"place", "filler", "total", "needed", "whole", "size", "area", "per", "unit", "rows"}
_NEUTRAL |= {"least", "most", "x", "y", "today", "layout"}
numbers: Callable[[Column], bool] = attrgetter("is_numeric")


def measures(column: Column) -> bool:
    """Lengths or areas. Unless their heading is plain, they may be some other thing's."""
    return column.is_numeric and "%" not in column.heading


def names(column: Column) -> bool:
    """Words, or whole numbers that differ in every row."""
    is_figure = column.meanings & (SIDES | {"x", "y", "cost"})
    is_distinct = len(column.key_set) == column.is_filled.sum()
    are_codes = column.may_hold_names and is_distinct and not is_figure
    return column.is_text or not column.key_set or are_codes


class Role(NamedTuple):
    #: Its name in --column.
    name: str
    #: Whether a column's cells are of the right type.
    holds: Callable[[Column], bool]
    #: A heading names the role if it has one of the `words`, one of `also`, and none of `unless`.
    words: Set[str]
    also: Set[str] = frozenset()
    unless: Set[str] = frozenset()
    #: Among several headings, those with these meanings go first, and those to `avoid` last.
    prefer: tuple[str, ...] = ()
    avoid: tuple[str, ...] = ()
    #: Meanings that only suggest the role, as "height" does the depth on a plan.
    weak: Set[str] = frozenset()
    #: Whether the cells alone show the role.
    shows: Callable[[Column], bool] = lambda _: False
    #: For numbers, the power of their unit of length: 1 for a side, 2 for an area, 0 for a count.
    power: int | None = None

    def is_named_by(self, column: Column, words: Set[str] | None = None) -> bool:
        found = column.meanings
        is_said = found & (words or self.words) and (found & self.also or not self.also)
        return bool(is_said) and not found & self.unless

    def is_plain(self, column: Column) -> bool:
        """Whether the heading says no more than the role: "Length" does, "Bed length" does not."""
        words = (x for x in tokens(outside_brackets(column.heading)) if len(x) > 2)
        allowed = _NEUTRAL | self.words | self.weak
        return all(meanings(x) & allowed or unit_named(x) or x.isdigit() for x in words)

    def best_of(self, columns: list[Column]) -> list[Column]:
        """The columns that suit the role best, from left to right."""

        def rank(column: Column) -> tuple[bool, ...]:
            is_distinct = 4 * len(column.key_set) > 3 * column.is_filled.sum()
            return (
                *((is_distinct, column.is_text) if self.holds is names else ()),
                self.holds is measures and self.is_plain(column),
                *(meaning in column.meanings for meaning in self.prefer),
                *(meaning not in column.meanings for meaning in self.avoid),
                self.is_named_by(column),
            )

        top = max(map(rank, columns))
        return [column for column in columns if rank(column) == top]


#: The facility's name. Any column of words will do, but not one that only says yes or no.
NAME = Role(
    "name",
    names,
    {"name", "place", "identifier"},
    prefer=("name", "place"),
    avoid=("location", "identifier", "remark"),
    shows=lambda c: (c.is_text and not c.has_marks) or (c.is_serial and not c.meanings),
)
#: A list may have the planned places beside today's.
X = Role("x", numbers, {"x"}, set(), {"size"}, ("today", "layout"), ("needed",), power=1)
Y, Z = (X._replace(name=axis, words={axis}) for axis in "yz")


class Schema(NamedTuple):
    #: The roles take their columns in this order.
    roles: tuple[Role, ...]
    #: The table must fill one of these groups of roles. Numbers under unknown headings are taken,
    #: from left to right, for the first group with as many roles.
    needs: tuple[tuple[str, ...], ...] = ()

    @property
    def role_names(self) -> list[str]:
        return [role.name for role in self.roles]


class Match:
    """The column of each role: the user's `assigned` ones, and the best among the other `columns`.

    `known` has the `loose_key` of each name that a role's column may hold.
    """

    def __init__(
        self,
        schema: Schema,
        columns: list[Column],
        assigned: Mapping[str, list[Column]],
        known: Mapping[str, Set[str]] | None = None,
    ) -> None:
        self.schema, self._free = schema, list(columns)
        self.columns = {k: x[0] for k, x in assigned.items() if x and k in schema.role_names}
        #: The roles that rest on a weak guess, and those that several columns suit equally well.
        self.guessed: list[str] = []
        self.ties: dict[str, list[Column]] = {}
        #: The columns that suit a role, but less well than the one that was taken.
        self.rivals: list[Column] = []
        # If the user names the area, the sides are not looked for, and the other way round.
        chosen = {role for group in schema.needs if assigned.keys() & group for role in group}
        barred = {role for group in schema.needs for role in group if chosen} - chosen
        roles = [x for x in schema.roles if x.name not in assigned and x.name not in barred]
        figures = [role for role in roles if role.holds is not names]
        for role in roles:
            self._take_known(role, (known or {}).get(role.name, set()), figures)
        for role in (*figures, *(role for role in roles if role.holds is names)):
            suited = list(filter(role.holds, self._free))
            named = [c for c in suited if role.is_named_by(c) or (role is NAME and role.shows(c))]
            self._take(role, named or list(filter(role.shows, suited)))
        for role in (x for x in roles if x.weak):
            # A weak word only completes a group. A lone Height beside an area is no depth.
            if any(set(group) - self.columns.keys() == {role.name} for group in schema.needs):
                suited = list(filter(role.holds, self._free))
                self._take(role, [c for c in suited if role.is_named_by(c, role.weak)], True)
        unknown = [c for c in self._free if c.is_numeric and not (c.is_serial and c is columns[0])]
        is_bare = all(c.meanings <= {"distance"} for c in unknown) and not chosen
        is_bare = is_bare and sum(c.is_text for c in columns) < 2
        self.is_by_position = is_bare and not self.is_complete
        if self.is_by_position:
            group = next((x for x in schema.needs if len(x) == len(unknown)), ())
            self.columns |= dict(zip(group, unknown, strict=False))
            self.guessed += group

    @property
    def is_complete(self) -> bool:
        return any(self.columns.keys() >= set(group) for group in self.schema.needs)

    def _take_known(self, role: Role, wanted: Set[str], others: list[Role]) -> None:
        """Numbers like 1, 2, 3 under "Position" match numbered facilities only by chance."""
        suited = [c for c in self._free if wanted and role.holds(c)]
        suited = [c for c in suited if c.is_text or not any(x.is_named_by(c) for x in others)]
        counts = {c: len(c.names & wanted) for c in suited}
        counts = {c: n for c, n in counts.items() if 2 * n >= min(len(wanted), len(c.names) + 1)}
        self._take(role, [c for c, count in counts.items() if count == max(counts.values())])

    def _take(self, role: Role, candidates: list[Column], is_guess: bool = False) -> None:
        if role.name in self.columns or not candidates:
            return
        best = role.best_of(candidates)
        self.columns[role.name] = best[0]
        self._free.remove(best[0])
        if role is not NAME:
            self.rivals += [column for column in candidates if column is not best[0]]
            self.ties |= {role.name: best} if best[1:] else {}
        if is_guess or (role.holds is measures and not role.is_plain(best[0])):
            self.guessed.append(role.name)

    def settle(self, listing: Listing, log: ReadLog, explained: Container[Column] = ()) -> None:
        """Refuses a tie, and logs every column: its role, or that it is not used.

        A guess gets a warning. So does an unused column that may matter, unless it is `explained`.
        """
        for role, columns in self.ties.items():
            raise listing.undecided(role, columns)
        roles = {column: role for role, column in self.columns.items()}
        listing.log_columns(log, {c: role.replace("_", " ") for c, role in roles.items()})
        if guesses := [(self.columns[role], role) for role in self.guessed if role in self.columns]:
            taken = " and ".join(f"{column} as the {role}" for column, role in guesses)
            options = " ".join(listing.option(role, column) for column, role in guesses)
            log.warn(f"Took {taken}; if that is right, give {options}.")
        doubted = [c for c in listing.unassigned if _may_matter(c) and c not in explained]
        if unused := [c for c in listing.columns if c in doubted + self.rivals and c not in roles]:
            log.notes.append(listing.unused_warning(unused))


def _may_matter(column: Column) -> bool:
    is_label = "identifier" in column.meanings or (column.is_serial and not column.meanings)
    is_rule = column.meanings & {"fixed", "clearance", "obstacle", "rotate"} and column.key_set
    is_figure = column.is_numeric and not is_label
    return bool(is_figure or column.has_marks or column.has_pairs or is_rule)
