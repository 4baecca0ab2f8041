"""The command finds out early what it cannot write, and loses nothing if it finds out late."""

import json
import os
import subprocess

import pytest
import rotlinks as rl
from rotlinks.cli import layouts
from support import COMMAND, WORKSHOP, linux_only


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(layouts, "solve_problem", lambda *_, **__: pytest.fail("it searched"))


def test_a_read_only_output_is_refused_before_the_search(cli, write, no_search):
    (path := write("old", "plan.json")).chmod(0o444)
    status, _, notes = cli("solve", *WORKSHOP, "--out", path)
    assert (status, "read-only" in notes, path.read_text()) == (2, True, "old")


@linux_only
def test_a_folder_that_cannot_be_written_is_refused_before_the_search(cli, tmp_path, no_search):
    # Not even an administrator can write there.
    (tmp_path / "link.png").symlink_to("/proc/plan.png")
    for path in ("/proc/plan.png", tmp_path / "link.png"):
        status, _, notes = cli("solve", *WORKSHOP, "--out", tmp_path / "plan.csv", "--plot", path)
        assert (status, f"{path}: cannot write it" in notes) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["link.png"]


def test_if_a_write_fails_late_the_others_are_made_and_the_layout_printed(
    cli, tmp_path, monkeypatch
):
    solve, gone = layouts.solve_problem, tmp_path / "gone"
    gone.mkdir()
    monkeypatch.setattr(layouts, "solve_problem", lambda *a, **k: (gone.rmdir(), solve(*a, **k))[1])
    outputs = [
        x for path in (gone / "a.csv", tmp_path / "b.json", gone / "c.csv") for x in ("--out", path)
    ]
    status, out, notes = cli("solve", *WORKSHOP, "--json", *outputs)
    assert (status, "a.csv" in notes, "c.csv" in notes) == (2, True, True)
    assert json.loads(out)["layout"] == rl.read_layout(tmp_path / "b.json")


@pytest.mark.parametrize(("stop", "expected"), [(MemoryError, 2), (KeyboardInterrupt, 130)])
def test_the_best_layout_is_saved_if_its_alternatives_fail(
    cli, tmp_path, monkeypatch, stop, expected
):
    def fail(*_, **__):
        raise stop

    monkeypatch.setattr(layouts, "find_alternatives", fail)
    status, out, _ = cli("solve", *WORKSHOP, "--alternatives", 2, "--out", tmp_path / "plan.csv")
    assert (status, "Cost" in out, (tmp_path / "plan.csv").exists()) == (expected, True, True)


def test_the_users_matplotlibrc_and_backend_do_not_matter(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    command = [*COMMAND, "solve", *WORKSHOP, "--plot", "plan.png"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"MPLBACKEND": "gone"}, capture_output=True
    )
    assert done.returncode == 0, done.stderr


@linux_only
def test_a_vanished_working_folder_or_a_library_that_does_not_load_costs_only_its_file(
    cli, tmp_path, monkeypatch
):
    def unloadable(*_, **__):
        raise ImportError("ft2font.so: failed to map segment from shared object")

    solve, gone = layouts.solve_problem, tmp_path / "gone"
    gone.mkdir()
    monkeypatch.chdir(gone)
    monkeypatch.setattr(layouts, "solve_problem", lambda *a, **k: (gone.rmdir(), solve(*a, **k))[1])
    monkeypatch.setattr("rotlinks.report.figures.picture.draw", unloadable)
    outputs = ["--out", "a.csv", "--plot", tmp_path / "b.png", "--out", tmp_path / "c.csv"]
    status, _, notes = cli("solve", *WORKSHOP, *outputs)
    assert (status, "a.csv: cannot write it" in notes, "not enough memory" in notes) == (
        2,
        True,
        True,
    )
    assert [path.name for path in tmp_path.iterdir()] == ["c.csv"]
