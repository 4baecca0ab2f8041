"""Builds a problem in a hall from its description."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.errors import WARNING, InputError, counted
from ..basics.units import area_text, factor
from ..io.halls import hall_from_text
from ..io.layouts.layout_file import LayoutFile
from ..io.layouts.reading import read_rectangles
from ..io.sizes.matching import matched_sizes
from ..io.sizes.measures import SizeList
from ..io.sources import Source
from ..kinds.blocks.hall import Hall, changed_hall, hall_text, in_unit
from ..kinds.blocks.problem import BlockProblem
from ..kinds.blocks.units import least_side
from ..model.facilities import FacilityParser
from ..model.map_text import parse_cell_size
from ..model.problem import data_of
from ..model.rectangles import SIDE_ERROR
from ..model.sizes import DEFAULT_ASPECT, Size, area_of
from .builder import Builder, check_same_unit
from .inputs import ReadFlows
from .options import is_hall_outline
from .values import has_no_unit, joined, lengths_in

#: A hall with this many times the facilities' area is probably in another unit.
_VAST_RATIO = 500


class BlockBuilder(Builder):
    def make_problem(self, layout: str | None) -> BlockProblem:
        read = self.inputs.flows()
        self.note_flows(read.flows)
        flows, (sizes, found) = read.flows, self.sizes(read)
        hall = self.hall(found)
        unit = found.unit or (hall.unit if hall else "")
        facilities = FacilityParser(tuple(dict.fromkeys([*flows.names, *sizes])))
        parse_place = partial(lengths_in, flag="--fix", unit=unit, counts=(2, 4))
        arguments, marked = self.shared_arguments(flows, facilities, unit, parse_place)
        # --fix, --free and a mark in today's layout all override the table of sizes.
        listed = facilities.once_each(found.fixed, "the sizes")
        listed = {facility: x for facility, x in listed.items() if facility not in self.freed}
        arguments["fixed"] = listed | arguments["fixed"] | marked
        arguments["clearance"] = self.gap("clearance", unit, least_side(sizes.values()))
        if hall is None:
            hall = self._default_hall(BlockProblem(flows, sizes, **arguments), layout)
        else:
            self._check_units(hall, found.unit)
        hall = self.with_blocked(hall, unit)
        problem = BlockProblem(flows, sizes, hall, **arguments)
        on_map = (facilities.facilities.index(name, "the map") for name in problem.hall.fixed)
        self.check_none_freed(on_map, facilities.names)
        self._note_hall(problem, hall)
        return problem

    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        return read_rectangles(source, facilities)

    def sizes(self, read: ReadFlows) -> tuple[dict[str, Size], SizeList[Size]]:
        aspect, hall = self.given.max_aspect, self.saved.get("hall")
        if hall and self.given.sizes is None:
            # A plan does not say which limits came from --max-aspect, so a new one replaces all.
            saved = zip(read.flows.names, self.saved["sizes"], strict=True)
            sizes = {
                k: replace(x, max_aspect=aspect) if aspect is not None and x.area else x
                for k, x in saved
                if x
            }
            return sizes, SizeList(None, [], hall.unit, hall)
        found, log = self.inputs.sizes(read)
        self.note_log(log, read)
        if hall:
            check_same_unit(hall.unit, found.unit)
            found.hall = found.hall or hall
        if aspect is not None:
            given = found.with_aspect(aspect, is_default=False)
        elif (given := found.with_aspect(DEFAULT_ASPECT, is_default=True)) != found.sizes:
            self.note(
                f"Areas with no limit get an aspect of at most {DEFAULT_ASPECT} (see --max-aspect)."
            )
        sizes, notes = matched_sizes(read.flows, found.names, given)
        self.inputs.note_each(notes)
        return sizes, found

    def hall(self, found: SizeList[Size]) -> Hall | None:
        """Returns the hall from --hall, or else the one that came with the sizes or the plan."""
        given, stated = self.given, found.hall
        size, unit = (None, "") if given.cell_size is None else parse_cell_size(given.cell_size)
        if given.hall is None:
            if size or (given.blocked and stated is None):
                raise InputError(f"{'--cell-size' if size else '--blocked'} needs --hall")
            self.inputs.note_each(found.hall_doubts)
            return stated and changed_hall(stated, distance=given.distance or stated.distance)
        hall, log = hall_from_text(given.hall, self.inputs.source(given.hall), size, given.distance)
        self.inputs.note_each(log.warnings())
        hall = changed_hall(hall, unit=unit) if unit else hall
        areas = [area.scaled(factor(found.unit, hall.unit)) for area in found.blocked]
        if stated and is_hall_outline(given.hall):
            # A new width and depth keep the stated hall's blocked areas and kind of distance.
            areas = list(in_unit(stated, hall.unit or found.unit).blocked)
            hall = changed_hall(hall, distance=given.distance or stated.distance)
        inside = [area for area in areas if area.x < hall.width and area.y < hall.depth]
        if len(inside) < len(areas):
            self.note(
                f"Left out {counted(len(areas) - len(inside), 'blocked area')} outside the hall."
            )
        return changed_hall(hall, blocked=list(dict.fromkeys([*hall.blocked, *inside])))

    def with_blocked(self, hall: Hall, unit: str) -> Hall:
        """Converts the hall to `unit`, and adds the areas from --blocked."""
        blocked = [lengths_in(x, "--blocked", unit, [4]) for x in self.given.blocked or ()]
        hall = in_unit(hall, unit)
        return changed_hall(hall, blocked=[*hall.blocked, *blocked])

    def _check_units(self, hall: Hall, unit: str) -> None:
        """Compares the hall's unit with the sizes' `unit`, and refuses places that fit either."""
        if unit and not hall.unit and self.given.hall:
            self.note(
                f"The sizes are in {unit}, and so is the hall; if not, add its unit, as in 90x60ft."
            )
        elif hall.unit and not unit:
            self.note(
                f"The sizes name no unit, so they are taken to be in {hall.unit} like the hall."
            )
        elif hall.unit not in ("", unit):
            places = [("--fix", value) for _, value in self.given.fixed or ()]
            for flag, value in places + [("--blocked", x) for x in self.given.blocked or ()]:
                furthest, text = max(map(abs, lengths_in(value, flag, unit, (2, 4)))), joined(value)
                if has_no_unit(value) and 0 < furthest <= max(hall.width, hall.depth):
                    raise InputError(
                        f"{flag}: '{text}' could be in {hall.unit} like the hall, or in {unit} "
                        f"like the sizes; write it as {text}{hall.unit} or {text}{unit}"
                    )

    def _default_hall(self, problem: BlockProblem, layout: str | None) -> Hall:
        """The problem's default hall, made large enough for a layout that is given."""
        hall, sides = problem.hall, np.array([problem.hall.width, problem.hall.depth])
        if layout is not None:
            places = self.layout_file(layout, problem.flows.names).layout
            given = data_of(problem).layout(places, f"{layout}: the layout")
            sides = np.maximum(sides, (given[:, :2] + given[:, 2:]).max(axis=0))
        distance = self.given.distance or hall.distance
        hall = changed_hall(hall, width=sides[0], depth=sides[1], distance=distance)
        self.note(f"No hall was given, so one of {hall_text(hall)} was chosen (see --hall).")
        return hall

    def _note_hall(self, problem: BlockProblem, given: Hall) -> None:
        hall, names = problem.hall, problem.flows.names
        for name in (name for name in given.fixed if name not in hall.fixed):
            self.note(f"No facility is called '{name}', so that cell stays empty.")
        for facility, place in problem.fixed.items():
            size = problem.sizes[facility]
            area = size and area_of(size)
            if area and abs(place.width * place.depth - area) > 2 * SIDE_ERROR * area:
                name, stated = names[facility], area_text(area, hall.unit)
                self.note(f"{WARNING}'{name}' is fixed as {place}, whatever its area of {stated}.")
        if hall.width * hall.depth > _VAST_RATIO * sum(area_of(x) for x in problem.sizes if x) > 0:
            self.note(
                f"{WARNING}The hall is vast beside the facilities; check that the units agree."
            )
        blocked = f", {counted(len(hall.blocked), 'blocked area')}" if hall.blocked else ""
        self.note(f"Hall: {hall_text(hall)}{blocked}, {hall.distance} distance.")
