"""A saved plan holds its whole problem."""

import copy
import json
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rotlinks as rl
from hypothesis import given, settings
from hypothesis import strategies as st
from page_problems import problem_of
from rotlinks.basics import limits
from rotlinks.basics.units import number_text
from support import EXAMPLES, LINE, PLANT, SAMPLES, WORKSHOP, block_problems, problems, row_problems

SUFFIXES = ["json", "html", "xlsx"]
COMMANDS = {
    "cells": [*WORKSHOP, "--current", EXAMPLES / "today.csv", "--allow", "Washer=F3:G6"],
    "blocks": [*PLANT, "--blocked", "28,0,3,12"],
    "rows": [*LINE, "--rows", 2, "--row-gap", 6, "--clearance", 1, "--last", "Packing"],
}


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Runs a command that must succeed, in an empty folder. Gives its JSON and its notes."""
    monkeypatch.chdir(tmp_path)

    def succeeded(*arguments):
        limit = ["--time-limit", 0.05, "--seed", 1] * (arguments[0] == "solve")
        status, out, notes = cli(*arguments, *limit, "--json")
        assert status == 0, notes
        return json.loads(out), notes

    return succeeded


def there_and_back(problem, path, start=None):
    result = rl.solve(problem, start=start, seed=1, time_limit=0)
    result.save(path)
    again = rl.read_problem(path)
    assert again == problem
    assert again.cost(rl.read_layout(path)) == pytest.approx(result.cost, 1e-12)
    return again


@pytest.mark.filterwarnings("error", "ignore:The hall is vast", "ignore:.* is fixed as")
@settings(max_examples=150)
@given(
    st.one_of(st.tuples(problems(restricted=True), st.none()), block_problems(), row_problems()),
    st.sampled_from(["json", "json", *SUFFIXES]),
)
def test_any_problem_comes_back_equal(tmp_path, case, suffix):
    there_and_back(case[0], tmp_path / f"plan.{suffix}", case[1])


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "kind", ["aisles", "straight", "ring", "table", "measured hall", "rows with gaps"]
)
def test_so_do_odd_names_and_todays_measured_places(tmp_path, kind, suffix):
    there_and_back(problem_of(kind), tmp_path / f"plan.{suffix}")


def test_so_do_labels_and_every_sort_of_floor(tmp_path, write):
    names = ["x", " a ", "</script>"]
    flows = rl.Flows(
        [[0, 2.0, 0], [0, 0, 1], [0, 0, 0]], names, title="Mill <_x0041_>", unit="t per day"
    )
    gaps = rl.read_floor(write("From,To,Distance (ft)\nP,Q,3\nQ,R,4\nR,Q,4\nP,R,5\n"))
    points = rl.Floor.from_points([[0, 0, 1], [2, 5, 0], [1, 1, 9]], np.inf, names="uvw")
    for floor, fixed in (
        (gaps, {0: "P", 1: "Q"}),
        (points, {}),
        (rl.Floor.ring(3, cell_size=0.1), {}),
    ):
        again = there_and_back(rl.Problem(flows, floor, fixed=fixed), tmp_path / "plan.xlsx")
        assert (again.flows.title, again.flows.unit) == ("Mill <_x0041_>", "t per day")
        assert (again.floor.unit, again.flows.matrix.dtype) == (floor.unit, np.float64)


@pytest.mark.parametrize("scale", [1, -(2**33), 0.3])
def test_large_matrices_are_compressed_without_loss(tmp_path, scale):
    rng = np.random.default_rng(0)
    problem = rl.Problem(scale * rng.integers(0, 129, (210, 210)), rng.integers(0, 9, (210, 210)))
    there_and_back(problem, tmp_path / "plan.json")
    assert "zlib" in json.loads((tmp_path / "plan.json").read_text())["problem"]["flows"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("kind", COMMANDS)
def test_a_plan_alone_evaluates_to_its_cost_and_solves_again(run, kind, suffix):
    saved, _ = run("solve", *COMMANDS[kind], "--alternatives", 2, "--out", f"plan.{suffix}")
    again, notes = run("evaluate", f"plan.{suffix}")
    assert "Warning" not in notes
    for key in ("cost", "layout", "alternatives", "cost_before", "unit", "hall", "rows"):
        assert again.get(key) == saved.get(key)
    solved, notes = run("solve", f"plan.{suffix}", "--out", "again.json")
    assert (solved["cost"] <= saved["cost"], "Warning" in notes) == (True, False)
    assert rl.read_problem("again.json") == rl.read_problem(f"plan.{suffix}")


@pytest.mark.parametrize("kind", ["cells", "blocks", "rows"])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_plans_of_format_1_open_whole(run, kind, suffix):
    stored = json.loads((SAMPLES / "plan-1" / f"{kind}.json").read_text())
    found, notes = run("evaluate", SAMPLES / "plan-1" / f"{kind}.{suffix}", "--out", "again.json")
    assert (found["layout"], found["cost"]) == (stored["layout"], pytest.approx(stored["cost"]))
    with open("again.json") as again:
        assert json.load(again)["problem"].items() >= stored["problem"].items()
    assert "Warning" not in notes


def test_options_change_a_plans_terms_and_keep_the_rest(run):
    run("solve", *COMMANDS["blocks"], "--out", "plan.json")
    _, notes = run(
        "solve", "plan.json", "--hall", "70x40", "--fix", "Laser=40,20", "--out", "b.json"
    )
    old, new = map(rl.read_problem, ("plan.json", "b.json"))
    assert (new.hall.width, new.hall.blocked, new.clearance) == (70, old.hall.blocked, 1)
    assert new.fixed == {**old.fixed, new.flows.names.index("Laser"): (40, 20, 12, 7)}
    assert "cannot start from the plan's layout" in notes
    assert {
        x.max_aspect for x in rl.read_problem("b.json", max_aspect=3).sizes if x and x.area
    } == {3}


def test_so_they_do_on_cells_and_in_rows(run):
    run("solve", *COMMANDS["cells"], "--out", "cells.json")
    old, new = rl.read_problem("cells.json"), rl.read_problem("cells.json", move_cost={"Washer": 1})
    assert np.flatnonzero(old.move_costs != new.move_costs).tolist() == [
        old.flows.names.index("Washer")
    ]
    straight = rl.read_problem("cells.json", distance="rectilinear")
    assert (straight.floor.distances < old.floor.distances).any() and straight.floor.unit == "m"
    assert np.array_equal(straight.allowed, old.allowed)
    run("solve", *COMMANDS["rows"], "--out", "rows.json")
    rows = rl.read_problem("rows.json", rows=3, fixed={"Packing": [1, 2]})
    assert (rows.rows, rows.row_gap, rows.last, list(rows.fixed.values())) == (3, 6, (), [(1, 2)])


@pytest.mark.parametrize(
    "options",
    [
        {"floor": "3x4"},
        {"cell_size": "6000x4000mm"},
        {"horizon": 52},
        {"move_cost": {"Saw": 300}},
        {"move_cost": {"Saw": "90 EUR"}, "transport_cost": 0.5},
        {"free": "Saw"},
        {"free": "Saw", "forbid": {"Saw": "A1"}},
    ],
)
def test_an_option_changes_a_plan_as_it_changes_its_project(run, write, options):
    write("From,To,Trips\nSaw,Oven,9\nOven,Pack,5\n", "flows.csv")
    write("Facility,Location\nSaw,A1\nOven,D2\nPack,B1\n", "today.csv")
    keys = 'file = "flows.csv"\nfloor = "2x4"\ncell_size = "6x4m"\ndistance = "euclidean"\n'
    keys += 'current = "today.csv"\nmove_cost = [300, "Oven=5000"]\nallow = { Saw = "A1:B2" }\n'
    run(
        "solve",
        write(keys + 'transport_cost = "0.03/m"\nhorizon = 26', "a.toml"),
        "--out",
        "a.json",
    )
    project, plan = (rl.read_problem(name, **options) for name in ("a.toml", "a.json"))
    assert (plan.floor, plan.floor.unit) == (project.floor, project.floor.unit)
    assert plan.move_costs == pytest.approx(project.move_costs)
    assert np.array_equal(plan.allowed, project.allowed)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"move_cost": 300}, "which one cost for all would erase"),
        ({"floor": "plain.txt"}, "the new floor needs a unit too"),
        ({"free": "Dock"}, "the map fixes 'Dock'"),
    ],
)
def test_no_option_loses_a_part_of_a_plan_in_silence(run, write, options, complaint):
    write("Dock . . .\n. . . .\n. . . .\n", "plain.txt")
    with pytest.raises(rl.InputError, match=complaint):
        rl.read_problem(SAMPLES / "plan-1" / "cells.json", **options)


def test_a_sweep_runs_a_plan_of_rows_with_gaps(tmp_path):
    spec = {"problems": [{"file": str(SAMPLES / "plan-1" / "rows.json")}]}
    sweep = rl.experiments.run_sweep(spec, tmp_path, plots=False)
    row = pd.read_csv(sweep.runs_file).iloc[0]
    layout = sweep.rerun(row).layout
    places = [[f"{x}@{layout.starts[x]}" for x in own] for own in layout]
    assert [own.split() for own in row.layout.split("|")] == places
    assert pd.read_csv(tmp_path / "best-layouts.csv").layout[0] == row.layout


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"rows": 2}, "--rows does not apply to a plan for a hall"),
        ({"unit_costs": "costs.csv"}, "--unit-costs does not apply"),
        ({"sizes": "mm.csv"}, "the plan is in m, and --sizes is in mm"),
    ],
)
def test_options_that_cannot_apply_to_a_plan_are_refused(run, write, options, complaint):
    run("solve", *PLANT, "--out", "plan.json")
    write("Name,Width (mm),Depth (mm)\nLaser,12000,7000\nSaws,10000,6000\n", "mm.csv")
    with pytest.raises(rl.InputError, match=complaint):
        rl.read_problem("plan.json", **options)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_with_another_problem_the_differences_and_the_stored_cost_are_named(run, suffix):
    saved, _ = run("solve", *PLANT, "--out", plan := f"plan.{suffix}")
    cost = number_text(saved["cost"])
    forgetful = [*PLANT[1:3], *PLANT[5:9], "--hall", "70x40"]
    for arguments in (["evaluate", PLANT[0], plan], ["solve", PLANT[0], "--current", plan]):
        _, notes = run(*arguments, *forgetful)
        assert f"{plan} was saved for another problem, where it cost {cost}." in notes
        assert "differ in: hall (was 60 × 40, is 70 × 40); clearance (was 1, is 0)." in notes
    assert "Warning" not in run("solve", *PLANT, "--current", plan, "--move-cost", 5)[1]


@pytest.mark.filterwarnings("error")
def test_python_warns_too_but_not_of_another_order(tmp_path):
    flows = rl.Flows([[0, 2, 0], [0, 0, 1], [0, 0, 0]], "abc")
    rl.solve(rl.Problem(flows), seed=1).save(tmp_path / "plan.json")
    layout = rl.read_layout(tmp_path / "plan.json")
    assert rl.Problem(rl.Flows(flows.matrix[::-1, ::-1], "cba")).cost(layout) == 3
    doubled = rl.Flows(2 * flows.matrix, "abc")
    for use in (
        lambda: rl.Problem(doubled).cost(layout),
        lambda: rl.Problem(doubled, current=layout),
        lambda: rl.solve(rl.Problem(doubled), start=layout),
    ):
        with pytest.warns(UserWarning, match=r"where it cost 3\. .* differ in: flows\.$"):
            use()


def test_an_older_layout_is_compared_as_far_as_it_states_its_problem(cli):
    layout = rl.read_layout(SAMPLES / "blocks-1" / "plan.json")
    problem = rl.BlockProblem(rl.Flows(np.eye(3, k=1), layout), [8, 10, 1], rl.Hall(30, 30))
    with pytest.warns(UserWarning, match=r"differ in: hall \(was 10 × \d+, is 30 × 30\)\.$"):
        problem.cost(layout)
    for suffix in [*SUFFIXES, "csv"]:
        status, _, notes = cli("solve", SAMPLES / "blocks-1" / f"plan.{suffix}")
        assert (status, "holds a layout, but not its problem" in notes) == (2, True)


def test_an_edit_of_the_workbooks_sheet_counts_and_may_pin(run):
    saved, _ = run("solve", EXAMPLES / "line.csv", "--out", "plan.xlsx")
    sheet = (book := openpyxl.load_workbook("plan.xlsx"))["Layout"]
    sheet["B2"], sheet["B3"] = sheet["B3"].value, sheet["B2"].value
    sheet["D1"], sheet["D2"] = "Fixed", "yes"
    book.save("plan.xlsx")
    name, place = sheet["A2"].value, sheet["B2"].value
    assert run("evaluate", "plan.xlsx")[0]["layout"][name] == place != saved["layout"][name]
    solved, notes = run("solve", "plan.xlsx", "--out", "pinned.json")
    assert (solved["layout"][name], "another problem" in notes) == (place, False)
    assert [len(rl.read_problem("pinned.json", free=x).fixed) for x in ([], name)] == [1, 0]


def test_a_facility_is_freed_of_every_rule_that_holds_it_in_a_row():
    problem = rl.read_problem(SAMPLES / "plan-1" / "rows.json", free=["säge", "=Mill"])
    assert (problem.first, problem.stay, problem.last) == ((), (), (2,))
    anew = rl.read_problem(SAMPLES / "plan-1" / "rows.json", free="Säge", fixed={"Säge": [2, 1]})
    assert (anew.first, anew.fixed) == ((), {0: (2, 1)})


def paths_in(value, path=()):
    """Every place in a JSON value, but only the first two entries of a long list or dict."""
    yield path
    keys = (
        list(value)
        if isinstance(value, dict)
        else range(len(value))
        if isinstance(value, list)
        else []
    )
    for key in keys if len(path) < 2 else keys[:2]:
        yield from paths_in(value[key], (*path, key))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["cells", "blocks", "rows"])
def test_no_damage_to_any_value_gives_anything_but_a_clear_error(write, kind):
    stored, refused = json.loads((SAMPLES / "plan-1" / f"{kind}.json").read_text()), 0
    for *path, last in list(paths_in(stored))[1:]:
        for value in ("gone", None, "x", -1, 1e308, [], {"a": [1]}):
            inner = document = copy.deepcopy(stored)
            for key in path:
                inner = inner[key]
            inner[last] = value
            if value == "gone":
                del inner[last]
            try:
                rl.read_problem(write(json.dumps(document), "plan.json"))
            except rl.InputError:
                refused += 1
    assert refused > 200


@pytest.mark.parametrize("suffix", ["json", "html"])
@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda text: text[: text.index('"sizes"')], "the saved plan is damaged"),
        (lambda text: text.replace('"sizes"', '"sides"'), "damaged ('sizes' is missing"),
        (lambda text: text.replace("rotlinks-plan/1", "rotlinks-plan/2"), "upgrade rotlinks"),
        (lambda text: text.replace('"sizes"', '"ramps": 1, "sizes"'), "ramps, which rotlinks"),
    ],
)
def test_a_damaged_or_later_plan_is_named_as_such(cli, write, suffix, change, complaint):
    text = (SAMPLES / "plan-1" / f"blocks.{suffix}").read_text("utf-8")
    status, _, notes = cli("evaluate", plan := write(change(text), f"plan.{suffix}"))
    assert (status, notes.startswith(f"Error: {plan}: "), complaint in notes) == (2, True, True)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("read", [rl.read_flows, rl.read_floor, rl.read_sizes, rl.read_lengths])
def test_no_reader_of_tables_takes_a_plan_for_one(read, suffix):
    with pytest.raises(rl.InputError, match="this is a saved plan"):
        read(SAMPLES / "plan-1" / f"rows.{suffix}")


def test_a_changed_number_is_noticed_by_the_cost(write):
    document = json.loads((SAMPLES / "plan-1" / "rows.json").read_text())
    document["problem"]["flows"]["rows"][0][1] += 1
    with pytest.warns(UserWarning, match="edited or damaged"):
        rl.read_problem(write(json.dumps(document), "plan.json"))


def test_a_problem_that_is_too_large_to_save_leaves_the_layout(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SAVED_PROBLEM_BYTES", 100)
    result = rl.solve(rl.Problem(np.eye(4, k=1)), seed=1)
    with pytest.warns(UserWarning, match="only its layouts are saved"):
        result.save(tmp_path / "plan.json")
    assert rl.read_layout(tmp_path / "plan.json") == result.named_layout


def test_a_plan_is_not_saved_over_itself(cli, tmp_path):
    plan = shutil.copy(SAMPLES / "plan-1" / "rows.json", tmp_path)
    assert "this is an input file" in cli("solve", plan, "--out", plan)[2]
    with pytest.raises(rl.InputError, match="this is an input file"):
        rl.solve(rl.read_problem(plan)).save(plan)
