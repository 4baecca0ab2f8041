"""Today's layout is a fact: staying put is allowed, and only a new demand forces a move."""

import json
import shlex

import numpy as np
import pytest
import rotlinks as rl
from support import SAMPLES

ROUNDED = "flows.csv --sizes areas.csv --hall 40x15 --current today-rounded.csv --move-cost 5000"
STRIPS = "flows.csv --sizes areas.csv --hall 30x25 --current today-strips.csv --move-cost 500"
TIGHT = "pair.csv --sizes pair-sizes.csv --hall 40x10 --current today-tight.csv --move-cost 20000"
LINE = "flows.csv --sizes lengths.csv --rows 1"


@pytest.fixture
def solve(cli, monkeypatch):
    """Gives the JSON and the notes."""
    monkeypatch.chdir(SAMPLES / "defaults")

    def solved(words, *more, command="solve"):
        status, out, notes = cli(command, *shlex.split(words), *more, "--json")
        assert status == 0, notes
        return json.loads(out), notes

    return solved


def moved(found):
    return [move["facility"] for move in found["moves"]]


@pytest.mark.parametrize(
    "words",
    [
        ROUNDED,
        ROUNDED.replace("40x15", "26.4x15"),
        f"{ROUNDED} --clearance 3",
        STRIPS,
        f"{TIGHT} --clearance 1",
        f"{TIGHT} --clearance 1 --start random --time-limit 0",
    ],
)
def test_nothing_moves_that_does_not_pay(solve, words):
    found, notes = solve(words)
    assert (found["moves"], found["saving"], found["current_violations"]) == ([], 0, [])
    assert "breaks a constraint" not in notes


def test_what_stays_keeps_its_measured_size_and_its_narrow_gap_is_named(solve):
    assert {x["width"] for x in solve(ROUNDED)[0]["layout"].values()} == {6.6}
    assert "'Press' is 0.8 m from 'Saw'" in solve(f"{TIGHT} --clearance 1")[1]


def test_rooms_that_were_measured_a_little_long_stay_too(solve, write):
    lines = (f"{x},{6.67 * k},0,6.7,15.1" for k, x in enumerate(["Saw", "Mill", "Paint", "Pack"]))
    today = write("\n".join(["Name,X,Y,Width,Depth", *lines]))
    found, _ = solve(ROUNDED, "--current", today, "--blocked", "26.7,0,3,15")
    assert (found["moves"], found["saving"]) == ([], 0)


@pytest.mark.parametrize(
    ("demand", "mover", "cause"),
    [
        ("--blocked 6,1,1,1", "Press", "'Press' stands on the blocked area"),
        ("--fix Press=20,0", "Press", "but is fixed as 4 × 4 at (20, 0)"),
        ("--hall 7x10", "Press", "not inside the hall"),
    ],
)
def test_a_new_demand_moves_only_what_it_must_and_is_named(solve, cli, demand, mover, cause):
    words = f"{TIGHT} --clearance 1 {demand}"
    found, _ = solve(words)
    assert (moved(found), [cause in x for x in found["current_violations"]]) == ([mover], [True])
    assert cause in " ".join(cli("solve", *shlex.split(words))[1].split())


@pytest.mark.parametrize(
    "words",
    [f"{TIGHT} --clearance 1 --fix Press=4.5,0", "flows.csv --floor 1x4 --current today-cells.csv"],
)
def test_what_is_in_the_way_of_a_pin_is_named(solve, words):
    is_hall = "--hall" in words
    found, notes = solve(words, *["--fix", "Saw=D1"] * (not is_hall))
    named = {cause.split("'")[1] for cause in found["current_violations"]}
    assert len(named) == 2
    assert named <= set(moved(found))
    assert ("is in the way of" in notes, "forces no move" in notes) == (True, False)


def test_a_size_that_really_differs_moves_alone_among_tight_neighbours(solve, write):
    sizes = write("Name,Area (m²)\nSaw,100\nMill,100\nPaint,100\nPack,130\n")
    found, _ = solve(ROUNDED, "--sizes", sizes, "--clearance", 1)
    (cause,) = found["current_violations"]
    assert (moved(found), cause) == (["Pack"], "'Pack' has an area of 99 m², not 130 m².")
    assert found["layout"]["Pack"]["x"] >= 19.8 + 1 - 1e-5


def test_an_aspect_limit_that_was_given_is_a_demand(solve):
    found, _ = solve(STRIPS, "--max-aspect", 4)
    assert (len(found["moves"]), "aspect at most 4" in found["current_violations"][0]) == (4, True)


