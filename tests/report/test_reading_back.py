"""What rotlinks saves reads back as it was."""

import itertools
import json

import numpy as np
import openpyxl
import pytest
import rotlinks as rl
from hypothesis import given
from hypothesis import strategies as st
from support import EXAMPLES, PLANT, SAMPLES

NAMES = ["Saw", "Säge", "旋盤", "Facility", "Format", "Location", "007", "=Mill", "'q", "A1", "a,b"]
#: Each could be taken for a heading, a total, a number, a formula, a comment or a separator.
ODD_NAMES = [
    *NAMES,
    *("Total", "X", "Y", "Row", "Hall", "7", "1.50", "2e3", "1,5", "-", "+x", '"a"', "3 m", "40%"),
    *("a;b;c", "a|b", "x // y", "# note", "a > b", "1/2/2024", "layout", "two  spaces", "a\nb"),
    *("a\tb", " edge ", "TRUE", "#N/A", "rotlinks-rows/1", "</script>"),
]


def options_of(kind, names, rng, write):
    """The flags of a problem, and the lines of a current layout for it."""
    n, unit = len(names), rng.choice(["", " (m)", " (mm)"])
    scale = 1000 if "mm" in unit else 1
    if kind == "cells":
        floor = rng.choice([f"1x{n}", "3x4", "ring"])
        return ["--floor", floor, "--cell-size", rng.choice(["1", "2.5m"])], None
    sides = (scale * rng.integers(4, 20, (n, 2)) / 4).tolist()
    machines = {x: {"width": w, "depth": d} for x, (w, d) in zip(names, sides, strict=True)}
    if kind == "blocks":
        machines[names[0]] = {"area": 7 * scale**2}
    sizes = write(json.dumps({"unit": unit[2:-1], "machines": machines}), "sizes.json")
    flags = ["--sizes", sizes, "--clearance", scale * rng.choice([0, 0.5])]
    if kind == "blocks":
        return [*flags, "--hall", f"{30 * scale}x{20 * scale}"], None
    flags += ["--rows", rng.integers(1, 4), "--row-gap", scale * rng.choice([0, 2])]
    starts = (scale * 9.1 * (rng.permutation(n) - 1)).tolist()
    today = {x: {"row": 1, "x": at} for x, at in zip(names, starts, strict=True)}
    return flags, write(json.dumps(today), "today.json") if kind == "rows with gaps" else None


@pytest.mark.parametrize("kind", ["cells", "blocks", "rows", "rows with gaps"])
@given(st.integers(0, 2**32))
def test_any_plan_in_any_format_gives_its_own_layout_and_cost(cli, write, tmp_path, kind, seed):
    rng = np.random.default_rng(seed)
    names = rng.choice(NAMES, rng.integers(3, 7), replace=False).tolist()
    chain = [
        {"from": a, "to": b, "flow": int(rng.integers(1, 99))} for a, b in itertools.pairwise(names)
    ]
    flows = write(json.dumps(chain), "flows.json")
    flags, today = options_of(kind, names, rng, write)

    def run(*arguments):
        status, out, notes = cli(*arguments, "--json")
        assert status == 0, notes
        return json.loads(out), notes

    if today is None and rng.random() < 0.5:
        today = tmp_path / "first.json"
        run("solve", flows, *flags, "--seed", 1, "--time-limit", 0, "--out", today)
    moving = ["--current", today, "--move-cost", rng.choice([0, 30, 1e9])] if today else []
    suffix = rng.choice(["csv", "xlsx", "json", "html", *["sln"] * (kind == "cells")])
    plan, more = tmp_path / f"plan.{suffix}", ["--alternatives", rng.integers(1, 4), "--seed", 2]
    saved, _ = run("solve", flows, *flags, *moving, *more, "--time-limit", 0.04, "--out", plan)
    again, notes = run("evaluate", flows, plan, *flags, *moving)
    assert again["cost"] == pytest.approx(saved["cost"], 1e-12)
    assert not again.get("violations") and "layout" not in "".join(notes.split("Warning")[1:])
    # The places do not depend on the current layout, or on what the plan cost.
    for read in (again, run("evaluate", flows, plan, *flags)[0]):
        assert read["layout"].keys() == saved["layout"].keys()
        for name, place in saved["layout"].items():
            assert read["layout"][name] == (place if kind == "cells" else pytest.approx(place))


