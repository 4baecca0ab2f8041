"""A sweep ends with the same rows, however it is interrupted or shared among workers."""

import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import polars as pl
import pytest
import rotlinks as rl
from rotlinks.experiments import open_sweep, run_sweep, store
from support import COMMAND, EXAMPLES, posix_only

SPEC = """
runs = 40
seed = 7
methods = [
    "craft",
    { name = "sa", epoch_factor = [2, 4] },
    { name = "auto", runs = 2, starts = "random" },
]
starts = ["random", { name = "rotlinks", angles = 4, assignment = "optimal" }]

[[problems]]
file = "*.csv"
floor = "5x5"

[[problems]]
links = ["line", "loop", "grid"]
n = [9, 14]
floor = ["square", "ring"]
"""


def rows(folder):
    return pd.read_csv(folder / "runs.csv").drop(columns="seconds").to_csv()


def spec_in(folder):
    (folder / "shop.csv").write_bytes((EXAMPLES / "workshop.csv").read_bytes())
    (folder / "spec.toml").write_text(SPEC)
    return folder / "spec.toml"


@pytest.fixture
def spec(tmp_path):
    return spec_in(tmp_path)


@pytest.fixture(scope="module")
def complete(tmp_path_factory):
    folder = tmp_path_factory.mktemp("complete")
    return run_sweep(spec_in(folder), folder / "out", threads=3)


def test_the_rows_are_tidy_and_match_the_summaries(complete):
    table = pd.read_csv(complete.runs_file)
    assert table.shape == pl.read_csv(complete.runs_file).shape == (13 * (6 * 40 + 2), 12)
    assert (table.cost <= table.start_cost).all()
    line = table[table.problem == "line14/ring"]
    assert line.gap.tolist() == pytest.approx((100 * (line.cost - 13) / 13).tolist())
    summary = pd.read_csv(complete.folder / "summary.csv").set_index(["problem", "routine"])
    expected = table.groupby(["problem", "routine"]).cost.agg(["min", "max", "mean", "sem"])
    found = summary.loc[expected.index, ["min", "max", "mean", "standard error"]]
    assert found.to_numpy() == pytest.approx(expected.to_numpy())
    assert complete.environments[0]["rotlinks"] == rl.__version__
    written = {path.name for path in complete.folder.iterdir()}
    assert {"summary.md", "differences.tex", "best-layouts.csv", "costs.png"} <= written


def test_any_row_can_be_rerun_alone(complete):
    table = pd.read_csv(complete.runs_file)
    for _, row in (
        table[table.problem.isin(["shop/5x5", "grid14/ring"])].groupby("routine").tail(1).iterrows()
    ):
        result = open_sweep(complete.folder).rerun(row)
        assert (result.cost, result.start_costs[0]) == (row.cost, row.start_cost)
        assert " ".join(map(str, result.layout)) == row.layout


def test_resuming_after_ctrl_c_and_torn_writes(spec, complete):
    def press_ctrl_c(share, _):
        if share > 0.3:
            raise KeyboardInterrupt

    out = spec.parent / "out"
    with pytest.raises(KeyboardInterrupt):
        run_sweep(spec, out, progress=press_ctrl_c)
    assert 0 < len(open_sweep(out).summaries) < len(complete.summaries)
    os.truncate(out / "runs.csv", (out / "runs.csv").stat().st_size - 25)
    with (out / "journal.jsonl").open("a") as journal:
        journal.write('{"problem": "torn')
    assert run_sweep(spec, out, threads=1, plots=False).summaries == complete.summaries
    assert rows(out) == rows(complete.folder)


def test_ctrl_c_abandons_a_run_that_would_take_days(tmp_path):
    def press_ctrl_c(*_):
        raise KeyboardInterrupt

    endless = {"name": "sa", "epoch_factor": 10**9}
    spec = {"methods": [{"name": "sa"}, endless], "problems": [{"links": "grid", "n": 100}]}
    with pytest.raises(KeyboardInterrupt):
        run_sweep(spec, tmp_path / "out", threads=2, progress=press_ctrl_c)
    assert list(open_sweep(tmp_path / "out").summaries) == [("grid100/square", "sa+random")]


