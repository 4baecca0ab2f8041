"""Builds a problem of real sizes from the command line's files and flags."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..basics.errors import WARNING, InputError, counted
from ..basics.units import area_text, parse_lengths
from ..io.block_problems import with_stated_terms
from ..io.halls import hall_from_text
from ..io.layout_lists import LayoutFile
from ..io.layouts import read_rectangles
from ..io.sizes.matching import matched_sizes
from ..io.sizes.size_list import SizeList
from ..io.sources import Source
from ..kinds.blocks.hall import Hall, altered, hall_text, in_unit
from ..kinds.blocks.problem import BlockProblem
from ..kinds.blocks.units import least_side
from ..model.map_text import parse_cell_size
from ..model.rectangles import MEASURING
from ..model.sizes import USUAL_ASPECT, Size, area_of
from .console import note
from .inputs import ROW_FLAGS, ReadFlows
from .sized_inputs import SizedInputs, check_bare_gap, is_bare, lengths_in, note_each, note_log
from .values import assignments

#: Times the facilities' area.
_VAST = 500


@dataclass(frozen=True)
class BlockInputs(SizedInputs):
    def problem(self, layout: str | None = None) -> BlockProblem:
        self.refuse(["floor"], "is for equal locations; with sizes, use --hall")
        self.refuse(
            ["allow", "forbid"], "is for equal locations; with sizes, use --fix or --blocked"
        )
        self.refuse(ROW_FLAGS, "needs --rows")
        read = self.flows(has_sizes=True)
        self.note_flows(read.flows)
        flows, (sizes, found) = read.flows, self._sizes(read)
        hall = self._hall(found)
        unit = found.unit or (hall.unit if hall else "")
        usage = "--fix NAME=X,Y or NAME=X,Y,WIDTH,DEPTH"
        place = partial(lengths_in, flag="--fix", unit=unit, counts=(2, 4))
        terms = self.terms(flows, sizes, unit, usage, place)
        self._note_units(hall, found.unit)
        check_bare_gap("--clearance", self.clearance, least_side(sizes.values()), unit)
        if hall and hall.unit not in ("", unit):
            self._check_places(hall, unit)
        if hall is None:
            hall = self._chosen_hall(BlockProblem(flows, sizes, **terms), layout)
        blocked = [lengths_in(text, "--blocked", unit, (4,)) for text in self.blocked or []]
        hall = in_unit(hall, unit)
        problem = BlockProblem(
            flows, sizes, altered(hall, blocked=[*hall.blocked, *blocked]), **terms
        )
        _note_hall(problem, hall)
        self.note_current(problem)
        return problem

    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        return read_rectangles(source, facilities)

    def chosen(self, problem: Any) -> dict[str, str]:
        sides = problem.hall.width, problem.hall.depth
        return (
            {}
            if self.hall
            else {"hall": "x".join(np.format_float_positional(x, trim="-") for x in sides)}
        )

    def _sizes(self, read: ReadFlows) -> tuple[dict[str, Size], SizeList[Size]]:
        found, log = self.size_list(read)
        note_log(log, read)
        if self.max_aspect is not None:
            given = found.with_aspect(self.max_aspect)
        elif (given := found.with_usual_aspect(USUAL_ASPECT)) != found.sizes:
            note(f"Areas with no limit get an aspect of at most {USUAL_ASPECT} (see --max-aspect).")
        sizes, notes = matched_sizes(read.flows, found.names, given)
        note_each(notes)
        return sizes, found

    def _hall(self, found: SizeList[Size]) -> Hall | None:
        size = None if self.cell_size is None else parse_cell_size(self.cell_size)
        if self.hall is None:
            if size or (self.blocked and found.hall is None):
                raise InputError(f"{'--cell-size' if size else '--blocked'} needs --hall")
            return found.hall and altered(found.hall, distance=self.distance or found.hall.distance)
        hall, log = hall_from_text(
            self.hall, self.source(self.hall), size and size[0], self.distance
        )
        note_each(log.warnings())
        if parse_lengths(self.hall, 2):
            hall = with_stated_terms(hall, found, self.distance)
        return altered(hall, unit=size[1]) if size and size[1] else hall

    def _note_units(self, hall: Hall | None, unit: str) -> None:
        if hall and not hall.unit and unit and self.hall:
            note(f"The sizes are in {unit}, and so is the hall; for another unit, write 60x40m.")
        elif hall and hall.unit and not unit:
            note(f"The sizes name no unit, so they are taken to be in {hall.unit} like the hall.")

    def _check_places(self, hall: Hall, unit: str) -> None:
        """A bare place is in the sizes' unit. It is refused if it would suit the hall's too."""
        places = [("--fix", text) for _, text in assignments(self.fix, "--fix NAME=X,Y")]
        for flag, text in places + [("--blocked", text) for text in self.blocked or []]:
            furthest = max(map(abs, lengths_in(text, flag, unit, (2, 4))))
            if is_bare(text) and 0 < furthest <= max(hall.width, hall.depth):
                raise InputError(
                    f"{flag}: '{text}' could be in {hall.unit} like the hall, or in {unit} like "
                    f"the sizes; write it as {text}{hall.unit} or {text}{unit}"
                )

    def _chosen_hall(self, problem: BlockProblem, layout: str | None) -> Hall:
        """Large enough for a layout that is given, too."""
        hall, sides = problem.hall, np.array([problem.hall.width, problem.hall.depth])
        if layout is not None:
            given = self.layout(layout, problem)
            sides = np.maximum(sides, (given[:, :2] + given[:, 2:]).max(axis=0))
        hall = altered(
            hall, width=sides[0], depth=sides[1], distance=self.distance or hall.distance
        )
        note(f"No hall was given, so one of {hall_text(hall)} was chosen (see --hall).")
        return hall


def _note_hall(problem: BlockProblem, given: Hall) -> None:
    hall, names = problem.hall, problem.flows.names
    for name in (name for name in given.fixed if name not in hall.fixed):
        note(f"No facility is called '{name}', so that cell stays empty.")
    for facility, place in problem.fixed.items():
        size = problem.sizes[facility]
        area = size and area_of(size)
        if area and abs(place.width * place.depth - area) > 2 * MEASURING * area:
            due = area_text(area, hall.unit)
            note(f"{WARNING}'{names[facility]}' is fixed as {place}, whatever its area of {due}.")
    areas = [area_of(size) for size in problem.sizes if size]
    if hall.width * hall.depth > _VAST * sum(areas) > 0:
        note(f"{WARNING}The hall is vast beside the facilities; check that the units agree.")
    blocked = f", {counted(len(hall.blocked), 'blocked area')}" * bool(hall.blocked)
    note(f"Hall: {hall_text(hall)}{blocked}, {hall.distance} distance.")
