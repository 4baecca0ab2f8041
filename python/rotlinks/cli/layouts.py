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
from ..io.sources import Source
from ..model.options import METHODS, STARTS, field_names, option_class
from ..model.problem import BaseProblem, data_of, solver_of
from ..model.result import Interrupted, Result
from ..model.settings import checked_threads, checked_time_limit
from ..project.builder import Builder
from ..project.building import builder_for
from ..project.description import Description
from ..project.values import as_pairs, joined, number
from ..report import saving
from ..report.data import ReportData
from ..report.export import documents
from ..report.terminal import layout as terminal
from ..solving.alternatives import alternatives as find_alternatives
from ..solving.solve import solve as solve_problem
from . import flags
from .console import note, output_console, progress_bar
from .flags import output_option, search_option

#: With a time limit, this share of it goes to finding alternatives.
_ALTERNATIVES_SHARE = 0.4


@flags.with_description()
def solve(
    description: Description,
    out: flags.Out = None,
    plot: flags.Plot = None,
    as_json: flags.Json = False,
    alternatives: Annotated[
        int, output_option("--alternatives", "K", "Give K good layouts that really differ.")
    ] = 1,
    method: Annotated[
        str,
        search_option(
            "--method", "auto|exact|craft|sa", "By default auto; exact also proves the optimum."
        ),
    ] = "auto",
    start: Annotated[
        flags.Text, search_option("--start", "S", "random, links, rotlinks or a layout file.")
    ] = None,
    parameters: Annotated[
        list[str] | None,
        search_option("--set", "NAME=VALUE", "A parameter of the method or start."),
    ] = None,
    runs: Annotated[int | None, search_option("--runs", "N", "Keep the best of N runs.")] = None,
    seed: Annotated[
        int | None, search_option("--seed", "N", "Repeat a run that had no time limit.")
    ] = None,
    threads: flags.Threads = None,
    time_limit: Annotated[
        float | None, search_option("--time-limit", "SECONDS", "Search for this long.")
    ] = None,
    target: Annotated[flags.Text, search_option("--target", "COST", "Stop at this cost.")] = None,
) -> None:
    """Find a layout in which flow × distance is low.

    rotlinks solve flows.xlsx --out plan.html
    rotlinks solve flows.csv --floor hall.txt --current today.csv --plot plan.png
    rotlinks solve flows.csv --sizes rooms.csv --hall 60x40 --out plan.dxf
    rotlinks solve flows.csv --sizes machines.csv --rows 2 --row-gap 4
    rotlinks solve plant.toml --out plan.html
    rotlinks solve plan.html --out again.html
    """
    checks.whole_number(alternatives, "--alternatives", 1, limits.ALTERNATIVES)
    checked_time_limit(time_limit)
    start_file = start if _is_file(start) else None
    builder, problem = _build(description, start_file, out, plot)
    search, begin = _method_and_start(method, None if start_file else start, parameters)
    if start_file:
        begin = data_of(problem).to_public(builder.layout(start_file, problem))
    elif start is None:
        begin = _saved_start(builder, problem)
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
        # Print and save whatever has been found so far.
        is_solved = bool(results)
        if isinstance(stop, Interrupted):
            results = stop.alternatives or [stop.result]
        if is_solved:
            note(f"Stopped with {len(results)} of the {alternatives} layouts asked for.")
        if results:
            _report(ReportData.of_each(results), as_json, out, plot)
        raise
    done = f"{len(result.costs)} {'runs' if len(result.costs) > 1 else 'run'}"
    machine = f"{checked_threads(threads)} threads, {simd_level()}"
    seeded = f"seed {result.seed}"
    if time_limit is not None:
        seeded += ", which does not repeat a run with a time limit"
    note(f"{done} in {result.seconds:.3g} s ({machine}); {seeded}.")
    if len(results) < alternatives:
        found_in = "found" if time_limit is None else "found within the time limit"
        note(f"Only {len(results)} of the layouts {found_in} differ enough to be alternatives.")
    _report(ReportData.of_each(results), as_json, out, plot)