@posix_only
def test_resuming_after_kill_9(spec, complete):
    out = spec.parent / "out"
    with subprocess.Popen([*COMMAND, "sweep", spec, "--out", out, "--threads", "1"]) as process:
        journal = out / "journal.jsonl"
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 1000):
            time.sleep(0.002)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    run_sweep(spec, out, plots=False)
    assert rows(out) == rows(complete.folder)


@posix_only
def test_resuming_after_a_full_disk(spec, complete):
    program = (
        "import resource, sys; from rotlinks.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)); main(sys.argv[1:])"
    )
    out = spec.parent / "out"
    command = [sys.executable, "-B", "-c", program, "sweep", spec, "--out", out]
    stopped = subprocess.run(command, capture_output=True, text=True)
    assert stopped.returncode == 2
    assert "cannot write the results" in stopped.stderr
    assert (out / "runs.csv").read_bytes().endswith(b"\n")
    run_sweep(spec, out, plots=False)
    assert rows(out) == rows(complete.folder)


@posix_only
def test_a_dask_cluster_gives_the_same_rows_even_if_a_worker_dies(spec, complete, cli):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        address = cluster.scheduler_address
        assert cli("sweep", spec, "--out", spec.parent / "cli", "--scheduler", address)[0] == 0
        victims = list(client.run(os.getpid).values())[:1]

        def kill(share, _):
            if share > 0.2 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        run_sweep(spec, spec.parent / "killed", executor=client, progress=kill, plots=False)
    assert not victims
    assert rows(spec.parent / "cli") == rows(spec.parent / "killed") == rows(complete.folder)


