"""Converts sweep folders that earlier releases wrote. No other module knows about those releases.

Every conversion happens in memory, and this module writes nothing. Opening an old folder leaves it
as it is. Resuming one replaces sweep.json in one atomic step and only appends to runs.csv and
journal.jsonl, so an interruption at any moment loses nothing.
"""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

from ..datasets import catalogue
from ..io.published.formats import is_qaplib
from ..project.description import path_keys
from .spec import Design


def upgrade_manifest(manifest: Any) -> None:
    """Brings the contents of a sweep.json up to date, in place."""
    # Releases up to 0.3.0 wrote no such key, and their rows do not list the default forces.
    if "implied_parameters" in manifest:
        return
    manifest["implied_parameters"] = {"forces": "target"}
    for table in manifest["design"]["problems"].values():
        # Up to 0.2.0, paths were relative to `base`, the spec's folder.
        if "base" in manifest:
            base = Path(manifest["base"]).absolute()
            table |= {key: str(base / table[key]) for key in path_keys(table)}
        # On another floor, these releases took a QAPLIB file's first matrix without checking it.
        file = catalogue.entry(table["dataset"]).files[0] if "dataset" in table else ""
        if "floor" in table and is_qaplib(table.get("file", file)):
            table.setdefault("flow_matrix", "first")
    manifest.pop("base", None)


def upgrade_entry(entry: dict[str, Any]) -> dict[str, Any]:
    """Returns a journal entry with its version, which only 0.1.0 did not record."""
    return {"version": "0.1.0"} | entry


def align_design(design: Design, stored: Design) -> None:
    """Changes `design`, in place, to what its spec meant to the release that stored `stored`."""
    for name, routine in design["routines"].items():
        # Up to 0.2.0, craft and sa did not restart within a time limit.
        old, new = stored["routines"].get(name, routine)["parameters"], routine["parameters"]
        if "restarts" not in old and new.pop("restarts", False):
            warnings.warn(
                f"This sweep was begun when '{name}' made one start within its time limit, and "
                "goes on so. For a budget that equals the other methods', use a new folder.",
                stacklevel=4,
            )
    design["problems"] = {_stored_name(k, stored): x for k, x in design["problems"].items()}
    for name, table in design["problems"].items():
        # `upgrade_manifest` may have added this key, which the spec then lacks.
        if stored["problems"].get(name, {}).get("flow_matrix") == "first":
            table.setdefault("flow_matrix", "first")


def _stored_name(name: str, stored: Design) -> str:
    """Up to 0.2.0, a problem such as "north/flows.csv" could be named by its absolute path."""
    if name in stored["problems"]:
        return name
    paths = (x for x in stored["problems"] if Path(x).is_absolute())
    return min((x for x in paths if Path(x).as_posix().endswith(f"/{name}")), key=len, default=name)


def align_paper_spec(spec: dict[str, Any], stored: Design) -> None:
    """Changes the spec of `run_paper`, in place, to that of 0.1.0 if that began the folder.

    That release ran only the default reading of Links, and long epochs only from random starts.
    """
    if not any("forces" in x.get("start_parameters", {}) for x in stored["problems"].values()):
        spec["methods"][0] = "craft"
        spec["methods"][2]["starts"] = "random"
        for table in spec["problems"]:
            for key in ("forces", "assignment", "steps"):
                del table["start_parameters"][key]
