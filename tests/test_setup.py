"""`setup.sh` says what to do about a missing tool before it makes anything. CI runs it in full."""

import importlib.metadata
import os
import shutil
import subprocess
import sys

import pytest
from packaging.requirements import Requirement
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


def test_every_requirement_has_a_version_that_is_known_to_pass():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines]
    pinned = {x.name: x for x in pins if not x.marker or x.marker.evaluate()}
    for wanted in map(Requirement, importlib.metadata.requires("rotlinks")):
        is_needed = not wanted.marker or wanted.marker.evaluate({"extra": "test"})
        if is_needed:
            (pin,) = pinned[wanted.name].specifier
            assert (pin.operator, pin.version in wanted.specifier) == ("==", True)


def test_the_package_has_the_licence_texts_of_its_crates():
    (file,) = (x for x in importlib.metadata.files("rotlinks") if x.name == "THIRD-PARTY-LICENSES")
    text = file.read_text()
    assert all(f"\n{crate} " in text for crate in ("clarabel", "pyo3", "rayon", "pulp"))
    assert "Apache License" in text
