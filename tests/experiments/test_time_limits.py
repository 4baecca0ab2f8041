"""A time limit is the same budget for every method."""

import shutil

import pandas as pd
import pytest
import rotlinks as rl
from rotlinks.experiments import open_sweep, run_sweep
from support import SAMPLES

PROBLEMS = [{"links": "grid", "n": 16}]


@pytest.mark.parametrize("method", ["craft", "sa"])
def test_the_papers_methods_start_again_until_the_limit(tmp_path, method):
    limited = {"name": method, "time_limit": 0.2}
    spec = {"problems": PROBLEMS, "runs": 4, "methods": [limited, limited | {"restarts": False}]}
    sweep = run_sweep(spec, tmp_path, plots=False)
    rows = pd.read_csv(sweep.runs_file)
    again, once = rows[:4], rows[4:]
    assert (again.seconds >= 0.2).all() and again.parameters.str.contains("restarts=true").all()
    assert again.cost.tolist() == [24] * 4 and again.layout.nunique() > 1
    assert sweep.rerun(again.iloc[2]).cost == 24
    assert [sweep.rerun(row).cost for _, row in once.iterrows()] == once.cost.tolist()


def test_restarts_need_a_time_limit(tmp_path):
    with pytest.raises(rl.InputError, match="restarts applies only to craft and sa with a time_l"):
        run_sweep({"problems": PROBLEMS, "methods": {"name": "sa", "restarts": True}}, tmp_path)


def test_stored_rows_of_one_start_keep_their_meaning(tmp_path):
    """Release 0.2.0 wrote the sample."""
    folder = shutil.copytree(SAMPLES / "sweep-1-limited", tmp_path / "sweep")
    stored = pd.read_csv(folder / "runs.csv").drop(columns="seconds")
    assert [open_sweep(folder).rerun(x).cost for _, x in stored.iterrows()] == stored.cost.tolist()
    journal = (folder / "journal.jsonl").read_text().splitlines(keepends=True)
    (folder / "journal.jsonl").write_text("".join(journal[:2]))
    spec = {"problems": PROBLEMS, "runs": 4, "methods": {"name": "craft", "time_limit": 30}}
    with pytest.warns(UserWarning) as said:
        sweep = run_sweep(spec, folder, plots=False)
    assert any("made one start within its time limit" in str(x.message) for x in said)
    pd.testing.assert_frame_equal(pd.read_csv(sweep.runs_file).drop(columns="seconds"), stored)
