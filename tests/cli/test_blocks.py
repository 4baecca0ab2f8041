"""The commands, reports and sweeps for facilities of their own size."""

import json
import xml.etree.ElementTree as ET

import openpyxl
import pandas as pd
import pytest
import rotlinks as rl
from rotlinks import experiments
from support import PLANT, SAMPLES

MILL = SAMPLES / "hard/mill.csv"
QUICK = ["--time-limit", "0", "--seed", "1"]
BENCHMARK = "3\nside\nEuclidean\n9\n4 2\nfull\n1 0 5 0 4 2\n2 1 0 0 2 0\n3 0 0 0 2 0\n"


def report(cli, *arguments):
    status, out, notes = cli(*arguments, "--json")
    assert status == 0, notes
    return json.loads(out)


def test_the_plan_is_drawn_to_scale_in_the_terminal(cli, write):
    sizes = write("Name,Width (m),Depth (m)\nDye,10,10\nSpin,20,10\nWeave,10,20\n", "sizes.csv")
    layout = write("Name,X,Y\nDye,0,0\nSpin,10,0\nWeave,30,0\n", "layout.csv")
    status, out, _ = cli(
        "evaluate", MILL, layout, "--sizes", sizes, "--hall", "40x20", "--blocked", "0,15,5,5"
    )
    lines = out.splitlines()
    assert (status, lines[0]) == (0, f"┌{'─' * 14}┬{'─' * 29}┬{'─' * 14}┐")
    assert lines[3].replace(" ", "") == "│Dye│Spin││"
    assert lines[4].replace(" ", "") == "│10×10│20×10││"
    assert lines[14].startswith("│▒▒▒▒▒▒▒▒ ")
    assert lines[16] == f"├{'─' * 14}┤ 10 m"
    assert "Cost: 1,200 m × flow" in out


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "html"])
def test_a_saved_plan_reads_back_at_the_same_cost(cli, tmp_path, suffix):
    path = tmp_path / f"plan.{suffix}"
    saved = report(cli, "solve", *PLANT, "--seed", "1", "--target", "70000", "--out", path)
    assert set(saved["layout"]["Laser"]) == {"x", "y", "width", "depth"}
    evaluated = report(cli, "evaluate", PLANT[0], path, *PLANT[1:])
    assert (evaluated["cost"], evaluated["violations"]) == (pytest.approx(saved["cost"], 1e-12), [])
    for flag in ("--start", "--current"):
        again = report(cli, "solve", *PLANT, *QUICK, flag, path)
        assert again["cost"] == pytest.approx(saved["cost"], 1e-12)
    assert again["moves"] == []


def test_a_plan_with_a_current_layout_and_alternatives_reads_back_as_the_first(
    cli, write, tmp_path
):
    terms = ["--sizes", SAMPLES / "sizes/with-limits.csv", "--hall", "30x10"]
    today = write(
        "Name,X,Y,Width,Depth,Fixed,Move cost\n"
        "Dye,0,0,5,6,yes,\nSpin,24,0,6,7,,3\nWeave,10,0,6,10,,4\n"
    )
    paths = [tmp_path / f"plan.{suffix}" for suffix in ("csv", "xlsx")]
    saved = report(
        cli,
        "solve",
        MILL,
        *terms,
        "--current",
        today,
        "--alternatives",
        "2",
        "--out",
        paths[0],
        "--out",
        paths[1],
    )
    assert saved["layout"]["Dye"] == {"x": 0, "y": 0, "width": 5, "depth": 6}
    assert saved["moves"][0]["from"] == {"x": 24, "y": 0, "width": 6, "depth": 7}
    for path in paths:
        again = report(cli, "evaluate", MILL, path, *terms)
        assert again["cost"] == pytest.approx(saved["cost"] - saved["move_cost"])


def test_lengths_are_in_the_sizes_unit_unless_they_name_their_own(cli, write):
    sizes = ["--sizes", SAMPLES / "sizes/two-sides-mm.csv"]
    plain = report(
        cli, "solve", MILL, *sizes, "--hall", "12000x9000", "--clearance", "500", "--seed", "1"
    )
    named = report(
        cli, "solve", MILL, *sizes, "--hall", "12x9m", "--clearance", "0.5m", "--seed", "1"
    )
    assert (named["layout"], named["unit"]) == (plain["layout"], "mm")
    metres = write(
        "Name,Centre X (m),Centre Y (m),Width (m),Depth (m)\n"
        "Dye,1,2,2,3.5\nSpin,5,2,4.2,1.8\nWeave,5,6,5,3\n"
    )
    assert report(cli, "evaluate", MILL, metres, *sizes)["cost"] == pytest.approx(70 * 4000)


