"""Files that earlier releases stored still open, and the paper's methods give the same layouts.

`routines-1` and `paper-1` were written by release 0.1.0. Never write them again with a later one.
"""

import shutil

import pandas as pd
import pytest
import rotlinks as rl
from rotlinks import experiments
from support import SAMPLES

pytestmark = pytest.mark.filterwarnings(
    "ignore:This sweep was begun", "ignore:rotlinks .* made this row"
)


def rows(folder):
    """Reads the rows as text, so that every digit is compared."""
    return pd.read_csv(folder / "runs.csv", dtype=str, na_filter=False).drop(columns="seconds")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".html"])
def test_layouts_of_format_1_open(suffix):
    layout = rl.read_layout(SAMPLES / "layout-1" / f"plan{suffix}")
    assert layout == {"Säge": "A1", "=Mill": "B1", "Paint": "C1"}


@pytest.mark.parametrize("name", ["editable.html", "floor.xlsx", "floor.xlsx#Floor", "edited.csv"])
def test_an_editable_report_its_download_and_a_floor_sheet_open(name):
    layout = rl.read_layout(SAMPLES / "layout-1" / name)
    assert layout == {"Säge": "1", "=Mill": "2", "Paint": "4"}


def test_a_sweep_of_format_1_opens_reruns_and_resumes(tmp_path):
    folder = shutil.copytree(SAMPLES / "sweep-1", tmp_path / "sweep")
    stored = (folder / "runs.csv").read_bytes()
    sweep, rows = experiments.open_sweep(folder), pd.read_csv(folder / "runs.csv")
    assert sum(summary.count for summary in sweep.summaries.values()) == len(rows) == 8
    for _, row in rows.iterrows():
        assert " ".join(map(str, sweep.rerun(row).layout)) == row.layout
    resumed = experiments.run_sweep(SAMPLES / "sweep-1.toml", folder, plots=False)
    assert resumed.summaries == sweep.summaries
    assert resumed.runs_file.read_bytes() == stored


@pytest.fixture
def routines(tmp_path, monkeypatch):
    """A sweep of every start, method and assignment of the paper, on integer and float input."""
    folder = shutil.copytree(SAMPLES / "routines-1", tmp_path / "routines")
    monkeypatch.chdir(folder)
    return folder


@pytest.mark.parametrize("simd", ["", "scalar"])
def test_the_papers_routines_give_the_released_rows(routines, monkeypatch, simd):
    monkeypatch.setenv("ROTLINKS_SIMD", simd)
    sweep = experiments.run_sweep("spec.toml", "again", plots=False)
    released = rows(routines / "sweep")
    assert (len(released), released.routine.nunique()) == (140, 10)
    # The released rows do not list the default forces.
    found = rows(sweep.folder)
    assert (found.parameters.str.contains("forces=target") == (found.start != "random")).all()
    found["parameters"] = found.parameters.str.replace(" forces=target", "")
    assert found.to_dict() == released.to_dict()


def test_every_released_row_reruns_and_its_folder_resumes(routines):
    sweep, stored = experiments.open_sweep("sweep"), (routines / "sweep/runs.csv").read_bytes()
    for _, row in rows(sweep.folder).iterrows():
        result = sweep.rerun(row)
        assert (result.cost, " ".join(map(str, result.layout))) == (float(row.cost), row.layout)
    tables = {name: pd.read_csv(f"sweep/{name}.csv") for name in ("summary", "best-layouts")}
    assert experiments.run_sweep("spec.toml", "sweep", plots=False).runs_file.read_bytes() == stored
    for name, table in tables.items():
        pd.testing.assert_frame_equal(pd.read_csv(f"sweep/{name}.csv"), table)


def test_a_half_finished_paper_folder_ends_as_the_release_ended_it(tmp_path):
    folder = shutil.copytree(SAMPLES / "paper-1/half", tmp_path / "paper")
    stored, count = (folder / "runs.csv").read_bytes(), len(rows(folder))
    assert experiments.run_paper(1, folder, runs=2).runs_file.read_bytes().startswith(stored)
    expected, added = pd.read_csv(SAMPLES / "paper-1/rest.csv", dtype=str), rows(folder)[count:]
    found = added.loc[added.method != "auto", expected.columns]
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()
    assert (folder / "comparison.md").exists()


