"""Builds a problem from the command line's files and flags."""

from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..basics.checks import Cost, Indices
from ..basics.errors import InputError
from ..basics.names import cell_address
from ..io import files
from ..io.flows import BOTH_DIRECTIONS, read_flows
from ..io.layouts import read_layout_file
from ..io.problems import floor_from_text, is_qaplib
from ..io.qaplib import read_qaplib, read_qaplib_solution
from ..io.sources import Source
from ..io.table import range_corners
from ..model.base_problem import workings_of
from ..model.floor import Floor, shape_of
from ..model.flows import Flows
from ..model.map_text import parse_cell_size
from ..model.problem import Problem
from ..model.sites import Sites
from .console import note


@dataclass(frozen=True)
class Inputs:
    """The flags that `solve` and `evaluate` share, under the same names."""

    file: str
    floor: str | None
    cell_size: str | None
    distance: str | None
    fix: list[str] | None
    allow: list[str] | None
    forbid: list[str] | None
    current: str | None
    move_cost: list[str] | None
    sheet: str | None
    cell_range: str | None
    unit_costs: str | None
    rel_scale: list[str] | None
    decimal: str | None
    encoding: str | None
    undirected: bool
    flow_matrix: Any

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> Inputs:
        return cls(**{field.name: arguments[field.name] for field in dataclasses.fields(cls)})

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
        current = None
        listed_costs: dict[str, Cost] = {}
        if self.current is not None:
            current, listed_costs = self.layout(self.current, flows, floor)
        problem = Problem(
            flows,
            floor,
            self.undirected,
            pins,
            allowed=_location_lists(self.allow, "--allow", sites),
            forbidden=_location_lists(self.forbid, "--forbid", sites),
            current=current,
            move_costs=self._move_costs(listed_costs, sites),
        )
        if current is not None and (violation := workings_of(problem).violation(current)):
            note(f"The current layout breaks a constraint: {violation}.")
        return problem

    def layout(self, path: str, flows: Flows, floor: Floor) -> tuple[Indices, dict[str, Cost]]:
        """A layout file, and any move costs in it."""
        sites = Sites(flows.names, floor)
        if Path(path).suffix.lower() == ".sln":
            solution = read_qaplib_solution(path, Problem(flows, floor, self.undirected))
            for text in solution.notes:
                note(text)
            return sites.layout(solution.layout, path), {}
        source = Source.at(path)
        source.decimal, source.encoding = self.decimal, self.encoding
        found = read_layout_file(source)
        for text in found.notes:
            note(text)
        # The map already says where its named facilities are.
        listed = {sites.facilities.find(name) for name in found.layout}
        implied: dict[Any, Any] = {i: at for i, at in sites.pins(None).items() if i not in listed}
        with files.about(source.path):
            return sites.layout(found.layout | implied, "the layout"), found.move_costs

    def _flows_and_floor(self) -> tuple[Flows, Floor]:
        text_options = {"decimal": self.decimal, "encoding": self.encoding}
        if is_qaplib(self.file):
            unused = (self.sheet, self.cell_range, self.unit_costs, self.rel_scale)
            if any(unused) or (self.floor is None and (self.cell_size or self.distance)):
                raise InputError("options for sheets and cells do not apply to a QAPLIB file")
            given = read_qaplib(self.file, flow=self.flow_matrix or "first")
            if self.floor is None:
                return given.flows, given.floor
            note(f"Took the {self.flow_matrix or 'first'} matrix as the flow (see --flow-matrix).")
            flows = given.flows
        elif self.flow_matrix:
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        else:
            pieces = [x for text in self.rel_scale or [] for x in text.split(",")]
            scale = {
                k: number(v, "--rel-scale") for k, v in assignments(pieces, "--rel-scale A=81")
            }
            flows = read_flows(
                self.file,
                sheet=self.sheet,
                cell_range=self.cell_range,
                unit_costs=self.unit_costs,
                rel_scale=scale,
                **text_options,
            )
        for text in flows.notes:
            note("Each pair counts once." if self.undirected and text == BOTH_DIRECTIONS else text)
        size = None if self.cell_size is None else parse_cell_size(self.cell_size)[0]
        options = {"cell_size": size, "distance": self.distance, **text_options}
        floor = floor_from_text(self.floor or "square", len(flows.names), **options)
        shape = shape_of(floor)
        measure = f", {shape.map.distance} distance" if shape.map else ""
        note(f"Floor: {shape.kind}, {len(floor)} locations{measure}.")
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
                (top, left), (bottom, right) = range_corners(place)
                cells = enumerate(floor_map.locations())
                inside = [at for at, (r, c) in cells if top <= r <= bottom and left <= c <= right]
                if not inside:
                    last = cell_address(len(floor_map.rows) - 1, len(floor_map.rows[0]) - 1)
                    raise InputError(f"{flag}: {place} has no usable cell; the floor is A1:{last}")
                found += inside
            else:
                found.append(sites.locations.index(place, flag))
    return lists or None
