"""Which fields of a table give sizes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...basics.errors import InputError, listing
from ...basics.names import cell_address, column_letters
from ...basics.words import tokens, whole_meanings
from .fields import SIDES, Field

#: A heading with one of these is about something else, as Cost per m² and Travel length are.
_ELSEWHERE = frozenset({"cost", "price", "trips", "batch", "distance", "weight", "aisle"})

#: An area that comes on top of a facility's own.
_EXTRA = frozenset({"obstacle", "allowance"})

#: Under a heading that may mean either, numbers that all exceed this are labels and not counts.
_MOST_ALIKE = 50


@dataclass
class Roles:
    area: Field | None = None
    #: Along x and along y. Beside an area, one is enough.
    sides: list[Field] = field(default_factory=list)
    #: With both sides in each cell.
    pair: Field | None = None
    aspect: Field | None = None
    least_sides: list[Field] = field(default_factory=list)
    longest_side: Field | None = None
    rotate: Field | None = None
    #: How many machines a row stands for.
    count: Field | None = None
    #: What had to be guessed, in sentences.
    doubts: list[str] = field(default_factory=list)
    #: Whether the first side is a length along a row, which needs no other.
    is_along: bool = False

    @property
    def gives_sizes(self) -> bool:
        return bool(self.area or self.pair) or len(self.sides) > (not self.is_along)

    def named(self) -> dict[Field, str]:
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
    """Without those that are empty, or measure something else."""
    return [
        x
        for x in fields
        if any(x.is_filled)
        and not (x.meanings & _ELSEWHERE and not x.unit)
        and not (x.meanings & {"cost", "price", "clearance"} or "%" in x.heading)
    ]


def roles_by_heading(fields: list[Field]) -> Roles:
    roles, fields = Roles(), about_facilities(fields)
    roles.aspect = next(
        (x for x in fields if "aspect" in x.meanings and "least" not in x.meanings), None
    )
    roles.rotate = next((x for x in fields if "rotate" in x.meanings and _has_answers(x)), None)
    rest = [x for x in fields if not x.meanings & {"aspect", "rotate"}]
    roles.pair = next((x for x in rest if x.has_pairs), None)
    numeric = [x for x in rest if x.is_numeric and x is not roles.pair]
    lengths = [x for x in numeric if x.meanings & (SIDES | {"side"}) or is_extent(x)]
    areas = [
        x
        for x in numeric
        if "area" in x.meanings and "identifier" not in x.meanings and x not in lengths
    ]
    areas = areas or [
        x for x in numeric if "size" in x.meanings and x not in lengths and not x.unit
    ]
    extras = [x for x in areas if x.meanings & _EXTRA and not x.meanings & {"total", "needed"}]
    roles.area = _area([x for x in areas if x not in extras] or areas)
    roles.doubts += [
        f"The area in {x.label} is not added; for that, give a column Total area."
        for x in extras
        if roles.area and x is not roles.area and not roles.area.meanings & {"total", "needed"}
    ]
    limited = [x for x in lengths if x.meanings & {"least", "most"}]
    least = [x for x in limited if "least" in x.meanings and "height" not in x.meanings]
    roles.sides = _sides([x for x in lengths if x not in limited] or least * (not areas), roles)
    roles.least_sides = [x for x in least if x not in roles.sides]
    if len(roles.least_sides) > 1:
        labels = " and ".join(x.label for x in roles.least_sides)
        roles.doubts.append(f"Only the smaller of {labels} is kept, as the least of any side.")
    roles.longest_side = next(
        (x for x in limited if "most" in x.meanings and x.meanings & {"side", "length"}), None
    )
    if roles.area is None or "total" not in roles.area.meanings:
        roles.count = next((x for x in numeric if x not in lengths + areas and is_count(x)), None)
    if roles.area and roles.count and any(_is_product(roles.area, x, roles.count) for x in areas):
        roles.count = None
    if roles.gives_sizes:
        roles.doubts += _unknown_measures(roles, numeric)
    return roles


def _is_product(whole: Field, *factors: Field) -> bool:
    product, found = (
        np.prod([x.table.rough(x.codes) for x in own], axis=0) for own in (factors, [whole])
    )
    return len(found) > 1 and found.any() and np.allclose(product, found, 0.01)


def _unknown_measures(roles: Roles, numeric: list[Field]) -> Iterator[str]:
    """Columns whose headings say nothing that we know, but whose units or numbers do."""
    unknown = [
        x for x in numeric if x not in roles.named() and not x.meanings - {"distance", "x", "y"}
    ]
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
    """Where the facilities run across, there is no column to choose."""
    if own.cells and own.cells[0][0] == own.head[0] and own.cells[0] != own.head:
        return f"the heading {role.capitalize()} to row {own.head[0] + 1} alone"
    return f"--column {role}={column_letters(own.head[1])}"


def roles_by_numbers(numeric: list[Field]) -> Roles:
    """For a table whose headings say nothing."""
    values = [x.table.rough(x.codes) for x in numeric]
    if not all((own > 0).all() for own in values):
        return Roles()
    for k in range(len(numeric)) if len(numeric) == 3 else ():
        sides = [x for x in range(3) if x != k]
        if len(values[k]) > 1 and np.allclose(values[sides[0]] * values[sides[1]], values[k], 0.01):
            return Roles(numeric[k], [numeric[x] for x in sides])
    labels = " and ".join(x.label for x in numeric)
    if len(numeric) == 1:
        return Roles(numeric[0], doubts=[f"Took {labels} as the area; head it Area if it is."])
    doubt = f"Took {labels} as width and depth; head them so if they are."
    return Roles(sides=numeric, doubts=[doubt]) if len(numeric) == 2 else Roles()


def is_extent(own: Field) -> bool:
    """As Size X is."""
    return bool(own.meanings & {"x", "y"}) and (
        "size" in own.meanings or "dim" in tokens(own.heading)
    )


def _has_answers(own: Field) -> bool:
    """And not angles."""
    return not own.is_numeric or set(own.texts) <= {"", "0", "1"}


def is_count(own: Field) -> bool:
    found, words = own.meanings, tokens(own.heading)
    if found & {"period", "per", "time", "statistic", "part"} or own.unit:
        return False
    is_plural = "place" in found and any(word.endswith(("s", "en")) for word in words)
    numbers = own.table.rough(own.codes)
    # Under Number, rooms are 101, 102 and so on.
    if "identifier" in found and not is_plural and numbers.min() > _MOST_ALIKE:
        return False
    return (is_plural or "count" in found) and not (numbers % 1).any() and numbers.max() > 1


def _area(areas: list[Field]) -> Field | None:
    for meaning in ("total", "needed"):
        areas = [x for x in areas if meaning in x.meanings] or areas
    for meaning in ("per", "unit", "most", "layout", "today"):
        areas = [x for x in areas if meaning not in x.meanings] or areas
    # The same areas in two units are no rivals.
    if len({x.unit for x in areas}) < len(areas) or (
        len(areas) > 1 and not all(x.unit for x in areas)
    ):
        raise _undecided(areas, "area")
    return areas[0] if areas else None


def _sides(lengths: list[Field], roles: Roles) -> list[Field]:
    # A height is the depth on the plan only if nothing else is.
    flat = [x for x in lengths if "height" not in x.meanings]
    sides = flat if len(flat) > 1 else lengths
    for meaning in ("total", "needed"):
        if len(sides) > 2 and len(chosen := [x for x in sides if meaning in x.meanings]) == 2:
            sides = chosen
    if len(sides) > 2:
        sides = [x for x in sides if whole_meanings(x.heading) & SIDES] or sides
    if len(sides) > 2:
        raise _undecided(sides, "width or the depth")
    if len(sides) < 2:
        lone = flat if roles.area else []
        roles.doubts += [f"Took {x.label} as one side of a footprint of that area." for x in lone]
        return lone
    if "height" in sides[1].meanings and "width" not in sides[0].meanings:
        roles.doubts.append(f"Took {sides[1].label} as the depth on the plan.")
    is_reversed = bool(sides[0].meanings & {"depth", "height", "y"})
    return (
        sides[::-1] if is_reversed and not sides[1].meanings & {"depth", "height", "y"} else sides
    )


def _undecided(fields: list[Field], what: str) -> InputError:
    roles = ("area",) if what == "area" else ("width", "depth")
    choice = " ".join(map(column_choice, roles, fields))
    cells = listing(f"{cell_address(*x.head)} ('{x.heading}')" for x in fields)
    return InputError(f"cells {cells} could each head the {what}; choose, as in {choice}")
