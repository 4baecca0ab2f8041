"""Reading and writing QAPLIB's files."""

import csv

import numpy as np
import pytest
import rotlinks as rl
from support import random_problem


def test_every_published_file_loads_and_every_solution_gives_its_true_cost(data):
    with (data / "best_known.csv").open() as file:
        known = {row["name"]: row for row in csv.DictReader(file)}
    instances, wrong, inverse, solutions = sorted(data.glob("qaplib/*.dat")), {}, set(), 0
    assert len(instances) == 136
    for path in instances + sorted(data.glob("drezner/*.dat")):
        problem = rl.read_qaplib(path)
        assert len(problem.floor) == int(known[path.stem]["n"])
        if path.with_suffix(".sln").exists():
            solution = rl.read_qaplib_solution(path.with_suffix(".sln"), problem)
            solutions += 1
            assert solution.cost == problem.cost(solution.layout)
            assert solution.cost == int(known[path.stem]["best_known"]) or path.stem == "tai100a"
            if solution.cost != solution.stated_cost:
                wrong[path.stem] = solution.notes[-1]
            if any("inverse" in note for note in solution.notes):
                inverse.add(path.stem)
    assert solutions == 140
    assert wrong == {"kra32": "The file states a cost of 88900, but the layout costs 88700."}
    assert inverse >= {"esc128", "kra30a", "ste36c", "tai60a", "tho150"}


def test_other_mirrors_quirks(data):
    odd = data / "odd-files"
    plain = rl.read_qaplib(data / "drezner/dre18.dat")
    assert rl.read_qaplib(odd / "dre18-optimum-in-header.dat") == plain
    planted = rl.read_qaplib(odd / "Inst20-optimum-at-end.dat")
    # The default budget finds this optimum with only some seeds.
    assert rl.solve(planted, seed=1, target=81536, time_limit=60).cost == 81536
    nug30, ste36a = (rl.read_qaplib(data / f"qaplib/{name}.dat") for name in ("nug30", "ste36a"))
    assert rl.read_qaplib_solution(odd / "nug30-commas-inverse.sln", nug30).cost == 6124
    assert (
        "states a cost" in rl.read_qaplib_solution(odd / "ste36a-wrong-cost.sln", ste36a).notes[-1]
    )


@pytest.mark.parametrize("scale", [1, 0.1, 2**40 + 1])
def test_what_is_written_reads_back(tmp_path, scale):
    problem = rl.Problem(random_problem(5).flows.matrix * scale, random_problem(5).floor)
    rl.write_qaplib(tmp_path / "p.dat", problem)
    rl.write_qaplib_solution(tmp_path / "p.sln", problem, [1, 2, 0, 4, 3])
    again = rl.read_qaplib(tmp_path / "p.dat")
    solution = rl.read_qaplib_solution(tmp_path / "p.sln", again)
    assert again == problem
    assert (solution.layout, solution.notes) == ((1, 2, 0, 4, 3), ())
    swapped = rl.read_qaplib(tmp_path / "p.dat", flow="second")
    assert swapped.cost(np.argsort(solution.layout)) == pytest.approx(solution.cost)
    with pytest.raises(rl.InputError, match="is an input file"):
        rl.write_qaplib(tmp_path / "p.dat", again)


def test_constraints_are_not_silently_dropped(tmp_path):
    with pytest.raises(rl.InputError, match="cannot hold constraints"):
        rl.write_qaplib(tmp_path / "p.dat", rl.Problem([[0]], [[0]], fixed={0: 0}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1000000000\n1 2", "more than the limit"),
        ("2\n0 1 1 0\n0 1 1", "need 8 numbers, but there are 7"),
        ("2\n0 1 1 0\n0 one 1 0", "line 3: 'one' is not a number"),
        ("1\nnan 1", "line 2: 'nan'"),
        (f"1\n{2**64} 1", "64-bit"),
        ("-2", "must begin with the size"),
        (",", "no numbers"),
        ("", "empty"),
    ],
)
def test_bad_files_are_refused(write, text, message):
    with pytest.raises(rl.InputError, match=rf"bad\.dat: .*{message}"):
        rl.read_qaplib(write(text, "bad.dat"))


def test_distances_are_not_taken_for_the_flow_on_another_floor(cli, tmp_path):
    flows = np.eye(6, k=1, dtype=int)
    rl.write_qaplib(path := tmp_path / "p.dat", rl.Problem(rl.Floor.grid(2, 3).distances, flows))
    status, _, notes = cli("solve", path, "--floor", "row")
    assert (status, "--flow-matrix second" in notes) == (2, True)
    assert "Cost: 5\n" in cli("solve", path, "--floor", "row", "--flow-matrix", "second")[1]