def test_flows_sizes_and_the_hall_may_share_a_file(cli):
    path = SAMPLES / "hard/json-flow-key.json"
    assert report(cli, "solve", path, "--sizes", path)["hall"] == {
        "width": 20,
        "depth": 10,
        "blocked": [],
    }
    book = SAMPLES / "hard/sizes-sheet-first.xlsx"
    _, out, _ = cli("inspect", book)
    assert "Total flow: 70" in out and "Total area: 70" in out
    _, _, notes = cli("solve", book, "--sizes", book)
    assert "No hall was given, so one of" in notes


def test_inspect_shows_sizes_and_names_a_facility_without_one(cli, write):
    status, out, notes = cli(
        "inspect", MILL, "--sizes", write("Name,Area (m²)\nDye,30\nSpin,4\nCanteen,9\n")
    )
    assert (status, "30 m²" in out) == (0, True)
    assert "no size for Weave" in notes and "given space: Canteen" in notes
    for path in sorted((SAMPLES / "sizes").glob("[ctw]*")):
        status, out, _ = cli("inspect", path)
        assert (status, "Total area" in out) == (0, True)


def test_sizes_without_names_go_by_position_with_a_warning(cli):
    status, _, notes = cli("solve", MILL, "--sizes", SAMPLES / "hard/only-sizes.prn")
    assert (status, "Warning: The sizes are matched by position: Dye, Spin, Weave" in notes) == (
        0,
        True,
    )


def test_the_benchmark_format_is_a_whole_problem(cli, write):
    found = report(cli, "solve", write(BENCHMARK, "tiny.txt"))
    assert (list(found["layout"]), found["cost"]) == (["1", "2"], pytest.approx(9))


def test_an_invalid_layout_is_costed_and_its_faults_are_told(cli, write):
    layout = write("Name,X,Y,Width,Depth\nDye,0,0,5,6\nSpin,4,0,6,7\nWeave,10,0,6,9\n")
    arguments = "evaluate", MILL, layout, "--sizes", SAMPLES / "sizes/with-limits.csv"
    status, out, notes = cli(*arguments)
    assert (status, "not valid" in out, "'Spin' overlaps 'Dye' by 1" in notes) == (0, True, True)
    assert len(report(cli, *arguments)["violations"]) == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--hall", "10x10"], "needs 132, the hall has 100"),
        (["--hall", "big"], "not a size like 60x40"),
        (["--floor", "2x2"], "--floor is for equal locations"),
        (["--method", "craft"], "need equal locations"),
        (["--blocked", "0,0,1,1"], "--blocked needs --hall"),
        (["--fix", "Dye=A1"], "should be 2 or 4 numbers"),
        (["--clearance", "wide"], "'wide' is not a number"),
        (["--max-aspect", "0.5"], "at least 1"),
        (["--out", "plan.sln"], "needs equal locations"),
        (["--current", SAMPLES / "layout-1/plan.json"], "found no layout in a hall"),
    ],
)
def test_what_does_not_apply_is_refused(cli, flags, message):
    status, _, notes = cli("solve", MILL, "--sizes", SAMPLES / "sizes/with-limits.csv", *flags)
    assert (status, message in notes) == (2, True), notes


def test_without_sizes_a_hall_and_its_layouts_are_refused(cli):
    assert "--hall needs --sizes" in cli("solve", MILL, "--hall", "9x9")[2]
    assert "which needs --sizes" in cli("evaluate", MILL, SAMPLES / "blocks-1/plan.csv")[2]


def test_a_handwritten_list_of_rectangles_serves_in_python(write):
    today = rl.read_layout(
        write("Name,X,Y,Width,Depth\nDye,0,0,5,6\nSpin,5,0,6,7\nWeave,11,0,6,10\n")
    )
    problem = rl.BlockProblem(rl.read_flows(MILL), [30, 42, 60], current=today)
    assert problem.current.tolist() == [[0, 0, 5, 6], [5, 0, 6, 7], [11, 0, 6, 10]]


