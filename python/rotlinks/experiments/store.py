"""Reads and writes a sweep's folder.

The manifest, sweep.json, says what the sweep runs. runs.csv has a row for each run. The journal,
journal.jsonl, has a line for each chunk of rows. That line is written after the rows, and says
where they end. So after a crash, whatever the journal does not cover can be cut off and run again.
"""

from __future__ import annotations

import contextlib
import copy
import json
import os
import platform
import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypedDict

from ..basics import limits
from ..basics.errors import InputError, listing
from ..basics.native import __version__, simd_level
from ..io import files, outputs
from ..project.description import path_keys
from . import migration
from .problems import fingerprint
from .spec import Design

FORMAT = "rotlinks-sweep/1"
MANIFEST, RUNS, JOURNAL, _LOCK = "sweep.json", "runs.csv", "journal.jsonl", ".lock"
_HEADER = b"problem,routine,method,start,parameters,seed,run,start_cost,cost,gap,seconds,layout\n"
#: Results are forced to disk this often, which limits what a power cut can lose.
_SYNC_SECONDS = 5
#: Matches the folders of an absolute path in an error message.
_FOLDERS = re.compile(r"(?<![^\s'\"(])(?:[A-Za-z]:)?[\\/](?:[^\\/:;,]+[\\/])+")


class Manifest(TypedDict):
    """The contents of sweep.json."""

    format: str
    #: Its paths are absolute in memory, and relative to the sweep's folder on disk.
    design: Design
    #: For each problem: the `digest` of its input and its `best_known` cost, or an `error`.
    inputs: dict[str, dict[str, Any]]
    #: The version and hardware of each machine that started or resumed the sweep.
    environments: list[dict[str, Any]]
    #: The value that a parameter has in the rows that do not list it.
    implied_parameters: dict[str, Any]


def environment() -> dict[str, Any]:
    """Describes this machine's software and hardware."""
    processor = platform.machine()
    with contextlib.suppress(OSError), open("/proc/cpuinfo", encoding="utf-8") as lines:
        models = (x.partition(":")[2].strip() for x in lines if x.startswith("model name"))
        processor = next(models, processor)
    return {
        "rotlinks": __version__,
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": processor,
        "cores": os.cpu_count(),
        "simd": simd_level(),
    }


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    with files.about(path):
        text, _ = files.decode(files.read_bytes(path, limits.TABLE_BYTES))
        manifest: Manifest = files.parse_json(text)
        if not isinstance(manifest, dict) or "format" not in manifest:
            raise InputError("this is not a sweep's manifest")
        if manifest["format"] != FORMAT:
            raise InputError(f"the format is {manifest['format']!r}, not {FORMAT!r}; upgrade")
        try:
            migration.upgrade_manifest(manifest)
            _make_paths_absolute(manifest["design"], folder.resolve())
        except (AttributeError, KeyError, TypeError):
            raise InputError("it is damaged: its design cannot be read") from None
        if missing := Manifest.__required_keys__ - manifest.keys():
            raise InputError(f"it is damaged: {listing(sorted(missing))} is missing")
    return manifest


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Writes sweep.json atomically. It gets no absolute path, since people share their results."""
    stored = copy.deepcopy(manifest)
    for table in stored["design"]["problems"].values():
        table |= {key: _relative_path(Path(table[key]), folder) for key in path_keys(table)}
    for failed in (x for x in stored["inputs"].values() if "error" in x):
        failed["error"] = _FOLDERS.sub("", failed["error"])
    outputs.write_atomically(folder / MANIFEST, json.dumps(stored, indent=1) + "\n")


def _make_paths_absolute(design: Design, base: Path) -> None:
    for table in design["problems"].values():
        table |= {key: str(base / table[key]) for key in path_keys(table)}


def _relative_path(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return path.as_posix()


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps other writers out of the folder. The system frees the lock if the process dies."""
    import filelock

    try:
        folder.mkdir(parents=True, exist_ok=True)
        held = filelock.FileLock(folder / _LOCK).acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"{folder}: another sweep is writing there; wait for it") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot use it as a folder: {error.strerror}") from None
    with held:
        yield


def start_or_resume(folder: Path, design: Design, base: Path) -> Manifest:
    """Writes and returns the manifest for `design`, whose paths are relative to `base`.

    The folder must be empty, or hold the same sweep.
    """
    # The round trip turns tuples into lists, so that the design compares equal to a stored one.
    design = json.loads(json.dumps(design))
    _make_paths_absolute(design, base)
    if (folder / MANIFEST).exists():
        for name in (RUNS, JOURNAL):
            outputs.check_not_read_only(folder / name)
        manifest = read_manifest(folder)
        migration.align_design(design, manifest["design"])
    elif others := sorted(x.name for x in folder.iterdir() if not x.name.startswith(".")):
        raise InputError(f"{folder} holds {listing(others, 3)} and no sweep; use a new folder")
    else:
        manifest = Manifest(
            format=FORMAT, design=design, inputs={}, environments=[], implied_parameters={}
        )
    inputs = {name: _fingerprint(table, base) for name, table in design["problems"].items()}
    if change := _change(folder, manifest, design, inputs):
        raise InputError(f"{folder} holds a different sweep: {change}; use a new folder")
    manifest["design"], manifest["inputs"] = design, inputs
    if environment() not in manifest["environments"]:
        manifest["environments"].append(environment())
    write_manifest(folder, manifest)
    return manifest


