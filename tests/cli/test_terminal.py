"""The help and the plan fit a terminal of 80 columns."""

import os
import re
import subprocess
import sys

import pytest
import typer.main
from rich.cells import cell_len
from rotlinks.cli import app
from support import EXAMPLES, LINE, PLANT, WORKSHOP

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_help_opens_with_examples_and_names_every_flag(cli, command):
    status, out, _ = cli(*filter(None, [command]), "--help")
    lines = out.splitlines()
    assert (status, lines[2], lines[3].split()[0]) == (0, "Examples:", "rotlinks")
    assert (re.findall(r"<\w+>", out), max(map(len, lines)) <= 80) == ([], True)
    flags = (
        [x.opts[0] for x in COMMANDS[command].params if x.opts[0][0] == "-"]
        if command
        else COMMANDS
    )
    assert [x for x in flags if f"\n  {x} " not in out] == []


@pytest.mark.parametrize(
    "arguments",
    [
        [*WORKSHOP, "--current", EXAMPLES / "today.csv"],
        [WORKSHOP[0], "--floor", "row"],
        [WORKSHOP[0], "--floor", "3x10"],
        PLANT,
        [*LINE, "--rows", 1],
    ],
)
def test_the_plan_fits_80_columns(cli, monkeypatch, arguments):
    monkeypatch.delenv("COLUMNS", raising=False)
    out = cli("solve", *arguments, "--time-limit", 0)[1]
    assert max(map(cell_len, out.splitlines())) <= 80
    assert set(out.splitlines()[0]) & set("┌│") or arguments[-1] == "row"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_files_are_written_though_nobody_reads_the_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    outputs = ["--out", tmp_path / "a.csv", "--out", tmp_path / "b.html"]
    command = [sys.executable, "-m", "rotlinks", "solve", *WORKSHOP, *outputs]
    status = subprocess.run(command, stdout=writer, stderr=writer, check=False).returncode
    os.close(writer)
    assert (status, sorted(x.name for x in tmp_path.iterdir())) == (1, ["a.csv", "b.html"])


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    "arguments", [PLANT, [*LINE, "--rows", "2"], WORKSHOP, [LINE[0], "--floor", "ring"]]
)
def test_a_code_page_without_lines_gets_the_plan_in_ascii(arguments, encoding):
    command = [sys.executable, "-m", "rotlinks", "solve", *arguments, "--time-limit", "0"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    lines = done.stdout.decode(encoding).splitlines()
    assert (done.returncode, b"\\" in done.stdout + done.stderr) == (0, False)
    assert any("|" in line for line in lines) and max(map(len, lines)) <= 80


def test_the_help_says_which_way_round_a_grid_is(cli):
    assert "rows × columns" in " ".join(cli("solve", "--help")[1].split())