def test_a_layout_in_another_unit_is_converted_in_python_too(write):
    today = rl.read_layout(
        write("Name,X (mm),Y (mm),Width (mm),Depth (mm)\n1,0,0,2000,2000\n2,3000,0,2000,2000\n")
    )
    assert rl.BlockProblem([[0, 1], [0, 0]], [rl.Size(4, unit="m")] * 2).cost(today) == 3


def test_sides_measured_to_the_centimetre_force_no_move(cli, write):
    today = write(
        "Name,X,Y,Width,Depth\nDye,0,0,5.48,5.48\nSpin,5.48,0,6.48,6.48\nWeave,20,0,7.74,7.74\n"
    )
    terms = "--sizes", SAMPLES / "sizes/with-limits.csv", "--hall", "30x10", "--move-cost", "5000"
    found = report(cli, "solve", MILL, *terms, "--current", today)
    assert (found["moves"], found["saving"]) == ([], 0)


def test_footprints_may_be_placed_by_their_centres_and_turned(write):
    today = rl.read_layout(write("Name,Centre X,Centre Y,Rotation\n1,3,1,0\n2,8,3,90\n"))
    problem = rl.BlockProblem([[0, 1], [0, 0]], [rl.Size(width=6, depth=2)] * 2, current=today)
    assert problem.current.tolist() == [[0, 0, 6, 2], [7, 0, 2, 6]]
    with pytest.raises(rl.InputError, match=r"D2 .* must be 0, 90"):
        problem.cost(rl.read_layout(write("Name,X,Y,Rotation\n1,3,1,45\n2,8,3,90\n")))


def test_another_outline_keeps_the_pillars_that_came_with_the_sizes(cli, write):
    sizes = write("Name,Area (m²)\nDye,9\nSpin,9\nWeave,9\nHall,30,20\nPillar,2,2,1,1\n")
    found = report(cli, "solve", MILL, "--sizes", sizes, "--hall", "12x9", *QUICK)
    assert list(found["layout"]) == ["Dye", "Spin", "Weave"]
    assert (found["hall"]["width"], len(found["hall"]["blocked"])) == (12, 1)


def test_a_likely_slip_is_a_warning(cli, write):
    sizes = write("Name,W (mm),D (mm)\nDye,900,900\nSpin,900,900\nWeave,900,900\nTehdas,9000,9000")
    doubt = "'Tehdas' has no flows, and is as large as all the others"
    status, _, notes = cli("solve", MILL, "--sizes", sizes, *QUICK)
    assert (status, doubt in " ".join(notes.split())) == (0, True)


def test_sizes_without_a_unit_take_the_halls_and_say_so(cli, write, tmp_path):
    sizes, plan = write("Name,Area\nDye,30\nSpin,20\nWeave,10\n"), tmp_path / "plan.json"
    hall = "--hall", "20x20m", "--blocked", "1m,200cm,40,50cm"
    status, _, notes = cli("solve", MILL, "--sizes", sizes, *hall, "--out", plan, *QUICK)
    assert (status, "taken to be in m like the hall" in " ".join(notes.split())) == (0, True)
    assert json.loads(plan.read_text())["hall"]["blocked"] == [pytest.approx([1, 2, 0.4, 0.5])]


def test_areas_in_millimetres_are_told_in_square_metres():
    sizes = [rl.Size(width=5000, depth=4100, unit="mm")] * 2
    with pytest.raises(rl.InputError, match="needs 41 m², the hall has 40;"):
        rl.BlockProblem([[0, 1], [0, 0]], sizes, rl.Hall(8, 5, unit="m"))


def test_the_picture_of_an_invalid_layout_says_so(cli, write, tmp_path):
    sizes = write("Name,Width,Depth\nDye,4,4\nSpin,4,4\nWeave,4,4\n", "sizes.csv")
    layout = write("Name,X,Y\nDye,0,0\nSpin,2,0\nWeave,9,0\n", "layout.csv")
    plot = tmp_path / "plan.svg"
    cli("evaluate", MILL, layout, "--sizes", sizes, "--hall", "12x6", "--plot", plot)
    text = " ".join(ET.parse(plot).getroot().itertext())
    assert ("(not valid)" in text, "Red frames" in text) == (True, True)


