"""The command, a project file and a sweep build the same problem from the same options."""

import json

import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
from rotlinks import experiments
from rotlinks.project.description import OPTIONS

BOOK = {"Other": [["From", "To", "Trips"], ["Saw", "Mill", 1]]}
BOOK["Week"] = [
    ["Von", "Nach", "Soll", "Ist"],
    ["Saw", "Mill", 9, 4],
    ["Mill", "Paint", 5, 7],
    ["Paint", "Saw", 1, 1],
]
FILES = {
    "costs.csv": "From,To,Cost\nSaw,Mill,2\nMill,Paint,3\n",
    "today.csv": "Facility,Location\nSaw,A1\nMill,C1\nPaint,B2\n",
    "rel.csv": "From,To,Rating\nSaw,Mill,A\nMill,Paint,E\nSaw,Paint,X\n",
    "odd.csv": "From;To;Trips\nŁódź;Mill;1,500\nMill;Paint;2\n".encode("cp1250"),
    "sizes.csv": "Name,Area (m2)\nSaw,12\nMill,20\nPaint,30\n",
    "lengths.csv": "Name,Length (m)\nSaw,2\nMill,3\nPaint,4\n",
    "pair.dat": "3\n0 1 2\n1 0 1\n2 1 0\n0 5 0\n0 0 7\n0 0 0\n",
}
#: Each case as flags, and as the keys of a project file.
CASES = {
    "cells": (
        "book.xlsx --sheet Week --range A1:D3 --column flow=Ist --column from=Von"
        " --unit-costs costs.csv --floor 2x3 --cell-size 6x4m --distance euclidean --fix Saw=A1"
        " --allow Mill=B1:C2 --forbid Paint=A2,C1 --current today.csv --move-cost 30"
        " --move-cost Mill=90 --transport-cost 0.5 --horizon 2",
        """file = "book.xlsx"
        sheet = "Week"
        range = "A1:D3"
        column = { flow = "Ist", from = "Von" }
        unit_costs = "costs.csv"
        floor = "2x3"
        cell_size = "6x4m"
        distance = "euclidean"
        fixed = { Saw = "A1" }
        allow = { Mill = "B1:C2" }
        forbid = { Paint = ["A2", "C1"] }
        current = "today.csv"
        move_cost = [30, "Mill=90"]
        transport_cost = 0.5
        horizon = 2""",
    ),
    "blocks": (
        "rel.csv --rel-scale A=81,E=27 --sizes sizes.csv --hall 20x12 --blocked 5,0,1,4"
        " --blocked 9,9,1,1 --clearance 50cm --max-aspect 2 --fix Saw=0,0,4,3",
        """file = "rel.csv"
        rel_scale = { A = 81, E = 27 }
        sizes = "sizes.csv"
        hall = "20x12"
        blocked = [[5, 0, 1, 4], "9,9,1,1"]
        clearance = 0.5
        max_aspect = 2
        fixed = { Saw = [0, 0, 4, 3] }""",
    ),
    "rows": (
        "rel.csv --sizes lengths.csv --rows 2 --row-gap 3 --first Saw --last Paint --fix Mill=2,1"
        " --free Saw",
        """file = "rel.csv"
        sizes = "lengths.csv"
        rows = 2
        row_gap = "3 m"
        first = "Saw"
        last = ["Paint"]
        free = "Saw"
        fix = ["Mill=2,1"]""",
    ),
    "text": (
        "odd.csv --encoding cp1250 --decimal , --undirected",
        'file = "odd.csv"\nencoding = "cp1250"\ndecimal = ","\nundirected = true',
    ),
    "ratings": (
        "book.xlsx --sheet Other --rel rel.csv --rel-weight 2.5",
        'file = "book.xlsx"\nsheet = "Other"\nrel = "rel.csv"\nrel_weight = 2.5',
    ),
    "qaplib": ("pair.dat --flow-matrix second", 'file = "pair.dat"\nflow-matrix = "second"'),
}


@pytest.fixture
def folder(tmp_path, write, monkeypatch):
    for name, content in FILES.items():
        write(content, name)
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, rows in BOOK.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_cases_use_every_option():
    flags = {word for flags, _ in CASES.values() for word in flags.split()}
    assert {option.flag for option in OPTIONS.values()} <= flags


@pytest.mark.parametrize("case", CASES)
def test_flags_a_project_a_sweep_and_the_saved_plan_agree(cli, folder, write, monkeypatch, case):
    flags, keys = CASES[case]
    status, out, notes = cli("solve", *flags.split(), "--seed", 1, "--out", "plan.json", "--json")
    assert status == 0, notes
    project, spec = write(keys, "plant.toml"), write(f"[[problems]]\n{keys}", "spec.toml")
    # Their paths are relative to them, and not to the working folder.
    monkeypatch.chdir(folder.parent)
    problem = rl.read_problem(project)
    assert problem == rl.read_problem(folder / "plan.json")
    assert (
        json.loads(cli("solve", project, "--seed", 1, "--json")[1])["layout"]
        == json.loads(out)["layout"]
    )
    sweep = experiments.run_sweep(spec, folder / "out", plots=False)
    assert sweep.failures == {}
    assert sweep.rerun(pd.read_csv(sweep.runs_file).iloc[0]).problem == problem
    assert str(folder) not in (folder / "out" / "sweep.json").read_text()


