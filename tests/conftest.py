import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "fuzz", settings.get_profile("quick"), derandomize=False, max_examples=20_000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
# A shell's background jobs ignore Ctrl-C, and the tests that send one would wait for it in vain.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def data():
    """The public benchmark data, which is not part of the repository."""
    if folder := os.environ.get("ROTLINKS_DATA"):
        return Path(folder)
    if os.environ.get("CI"):
        pytest.fail("ROTLINKS_DATA must be set in CI")
    pytest.skip("set ROTLINKS_DATA to the folder of benchmark data (see docs/contributing.md)")


@pytest.fixture
def write(tmp_path):
    """Writes a file and gives its path."""

    def written(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return written


@pytest.fixture
def cli(capsys):
    """Runs the command in this process, and gives its status, output and notes."""
    from rotlinks.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return run