def test_the_picture_is_to_scale_and_names_stay_text(tmp_path):
    names = ["=1+1", "<b>$x^$", "Door"]
    flows = rl.Flows([[0, 1, 0], [0, 0, 2], [0, 0, 0]], names)
    sizes = [rl.Size(width=8, depth=6, rotate=False, unit="m"), 50, None]
    result = rl.solve(rl.BlockProblem(flows, sizes, rl.Hall(30, 10), fixed={2: (30, 5)}), seed=1)
    (axes,) = result.plot().axes
    assert axes.bbox.width / axes.bbox.height == pytest.approx(3)
    for suffix in ("svg", "html", "xlsx", "csv"):
        result.save(tmp_path / f"plan.{suffix}")
    texts = {x.strip() for x in ET.parse(tmp_path / "plan.svg").getroot().itertext()}
    assert texts >= {*names, "8 × 6 m", "5 m"}
    assert "<b>" not in (tmp_path / "plan.html").read_text() + result._repr_html_()
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Layout"]["A2"].data_type == "s"
    assert rl.read_layout(tmp_path / "plan.csv") == result.named_layout


def test_a_sweep_takes_sizes_and_benchmark_files_and_its_rows_rerun(write, tmp_path):
    own = {"file": str(MILL), "sizes": str(SAMPLES / "sizes/with-limits.csv"), "hall": "20x12"}
    problems = [own | {"clearance": [0, 1]}, {"file": str(write(BENCHMARK, "tiny.txt"))}]
    spec = {"problems": problems, "runs": 2, "starts": ["random", "links"]}
    sweep = experiments.run_sweep(spec, tmp_path / "sweep")
    rows = pd.read_csv(sweep.runs_file)
    assert (len(rows), sweep.failures) == (12, {})
    for _, row in rows.iterrows():
        assert sweep.rerun(row).layout.ravel().tolist() == list(map(float, row.layout.split()))
    best = pd.read_csv(sweep.folder / "best-layouts.csv")
    assert [len(layout.split()) for layout in best.layout] == [12, 12, 8]


def test_a_sweep_takes_doors_and_resumes_with_them(write, tmp_path):
    sizes = write("Name,Width,Depth\nSpin,2,2\nWeave,2,2\n", "sizes.csv")
    own = {"file": str(MILL), "sizes": str(sizes), "hall": "9x9", "fixed": {"Dye": (9, 4)}}
    for _ in range(2):
        sweep = experiments.run_sweep({"problems": own}, tmp_path / "sweep", plots=False)
    (row,) = pd.read_csv(sweep.runs_file).layout
    assert list(map(float, row.split()[:4])) == [9, 4, 0, 0]


def test_a_sweep_names_a_problem_that_its_method_does_not_suit_and_goes_on(write, tmp_path):
    problems = [{"file": str(write(BENCHMARK, "tiny.txt"))}, {"links": "line", "n": 4}]
    sweep = experiments.run_sweep(
        {"problems": problems, "methods": "craft"}, tmp_path / "sweep", plots=False
    )
    assert "need equal locations" in sweep.failures["tiny"]
    assert list(sweep.summaries) == [("line4/square", "craft+random")]


def test_a_sweep_goes_on_past_a_problem_that_has_no_valid_layout(write, tmp_path):
    tight = write("2 side Rectilinear 0 5 5 sparse\n1 9 3\n2 9 3\n1 2 1\n", "tight.txt")
    problems = [{"file": str(tight)}, {"file": str(write(BENCHMARK, "tiny.txt"))}]
    sweep = experiments.run_sweep(
        {"problems": problems, "runs": 2}, tmp_path / "sweep", plots=False
    )
    assert "found no valid layout" in sweep.failures["tight"]
    assert list(sweep.summaries) == [("tiny", "auto")]


def test_a_sweep_of_the_published_problems_knows_their_best_costs(data, tmp_path):
    spec = {"problems": [{"dataset": "O[78]"}], "methods": {"name": "auto", "stop_at_best": True}}
    rows = pd.read_csv(experiments.run_sweep(spec, tmp_path / "sweep", plots=False).runs_file)
    assert (rows.problem.tolist(), rows.gap.abs().max() < 0.1) == (["O7", "O8"], True)