def test_a_sweep_that_another_version_began_says_who_made_which_rows(routines, cli):
    journal = (routines / "sweep/journal.jsonl").read_text().splitlines(keepends=True)
    (routines / "sweep/journal.jsonl").write_text("".join(journal[:3]))
    old = sum(summary.count for summary in experiments.open_sweep("sweep").summaries.values())
    status, _, notes = cli("sweep", "spec.toml", "--out", "sweep")
    assert status == 0
    assert (
        f"Warning: This sweep was begun with rotlinks 0.1.0 and goes on with {rl.__version__}"
        in notes
    )
    spans = pd.read_csv("sweep/versions.csv")
    made = (spans.last_run - spans.first_run + 1).groupby(spans.version).sum()
    assert made.to_dict() == {"0.1.0": old, rl.__version__: 140 - old}


def test_rerunning_another_versions_default_solver_warns():
    sweep = experiments.open_sweep(SAMPLES / "paper-1/half")
    with pytest.warns(UserWarning, match=r"rotlinks 0\.1\.0 made this row"):
        sweep.rerun(rows(sweep.folder).query("method == 'auto'").iloc[0])


def test_a_sweep_of_the_exact_method_keeps_its_proofs(tmp_path):
    folder = shutil.copytree(SAMPLES / "sweep-1-exact", tmp_path / "sweep")
    problems = [{"links": "loop", "n": 9, "floor": "row"}]
    spec = {"methods": "exact", "runs": 2, "seed": 1, "problems": problems}
    experiments.run_sweep(spec, folder, plots=False)
    rows = (folder / "bounds.csv").read_text().splitlines()[1:]
    assert rows == [f"loop9/row,exact,{run},16,16,true" for run in range(2)]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".html"])
def test_layouts_of_blocks_format_1_open(suffix):
    assert rl.read_layout(SAMPLES / "blocks-1" / f"plan{suffix}") == {
        "Säge": {"x": 0, "y": 1.125, "width": 4, "depth": 2},
        "=Mill": {"x": 4, "y": 0, "width": 2.5, "depth": 4},
        "Door": {"x": 10, "y": 2, "width": 0, "depth": 0},
    }


def test_a_sweep_of_blocks_opens_with_its_rectangles():
    sweep = experiments.open_sweep(SAMPLES / "sweep-1-blocks")
    (summary,), (layout,) = sweep.summaries.values(), sweep.best_layouts.values()
    assert summary.count == len(rows(sweep.folder)) == 2
    assert [round(width * depth, 4) for *_, width, depth in layout] == [30, 42, 60]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".html"])
def test_layouts_of_rows_format_1_open(suffix):
    assert rl.read_layout(SAMPLES / "rows-1" / f"plan{suffix}") == {
        "Säge": {"row": 1, "position": 1, "x": 0, "length": 1.125},
        "=Mill": {"row": 1, "position": 2, "x": 2.125, "length": 4},
        "Paint": {"row": 3, "position": 1, "x": 0, "length": 3},
    }


def test_a_sweep_in_rows_opens_with_its_layouts():
    sweep = experiments.open_sweep(SAMPLES / "sweep-1-rows")
    assert list(sweep.best_layouts.values()) == [[[0, 2], [1]]]
    assert rows(sweep.folder).layout.tolist() == ["0 2 | 1"] * 2


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".html"])
def test_layouts_of_spaced_rows_format_1_open_with_their_gaps(suffix):
    layout = rl.read_layout(SAMPLES / "spaced-rows-1" / f"plan{suffix}")
    assert {name: place["x"] for name, place in layout.items()} == {"Säge": 2, "=Mill": 10.5}
    flows = rl.Flows([[0, 1], [0, 0]], ["Säge", "=Mill"])
    assert rl.RowProblem(flows, [1, 4]).cost(layout) == 10