@flags.with_description()
def evaluate(
    description: Description,
    layout: Annotated[
        flags.Text,
        typer.Argument(
            metavar="[LAYOUT]",
            help="A saved plan, a list of places or a QAPLIB .sln. By default, the plan's own "
            "layouts, or else today's.",
        ),
    ] = None,
    out: flags.Out = None,
    plot: flags.Plot = None,
    as_json: flags.Json = False,
) -> None:
    """Show a given layout and what it costs.

    rotlinks evaluate plan.html
    rotlinks evaluate plant.toml my-idea.csv
    rotlinks evaluate flows.csv today.csv --floor hall.txt
    """
    builder, problem = _build(description, layout, out, plot)
    data = data_of(problem)
    layouts = [builder.layout(layout, problem)] if layout else builder.saved_layouts(problem)
    if layouts:
        builder.note_violations(list(data.violations(layouts[0])), "The layout")
    elif data.current is not None:
        layouts = [data.current.copy()]
    else:
        raise InputError(f"Missing argument LAYOUT, as {description.file} is not a saved plan")
    _report([ReportData.of_layout(problem, x) for x in layouts], as_json, out, plot)


def _build(
    description: Description, layout: str | None, out: list[Path] | None, plot: list[Path] | None
) -> tuple[Builder, BaseProblem]:
    """Builds the problem. The output paths are checked first, so that no search is wasted."""
    inputs = description.paths() + ([Source.at(layout).path] if layout else [])
    for paths, suffixes in ((out, saving.SUFFIXES), (plot, saving.PICTURES)):
        for path in paths or []:
            saving.check(path, inputs, suffixes)
    with progress_bar("Measuring the floor") as show:
        builder = builder_for(description, note, lambda done: show(done, ""))
        problem = builder.problem(layout)
    for path in out or []:
        if path.suffix.lower() == ".sln" and data_of(problem).place_type is not None:
            raise InputError(
                f"{path}: this needs equal locations; save real sizes as .csv or .json"
            )
    return builder, problem


def _saved_start(builder: Builder, problem: BaseProblem) -> Any:
    """Returns a saved plan's layout as the start; `None` if there is none or it is invalid."""
    try:
        starts = [data_of(problem).to_public(x) for x in builder.saved_layouts(problem)[:1]]
        if starts:
            solver_of(problem).checked_start(starts[0])
    except InputError as error:
        note(f"The search cannot start from the plan's layout: {error}.")
        return None
    return starts[0] if starts else None


def _is_file(start: str | None) -> bool:
    return (
        start is not None
        and start.lower() not in STARTS
        and (os.path.exists(path := start.partition("#")[0]) or bool(Path(path).suffix))
    )


def _method_and_start(
    method: str, start: str | None, parameters: list[str] | None
) -> tuple[Any, Any]:
    """Returns the method and the start, each with the --set parameters that it takes."""
    values: dict[str, Any] = {}
    for name, value in as_pairs(parameters or [], "--set NAME=VALUE"):
        text = joined(value)
        is_word = text[:1].isalpha() and text.replace("-", "").replace("_", "").isalpha()
        values[name.replace("-", "_")] = text if is_word else number(text, f"--set {name}")
    known: list[str] = []

    def configured(name: str, classes: dict[str, Any], kind: str) -> Any:
        option = option_class(name, classes, kind)
        fields = field_names(option)
        known.extend(fields)
        return option(**{key: values[key] for key in fields if key in values}) if option else name

    search = configured(method, METHODS, "method")
    begin = None if start is None else configured(start, STARTS, "start")
    for name in values.keys() - known:
        hint = suggestion(name, known) if known else "they have none"
        if name in field_names(STARTS["rotlinks"]):
            hint = "it belongs to --start rotlinks" + ("" if name == "angles" else " or links")
        raise InputError(f"--set: the method and start have no parameter '{name}'; {hint}")
    return search, begin


def _report(plans: list[ReportData], as_json: bool, *outputs: list[Path] | None) -> None:
    """Prints the plans, and then saves them even if the printing failed."""
    try:
        if as_json:
            print(json.dumps(documents.summary(plans)), flush=True)
        else:
            terminal.show(plans, output_console())
    finally:
        _save(plans, [path for paths in outputs for path in paths or []])


def _save(plans: list[ReportData], paths: list[Path]) -> None:
    """Saves the data files before the drawings, which take far more time and memory."""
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
        write_each([partial(save, path) for path in unwritten])
    except KeyboardInterrupt:
        note(f"Interrupted before writing {listing(unwritten)}.")
        raise