def test_a_machine_that_is_fixed_by_its_corner_stays_as_it_stands(solve, write):
    sizes = write("Name,Width,Depth,Rotate\nSaw,4,2,\nPress,6,3,no\n", "sizes.csv")
    today = write("Name,X,Y,Width,Depth\nSaw,0,0,2,4.05\nPress,2,0,3,6\n")
    found, _ = solve(TIGHT, "--sizes", sizes, "--current", today, "--fix", "Saw=0,0")
    assert found["moves"] == []


def test_a_move_that_pays_is_made_among_neighbours_that_stand_too_close():
    sizes, flows = [rl.Size(width=4, depth=4)] * 6, np.zeros((6, 6))
    today = [(4.2 * k, 0, 4, 4) for k in range(6)]
    flows[0, 5] = 100
    terms = {"clearance": 2, "current": today, "move_costs": [1e6] * 5 + [100]}
    result = rl.solve(rl.BlockProblem(flows, sizes, rl.Hall(25, 10), **terms), seed=1)
    assert result.layout == pytest.approx(np.array([*today[:5], (0, 6, 4, 4)]), abs=1e-4)


def test_cells_never_end_worse_than_today_from_another_start():
    flows = np.eye(30, k=1, dtype=int)
    problem = rl.Problem(flows, rl.Floor.row(30), current=range(30))
    assert rl.solve(problem, start=np.roll(np.arange(30), 9), time_limit=0).cost == 29


@pytest.mark.parametrize(
    "text",
    [
        None,
        "Facility,X (mm)\nPack,60000\nSaw,0\nPaint,20000\nMill,35000\n",
        "Facility,Centre X\nSaw,1.5\nPaint,22.5\nMill,37\nPack,61\n",
        "Facility,Row,Position,X\nSaw,1,1,-100\nPaint,1,2,-80\nMill,1,3,-65\nPack,1,4,-40\n",
    ],
)
def test_todays_places_in_a_row_are_priced_as_they_are(solve, write, text):
    today = write(text) if text else "today-with-gaps.csv"
    found, _ = solve(LINE, "--current", today)
    assert (found["cost_before"], found["cost"]) == (7317.5, 977.5)
    assert solve(LINE, today, command="evaluate")[0]["cost"] == 7317.5
    dear, _ = solve(LINE, "--current", today, "--move-cost", 1e4)
    assert (dear["moves"], dear["saving"], dear["lower_bound"]) == ([], 0, None)


def test_python_reads_those_places_too():
    folder = SAMPLES / "defaults"
    flows, lengths = rl.read_flows(folder / "flows.csv"), rl.read_lengths(folder / "lengths.csv")
    problem = rl.RowProblem(flows, lengths, current=rl.read_layout(folder / "today-with-gaps.csv"))
    assert problem.cost(problem.current) == 7317.5
    assert (problem.current, problem.current.starts) == (((0, 2, 1, 3),), (0, 35, 20, 60))


def test_in_a_row_the_others_gather_round_a_machine_that_is_fixed(solve, write):
    today = write("Facility,X,Fixed\nSaw,0,\nPaint,20,\nMill,35,yes\nPack,60,\n")
    found, _ = solve(LINE, "--current", today)
    assert (found["cost"], found["layout"]["Mill"]["x"]) == (977.5, 35)


def test_a_fixed_machine_does_not_shift_in_a_row_without_gaps(solve, write):
    today = write("Facility,Position,Fixed\nPack,1,\nMill,2,yes\nSaw,3,\nPaint,4,\n")
    assert "Mill" not in moved(solve(LINE, "--current", today)[0])


def test_old_gaps_in_a_row_may_be_below_the_clearance(solve, write):
    today = write("Facility,X\nSaw,0\nMill,3.5\nPaint,8\nPack,13.5\n")
    found, notes = solve(LINE, "--current", today, "--clearance", 1)
    assert (found["moves"], found["saving"]) == ([], 0)
    assert "'Mill' is 0.5 m from 'Saw'" in notes


def test_an_x_that_cannot_be_a_place_is_refused_or_taken_for_the_order(solve, cli, write):
    ranks = write("Facility,X\nSaw,1\nPaint,2\nMill,3\nPack,4\n")
    found, notes = solve(LINE, "--current", ranks)
    assert (found["cost_before"], "the order alone counts" in notes) == (1717.5, True)
    slip = write("Facility,X\nSaw,0\nPaint,20\nMill,22\nPack,60\n")
    status, _, notes = cli("solve", *LINE.split(), "--current", slip)
    assert (status, "'Mill' starts at 22 m, but 'Paint' before it ends at 25 m" in notes) == (
        2,
        True,
    )


@pytest.mark.parametrize("rows", [1, 2])
def test_a_fixed_machine_may_also_be_asked_to_be_last(solve, rows):
    found, _ = solve(LINE, "--rows", rows, "--last", "Pack", "--current", "today-pinned.csv")
    assert (found["cost"], found["rows"][0]) == (977.5, ["Saw", "Mill", "Paint", "Pack"])
