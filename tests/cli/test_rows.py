"""The commands, reports and sweeps for machines in rows."""

import json
import xml.etree.ElementTree as ET

import pandas as pd
import pytest
import rotlinks as rl
from rotlinks import experiments
from support import LINE, SAMPLES

MILL = SAMPLES / "hard/mill.csv"
CORRIDOR = [*LINE, "--rows", "2", "--clearance", "50cm", "--row-gap", "6"]
LENGTHS = "Name,Length (m)\nDye,10\nSpin,20\nWeave,10\n"
PUBLISHED = "2\n3\n2 4 6\n\n0 5 1\n0 0 2\n0 0 0\n"


def report(cli, *arguments):
    status, out, notes = cli(*arguments, "--json")
    assert status == 0, notes
    return json.loads(out)


def test_one_row_is_proven_drawn_to_scale_and_says_which_side_it_took(cli, write):
    sizes = write("Name,Width (m),Length (m)\nDye,3,10\nSpin,3,20\nWeave,3,10\n", "sizes.csv")
    status, out, notes = cli(
        "solve", MILL, "--sizes", sizes, "--rows", 1, "--first", "Dye", "--last", "Weave"
    )
    lines = out.splitlines()
    assert (status, lines[0]) == (0, f"┌{'─' * 12}┬{'─' * 25}┬{'─' * 12}┐")
    assert [line.replace(" ", "") for line in lines[1:3]] == ["│Dye│Spin│Weave│", "│10m│20m│10m│"]
    assert "It is proven optimal" in out
    assert "The length along the row is column C ('Length (m)'); for the other side" in notes


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "html"])
def test_a_saved_plan_reads_back_at_the_same_cost(cli, tmp_path, suffix):
    path = tmp_path / f"plan.{suffix}"
    saved = report(cli, "solve", *CORRIDOR, "--seed", 1, "--alternatives", 2, "--out", path)
    assert (saved["format"], saved["clearance"], saved["unit"]) == ("rotlinks-rows/1", 0.5, "m")
    assert [name for row in saved["rows"] for name in row] == list(saved["layout"])
    assert rl.read_layout(path) == saved["layout"]
    assert report(cli, "evaluate", LINE[0], path, *CORRIDOR[1:])["cost"] == saved["cost"]
    for flag in ("--start", "--current"):
        again = report(cli, "solve", *CORRIDOR, "--time-limit", 0, flag, path)
        assert again["layout"] == saved["layout"]
    assert again["moves"] == []
    status, _, notes = cli("evaluate", LINE[0], path, *LINE[1:])
    assert (status, "in rows, which needs --sizes and --rows" in notes) == (2, True)
    assert "needs --sizes and --rows" in cli("evaluate", LINE[0], path)[2]


def test_gaps_that_a_plan_was_saved_with_are_missed(cli, tmp_path):
    cli("solve", *CORRIDOR, "--time-limit", 0, "--out", tmp_path / "a.json")
    notes = cli("evaluate", LINE[0], tmp_path / "a.json", *CORRIDOR[1:-2])[2]
    assert "which differ in: row gap (was 6, is 0)." in notes


def test_todays_list_may_fix_and_price_and_hold_the_lengths(cli, write):
    today = write(
        "Name,Length,Row,Position,Fixed,Move cost\n"
        "Dye,10,1,1,,9000\nSpin,20,1,2,yes,\nWeave,30,1,3,,1\n"
    )
    found = report(cli, "solve", MILL, "--sizes", today, "--current", today, "--rows", 2)
    assert found["rows"] == [["Dye", "Spin"], ["Weave"]]
    assert (found["move_cost"], found["moves"][0]["to"]["row"]) == (1, 2)


def test_evaluate_names_the_broken_rules_and_frames_them(cli, write, tmp_path):
    terms = [
        "--sizes",
        write(LENGTHS, "sizes.csv"),
        "--rows",
        2,
        "--last",
        "Dye",
        "--fix",
        "Weave=2,1",
    ]
    found = report(
        cli, "evaluate", MILL, write("Dye,Spin\nWeave\n"), *terms, "--plot", tmp_path / "a.svg"
    )
    assert found["violations"] == ["'Dye' is at row 1, position 1, but must end a row."]
    assert "Red frames break a rule" in " ".join(ET.parse(tmp_path / "a.svg").getroot().itertext())


def test_the_picture_is_to_scale(write):
    lengths = rl.read_lengths(write("Name,Length (m),Depth (m)\na,10,2\nb,20,4\nc,5,3\n"))
    flows = rl.Flows([[0, 5, 1], [0, 0, 2], [0, 0, 0]], list("abc"))
    pins = {"a": (1, 1), "b": (1, 2), "c": (2, 1)}
    (axes,) = (
        rl.solve(rl.RowProblem(flows, lengths, 2, clearance=1, row_gap=6, fixed=pins)).plot().axes
    )
    boxes = [path.get_extents().bounds for path in axes.collections[1].get_paths()]
    assert boxes == [(0, 1, 10, 2), (11, 0, 20, 4), (0, 6.5, 5, 3)]
    (x, y), (next_x, next_y) = axes.transData.transform([(0, 0), (1, 1)])
    assert next_x - x == pytest.approx(y - next_y)


