"""Builds a problem of equal locations from the command line's files and flags."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..basics.checks import Indices, Layout
from ..basics.errors import WARNING, InputError, listing
from ..basics.frozen import replaced
from ..basics.names import cell_address
from ..basics.units import unit_named
from ..io import files
from ..io.floors import floor_with_log
from ..io.layout_lists import LayoutFile
from ..io.layouts import check_kind, read_layout_file
from ..io.problems import floor_file, floor_of_shape, names_a_shape
from ..io.qaplib import are_distances, read_qaplib_solution
from ..io.read_log import ReadLog, beyond_places
from ..io.row_files import is_row_file
from ..io.sheets.table import Area
from ..kinds.cells.floor import Floor, geometry_of
from ..kinds.cells.problem import Problem, cells_of
from ..kinds.cells.sites import Sites
from ..model.flows import Flows
from ..model.map_text import parse_cell_size
from ..model.problem import BaseProblem
from .console import note, progress_bar
from .inputs import NOT_FOR_QAPLIB, ROW_FLAGS, Inputs
from .values import assignments


@dataclass(frozen=True)
class CellInputs(Inputs):
    def problem(self, layout: str | None = None) -> Problem:
        self.refuse(["hall", "blocked", "clearance", "max_aspect"], "needs --sizes")
        self.refuse(ROW_FLAGS, "needs --sizes and --rows")
        flows, floor = self._flows_and_floor()
        sites = Sites(flows.names, floor)
        for at, facility in sites.named_cells().items():
            if facility is None:
                note(f"No facility is called '{floor.names[at]}', so that cell stays empty.")
        pins: dict[str, str] = {}
        for name, place in assignments(self.fix, "--fix NAME=LOCATION"):
            if pins.setdefault(name, place) != place:
                raise InputError(f"'{name}' is fixed at both '{pins[name]}' and '{place}'")
        current, listed = None, LayoutFile()
        if self.current is not None:
            current, listed = self._listed(self.current, flows, floor)
            # A pin given by name overrides the file's.
            given = dict(sites.by_facility(pins, "--fix"))
            if stay := [x for x in listed.fixed if sites.facilities.find(x) not in given]:
                places = sites.named(current)
                pins |= {x: places[sites.names[sites.facilities.index(x, "fixed")]] for x in stay}
                note(f"The current layout fixes {listing(stay)}.")
        problem = Problem(
            flows,
            floor,
            self.undirected,
            pins,
            allowed=_location_lists(self.allow, "--allow", sites),
            forbidden=_location_lists(self.forbid, "--forbid", sites),
            current=current,
            move_costs=self.move_costs(listed, sites, flows, floor.unit),
        )
        self.note_current(problem)
        return problem

    def layout(self, path: str, problem: BaseProblem) -> Layout:
        return self._listed(path, problem.flows, cells_of(problem).floor)[0]

    def _listed(self, path: str, flows: Flows, floor: Floor) -> tuple[Indices, LayoutFile]:
        """A layout file, and what else it says."""
        sites = Sites(flows.names, floor)
        if Path(path).suffix.lower() == ".sln":
            solution = read_qaplib_solution(path, Problem(flows, floor, self.undirected))
            for text in solution.notes:
                note(text)
            return sites.layout(solution.layout, path), LayoutFile()
        source = self.source(path)
        found = read_layout_file(source, flows.names, floor.names)
        check_kind(source, found, "locations")
        for text in found.notes:
            note(text)
        for cell in (x for x in found.free_cells if sites.locations.find(x) is None):
            raise InputError(
                f"{source.path}: cell {cell} is marked as free, but the floor has no such "
                "location; delete any rows or columns that were inserted in the sheet, "
                "or check --floor"
            )
        # The map already says where its named facilities are.
        listed = {sites.facilities.find(name) for name in found.layout}
        implied: dict[Any, Any] = {i: at for i, at in sites.pins(None).items() if i not in listed}
        with files.about(source.path):
            return sites.layout(found.layout | implied, "the layout"), found

    def _flows_and_floor(self) -> tuple[Flows, Floor]:
        read = self.flows()
        flows = read.flows
        if read.distances is not None:
            if self.floor is None:
                if self.cell_size or self.distance:
                    raise InputError(NOT_FOR_QAPLIB)
                return flows, Floor.from_distances(read.distances)
            if self.flow_matrix is None and are_distances(flows.matrix) > are_distances(
                read.distances
            ):
                raise InputError(
                    f"{self.file}: its first matrix looks like distances, so which is the flow on "
                    "another floor? Give --flow-matrix second, or first"
                )
            note(f"Took the {self.flow_matrix or 'first'} matrix as the flow (see --flow-matrix).")
        self.note_flows(flows)
        if self.floor is None and is_row_file(read.source.path):
            note(f"{WARNING}The file has lengths too, which are not used; for them, give --rows.")
        size, unit = (None, "") if self.cell_size is None else parse_cell_size(self.cell_size)
        wanted, log = self.floor or "square", ReadLog()
        if names_a_shape(wanted):
            floor = floor_of_shape(wanted, len(flows.names), size, self.distance)
        else:
            floor_file(wanted)
            source = self.source(wanted)
            source.avoid(read.source, read.log)
            with progress_bar("Measuring the floor") as show:
                floor, log = floor_with_log(
                    source, size, self.distance, lambda done: show(done, "")
                )
        floor = replaced(floor, unit=unit_named(unit) or floor.unit)
        shape = geometry_of(floor)
        measure = f", {shape.map.distance} distance" if shape.map else ""
        place = f", from {log.area}" * (shape.map is None and log.area is not None)
        place += f" of sheet '{log.sheet}'" * bool(place and log.sheet)
        note(f"Floor: {shape.kind}, {len(floor)} locations{measure}{place}.")
        for text in beyond_places(log.all_notes()):
            if text not in flows.notes:
                note(text)
        return flows, floor


def _location_lists(
    texts: list[str] | None, flag: str, sites: Sites
) -> dict[int, list[int]] | None:
    lists: dict[int, list[int]] = {}
    for name, places in assignments(texts, f"{flag} NAME=A1,B2:C4"):
        found = lists.setdefault(sites.facilities.index(name, flag), [])
        for place in map(str.strip, places.split(",")):
            floor_map = geometry_of(sites.floor).map
            if ":" in place and floor_map and sites.locations.find(place) is None:
                top, left, bottom, right = Area.named(place)
                cells = enumerate(floor_map.locations())
                inside = [at for at, (r, c) in cells if top <= r <= bottom and left <= c <= right]
                if not inside:
                    last = cell_address(len(floor_map.rows) - 1, len(floor_map.rows[0]) - 1)
                    raise InputError(f"{flag}: {place} has no usable cell; the floor is A1:{last}")
                found += inside
            else:
                found.append(sites.locations.index(place, flag))
    return lists or None
