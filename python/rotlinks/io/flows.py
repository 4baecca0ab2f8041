"""Reads flows, applies unit costs and closeness ratings to them, and checks the result."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..basics import checks
from ..basics.checks import Cost
from ..basics.errors import InputError, counted, listing
from ..basics.frozen import replaced
from ..basics.names import loose_key
from ..basics.words import whole_meanings
from ..model.flows import Flows, each_pair_once
from . import files, template
from .captions import flow_unit
from .flow_tables import FlowFinder
from .name_table import check_names, with_names
from .pair_values import read_unit_costs, weighted
from .published.block_files import parse_block_text
from .published.formats import checked_kind, is_qaplib
from .published.qaplib import read_qaplib_parts
from .published.row_files import parse_row_text
from .ratings import Scale, checked_scale
from .read_log import ReadLog, raise_warnings
from .sheets import read_numbers
from .sheets.json_sections import JsonSections
from .sources import Source

BOTH_DIRECTIONS = (
    "The flows are symmetric, and both directions count; give --undirected to count each pair once."
)


def read_flows(
    path: files.PathArgument,
    *,
    sheet: str | int | None = None,
    cell_range: str | None = None,
    unit_costs: files.PathArgument | Flows | None = None,
    rel: files.PathArgument | None = None,
    rel_weight: float | None = None,
    rel_scale: Mapping[str, float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> Flows:
    """Reads flows from a from-to chart, an edge list, a log of moves, routings or a REL chart.

    The table is found among titles, totals and other tables. Anything doubtful issues a
    `UserWarning`.

    Args:
        path: A CSV, TSV, text, xlsx, xls, ods or JSON file, or a published problem's.
            "plant.xlsx#Flows!B4:H10" is short for giving `sheet` and `cell_range`.
        sheet: A sheet's name or zero-based index. By default, the one most like flows is read.
        cell_range: The cells to read, labels included, such as "B4:H10".
        unit_costs: A chart or list of costs by which the flows are multiplied, pair by pair.
        rel: A chart or list of REL letters, whose values are added to the flows.
        rel_weight: The factor for those values. By default it is the number beside a cell "Weight"
            on their sheet, or else 1.
        rel_scale: Values for REL letters, to replace any of A=16, E=8, I=4, O=2, U=0, X=-16.
        decimal: The decimal mark, "." or ",". By default it is inferred.
        encoding: A text file's encoding, such as "cp1250". By default it is inferred.
        columns: Roles for columns, by heading or letter, as in `{"from": "Z", "flow": "C"}`. The
            roles are from, to, flow, unit_cost, batch, route, steps, part, sequence, facility, skip
            and keep.

    Returns:
        The flows between the named facilities. Their `notes` say what was inferred or skipped.

    Raises:
        InputError: The file cannot be read, holds no flows, has a faulty cell, or can be understood
            in more than one way. The message names the cell, or the option that would settle it.
    """
    source = Source.at(path, decimal, encoding, columns)
    source.sheet = source.sheet if sheet is None else sheet
    source.cell_range = cell_range or source.cell_range
    opened = partial(Source.at, decimal=decimal, encoding=encoding)
    costs = unit_costs if isinstance(unit_costs, Flows | None) else opened(unit_costs)
    flows, _ = flows_with_log(
        source, costs, rel_scale, None if rel is None else opened(rel), rel_weight
    )
    raise_warnings(flows.notes)
    return flows


def flows_with_log(
    source: Source,
    unit_costs: Source | Flows | None = None,
    rel_scale: Mapping[str, float] | None = None,
    rel: Source | None = None,
    rel_weight: float | None = None,
    undirected: bool = False,
) -> tuple[Flows, ReadLog]:
    scale, names, charts = checked_scale(rel_scale), [], [rel] if rel else []
    paths = tuple(x.path.resolve() for x in (source, unit_costs, rel) if isinstance(x, Source))
    with files.about(source.path):
        is_template = not is_qaplib(source.path) and template.is_template(source)
        if is_template and source.sheet in (None, template.FLOWS):
            names, source.sheet = template.facility_names(source), template.FLOWS
            if template.rows_of(source, template.CLOSENESS)[1:]:
                charts.insert(0, source.of_sheet(template.CLOSENESS))
        if names and charts and not template.rows_of(source, template.FLOWS)[1:]:
            flows, log = Flows(np.zeros((len(names),) * 2, np.int64), names), ReadLog()
        else:
            flows, log = _read(source, scale)
    if unit_costs is not None:
        if isinstance(unit_costs, Source):
            unit_costs.avoid(source, log)
            unit_costs = read_unit_costs(unit_costs, log)
        flows = replaced(flows, matrix=weighted(flows, unit_costs))
        log.notes.append("Each flow is multiplied by its unit cost.")
    unit = flow_unit(log, unit_costs is not None)
    if names and (unlisted := _others(flows.names, names)):
        log.warn(f"The sheet {template.FACILITIES} does not list {listing(unlisted)}.")
    flows = with_names(flows, names) if names else flows
    for chart in charts:
        chart.avoid(source, log)
        counted_flows = Flows(each_pair_once(flows), flows.names) if undirected else flows
        flows, unit = _with_ratings(counted_flows, chart, scale, rel_weight, log), ""
    if rel_weight is not None and not charts:
        raise InputError("--rel-weight needs REL letters beside the flows; give --rel FILE")
    matrix = flows.matrix
    count = int(np.count_nonzero(matrix))
    log.notes.append(f"{len(flows.names)} facilities, {counted(count, 'flow')}.")
    if count > np.count_nonzero(matrix.diagonal()) and np.array_equal(matrix, matrix.T):
        log.notes.append(BOTH_DIRECTIONS)
    flows = replaced(flows, matrix=checks.matrix(matrix, "flows", kept=False), files=paths)
    return replaced(flows, notes=tuple(log.all_notes()), title=log.title, unit=unit), log


def _read(source: Source, scale: Scale) -> tuple[Flows, ReadLog]:
    if kind := checked_kind(source, "flows", "cells", "blocks", "rows"):
        if kind == "cells":
            flows = read_qaplib_parts(source.path, "first")[0]
        else:
            flows = (parse_row_text if kind == "rows" else parse_block_text)(source.text or "")[0]
        place = "the first matrix" if kind == "cells" else "the published problem's matrix"
        return flows, ReadLog(roles=[(place, "flow")], notes=list(flows.notes))
    flows, log = source.read(FlowFinder(source, scale).subject)
    nodes = source.book.nodes() if isinstance(source.book, JsonSections) else []
    flows = with_names(flows, nodes) if len(_others(nodes, flows.names)) < len(nodes) else flows
    advice = "point at the table of flows with --sheet or --range"
    if len(flows.names) < 2:
        raise InputError(f"{log.area} gives only one facility ({listing(flows.names)}); {advice}")
    if np.count_nonzero(flows.matrix) == np.count_nonzero(flows.matrix.diagonal()):
        log.warn(f"{log.area} has no flow between any two facilities; if that is wrong, {advice}.")
    check_names(flows.names, log)
    return flows, log


def _with_ratings(
    flows: Flows, source: Source, scale: Scale, weight: Cost | None, log: ReadLog
) -> Flows:
    """Adds weight × the value of each pair's REL letter to the flows."""
    with files.about(source.path):
        rated, own = _read(source, scale)
        if not rated.undirected:
            raise InputError(f"{own.area} has no REL letters; name their sheet, as in FILE#Sheet")
        weight = _stated_weight(source, own) if weight is None else weight
    weight = checks.real_number(weight, "the weight of the REL letters", 0, 1e12)
    place = f"sheet '{own.sheet}'" if own.sheet else source.path.name
    log.roles.append((f"{own.area} of {place}", "REL letters"))
    log.ratings, log.rel_weights = log.ratings + own.ratings, [*log.rel_weights, weight]
    log.notes += [x for x in own.notes if "--rel-scale" in x] + own.warnings()
    log.notes.append(f"The REL letters in {place} are added, times {weight:g} (see --rel-weight).")
    if strangers := _others(rated.names, flows.names):
        log.warn(f"These have REL letters, but are not among the facilities: {listing(strangers)}.")
    flows = with_names(flows, [*flows.names, *strangers])
    ratings = with_names(rated, flows.names).matrix
    ratings = np.triu(ratings + ratings.T) * weight
    return Flows(checks.as_integers(flows.matrix + ratings), flows.names)


def _stated_weight(source: Source, log: ReadLog) -> Cost:
    """The number to the right of a cell "Weight" that is no heading; 1 if there is none."""
    table = source.table(log.sheet or next(iter(source.sheet_names), None))
    labels = [code for code, text in table.values.words() if "weight" in whole_meanings(text)]
    for row, column in np.argwhere(np.isin(table.codes, labels)).tolist():
        if np.count_nonzero(table.codes[row]) < 3 and (code := table.code(row, column + 1)):
            cell = row, column + 1
            return read_numbers(table, np.array([[code]]), lambda *_, x=cell: x, log.notes).item()
    return 1


def _others(names: Iterable[str], known: Iterable[str]) -> list[str]:
    keys = set(map(loose_key, known))
    return [name for name in names if loose_key(name) not in keys]
