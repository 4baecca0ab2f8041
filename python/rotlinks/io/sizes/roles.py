"""Decides which field of a table gives the area, which the width, and so on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...basics.errors import InputError, listing
from ...basics.names import cell_address, column_letters
from ...basics.words import tokens, whole_meanings
from .fields import SIDES, Field

#: A heading with one of these meanings is about something else, as "Travel length" is.
_NOT_SIZES = frozenset({"cost", "price", "trips", "batch", "distance", "weight", "aisle"})

#: The meanings of an area that comes on top of a facility's own, such as "Allowance (m²)".
_EXTRA = frozenset({"obstacle", "allowance"})

#: Under a heading like "Number", values that all exceed this are labels and not counts.
_LARGEST_COUNT = 50


@dataclass
class SizeRoles:
    """The field that gives each measure, where the table has one."""

    area: Field | None = None
    #: The width and the depth, in that order. With an area, one of them is enough.
    sides: list[Field] = field(default_factory=list)
    #: A field with both sides in each cell, such as "4 x 2".
    pair: Field | None = None
    aspect: Field | None = None
    least_sides: list[Field] = field(default_factory=list)
    longest_side: Field | None = None
    rotate: Field | None = None
    #: How many machines a row stands for.
    count: Field | None = None
    #: Warnings about what had to be guessed.
    doubts: list[str] = field(default_factory=list)
    #: Whether the first side is a length along a row, which needs no other.
    is_along: bool = False

    @property
    def gives_sizes(self) -> bool:
        return bool(self.area or self.pair) or len(self.sides) >= (1 if self.is_along else 2)

    def named(self) -> dict[Field, str]:
        """Each field that is used, with its role in words for the log."""
        first = "length" if self.is_along else "width"
        roles: dict[Field | None, str] = {
            self.area: "area",
            self.pair: f"{first} and depth",
            self.aspect: "greatest aspect",
            self.longest_side: "longest side",
            self.rotate: "may be turned",
            self.count: "how many",
        }
        roles.update(zip(self.sides, (first, "depth"), strict=False))
        roles.update((own, "shortest side") for own in self.least_sides)
        return {own: role for own, role in roles.items() if own is not None}


def is_about_sizes(found: frozenset[str]) -> bool:
    return bool(found & (SIDES | {"area", "size"}))


def about_facilities(fields: list[Field]) -> list[Field]:
    """Drops the fields that are empty, or that measure something else, such as a cost."""
    return [
        x
        for x in fields
        if any(x.is_filled)
        and not (x.meanings & _NOT_SIZES and not x.unit)
        and not (x.meanings & {"cost", "price", "clearance"} or "%" in x.heading)
    ]


def roles_by_heading(fields: list[Field]) -> SizeRoles:
    roles, fields = SizeRoles(), about_facilities(fields)
    aspects = (x for x in fields if "aspect" in x.meanings and "least" not in x.meanings)
    roles.aspect = next(aspects, None)
    roles.rotate = next((x for x in fields if "rotate" in x.meanings and _has_answers(x)), None)
    rest = [x for x in fields if not x.meanings & {"aspect", "rotate"}]
    roles.pair = next((x for x in rest if x.has_pairs), None)
    numeric = [x for x in rest if x.is_numeric and x is not roles.pair]
    lengths = [x for x in numeric if x.meanings & (SIDES | {"side"}) or is_extent(x)]
    others = [x for x in numeric if x not in lengths]
    areas = [x for x in others if "area" in x.meanings and "identifier" not in x.meanings]
    areas = areas or [x for x in others if "size" in x.meanings and not x.unit]
    extras = [x for x in areas if x.meanings & _EXTRA and not x.meanings & {"total", "needed"}]
    roles.area = _area([x for x in areas if x not in extras] or areas)
    roles.doubts += [
        f"The area in {x.label} is not added; for that, give a column Total area."
        for x in extras
        if roles.area and x is not roles.area and not roles.area.meanings & {"total", "needed"}
    ]
    limited = [x for x in lengths if x.meanings & {"least", "most"}]
    least = [x for x in limited if "least" in x.meanings and "height" not in x.meanings]
    plain = [x for x in lengths if x not in limited]
    roles.sides = _sides(plain if plain or areas else least, roles)
    roles.least_sides = [x for x in least if x not in roles.sides]
    if len(roles.least_sides) > 1:
        labels = " and ".join(x.label for x in roles.least_sides)
        roles.doubts.append(f"Only the smaller of {labels} is kept, as the least of any side.")
    longest = (x for x in limited if "most" in x.meanings and x.meanings & {"side", "length"})
    roles.longest_side = next(longest, None)
    if roles.area is None or "total" not in roles.area.meanings:
        roles.count = next((x for x in numeric if x not in lengths + areas and is_count(x)), None)
    if roles.area and roles.count and any(_is_product(roles.area, x, roles.count) for x in areas):
        roles.count = None
    if roles.gives_sizes:
        roles.doubts += _unknown_measures(roles, numeric)
    return roles


def _is_product(whole: Field, first: Field, second: Field) -> bool:
    product = first.numbers * second.numbers
    return len(product) > 1 and any(whole.numbers) and np.allclose(product, whole.numbers, 0.01)


def _unknown_measures(roles: SizeRoles, numeric: list[Field]) -> Iterator[str]:
    """Warnings about unused fields with unknown headings, whose units or numbers suggest sizes."""
    unused = [x for x in numeric if x not in roles.named()]
    unknown = [x for x in unused if x.meanings <= {"distance", "x", "y"}]
    if len(roles.sides) < 2 and not roles.pair:
        sides = [x for x in unknown if x.unit and not x.meanings]
        if len(sides) > 1:
            choice = " ".join(map(column_choice, ("width", "depth"), sides))
            labels = listing(x.label for x in sides[:2])
            yield f"The lengths in {labels} are not used; for footprints, give {choice}."
    elif not roles.area and len(roles.sides) == 2:
        nets = [k for k, x in enumerate(unknown) if _is_product(x, *roles.sides)]
        if nets and (last := unknown[-1]) is not unknown[nets[0]]:
            choice = column_choice("area", last)
            yield f"Only the sides are used; if {last.label} is the area needed, give {choice}."


def column_choice(role: str, own: Field) -> str:
    """How the user can give a field this role: by `--column`, or for a row by its heading."""
    if own.cells and own.cells[0][0] == own.head[0] and own.cells[0] != own.head:
        return f"the heading {role.capitalize()} to row {own.head[0] + 1} alone"
    return f"--column {role}={column_letters(own.head[1])}"


def roles_by_numbers(numeric: list[Field]) -> SizeRoles:
    """Guesses without headings: one field is an area, two are sides, and three are both."""
    if not all((x.numbers > 0).all() for x in numeric):
        return SizeRoles()
    for area in numeric if len(numeric) == 3 else ():
        sides = [x for x in numeric if x is not area]
        if _is_product(area, *sides):
            return SizeRoles(area, sides)
    labels = " and ".join(x.label for x in numeric)
    if len(numeric) == 1:
        return SizeRoles(numeric[0], doubts=[f"Took {labels} as the area; head it Area if it is."])
    doubt = f"Took {labels} as width and depth; head them so if they are."
    return SizeRoles(sides=numeric, doubts=[doubt]) if len(numeric) == 2 else SizeRoles()


def is_extent(own: Field) -> bool:
    """Whether the heading is like "Size X" or "Dim Y"."""
    is_size = "size" in own.meanings or "dim" in tokens(own.heading)
    return is_size and bool(own.meanings & {"x", "y"})


def _has_answers(own: Field) -> bool:
    """Whether the field says yes or no (or 1 or 0), as opposed to giving angles."""
    return not own.is_numeric or set(own.texts) <= {"", "0", "1"}


def is_count(own: Field) -> bool:
    """Whether the field says how many machines each row stands for."""
    found, words = own.meanings, tokens(own.heading)
    if found & {"period", "per", "time", "statistic", "part"} or own.unit:
        return False
    is_plural = "place" in found and any(word.endswith(("s", "en")) for word in words)
    numbers = own.numbers
    # A column headed "Number" may hold room numbers such as 101 and 102.
    if "identifier" in found and not is_plural and numbers.min() > _LARGEST_COUNT:
        return False
    return (is_plural or "count" in found) and not (numbers % 1).any() and numbers.max() > 1


def _area(areas: list[Field]) -> Field | None:
    for meaning in ("total", "needed"):
        areas = [x for x in areas if meaning in x.meanings] or areas
    for meaning in ("per", "unit", "most", "layout", "today"):
        areas = [x for x in areas if meaning not in x.meanings] or areas
    # Several fields of areas are accepted only if each has a different unit.
    if len(areas) > 1 and len({x.unit for x in areas} - {""}) < len(areas):
        raise undecided(areas, "area", ["area"])
    return areas[0] if areas else None


def _sides(lengths: list[Field], roles: SizeRoles) -> list[Field]:
    # A height counts as the depth on the plan only if there are not two other sides.
    flat = [x for x in lengths if "height" not in x.meanings]
    sides = flat if len(flat) > 1 else lengths
    for meaning in ("total", "needed"):
        if len(sides) > 2 and len(chosen := [x for x in sides if meaning in x.meanings]) == 2:
            sides = chosen
    if len(sides) > 2:
        sides = [x for x in sides if whole_meanings(x.heading) & SIDES] or sides
    if len(sides) > 2:
        raise undecided(sides, "width or the depth", ["width", "depth"])
    if len(sides) < 2:
        lone = flat if roles.area else []
        roles.doubts += [f"Took {x.label} as one side of a footprint of that area." for x in lone]
        return lone
    if "height" in sides[1].meanings and "width" not in sides[0].meanings:
        roles.doubts.append(f"Took {sides[1].label} as the depth on the plan.")
    is_depth = [bool(x.meanings & {"depth", "height", "y"}) for x in sides]
    return sides[::-1] if is_depth == [True, False] else sides


def undecided(fields: list[Field], what: str, roles: list[str]) -> InputError:
    """The error for several fields that could each give `what`."""
    choice = " ".join(map(column_choice, roles, fields))
    cells = listing(f"{cell_address(*x.head)} ('{x.heading}')" for x in fields)
    return InputError(f"cells {cells} could each head the {what}; choose, as in {choice}")
