"""Builds a problem of equal locations from its description."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ..basics.errors import WARNING, InputError
from ..basics.frozen import replaced
from ..basics.names import cell_address
from ..basics.units import unit_named
from ..io import files, template
from ..io.charts.chart import are_distances
from ..io.floors import floor_file, floor_of_shape, floor_with_log, names_a_shape
from ..io.layouts.layout_file import LayoutFile
from ..io.layouts.reading import check_kind, read_layout_file
from ..io.published.formats import is_qaplib
from ..io.published.qaplib import read_qaplib_solution
from ..io.read_log import ReadLog
from ..io.sheets.table import Area
from ..io.sources import Source
from ..kinds.cells.floor import Floor, floor_of_map, geometry_of, ring_step
from ..kinds.cells.parser import CellParser
from ..kinds.cells.problem import Problem
from ..model.map_text import parse_cell_size
from .builder import Builder
from .description import OPTIONS
from .inputs import NOT_FOR_QAPLIB, ReadFlows
from .values import joined, split


class CellBuilder(Builder):
    def make_problem(self, layout: str | None) -> Problem:
        read = self.inputs.flows()
        self._flows, floor = read.flows, self._floor(read)
        self._warn_of_unused_sheets()
        parser = self._parser = CellParser(read.flows.names, floor)
        for at, facility in parser.named_cells().items():
            if facility is None:
                self.note(f"No facility is called '{floor.names[at]}', so that cell stays empty.")
        arguments, marked = self.shared_arguments(read.flows, parser, floor.unit, joined)
        self.check_none_freed(parser.pins(None), parser.names)
        if self.given.current is not None:
            with files.about(self.inputs.source(self.given.current).path):
                today = arguments["current"] = parser.layout(arguments["current"], "the layout")
            arguments["fixed"] |= {facility: int(today[facility]) for facility in marked}
        costs = self.saved.get("placement_costs")
        if costs is not None and floor.names != self.saved["floor"].names:
            raise InputError(
                "the plan has a cost for each of its locations, so its floor must stay"
            )
        return Problem(
            read.flows,
            floor,
            placement_costs=costs,
            allowed=self._location_lists("allow", "allowed"),
            forbidden=self._location_lists("forbid", "forbidden"),
            **arguments,
        )

    def _warn_of_unused_sheets(self) -> None:
        """A template's sizes, fixed places and hall have no use on equal cells."""
        source = self.inputs.file
        if self.inputs.plan or self.given.flows or is_qaplib(source.path):
            return
        for sheet in (template.FACILITIES, template.HALL) if template.is_template(source) else ():
            cells = (text for row in template.rows_of(source, sheet)[1:] for text in row[1:])
            if any(text[:1].isdigit() and text != "0" for text in cells):
                why = "--floor is given" if self.given.floor else "no facility has a size"
                self.note(f"{WARNING}The numbers in sheet '{sheet}' are not used, as {why}.")

    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        parser = self._parser
        if source.path.suffix.lower() == ".sln":
            source.check_whole("a QAPLIB solution")
            unconstrained = Problem(self._flows, parser.floor, bool(self.given.undirected))
            solution = read_qaplib_solution(source.path, unconstrained)
            places = dict(zip(facilities, solution.layout, strict=True))
            return LayoutFile(places, notes=list(solution.notes))
        found = read_layout_file(source, facilities, parser.floor.names)
        check_kind(source, found, "locations")
        if unknown := [cell for cell in found.free_cells if parser.locations.find(cell) is None]:
            raise InputError(
                f"{source.path}: cell {unknown[0]} is marked as free, but the floor has no such "
                "location; delete any rows or columns that were inserted in the sheet, "
                "or check --floor"
            )
        return found

    def completed(self, found: LayoutFile) -> dict[Any, Any]:
        """A map already says where its named facilities are, so a file may leave them out."""
        listed = {self._parser.facilities.find(name) for name in found.layout}
        implied = {k: at for k, at in self._parser.pins(None).items() if k not in listed}
        return dict([*found.layout.items(), *implied.items()])

    def _floor(self, read: ReadFlows) -> Floor:
        """Returns the floor from --floor, or else from a QAPLIB file or the plan, or a square."""
        given = self.given
        if read.distances is not None:
            if given.floor is None:
                if given.cell_size or given.distance:
                    raise InputError(NOT_FOR_QAPLIB)
                return Floor.from_distances(read.distances)
            is_doubtful = are_distances(read.flows.matrix) and not are_distances(read.distances)
            if is_doubtful and given.flow_matrix is None:
                raise InputError(
                    f"{given.file}: its first matrix looks like distances, so which is the flow on "
                    "another floor? Give --flow-matrix second, or first"
                )
            self.note(
                f"Took the {given.flow_matrix or 'first'} matrix as the flow (see --flow-matrix)."
            )
        self.note_flows(read.flows)
        size, unit = (None, "") if given.cell_size is None else parse_cell_size(given.cell_size)
        wanted, log = given.floor or "square", ReadLog()
        if self.saved and given.floor is None:
            floor = self._saved_floor(size)
        elif names_a_shape(wanted):
            distance = given.distance
            if self.saved:
                # Keep the plan's cell size and distance. Without walls, "walk" is rectilinear.
                drawn = geometry_of(old := self.saved["floor"]).map
                if size is None and (drawn or geometry_of(old).kind == "ring"):
                    size, unit = drawn.cell_size if drawn else (ring_step(old),) * 2, old.unit
                if drawn and drawn.distance == "euclidean":
                    distance = distance or drawn.distance
            floor = floor_of_shape(wanted, len(read.flows.names), size, distance)
        else:
            floor_file(wanted)
            source = self.inputs.source(wanted, "floor")
            source.avoid(self.inputs.file, read.log)
            floor, log = floor_with_log(source, size, given.distance, self.inputs.progress)
        geometry = geometry_of(floor)
        measure = f", {geometry.map.distance} distance" if geometry.map else ""
        place = f", from {log.area}" if geometry.map is None and log.area else ""
        place += f" of sheet '{log.sheet}'" if place and log.sheet else ""
        self.note(f"Floor: {geometry.kind}, {len(floor)} locations{measure}{place}.")
        self.note_log(log, read)
        return replaced(floor, unit=unit_named(unit) or floor.unit)

    def _saved_floor(self, size: tuple[float, float] | None) -> Floor:
        floor: Floor = self.saved["floor"]
        if size is None and self.given.distance is None:
            return floor
        if (drawn := geometry_of(floor).map) is None:
            raise InputError(
                "the plan's floor is no map, so --cell-size and --distance need --floor"
            )
        size, distance = size or drawn.cell_size, self.given.distance or drawn.distance
        return floor_of_map(replace(drawn, cell_size=size, distance=distance, unit=floor.unit))

    def _location_lists(self, key: str, argument: str) -> dict[int, list[Any]]:
        """Reads --allow or --forbid, in which B2:C4 stands for the usable cells of that range."""
        parser, flag = self._parser, OPTIONS[key].flag
        lists: dict[int, list[Any]] = {}
        for name, places in getattr(self.given, key) or ():
            found = lists.setdefault(parser.facilities.index(name, flag), [])
            for place in split(places):
                found += self._locations(place, flag)
        return self.saved_by_facility(argument, parser) | lists

    def _locations(self, place: str, flag: str) -> list[int]:
        locations, drawn = self._parser.locations, geometry_of(self._parser.floor).map
        if ":" not in place or drawn is None or locations.find(place) is not None:
            return [locations.index(place, flag)]
        top, left, bottom, right = Area.named(place)
        cells = enumerate(drawn.locations())
        if inside := [at for at, (r, c) in cells if top <= r <= bottom and left <= c <= right]:
            return inside
        last = cell_address(len(drawn.rows) - 1, len(drawn.rows[0]) - 1)
        raise InputError(f"{flag}: {place} has no usable cell; the floor is A1:{last}")