def _fingerprint(table: dict[str, Any], base: Path) -> dict[str, Any]:
    try:
        return fingerprint(table, base)
    except InputError as error:
        return {"error": str(error)}


def _change(folder: Path, stored: Manifest, design: Design, inputs: dict[str, Any]) -> str | None:
    """Describes the first way in which a design or its inputs differ from the stored sweep."""
    before = stored["design"]
    if before["seed"] != design["seed"]:
        return f"the spec's seed was {before['seed']} and is now {design['seed']}"
    for kind, old, new in (
        ("problem", before["problems"], design["problems"]),
        ("routine", before["routines"], design["routines"]),
    ):
        for name in old | new:
            if name not in old or name not in new:
                return f"the spec has {'lost' if name in old else 'gained'} the {kind} '{name}'"
            one, other = _without_folders(old[name]), _without_folders(new[name])
            for key in sorted(one | other):
                if (was := one.get(key)) != (now := other.get(key)):
                    return f"the spec changes {key} of the {kind} '{name}' from {was} to {now}"
    # Only problems that have rows are checked, so that a failed one can be mended and run later.
    started = {entry["problem"] for entry, _ in read_journal(folder)}
    for name in (name for name in stored["inputs"] if name in started):
        if stored["inputs"][name].get("digest") != inputs[name].get("digest"):
            cause = f" ({inputs[name]['error']})" if "error" in inputs[name] else ""
            return f"the input file of the problem '{name}' has changed{cause}"
    return None


def _without_folders(table: dict[str, Any]) -> dict[str, Any]:
    """Cuts each path down to its file name. A file may move, as long as its digest stays."""
    return table | {key: Path(table[key]).name for key in path_keys(table)}


def read_journal(folder: Path) -> Iterator[tuple[dict[str, Any], int]]:
    """Yields each entry whose rows are all on disk, with the offset at which its line ends."""
    if not (folder / JOURNAL).exists() or not (folder / RUNS).exists():
        return
    size = (folder / RUNS).stat().st_size
    with (folder / JOURNAL).open("rb") as lines:
        for line in lines:
            try:
                entry = json.loads(line)
                if not line.endswith(b"\n") or entry["end"] > size:
                    return
            except (ValueError, KeyError, TypeError):
                return
            yield migration.upgrade_entry(entry), lines.tell()


class Writer:
    """Appends chunks to runs.csv and the journal, after cutting off what a crash left there."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._last_sync = folder, time.monotonic()
        self._files: dict[str, BinaryIO] = {}
        #: The size of each file up to the end of its last complete chunk.
        self._sizes = {RUNS: 0, JOURNAL: 0}
        for entry, offset in read_journal(folder):
            self._sizes = {RUNS: entry["end"], JOURNAL: offset}

    def append(self, rows: bytes, entry: dict[str, Any]) -> None:
        line = json.dumps(entry | {"end": self._sizes[RUNS] + len(rows)}) + "\n"
        self._write({RUNS: rows, JOURNAL: line.encode()})

    def __enter__(self) -> Writer:
        self._write({RUNS: b"" if self._sizes[RUNS] else _HEADER, JOURNAL: b""})
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files.values():
            file.close()

    def _write(self, additions: dict[str, bytes]) -> None:
        """Appends to both files, or to neither if a write fails."""
        must_sync = time.monotonic() - self._last_sync > _SYNC_SECONDS
        try:
            for name, data in additions.items():
                if name not in self._files:
                    self._files[name] = (self._folder / name).open("ab", buffering=0)
                    self._files[name].truncate(self._sizes[name])
                while data:  # An unbuffered write may take only part of the data.
                    data = data[self._files[name].write(data) :]
                if must_sync:
                    os.fsync(self._files[name].fileno())
                    self._last_sync = time.monotonic()
        except OSError as error:
            for name, file in self._files.items():
                with contextlib.suppress(OSError), file:
                    file.truncate(self._sizes[name])
            raise InputError(
                f"{self._folder}: cannot write the results: {error.strerror}. "
                "What was written is kept, and the same command resumes"
            ) from None
        self._sizes = {name: self._sizes[name] + len(data) for name, data in additions.items()}
