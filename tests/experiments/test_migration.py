"""Folders of earlier releases open, rerun and resume, and an interruption loses nothing.

Each old folder is a stored sample, or a new folder whose sweep.json is put into the old form.
"""

import io
import itertools
import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
import rotlinks as rl
from rotlinks.experiments import open_sweep, run_sweep, state
from support import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore:This sweep was begun with")

#: The first matrix holds the distances in a row, and the second the flows.
QAPLIB = "4\n0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n0 9 0 0\n0 0 0 5\n7 0 0 0\n0 0 0 0\n"


def rows(folder):
    return pd.read_csv(folder / "runs.csv", dtype=str).drop(columns="seconds")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def keep_chunks(folder, count):
    lines = (folder / "journal.jsonl").read_bytes().splitlines(keepends=True)[:count]
    (folder / "journal.jsonl").write_bytes(b"".join(lines))
    os.truncate(folder / "runs.csv", json.loads(lines[-1])["end"])


def make_old(folder, problems, **keys):
    """Rewrites sweep.json as an earlier release would have, with these problems and keys."""
    manifest = json.loads((folder / "sweep.json").read_text())
    del manifest["implied_parameters"]
    manifest["design"]["problems"] = problems
    (folder / "sweep.json").write_text(json.dumps(manifest | keys))


@pytest.mark.parametrize(
    "sample", sorted(x.parent.relative_to(SAMPLES).as_posix() for x in SAMPLES.rglob("sweep.json"))
)
def test_every_sample_opens_whole_and_opening_writes_nothing(sample, tmp_path):
    folder = shutil.copytree(SAMPLES / sample, tmp_path / "sweep")
    sweep = open_sweep(folder)
    assert sum(summary.count for summary in sweep.summaries.values()) == len(rows(folder))
    assert contents(folder) == contents(SAMPLES / sample)


def test_a_resume_may_be_interrupted_at_any_write(tmp_path, monkeypatch):
    """Each attempt is interrupted one step later: in a write, or before a file is replaced."""
    expected = rows(SAMPLES / "sweep-1")
    real_open, real_replace = Path.open, Path.replace

    class TornFile(io.FileIO):
        def write(self, data):
            if next(steps) == last_step:
                super().write(data[: len(data) // 2])
                raise KeyboardInterrupt
            return super().write(data)

    def interrupted_open(path, mode="r", *arguments, **options):
        return real_open(path, mode, *arguments, **options) if "r" in mode else TornFile(path, mode)

    def interrupted_replace(path, target):
        if next(steps) == last_step:
            raise KeyboardInterrupt
        return real_replace(path, target)

    manifests = set()
    for last_step in itertools.count():
        folder = shutil.copytree(SAMPLES / "sweep-1", tmp_path / str(last_step))
        keep_chunks(folder, 2)
        before, steps = contents(folder), itertools.count()
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Path, "open", interrupted_open)
            patch.setattr(Path, "replace", interrupted_replace)
            run_sweep(SAMPLES / "sweep-1.toml", folder, plots=False)
        after, count = contents(folder), len(open_sweep(folder).summaries)
        assert all(after[name].startswith(before[name]) for name in ("runs.csv", "journal.jsonl"))
        assert count >= 2
        manifests.add(after["sweep.json"])
        run_sweep(SAMPLES / "sweep-1.toml", folder, plots=False)
        pd.testing.assert_frame_equal(rows(folder), expected)
        if count == 4:
            break
    assert manifests == {before["sweep.json"], (folder / "sweep.json").read_bytes()}


def test_problems_that_are_named_by_absolute_paths_keep_those_names(tmp_path):
    (tmp_path / "later").mkdir()
    paths = [tmp_path / "later/shop.csv", tmp_path / "shop.csv"]
    for flow, path in enumerate(paths, 1):
        path.write_text(f"from,to,flow\na,b,{flow}\nb,c,4\n")
    old = {str(path): {"file": str(path)} for path in paths}
    named = [table | {"name": name} for name, table in old.items()]
    spec, folder = {"methods": "craft", "problems": named}, tmp_path / "out"
    expected = rows(run_sweep(spec, folder, plots=False).folder)
    make_old(folder, old, base=str(tmp_path))
    keep_chunks(folder, 1)
    for _ in range(2):
        run_sweep(spec | {"problems": {"file": f"{tmp_path}/**/shop.csv"}}, folder, plots=False)
        pd.testing.assert_frame_equal(rows(folder), expected)


def test_paths_are_relative_to_the_stored_base(write, tmp_path):
    table = {"file": str(write("from,to,flow\na,b,3\n"))}
    folder = run_sweep({"problems": table}, tmp_path / "deep/out", plots=False).folder
    make_old(folder, {"input": {"file": "input.csv"}}, base=str(tmp_path))
    assert open_sweep(folder).rerun(rows(folder).iloc[0]).cost == 3


@pytest.mark.parametrize("source", ["file", "dataset"])
def test_a_qaplib_problem_on_another_floor_keeps_its_first_matrix(
    source, write, tmp_path, monkeypatch, request
):
    if source == "file":
        table = {"file": str(write(QAPLIB, "four.dat")), "floor": "ring", "name": "p"}
    else:
        request.getfixturevalue("data")
        table = {"dataset": "nug12", "floor": "ring", "name": "p"}
    spec, folder = {"methods": ["craft", "sa"], "problems": table}, tmp_path / "out"
    run_sweep(spec | {"problems": table | {"flow_matrix": "first"}}, folder, plots=False)
    expected = rows(folder)
    make_old(folder, {"p": table})
    keep_chunks(folder, 1)
    chosen, build = [], state.build_problem
    monkeypatch.setattr(
        state, "build_problem", lambda x, base: chosen.append(x["flow_matrix"]) or build(x, base)
    )
    assert open_sweep(folder).rerun(expected.iloc[0]).cost == int(expected.cost[0])
    # The second resume reads the sweep.json that the first one wrote.
    for _ in range(2):
        keep_chunks(folder, 1)
        run_sweep(spec, folder, plots=False)
        pd.testing.assert_frame_equal(rows(folder), expected)
    assert chosen == ["first"] * 3
    with pytest.raises(rl.InputError, match=r"changes flow_matrix .* from first to second"):
        run_sweep(spec | {"problems": table | {"flow_matrix": "second"}}, folder)


def test_a_new_folder_is_given_no_flow_matrix(write, tmp_path):
    spec = {"methods": "craft", "problems": {"file": str(write(QAPLIB, "p.dat")), "floor": "ring"}}
    for _ in range(2):
        run_sweep(spec, tmp_path / "out", plots=False)
    manifest = json.loads((tmp_path / "out/sweep.json").read_text())
    assert "flow_matrix" not in manifest["design"]["problems"]["p/ring"]


@pytest.mark.parametrize("key", ["design", "inputs", "environments"])
def test_a_damaged_manifest_is_refused(key, tmp_path):
    manifest = json.loads((SAMPLES / "sweep-1/sweep.json").read_text())
    del manifest[key]
    (tmp_path / "sweep.json").write_text(json.dumps(manifest))
    with pytest.raises(rl.InputError, match=f"damaged: .*{key}"):
        open_sweep(tmp_path)
