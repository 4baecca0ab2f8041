"""Tests how problems reach workers, and the warning when there are none. All use loopback."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import Future

import numpy as np
import pandas as pd
import pytest
from rotlinks.experiments import executors, run_sweep
from support import COMMAND, posix_only

CLUSTER = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
SMALL = {"methods": "craft", "problems": [{"links": "line", "n": 5}]}


@pytest.fixture
def spec(tmp_path):
    """Thirty chunks of one problem, whose flows do not compress."""
    np.savetxt(tmp_path / "flows.csv", np.random.default_rng(0).random((200, 200)), delimiter=",")
    methods = [{"name": "craft", "max_swaps": list(range(30))}]
    return {"methods": methods, "problems": [{"file": str(tmp_path / "flows.csv")}]}


def layouts(spec, folder, **options):
    return pd.read_csv(run_sweep(spec, folder, plots=False, **options).runs_file).layout.tolist()


def test_dask_gets_a_problem_once_and_keeps_it_when_its_only_worker_is_lost(
    spec, tmp_path, monkeypatch
):
    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=1, processes=False, protocol="tcp://", **CLUSTER) as cluster,
        Client(cluster) as client,
    ):
        submit, sizes, lost, warned = client.submit, [], [], []

        def counted(function, *arguments, **options):
            sizes.append(len(pickle.dumps(arguments)))
            return submit(function, *arguments, **options)

        def replace_the_worker(share, _):
            if share > 0.2 and not lost:
                lost.append(share)
                (worker,) = cluster.workers.values()
                cluster.sync(worker.close)

        client.submit = counted
        # New workers start when the sweep warns. If it never does, the timer ends the wait.
        monkeypatch.setattr(
            warnings,
            "warn",
            lambda text, *_, **__: (
                "no workers" in str(text) and (warned.append(text), cluster.scale(2))
            ),
        )
        (timer := threading.Timer(30, cluster.scale, [2])).start()
        found = layouts(
            spec, tmp_path / "dask", executor=client, threads=1, progress=replace_the_worker
        )
        timer.cancel()
    assert len(lost) == len(warned) == 1
    assert (len(sizes), sum(size > 100_000 for size in sizes)) == (31, 1)
    assert found == layouts(spec, tmp_path / "here")


class RestartingExecutor:
    """An executor whose one worker is replaced every so many tasks."""

    def __init__(self, lifetime):
        self.lifetime, self.sizes = lifetime, []

    def submit(self, *call):
        self.sizes.append(len(sent := pickle.dumps(call)))
        if len(self.sizes) % self.lifetime == 0:
            executors._PROBLEM_CACHE.clear()  # noqa: SLF001 - a new process has an empty cache
        function, *arguments = pickle.loads(sent)
        (future := Future()).set_result(function(*arguments))
        return future


@pytest.mark.parametrize(("lifetime", "most_copies"), [(1000, 2), (12, 6)])
def test_other_executors_get_a_problem_only_when_they_lack_it(
    spec, tmp_path, lifetime, most_copies
):
    executor = RestartingExecutor(lifetime)
    found = layouts(spec, tmp_path / "there", executor=executor, threads=1)
    assert sum(size > 100_000 for size in executor.sizes) <= most_copies
    assert found == layouts(spec, tmp_path / "here")


def test_a_sweep_without_workers_says_so_and_goes_on_when_one_comes(tmp_path):
    from distributed import Client, LocalCluster

    warned = []
    with (
        LocalCluster(n_workers=0, processes=False, protocol="tcp://", **CLUSTER) as cluster,
        Client(cluster) as client,
    ):
        # If the sweep never warns, this timer ends the wait.
        timer = threading.Timer(30, cluster.scale, [1])
        timer.start()
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: (warned.append(str(text)), cluster.scale(1))
            assert len(layouts(SMALL, tmp_path / "out", executor=client)) == 1
        timer.cancel()
    assert sum("has no workers" in message for message in warned) == 1


@posix_only
def test_the_command_says_that_it_waits_and_ctrl_c_ends_that(write, tmp_path):
    from distributed import LocalCluster

    spec = write('[[problems]]\nlinks = "line"\nn = 5', "spec.toml")
    with LocalCluster(n_workers=0, **CLUSTER) as cluster:
        address = cluster.scheduler_address
        command = [*COMMAND, "sweep", spec, "--out", tmp_path / "out", "--scheduler", address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            deadline = threading.Timer(60, process.kill)
            deadline.start()
            warned = process.stderr.readline()
            process.send_signal(signal.SIGINT)
            process.communicate()
            deadline.cancel()
    assert warned.startswith("Warning: The Dask scheduler has no workers")
    assert process.returncode == 130


@posix_only
def test_a_worker_that_outlives_its_sweep_does_not_keep_the_lock(tmp_path):
    program = f"""
import multiprocessing, os, signal, sys
from concurrent.futures import ProcessPoolExecutor
from rotlinks.experiments import run_sweep

def die(*_):
    print(*(worker.pid for worker in multiprocessing.active_children()), flush=True)
    os.kill(os.getpid(), signal.SIGKILL)

pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
run_sweep({SMALL}, sys.argv[1], executor=pool, progress=die)
"""
    command = [sys.executable, "-c", program, tmp_path / "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        orphan = int(process.stdout.readline())
    try:
        assert len(layouts(SMALL, tmp_path / "out")) == 1
    finally:
        os.kill(orphan, signal.SIGKILL)