@pytest.mark.filterwarnings("error")
@given(st.lists(st.sampled_from(ODD_NAMES), min_size=1, max_size=5, unique=True), st.data())
def test_so_does_one_with_any_names(tmp_path, names, data):
    flows, n = rl.Flows(np.eye(len(names), k=1), names), len(names)
    today = {k: {"row": 1, "x": 7.25 * k + 1} for k in range(n)}
    places = rl.Floor.from_points([*range(n)], names=names[::-1])
    for problem in (
        rl.Problem(flows, places),
        rl.BlockProblem(flows, [12.345] * n),
        rl.RowProblem(flows, [1.001] * n, 2),
        rl.RowProblem(flows, [1.001] * n, current=today, move_costs=99),
    ):
        result = rl.solve(problem, seed=1, time_limit=0)
        suffix = data.draw(st.sampled_from(["csv", "xlsx", "json", "html"]))
        result.save(plan := tmp_path / f"plan.{suffix}")
        assert problem.cost(rl.read_layout(plan)) == pytest.approx(result.cost, 1e-12)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_hall_with_alternatives_reads_back_as_its_first_layout(cli, tmp_path, suffix):
    plan, flags = tmp_path / f"plan.{suffix}", ["--alternatives", 2, "--seed", 1, "--json"]
    saved = json.loads(cli("solve", *PLANT, *flags, "--out", plan)[1])
    again = json.loads(cli("evaluate", PLANT[0], plan, *PLANT[1:], "--json")[1])
    assert (len(saved["alternatives"]), again["violations"]) == (1, [])
    assert again["cost"] == pytest.approx(saved["cost"])


def test_the_columns_of_a_hundred_alternatives_hide_nothing(write):
    others = [f"Layout {k} {x}" for k in range(2, 101) for x in ("x", "y", "width", "depth")]
    header = ",".join(["Facility,X,Y,Width,Depth", *others, "Format"])
    lines = [
        f"{name},{x},0,1,1{',9' * len(others)},rotlinks-blocks/1" for x, name in enumerate("ab")
    ]
    assert rl.read_layout(write("\n".join([header, *lines])))["b"] == {
        "x": 1,
        "y": 0,
        "width": 1,
        "depth": 1,
    }


def test_our_solution_file_is_not_taken_for_its_inverse(cli, tmp_path):
    flows, today = (SAMPLES / "defaults" / x for x in ("flows.csv", "today-cells.csv"))
    cli("evaluate", flows, today, "--floor", "1x4", "--out", saved := tmp_path / "today.sln")
    assert (
        "Cost: 3,180 m" in cli("evaluate", flows, saved, "--floor", "1x4", "--cell-size", "6m")[1]
    )


def test_nor_is_it_where_the_facilities_have_no_names(tmp_path):
    flows = np.array([[0, 100, 0, 5], [0, 0, 80, 0], [0, 0, 0, 60], [0, 0, 0, 0]])
    rl.write_qaplib_solution(
        saved := tmp_path / "a.sln", rl.Problem(flows, rl.Floor.row(4)), [0, 3, 1, 2]
    )
    assert rl.read_qaplib_solution(saved, rl.Problem(6 * flows, rl.Floor.row(4))).cost == 3180


def test_a_floor_sheet_with_an_inserted_row_is_refused(cli, write, tmp_path):
    flows, plan = EXAMPLES / "line.csv", tmp_path / "plan.xlsx"
    names = rl.read_flows(flows).names
    today = write(
        "Facility,Location\n"
        + "".join(f"{x},{'ABCDE'[k % 5]}{k // 5 + 1}\n" for k, x in enumerate(names))
    )
    cli("evaluate", flows, today, "--floor", "4x5", "--out", plan)
    (book := openpyxl.load_workbook(plan))["Floor"].insert_rows(1)
    book.save(plan)
    status, _, notes = cli("evaluate", flows, f"{plan}#Floor", "--floor", "4x5")
    assert (status, "rows or columns that were inserted" in notes) == (2, True)