def test_a_missing_extra_names_its_install_command(spec, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, notes = cli("sweep", spec, "--out", spec.parent / "out", "--scheduler", "x")
    assert (status, "pip install 'rotlinks[dask]'" in notes) == (2, True)


def test_changes_and_second_writers_are_refused(write, tmp_path):
    flows, out = write("from,to,flow\na,b,1\n"), tmp_path / "out"
    spec = {"runs": 2, "methods": "craft", "problems": [{"file": str(flows)}]}
    before = run_sweep(spec, out, plots=False).runs_file.read_bytes()
    with pytest.raises(
        rl.InputError, match=r"changes runs of the routine 'craft\+random' from 2 to 3"
    ):
        run_sweep(spec | {"runs": 3}, out)
    with store.locked(out), pytest.raises(rl.InputError, match="another sweep is writing"):
        run_sweep(spec, out)
    with pytest.raises(rl.InputError, match="and no sweep"):
        run_sweep(spec, tmp_path)
    write("from,to,flow\na,b,2\n")
    with pytest.raises(rl.InputError, match="input file of the problem 'input' has changed"):
        run_sweep(spec, out)
    assert (out / "runs.csv").read_bytes() == before
    manifest = json.loads((out / "sweep.json").read_text()) | {"format": "rotlinks-sweep/2"}
    (out / "sweep.json").write_text(json.dumps(manifest))
    with pytest.raises(rl.InputError, match="upgrade"):
        open_sweep(out)


def test_a_bad_problem_loses_nothing_and_can_be_mended(write, tmp_path, cli):
    write("from,to,flow\na,b,ten\n", "bad.csv")
    write("from,to,flow\na,b,1.5\n", "=good_$.csv")
    command = [
        "sweep",
        write('[[problems]]\nfile = "*.csv"', "spec.toml"),
        "--out",
        tmp_path / "out",
    ]
    status, out, notes = cli(*command)
    assert (status, "good" in out, "problem 'bad' was not run" in notes) == (2, True, True)
    assert r"=good\_\$" in (tmp_path / "out/summary.tex").read_text()
    write("from,to,flow\na,b,10\n", "bad.csv")
    assert cli(*command)[0] == 0
    table = pd.read_csv(tmp_path / "out/runs.csv")
    assert (table.problem.tolist(), table.cost.tolist()) == (["'=good_$", "bad"], [1.5, 10])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rnus": 5}, "no key 'rnus' here; did you mean 'runs'"),
        ({"methods": [{"name": "sa", "epoch": 5}]}, "entry 1: .*did you mean 'epoch_factor'"),
        ({"starts": [{"name": "links", "alpha": [0.5, 2]}]}, "alpha must be"),
        ({"methods": ["craft", "craft"]}, "is there 2 times"),
        ({"problems": [{"links": "line", "n": 5, "flor": "row"}]}, "did you mean 'floor'"),
        ({"problems": [{"links": "line"}]}, "n must be a whole number"),
        ({"problems": [{"dataset": "nug300"}]}, "did you mean 'nug30'"),
        ({"problems": [{"file": "nothing-*.dat"}]}, "no file matches"),
    ],
)
def test_a_bad_spec_is_refused_before_any_work(tmp_path, change, message):
    with pytest.raises(rl.InputError, match=message):
        run_sweep({"problems": [{"links": "line", "n": 5}]} | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_each_problem_is_built_once_and_a_finished_one_not_at_all(write, tmp_path, monkeypatch):
    built, build = [], rl.Problem.__init__
    monkeypatch.setattr(
        rl.Problem, "__init__", lambda *given, **named: built.append(build(*given, **named))
    )
    files = [str(write("from,to,flow\na,b,1\n")), str(write("2\n0 1\n2 0\n0 3\n3 0\n", "two.dat"))]
    problems = [{"file": files, "floor": "row"}, {"links": "line", "n": 4}]
    for _ in range(2):
        run_sweep({"methods": ["craft", "sa"], "problems": problems}, tmp_path / "out", plots=False)
        assert len(built) == 3


@pytest.mark.parametrize("names", [["01", "1", "1.0"], ["NA", "1e3"], ["True"], ["=a", "'=a"]])
def test_a_row_reruns_whatever_pandas_made_of_its_name(tmp_path, names):
    problems = [{"links": "line", "n": 5 + k, "name": name} for k, name in enumerate(names)]
    sweep = run_sweep({"methods": "craft", "problems": problems}, tmp_path / "out", plots=False)
    reruns = [sweep.rerun(row) for _, row in pd.read_csv(sweep.runs_file).iterrows()]
    assert [len(result.layout) for result in reruns] == [5 + k for k in range(len(names))]


def test_tables_with_foreign_names_have_the_mark_that_excel_needs(tmp_path):
    spec = {
        "runs": 3,
        "methods": ["craft", "sa"],
        "problems": [{"links": "line", "n": 9, "name": "Säge"}],
    }
    run_sweep(spec, tmp_path / "out", plots=False)
    for name in ("summary", "differences", "best-layouts", "versions"):
        assert (tmp_path / f"out/{name}.csv").read_bytes().startswith(b"\xef\xbb\xbfproblem,")
        assert pd.read_csv(tmp_path / f"out/{name}.csv").problem[0] == "Säge"


def test_a_read_only_table_is_kept_and_the_others_are_written(tmp_path):
    spec, out = {"methods": "craft", "problems": [{"links": "line", "n": 5}]}, tmp_path / "out"
    run_sweep(spec, out, plots=False)
    (out / "summary.csv").write_text("mine")
    (out / "summary.csv").chmod(0o444)
    for name in ("summary.md", "best-layouts.csv"):
        (out / name).unlink()
    with pytest.raises(rl.InputError, match=r"summary\.csv: the file is read-only"):
        run_sweep(spec, out, plots=False)
    assert (out / "summary.csv").read_text() == "mine"
    assert (out / "summary.md").exists()
    assert (out / "best-layouts.csv").exists()


def test_exact_runs_record_what_they_proved(tmp_path):
    problems = [
        {"links": "loop", "n": 9, "floor": "row"},
        {"links": "grid", "n": 64, "floor": "row"},
    ]
    spec = {"methods": [{"name": "exact", "time_limit": 0.5}, "craft"], "problems": problems}
    sweep = run_sweep(spec, tmp_path / "out", threads=1)
    small, large = pd.read_csv(sweep.folder / "bounds.csv").itertuples()
    assert (small.cost, small.lower_bound, small.proven_optimal) == (16, 16, True)
    assert (large.lower_bound < large.cost, large.proven_optimal) == (True, False)
    assert sweep.rerun(pd.read_csv(sweep.runs_file).iloc[0]).stop_reason == "lower_bound"


def test_the_command_counts_the_proofs(cli, write, tmp_path):
    spec = write('methods = "exact"\nruns = 2\n[[problems]]\nlinks = "loop"\nn = 9\n', "s.toml")
    assert "Proven optimal: 2 of 2" in cli("sweep", spec, "--out", tmp_path / "out")[2]
