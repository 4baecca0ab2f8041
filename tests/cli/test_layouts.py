import json
import signal
import subprocess
import sys

import openpyxl
import pytest
from support import COMMAND, EXAMPLES, SAMPLES, WORKSHOP

TODAY = ["--current", EXAMPLES / "today.csv"]


def test_the_plan_names_the_moves_and_the_saving(cli):
    status, out, notes = cli("solve", *WORKSHOP, *TODAY, "--seed", 1)
    assert status == 0
    for text in (
        "Powder coat",
        "Moves",
        "Heaviest flows",
        "before: 53,634 m per week",
        "Saving: 15,806",
    ):
        assert text in out
    assert "23 facilities, 44 flows" in notes
    assert "44 flows" not in out


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json", "plan.html", "plan.sln"])
def test_a_saved_layout_reads_back_into_evaluate_and_current(cli, tmp_path, name):
    solved = json.loads(cli("solve", *WORKSHOP, "--json", "--seed", 1, "--out", tmp_path / name)[1])
    evaluated = json.loads(cli("evaluate", *WORKSHOP, tmp_path / name, "--json")[1])
    assert (evaluated["cost"], evaluated["layout"]) == (solved["cost"], solved["layout"])
    again = json.loads(
        cli("solve", *WORKSHOP, "--current", tmp_path / name, "--json", "--seed", 1)[1]
    )
    assert (again["saving"], again["moves"]) == (0, [])


def test_constraints_and_alternatives(cli, tmp_path):
    flags = ["--fix", "grinder=b6", "--allow", "Washer=B1:C3", "--forbid", "Packing=F6:H6,H4"]
    flags += ["--alternatives", 3, "--out", tmp_path / "a.html", "--plot", tmp_path / "a.svg"]
    found = json.loads(cli("solve", *WORKSHOP, *flags, "--json")[1])
    assert len(found["alternatives"]) == 2
    for layout in (plan["layout"] for plan in [found, *found["alternatives"]]):
        assert (layout["Grinder"], layout["Shipping"]) == ("B6", "Shipping")
        assert layout["Washer"] in ("B1", "C1", "B3", "C3")
        assert layout["Packing"] not in ("F6", "G6", "H6", "H4")
    assert "Layout 3" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_high_move_cost_keeps_a_facility_in_place(cli):
    found = json.loads(cli("solve", *WORKSHOP, *TODAY, "--move-cost", "Assembly=1e6", "--json")[1])
    assert found["layout"]["Assembly"] == "C3"
    assert found["saving"] > 0


def test_parameters_reach_the_method_and_the_start(cli):
    flags = ["--method", "craft", "--set", "max_swaps=0", "--start", EXAMPLES / "today.csv"]
    assert json.loads(cli("solve", *WORKSHOP, *flags, "--json")[1])["cost"] == 53634


def test_undirected_halves_a_symmetric_chart(cli, write):
    path = write(",[red]a,b\n[red]a,,3\nb,3,\n")
    assert "Cost: 6" in cli("solve", path)[1]
    status, out, _ = cli("solve", path, "--undirected", "--floor", "row", "--cell-size", "2.5")
    assert (status, "Cost: 7.5" in out, "[red]a" in out) == (0, True, True)


def test_the_papers_routine_solves_nug30(cli, data):
    flags = ["--method", "sa", "--start", "rotlinks", "--runs", 1000, "--seed", 1, "--json"]
    assert json.loads(cli("solve", data / "qaplib/nug30.dat", *flags)[1])["cost"] <= 6130


