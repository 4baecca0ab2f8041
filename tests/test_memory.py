"""Short of memory, a call says how much it needed. An abort would end the process, so each case
has one of its own. `benches/limits.py` does the same at full size."""

import re
import subprocess
import sys

import pytest
from support import linux_only

pytestmark = linux_only

PROGRAM = """
import resource, sys
import numpy as np, rotlinks as rl
from rotlinks.cli import main

def leave(mebibytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), resource.RLIM_INFINITY))

flows = rl.Flows(np.random.default_rng(0).random((2500, 2500)))
tiny = rl.Problem([[0, 2], [0, 0]])
try:
    {}
except MemoryError as error:
    print(error)
    leave(4000)
    print(rl.solve(tiny).cost)
"""


def run(statements):
    command = [sys.executable, "-c", PROGRAM.format(statements)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "statements",
    [
        "floor = rl.Floor.from_distances(flows.matrix); leave(100); rl.Problem(flows, floor)",
        "problem = rl.Problem(flows); leave(40); rl.solve(problem, threads=1)",
        "problem = rl.Problem(flows); leave(300); rl.solve(problem, 'craft', runs=8, threads=8)",
        "problem = rl.Problem(flows); leave(40); rl.scatter_plot(problem)",
        "rl.solve(tiny); leave(30); rl.solve(tiny, 'craft', runs=10**7, threads=1)",
        "leave(400); rl.solve(tiny, threads=1024)",
        "leave(100); rl.Floor.from_map(('.=' * 100 + chr(10)) * 80)",
    ],
)
def test_a_shortage_is_an_error_with_its_size_and_the_next_call_works(statements):
    done = run(statements)
    assert done.returncode == 0, done.stderr
    assert re.fullmatch(r".*\d+\.? MiB.*\n2(\.0)?\n", done.stdout)


def test_the_command_ends_with_a_message(write):
    path = write("From,To,Flow\na,b,1\n")
    done = run(f"leave(500); main(['solve', '{path}', '--floor', '80x80'])")
    assert done.returncode == 2
    assert re.search(r"Error: there is not enough memory: .*\d+\.? MiB", done.stderr)