def test_a_published_file_needs_no_flag(cli, write):
    path = write(PUBLISHED, "three.txt")
    assert report(cli, "solve", path, "--sizes", path)["cost"] == 5 * 1 + 1 * 4 + 2 * 3
    assert report(cli, "solve", path, "--rows", 1)["cost"] == 5 * 3 + 1 * 4 + 2 * 7
    assert "Total length: 12" in cli("inspect", path, "--rows", 2)[1]
    assert report(cli, "solve", path)["cost"] == 5 * 1 + 1 * 4 + 2 * 3
    # These lists have as many numbers as a problem in rows.
    flows = write("4,1,9\n1,2,5\n2,3,7\n3,5,2\n5,6,8\n6,1,3\n2,5,4\n", "flows.csv")
    pairs = write("1,3\n2,3\n3,4\n1,4\n4,5\n5,6\n2,6\n", "pairs.csv")
    for listed in (flows, pairs):
        assert "rotlinks-rows" not in cli("solve", listed, "--json")[1]


def test_every_published_file_gives_the_cost_of_its_data_set(cli, data, tmp_path):
    for name in rl.datasets.names("rows")[::4]:
        result = rl.solve(rl.datasets.load(name).problem, time_limit=0)
        result.save(layout := tmp_path / "layout.csv")
        path = data / "rows" / f"{name}.txt"
        assert report(cli, "evaluate", path, layout, "--sizes", path)["cost"] == result.cost


@pytest.mark.parametrize(
    ("sizes", "flags", "complaint"),
    [
        (LENGTHS, ["--rows", 1, "--hall", "9x9"], "--hall is for a hall"),
        (LENGTHS, ["--rows", 1, "--floor", "row"], "--floor does not apply to rows"),
        (LENGTHS, ["--rows", 0], "--rows must be between 1 and 100"),
        (LENGTHS, ["--row-gap", 2], "--row-gap needs --rows"),
        (LENGTHS, [], "for rows give --rows 1"),
        (LENGTHS, ["--rows", 2, "--fix", "Dye=2"], "write it as --fix NAME=ROW,POSITION"),
        (LENGTHS, ["--rows", 2, "--fix", "Dye=A1"], "write it as --fix NAME=ROW,POSITION"),
        (LENGTHS, ["--rows", 1, "--first", "Dye", "--last", "dye"], "'Dye' cannot be both"),
        (LENGTHS, ["--rows", 2, "--method", "exact"], "needs one row"),
        (LENGTHS.replace("Spin,20\n", ""), ["--rows", 1], "there is no length for 'Spin'"),
        (LENGTHS.replace("20", "0"), ["--rows", 1], "cell B3 ('0') must be a length"),
    ],
)
def test_bad_input_is_refused(cli, write, sizes, flags, complaint):
    status, _, notes = cli("solve", MILL, "--sizes", write(sizes), *flags)
    assert (status, complaint in notes) == (2, True), notes


def test_a_sweep_in_rows_runs_reruns_and_knows_the_published_cost(data, write, tmp_path):
    line = {
        "file": str(LINE[0]),
        "sizes": str(LINE[2]),
        "rows": [1, 3],
        "row_gap": 30,
        "first": "Saw",
    }
    own = {"file": str(write(PUBLISHED, "three.txt")), "rows": "file", "fixed": {"1": [2, 1]}}
    problems = [line, own, {"dataset": "S11_2"}, {"dataset": "S9", "rows": [1, 2]}]
    sweep = experiments.run_sweep(
        {"runs": 2, "starts": ["random", "links"], "problems": problems},
        tmp_path / "s",
        plots=False,
    )
    runs = pd.read_csv(sweep.runs_file)
    assert (sweep.failures, len(runs)) == ({}, 24)
    assert runs.dropna().groupby("problem").gap.max().to_dict() == {"S11_2": 0, "S9/rows=1": 0}
    for _, run in runs.iloc[::3].iterrows():
        result = sweep.rerun(run)
        assert [list(map(int, row.split())) for row in run.layout.split("|")] == list(
            map(list, result.layout)
        )
        assert (
            result.problem.cost(sweep.best_layouts[run.problem, run.routine])
            <= run.cost
            == result.cost
        )
    assert set(pd.read_csv(sweep.folder / "best-layouts.csv").layout) <= set(runs.layout)


@pytest.mark.parametrize(
    ("name", "is_gap"),
    [("Aisle", True), ("Gap between machines", True), ("Mindestabstand", True), ("Spare", False)],
)
def test_a_gap_among_the_lengths_is_not_placed_without_a_warning(cli, write, name, is_gap):
    sizes = write(f"{LENGTHS}{name},3\n", "sizes.csv")
    status, _, notes = cli("solve", MILL, "--sizes", sizes, "--rows", 1)
    warning = f"Warning: Placed as facilities, not kept as gaps: {name}."
    assert (status, warning in notes) == (0, is_gap)