def test_a_solutions_wrong_cost_is_reported(cli, data):
    status, out, notes = cli("evaluate", data / "qaplib/kra32.dat", data / "qaplib/kra32.sln")
    assert (status, "Cost: 88,700" in out, "states a cost of 88900" in notes) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "missing.csv: cannot read it"),
        ([EXAMPLES], "cannot read it"),
        ([SAMPLES / "inputs/bad-word-in-cell.csv"], "cell D2 ('ten')"),
        ([WORKSHOP[0], "--floor", "99999x99999"], "more than the limit"),
        ([WORKSHOP[0], "--floor", "2x2"], "23 facilities do not fit"),
        ([WORKSHOP[0], "--floor", "rign"], "not a size like 5x6"),
        ([*WORKSHOP, "--fix", "Grinder"], "write it as --fix NAME=LOCATION"),
        ([*WORKSHOP, "--fix", "Grinder=B1", "--fix", "Washer=B1"], "both fixed at 'B1'"),
        ([*WORKSHOP, "--fix", "Grinder=A1"], "no location 'A1'"),
        ([*WORKSHOP, "--allow", "Grinder=X1:Z9"], "no usable cell"),
        ([*WORKSHOP, "--method", "sa", "--set", "coling=0.5"], "did you mean 'cooling'"),
        ([*WORKSHOP, "--move-cost", "5"], "need the current layout"),
        ([*WORKSHOP, "--time-limit", "-1"], "time_limit must be at least 0"),
        ([*WORKSHOP, "--out", "plan.doc"], "must end in one of"),
        ([*WORKSHOP, "--plot", "nowhere/plan.png"], "does not exist"),
        ([*WORKSHOP, *TODAY, "--out", TODAY[1]], "is an input file"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(cli, arguments, message):
    status, out, notes = cli("solve", *arguments)
    assert (status, out) == (2, "")
    assert message in notes


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_prints_the_best_layout_and_exits_with_130(tmp_path):
    # The progress callback runs only once the search is under way.
    program = """
import contextlib, os, signal, sys
from rotlinks import cli
signal.signal(signal.SIGINT, signal.default_int_handler)
press = lambda *_: os.kill(os.getpid(), signal.SIGINT)
bars = {"Solving": press, "Measuring the floor": lambda *_: None}
cli.layouts.progress_bar = lambda label: contextlib.nullcontext(bars[label])
cli.main(sys.argv[1:])
"""
    flags = ["solve", *WORKSHOP, "--time-limit", "600", "--json", "--out", tmp_path / "plan.csv"]
    done = subprocess.run([sys.executable, "-c", program, *flags], capture_output=True, timeout=120)
    assert done.returncode == 128 + signal.SIGINT
    assert json.loads(done.stdout)["stop_reason"] == "interrupted"
    assert (tmp_path / "plan.csv").exists()


def test_the_module_runs_as_a_command():
    assert subprocess.check_output([*COMMAND, "--version"], text=True).startswith("rotlinks 0.")


@pytest.mark.parametrize("arguments", [["solve"], ["evaluate", WORKSHOP[0]], ["paper", 1]])
def test_a_missing_argument_is_named(cli, arguments):
    """Typer before 0.18 passes None for it with Click 8.3 or later."""
    status, _, notes = cli(*arguments)
    assert (status, "Missing" in notes) == (2, True)


def test_a_drawn_layout_may_have_facilities_named_like_headings(cli, write):
    flows = write("From,To,Flow\nName,Location,4\nMachine,Store,1\n")
    layout = write("Name,Location\nMachine,Store\n", "today.csv")
    status, out, _ = cli("evaluate", flows, layout, "--json")
    assert (status, json.loads(out)["layout"]["Store"]) == (0, "B2")


def test_the_exact_method_says_what_it_proved(cli, tmp_path):
    (flows := tmp_path / "ring.csv").write_text("from,to,flow\nA,B,3\nB,C,2\nC,D,4\nD,A,1\nA,C,2\n")
    out = cli("solve", flows, "--floor", "1x4", "--method", "exact", "--out", tmp_path / "a.html")[
        1
    ]
    assert "Cost: 15" in out
    assert "proven optimal" in out
    assert "proven optimal" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "a gap of" in cli("solve", *WORKSHOP, "--method", "exact", "--time-limit", 0.3)[1]
    assert "no lower bound" in cli("solve", *WORKSHOP, "--method", "exact", "--time-limit", 0)[1]


def test_the_workbook_and_the_alternatives_tell_the_proof(cli, write, tmp_path):
    flows = write("from,to,flow\nA,B,3\nB,C,2\nC,D,4\nD,E,1\nA,C,2\nE,F,5\n", "chain.csv")
    options = ["--floor", "1x6", "--method", "exact", "--alternatives", 3, "--seed", 1]
    out = cli("solve", flows, *options, "--out", book := tmp_path / "a.xlsx")[1]
    summary = dict(openpyxl.load_workbook(book)["Summary"].values)
    assert summary["Lower bound"] == summary["Cost"] == 19
    assert "proven optimal" in summary["Is it the best?"]
    assert f"It costs {summary['Cost of layout 3'] - 19:.0f} more than layout 1" in out
    assert "not ruled out" not in out
    assert "Cost: 19" in cli("evaluate", flows, book, "--floor", "1x6")[1]
