"""The tables of places, moves and flows that the terminal, the page and the workbook share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..basics.units import area_unit
from ..model.data import Place
from .data import ReportData, heaviest


class Table(NamedTuple):
    """Each value in a row is a string or a number."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def heading(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def place_columns(place: Place) -> list[Any]:
    return [place] if isinstance(place, str) else list(place.values())


def place_headings(report: ReportData, prefix: str = "") -> list[str]:
    """The headings of `place_columns`. The prefix tells several layouts in one table apart."""
    sample = next(iter(report.places.values()))
    if isinstance(sample, str):
        return [prefix or "Location"]
    units = {key: report.data.unit if isinstance(x, float) else "" for key, x in sample.items()}
    return [heading(f"{prefix} {x}" if prefix else x.capitalize(), units[x]) for x in sample]


def places_table(report: ReportData) -> Table:
    if not report.has_coordinates:
        return Table("Layout", ["Facility", "Location"], list(report.places.items()))
    # Lengths are rounded to about five digits of the floor's size. Adding 0 turns -0.0 into 0.0.
    digits = 4 - math.floor(math.log10(np.abs(report.view.bounds).max()))
    header = ["No", "Facility", *place_headings(report)]
    rows = [
        [number, name, *(round(x, digits) + 0 for x in place_columns(place))]
        for number, (name, place) in enumerate(report.places.items(), 1)
    ]
    if (areas := report.scene.facility_areas(report.layout)) is not None:
        factor, unit = area_unit(report.data.unit)
        header.append(heading("Area", unit))
        rows = [[*row, area] for row, area in zip(rows, (factor * areas).tolist(), strict=True)]
    return Table("Layout", header, rows)


def moves_table(report: ReportData) -> Table:
    data, header, rows = report.data, ["Facility", "From", "To"], []
    before = {} if data.current is None else data.places(data.current)
    for facility in report.moved:
        name = report.names[facility]
        places = before[name], report.places[name]
        texts = (x if isinstance(x, str) else str(data.place_type(**x)) for x in places)
        cost = [] if data.move_costs is None else [data.move_costs[facility].item()]
        rows.append([name, *texts, *cost])
    return Table("Moves", header if data.move_costs is None else [*header, "Move cost"], rows)


def flows_table(report: ReportData, count: int) -> Table:
    flows, names, layouts = report.flows.take(slice(count)), report.names, report.compared_layouts
    distances = [report.data.distances(x, flows.sources, flows.targets).tolist() for x in layouts]
    rows = [
        [names[i], names[j], amount, *lengths, amount * lengths[-1]]
        for (i, j, amount), *lengths in zip(heaviest(flows, count), *distances, strict=True)
    ]
    headings = [heading(x, report.data.unit) for x in ("Distance before", "Distance")]
    return Table("Heaviest flows", ["From", "To", "Flow", *headings[-len(layouts) :], "Cost"], rows)
