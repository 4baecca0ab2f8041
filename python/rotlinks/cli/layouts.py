"""`rotlinks solve` and `rotlinks evaluate`."""

import json
import os
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from ..basics import checks, limits
from ..basics.errors import InputError, listing, suggestion
from ..basics.native import simd_level
from ..basics.units import number_text
from ..io.outputs import write_each
from ..model.options import METHODS, STARTS, field_names, option_class
from ..model.problem import BaseProblem, data_of
from ..model.result import Interrupted, Result
from ..model.settings import checked_threads
from ..report import saving
from ..report.data import ReportData
from ..report.export import documents
from ..report.terminal import layout as terminal
from ..solving.alternatives import alternatives as find_alternatives
from ..solving.solve import solve as solve_problem
from . import flags
from .block_inputs import BlockInputs
from .cell_inputs import CellInputs
from .console import note, output_console, progress_bar, warnings_as_notes
from .flags import output_option, search_option
from .inputs import Inputs
from .row_inputs import RowInputs
from .values import assignments, number

#: With a time limit, this share of it goes to finding alternatives.
_ALTERNATIVES_SHARE = 0.4


def solve(
    file: flags.File,
    floor: flags.Floor = None,
    cell_size: flags.CellSize = None,
    distance: flags.Distance = None,
    fix: flags.Fix = None,
    allow: flags.Allow = None,
    forbid: flags.Forbid = None,
    current: flags.Current = None,
    move_cost: flags.MoveCost = None,
    out: flags.Out = None,
    plot: flags.Plot = None,
    as_json: flags.Json = False,
    alternatives: Annotated[
        int, output_option("--alternatives", "K", "Give K good layouts that really differ.")
    ] = 1,
    sheet: flags.Sheet = None,
    cell_range: flags.Range = None,
    column: flags.Column = None,
    unit_costs: flags.UnitCosts = None,
    rel_scale: flags.RelScale = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    undirected: flags.Undirected = False,
    flow_matrix: flags.FlowMatrix = None,
    method: Annotated[
        str,
        search_option(
            "--method", "auto|exact|craft|sa", "By default auto. Exact also proves the optimum."
        ),
    ] = "auto",
    start: Annotated[
        flags.Text, search_option("--start", "S", "random, links, rotlinks or a layout file.")
    ] = None,
    parameters: Annotated[
        flags.Texts, search_option("--set", "NAME=VALUE", "A parameter of the method or start.")
    ] = None,
    runs: Annotated[int | None, search_option("--runs", "N", "Keep the best of N runs.")] = None,
    seed: Annotated[int | None, search_option("--seed", "N", "Repeat a result.")] = None,
    threads: flags.Threads = None,
    time_limit: Annotated[
        float | None, search_option("--time-limit", "SECONDS", "Search for this long.")
    ] = None,
    target: Annotated[flags.Text, search_option("--target", "COST", "Stop at this cost.")] = None,
    sizes: flags.Sizes = None,
    hall: flags.Hall = None,
    blocked: flags.Blocked = None,
    clearance: flags.Clearance = None,
    max_aspect: flags.MaxAspect = None,
    rows: flags.Rows = None,
    row_gap: flags.RowGap = None,
    first: flags.First = None,
    last: flags.Last = None,
    transport_cost: flags.TransportCost = None,
    horizon: flags.Horizon = None,
) -> None:
    """Find a layout in which flow × distance is low.

    rotlinks solve flows.xlsx --out plan.html
    rotlinks solve flows.csv --floor hall.txt --current today.csv --plot plan.png
    rotlinks solve flows.csv --sizes rooms.csv --hall 60x40 --out plan.dxf
    rotlinks solve flows.csv --sizes machines.csv --rows 2 --row-gap 4
    """
    inputs = _inputs(locals())
    _check_outputs(out, plot, inputs.paths(start))
    checks.whole_number(alternatives, "--alternatives", 1, limits.ALTERNATIVES)
    with warnings_as_notes():
        problem = inputs.problem(start if _is_file(start) else None)
        _check_kind(out, problem)
        search, begin = _routine(method, start, parameters, inputs, problem)
    share = _ALTERNATIVES_SHARE if alternatives > 1 else 0
    results: list[Result] = []
    try:
        with progress_bar("Solving") as show:
            result = solve_problem(
                problem,
                search,
                begin,
                runs=runs,
                seed=seed,
                threads=threads,
                time_limit=time_limit and time_limit * (1 - share),
                target=None if target is None else number(target, "--target"),
                progress=lambda done, cost: show(done, f"best {number_text(cost)}"),
            )
            results = [result]
        if alternatives > 1:
            seconds = time_limit and time_limit * share
            results = find_alternatives(result, alternatives, threads=threads, time_limit=seconds)
    except (KeyboardInterrupt, MemoryError) as stop:
        # What has been found by then is not lost.
        is_solved = bool(results)
        if isinstance(stop, Interrupted):
            results = stop.alternatives or [stop.result]
        if is_solved:
            note(f"Stopped with {len(results)} of the {alternatives} layouts asked for.")
        if results:
            _report(ReportData.of_each(results), as_json, out, plot)
        raise
    done = f"{len(result.costs)} run{'s' * (len(result.costs) > 1)} in {result.seconds:.3g} s"
    machine = f"{checked_threads(threads)} threads, {simd_level()}"
    note(f"{done} ({machine}); seed {result.seed}.")
    if len(results) < alternatives:
        found_in = "found" if time_limit is None else "found within the time limit"
        note(f"Only {len(results)} of the layouts {found_in} differ enough to be alternatives.")
    _report(ReportData.of_each(results), as_json, out, plot)


