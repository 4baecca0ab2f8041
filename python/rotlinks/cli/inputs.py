"""Builds a problem from the command line's files and flags."""

from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..basics.checks import Cost, Indices, Matrix
from ..basics.errors import InputError, listing
from ..basics.names import cell_address
from ..io import files
from ..io.account import Account
from ..io.floors import floor_with_account
from ..io.flows import BOTH_DIRECTIONS, flows_with_account
from ..io.layouts import LayoutFile, read_layout_file
from ..io.problems import floor_file, floor_of_shape, is_qaplib, names_a_shape
from ..io.qaplib import read_qaplib_parts, read_qaplib_solution
from ..io.sheets.table import Area
from ..io.sources import Source
from ..model.base_problem import workings_of
from ..model.floor import Floor, shape_of
from ..model.flows import Flows
from ..model.map_text import parse_cell_size
from ..model.problem import Problem
from ..model.sites import Sites
from .console import note, progress_bar

AnyInputs = TypeVar("AnyInputs", bound="FlowInputs")
_NOT_FOR_QAPLIB = "options for sheets and cells do not apply to a QAPLIB file"


class ReadFlows(NamedTuple):
    flows: Flows
    source: Source
    account: Account
    #: Those of a QAPLIB file.
    distances: Matrix | None = None


@dataclass(frozen=True)
class FlowInputs:
    """The flags that every command reads flows with, under the same names."""

    file: str
    sheet: str | None
    cell_range: str | None
    column: list[str] | None
    unit_costs: str | None
    rel_scale: list[str] | None
    decimal: str | None
    encoding: str | None
    flow_matrix: Any

    @classmethod
    def among(cls: type[AnyInputs], arguments: dict[str, Any]) -> AnyInputs:
        return cls(**{field.name: arguments[field.name] for field in dataclasses.fields(cls)})

    def source(self, path: str) -> Source:
        return Source.at(path, self.decimal, self.encoding)

    def flows(self) -> ReadFlows:
        source = self.source(self.file)
        if is_qaplib(self.file):
            if any((self.sheet, self.cell_range, self.column, self.unit_costs, self.rel_scale)):
                raise InputError(_NOT_FOR_QAPLIB)
            which = self.flow_matrix or "first"
            flows, distances = read_qaplib_parts(self.file, which)
            return ReadFlows(
                flows, source, Account(roles=[(f"the {which} matrix", "flow")]), distances
            )
        if self.flow_matrix:
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        source.sheet = source.sheet if self.sheet is None else self.sheet
        source.cell_range = self.cell_range or source.cell_range
        pieces = [x for text in self.rel_scale or [] for x in text.split(",")]
        scale = {k: number(v, "--rel-scale") for k, v in assignments(pieces, "--rel-scale A=81")}
        columns: dict[str, list[str]] = {}
        for text in self.column or []:
            # A role has no = in it, but a header may.
            role, _, name = map(str.strip, text.partition("="))
            if not role or not name:
                raise InputError(f"cannot read '{text}'; write it as --column flow=C")
            columns.setdefault(role, []).append(name)
        flows, account = flows_with_account(source, self.unit_costs, scale, columns)
        return ReadFlows(flows, source, account)


@dataclass(frozen=True)
class Inputs(FlowInputs):
    """Those, and the others that `solve` and `evaluate` share."""

    floor: str | None
    cell_size: str | None
    distance: str | None
    fix: list[str] | None
    allow: list[str] | None
    forbid: list[str] | None
    current: str | None
    move_cost: list[str] | None
    undirected: bool

    def paths(self, *others: str | None) -> list[Path]:
        named = (self.file, self.floor, self.current, self.unit_costs, *others)
        return [Source.at(name).path for name in named if name]

    def problem(self) -> Problem:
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
            current, listed = self.layout(self.current, flows, floor)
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
            move_costs=self._move_costs(listed.move_costs, sites),
        )
        if current is not None and (violation := workings_of(problem).violation(current)):
            note(f"The current layout breaks a constraint: {violation}.")
        return problem

    def layout(self, path: str, flows: Flows, floor: Floor) -> tuple[Indices, LayoutFile]:
        """A layout file, and what else it says."""
        sites = Sites(flows.names, floor)
        if Path(path).suffix.lower() == ".sln":
            solution = read_qaplib_solution(path, Problem(flows, floor, self.undirected))
            for text in solution.notes:
                note(text)
            return sites.layout(solution.layout, path), LayoutFile()
        source = self.source(path)
        found = read_layout_file(source, flows.names, floor.names)
        for text in found.notes:
            note(text)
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
                    raise InputError(_NOT_FOR_QAPLIB)
                return flows, Floor.from_distances(read.distances)
            note(f"Took the {self.flow_matrix or 'first'} matrix as the flow (see --flow-matrix).")
        for text in flows.notes:
            note("Each pair counts once." if self.undirected and text == BOTH_DIRECTIONS else text)
        size = None if self.cell_size is None else parse_cell_size(self.cell_size)[0]
        wanted, account = self.floor or "square", Account()
        if names_a_shape(wanted):
            floor = floor_of_shape(wanted, len(flows.names), size, self.distance)
        else:
            floor_file(wanted)
            source = self.source(wanted)
            source.avoid(read.source, read.account)
            with progress_bar("Measuring the floor") as show:
                floor, account = floor_with_account(
                    source, size, self.distance, lambda done: show(done, "")
                )
        shape = shape_of(floor)
        measure = f", {shape.map.distance} distance" if shape.map else ""
        place = f", from {account.area}" * (shape.map is None and account.area is not None)
        place += f" of sheet '{account.sheet}'" * bool(place and account.sheet)
        note(f"Floor: {shape.kind}, {len(floor)} locations{measure}{place}.")
        for text in account.all_notes():
            if text not in flows.notes and not text.startswith(("Skipped ", "Read sheet ")):
                note(text)
        return flows, floor

    def _move_costs(self, listed: dict[str, Cost], sites: Sites) -> list[Cost] | None:
        """A cost given by name overrides the file's, which overrides the one for all."""
        if not listed and not self.move_cost:
            return None
        general = [number(x, "--move-cost") for x in self.move_cost or [] if "=" not in x]
        costs = (general or [0])[-1:] * len(sites.names)
        named = assignments([x for x in self.move_cost or [] if "=" in x], "--move-cost NAME=COST")
        stated = listed | {name: number(text, "--move-cost") for name, text in named}
        for facility, cost in sites.by_facility(stated, "--move-cost"):
            costs[facility] = cost
        return costs


def assignments(texts: list[str] | None, usage: str) -> list[tuple[str, str]]:
    """NAME=VALUE flags, split at the last = since a name may have one."""
    pairs = [text.rpartition("=")[::2] for text in texts or []]
    for (name, value), text in zip(pairs, texts or [], strict=True):
        if not name.strip() or not value.strip():
            raise InputError(f"cannot read '{text}'; write it as {usage}")
    return [(name.strip(), value.strip()) for name, value in pairs]


def number(text: str, flag: str) -> Cost:
    try:
        return int(text) if re.fullmatch(r"\s*[+-]?\d+\s*", text) else float(text)
    except ValueError:
        raise InputError(f"{flag}: '{text}' is not a number") from None


def _location_lists(
    texts: list[str] | None, flag: str, sites: Sites
) -> dict[int, list[int]] | None:
    lists: dict[int, list[int]] = {}
    for name, places in assignments(texts, f"{flag} NAME=A1,B2:C4"):
        found = lists.setdefault(sites.facilities.index(name, flag), [])
        for place in map(str.strip, places.split(",")):
            floor_map = shape_of(sites.floor).map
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
