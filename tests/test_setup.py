"""`setup.sh` says what to do about a missing tool before it makes anything. CI runs it in full."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@pytest.mark.parametrize(
    ("cargo", "message"),
    [
        (None, "Rust is missing: cargo does not run.\nInstall Rust 1.89 or later from"),
        ("cargo 1.65.0", "Rust is too old: cargo 1.65.0."),
        ("cargo 1.100.0 (0123abc 2027-01-01)", "apt install build-essential"),
    ],
)
def test_a_missing_tool_is_named_with_its_remedy(tmp_path, cargo, message):
    for tool in ("dirname", "sed", "cut"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    if cargo:
        (tmp_path / "cargo").write_text(f"#!/bin/sh\necho '{cargo}'\n")
        (tmp_path / "cargo").chmod(0o755)
    settings = {"PATH": str(tmp_path), "PYTHON": sys.executable, "VENV": str(tmp_path / "venv")}
    done = subprocess.run(
        [ROOT / "setup.sh"], env=os.environ | settings, capture_output=True, text=True
    )
    assert (done.returncode, message in done.stderr) == (1, True)
    assert not (tmp_path / "venv").exists()