def evaluate(
    file: flags.File,
    layout: Annotated[
        str, typer.Argument(metavar="LAYOUT", help="A saved layout, a list, or a QAPLIB .sln.")
    ],
    floor: flags.Floor = None,
    cell_size: flags.CellSize = None,
    distance: flags.Distance = None,
    fix: flags.Fix = None,
    allow: flags.Allow = None,
    forbid: flags.Forbid = None,
    current: flags.Current = None,
    move_cost: flags.MoveCost = None,
    out: flags.Out = None,
    plot: flags.Plot = None,
    as_json: flags.Json = False,
    sheet: flags.Sheet = None,
    cell_range: flags.Range = None,
    column: flags.Column = None,
    unit_costs: flags.UnitCosts = None,
    rel_scale: flags.RelScale = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    undirected: flags.Undirected = False,
    flow_matrix: flags.FlowMatrix = None,
    sizes: flags.Sizes = None,
    hall: flags.Hall = None,
    blocked: flags.Blocked = None,
    clearance: flags.Clearance = None,
    max_aspect: flags.MaxAspect = None,
    rows: flags.Rows = None,
    row_gap: flags.RowGap = None,
    first: flags.First = None,
    last: flags.Last = None,
    transport_cost: flags.TransportCost = None,
    horizon: flags.Horizon = None,
) -> None:
    """Show a given layout and what it costs.

    rotlinks evaluate flows.csv today.csv --floor hall.txt
    rotlinks evaluate flows.csv edited-layout.csv --sizes rooms.csv --hall 60x40
    """
    inputs = _inputs(locals())
    _check_outputs(out, plot, inputs.paths(layout))
    with warnings_as_notes():
        problem = inputs.problem(layout)
        _check_kind(out, problem)
        places = inputs.layout(layout, problem)
    inputs.note_violations(list(data_of(problem).violations(places)), "The layout")
    _report([ReportData.of_layout(problem, places)], as_json, out, plot)


def _inputs(arguments: dict[str, Any]) -> Inputs:
    blocks = BlockInputs.among(arguments)
    if blocks.is_in_rows():
        return RowInputs.among(arguments)
    has_sizes = blocks.sizes is not None or (blocks.floor is None and blocks.has_own_sizes())
    return blocks if has_sizes else CellInputs.among(arguments)


def _is_file(start: str | None) -> bool:
    return (
        start is not None
        and start.lower() not in STARTS
        and (os.path.exists(path := start.partition("#")[0]) or bool(Path(path).suffix))
    )


def _check_kind(out: list[Path] | None, problem: BaseProblem) -> None:
    for path in (path for path in out or [] if path.suffix.lower() == ".sln"):
        if data_of(problem).place_type is not None:
            raise InputError(
                f"{path}: this needs equal locations; save real sizes as .csv or .json"
            )


def _check_outputs(out: list[Path] | None, plot: list[Path] | None, inputs: list[Path]) -> None:
    for paths, suffixes in ((out, saving.SUFFIXES), (plot, saving.PICTURES)):
        for path in paths or []:
            saving.check(path, inputs, suffixes)


def _routine(
    method: str,
    start: str | None,
    parameters: list[str] | None,
    inputs: Inputs,
    problem: BaseProblem,
) -> tuple[Any, Any]:
    """The method and the start, each with the parameters that are its own."""
    values: dict[str, Any] = {}
    for name, text in assignments(parameters, "--set NAME=VALUE"):
        is_word = text[:1].isalpha() and text.replace("-", "").replace("_", "").isalpha()
        values[name.replace("-", "_")] = text if is_word else number(text, f"--set {name}")
    known: list[str] = []

    def configured(name: str, classes: dict[str, Any], kind: str) -> Any:
        option = option_class(name, classes, kind)
        fields = field_names(option)
        known.extend(fields)
        return option(**{key: values[key] for key in fields if key in values}) if option else name

    search, begin = configured(method, METHODS, "method"), None
    if start is not None and _is_file(start):
        begin = data_of(problem).to_public(inputs.layout(start, problem))
    elif start is not None:
        begin = configured(start, STARTS, "start")
    for name in values.keys() - known:
        hint = suggestion(name, known) if known else "they have none"
        if name in field_names(STARTS["rotlinks"]):
            hint = "it belongs to --start rotlinks" + " or links" * (name != "angles")
        raise InputError(f"--set: the method and start have no parameter '{name}'; {hint}")
    return search, begin


def _report(plans: list[ReportData], as_json: bool, *outputs: list[Path] | None) -> None:
    """Saves even if printing fails, and has printed if saving does."""
    try:
        if as_json:
            print(json.dumps(documents.summary(plans)), flush=True)
        else:
            terminal.show(plans, output_console())
    finally:
        _save(plans, [path for paths in outputs for path in paths or []])


def _save(plans: list[ReportData], paths: list[Path]) -> None:
    """Data comes first, as drawing takes far more time and memory."""
    unwritten = sorted(
        paths, key=lambda path: path.suffix.lower() in (".html", ".dxf", *saving.PICTURES)
    )

    def save(path: Path) -> None:
        saving.save(plans, path)
        unwritten.remove(path)
        note(f"Wrote {path}.")

    title = plans[0].problem.flows.title
    if title and any(path.suffix.lower() not in (".csv", ".json", ".sln") for path in paths):
        note(f"The plan's title is '{title}', from the flows' file.")
    try:
        with warnings_as_notes():
            write_each([partial(save, path) for path in unwritten])
    except KeyboardInterrupt:
        note(f"Interrupted before writing {listing(unwritten)}.")
        raise