def test_an_option_overrides_its_key_and_pins_go_by_name(cli, folder, write):
    write(CASES["blocks"][1], "plant.toml")
    flags = "--clearance", 0, "--fix", "Mill=15,0,5,4", "--blocked", "7,7,1,1"
    assert cli("solve", "plant.toml", *flags, "--time-limit", 0, "--out", "plan.json")[0] == 0
    problem = rl.read_problem("plan.json")
    assert (problem.clearance, problem.hall.blocked) == (0, ((7, 7, 1, 1),))
    assert problem.fixed == {0: (0, 0, 4, 3), 1: (15, 0, 5, 4)}
    assert rl.read_problem("plant.toml", fixed={"saw": [1, 1, 4, 3]}).fixed == {0: (1, 1, 4, 3)}


def test_evaluate_prices_a_projects_current_layout_and_inspect_reads_it(cli, folder, write):
    problem = rl.read_problem(write(CASES["cells"][1], "plant.toml"))
    assert json.loads(cli("evaluate", "plant.toml", "--json")[1])["cost"] == problem.cost(
        problem.current
    )
    assert "Sheet: Week" in cli("inspect", "plant.toml")[1]
    assert "Missing argument LAYOUT" in cli("evaluate", "rel.csv")[2]


def test_no_file_of_a_project_is_overwritten(cli, folder, write):
    problem = rl.read_problem(write(CASES["cells"][1], "plant.toml"))
    assert "this is an input file" in cli("solve", "plant.toml", "--out", "today.csv")[2]
    with pytest.raises(rl.InputError, match="this is an input file"):
        rl.solve(problem).save("today.csv")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('file = "rel.csv"\nclearence = 1', "no key 'clearence' here; did you mean 'clearance'?"),
        ('file = "rel.csv"\ntime_limit = 1', "not those for the search"),
        ('file = "rel.csv"\nmove_cost = [3, 500]', "give one cost for all"),
        ('file = "rel.csv"\nfixed = { Sow = "A1" }', "no facility 'Sow'"),
        ('sizes = "sizes.csv"', "give exactly one of file, dataset, links"),
        ('file = "rel.csv"\nhall = [60, 40]', "hall: give one value"),
        ('file = "rel.csv"\nundirected = "yes"', "undirected: expected true or false"),
        ('file = "rel.csv"\nfixed = { Saw = { x = 1 } }', "fixed: expected text or a number"),
        ('file = "rel.csv"\nfixed = ["Saw"]', "write it as --fix NAME=LOCATION"),
        ('file = "rel.csv"\nrows = 1.5', "rows must be a whole number"),
        ('file = "rel.csv"\nseed = 1', "only for generated links"),
        ('file = "rel.csv"\nfix = "a=1"\nfixed = "a=1"', "given twice"),
        ('file = "plant.toml"', "names itself"),
        ('[[problems]]\nfile = "rel.csv"', "run it with rotlinks sweep"),
        ("file = rel.csv", "not valid TOML"),
    ],
)
def test_a_faulty_project_is_refused_with_its_name_and_the_cause(
    cli, folder, write, text, complaint
):
    write(text, "plant.toml")
    status, _, notes = cli("solve", "plant.toml")
    assert (status, "Error: plant.toml: " in notes, complaint in notes) == (2, True, True)


def test_published_files_and_names_give_their_own_kind(data, write):
    for name in (
        "nug12",
        rl.datasets.names("blocks")[0],
        rl.datasets.names("rows")[-1],
        rl.datasets.names("experiment2")[0],
    ):
        known = rl.datasets.load(name).problem
        layout = rl.solve(known, seed=1, time_limit=0.01).layout
        paths = [
            write(f'dataset = "{name}"', "plant.toml"),
            *known.flows.files[: len(known.flows.files) % 2],
        ]
        for problem in map(rl.read_problem, paths):
            assert (type(problem), problem.cost(layout)) == (type(known), known.cost(layout))
    links = rl.read_problem(write('links = "loop"\nn = 6\nseed = 2\nfloor = "ring"', "plant.toml"))
    assert links == experiments.links_problem("loop", 6, "ring", seed=2)


def test_a_sweep_varies_any_option_and_drops_a_best_cost_that_no_longer_holds(folder):
    table = {
        "file": "rel.csv",
        "floor": "2x3",
        "current": "today.csv",
        "move_cost": [0, np.int64(99)],
    }
    links = {"links": "line", "n": 4, "forbid": [{}, {"1": "A1"}]}
    sweep = experiments.run_sweep({"problems": [table, links]}, "out", plots=False)
    rows = pd.read_csv(sweep.runs_file)
    assert rows.problem.tolist()[:2] == ["rel/2x3/move_cost=0", "rel/2x3/move_cost=99"]
    today = rl.read_problem("rel.csv", floor="2x3", current="today.csv")
    assert rows.cost[0] < rows.cost[1] == today.cost(today.current)
    assert rows.gap.isna().tolist() == [True, True, False, True]


def test_a_sweep_notices_a_change_to_any_file_of_a_project(folder, write):
    write(CASES["cells"][1], "plant.toml")
    spec = {"problems": [{"file": "plant.toml", "horizon": [1, 5]}]}
    assert len(experiments.run_sweep(spec, "out", plots=False).summaries) == 2
    write(FILES["today.csv"].replace("B2", "C2"), "today.csv")
    with pytest.raises(rl.InputError, match="has changed"):
        experiments.run_sweep(spec, "out", plots=False)
