"""A sweep's folder: what it is (sweep.json), its rows (runs.csv), and what is done (journal.jsonl).

A chunk's rows are appended before its journal line, and the line says where they end. So after
any crash the journal is right, and whatever lies past its last line can be cut off.
"""

from __future__ import annotations

import contextlib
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
from .migration import as_begun
from .spec import Design

#: Change the number only with a reader for the old one.
FORMAT = "rotlinks-sweep/1"
MANIFEST, RUNS, JOURNAL, _LOCK = "sweep.json", "runs.csv", "journal.jsonl", ".lock"
HEADER = b"problem,routine,method,start,parameters,seed,run,start_cost,cost,gap,seconds,layout\n"
_SYNC_SECONDS = 5
#: The folders of an absolute path in a message.
_FOLDERS = re.compile(r"(?<![^\s'\"(])(?:[A-Za-z]:)?[\\/](?:[^\\/:;,]+[\\/])+")


class Manifest(TypedDict):
    format: str
    design: Design
    #: The folder that the design's paths are relative to. A stored manifest without it has paths
    #: that are relative to its own folder.
    base: str
    #: By problem: `digest` and `best_known`, or `error`.
    inputs: dict[str, dict[str, Any]]
    #: The versions and machines that have driven the sweep.
    environments: list[dict[str, Any]]


def environment() -> dict[str, Any]:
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
        manifest: Manifest = files.parse_json(
            files.decode(files.read_bytes(path, limits.TABLE_BYTES))[0]
        )
        if not isinstance(manifest, dict) or "format" not in manifest:
            raise InputError("this is not a sweep's record")
        if manifest["format"] != FORMAT:
            raise InputError(f"the format is {manifest['format']!r}, not {FORMAT!r}; upgrade")
        manifest.setdefault("base", str(folder.resolve()))
        if missing := Manifest.__required_keys__ - manifest.keys():
            raise InputError(f"it is damaged: {listing(sorted(missing))} is missing")
    return manifest


def journal(folder: Path) -> Iterator[tuple[dict[str, Any], int]]:
    """Each chunk whose rows are all on disk, and where its journal line ends."""
    if not (folder / JOURNAL).exists() or not (folder / RUNS).exists():
        return
    size, position = (folder / RUNS).stat().st_size, 0
    with (folder / JOURNAL).open("rb") as lines:
        for line in lines:
            try:
                chunk = json.loads(line)
                if not line.endswith(b"\n") or chunk["end"] > size:
                    return
            except (ValueError, KeyError, TypeError):
                return
            position += len(line)
            yield chunk, position


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process dies, so none is ever left stale."""
    import filelock

    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(folder / _LOCK)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"{folder}: another sweep is writing there; wait for it") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot use it as a folder: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def claim(folder: Path, manifest: Manifest) -> None:
    """Records the sweep in its folder, unless the folder holds anything else."""
    if (folder / MANIFEST).exists():
        for name in (RUNS, JOURNAL):
            outputs.check_not_read_only(folder / name)
        stored = read_manifest(folder)
        begun = {chunk["problem"] for chunk, _ in journal(folder)}
        design = as_begun(manifest["design"], stored["design"])
        inputs = zip(design["problems"], manifest["inputs"].values(), strict=True)
        manifest.update({"design": design, "inputs": dict(inputs)})
        if reason := _difference(stored, manifest, begun):
            raise InputError(f"{folder} holds a different sweep: {reason}; use a new folder")
        new = [x for x in manifest["environments"] if x not in stored["environments"]]
        manifest["environments"] = stored["environments"] + new
    elif others := [path.name for path in folder.iterdir() if not path.name.startswith(".")]:
        raise InputError(
            f"{folder} holds {listing(sorted(others), 3)} and no sweep; use a new folder"
        )
    write_manifest(folder, manifest)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """A folder is handed on with its results, so it gets no absolute path."""
    stored = json.loads(json.dumps(manifest))
    base = Path(stored.pop("base"))
    for recipe in stored["design"]["problems"].values():
        recipe |= {key: _from_folder(base / recipe[key], folder) for key in path_keys(recipe)}
    for own in (x for x in stored["inputs"].values() if "error" in x):
        own["error"] = _FOLDERS.sub("", own["error"])
    outputs.write_atomically(folder / MANIFEST, json.dumps(stored, indent=1) + "\n")


def _from_folder(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # On Windows, no relative path leads to another drive.
        return path.as_posix()


def _comparable(entry: dict[str, Any]) -> dict[str, Any]:
    """A file may have moved. Its checksum tells whether it is the same."""
    return entry | {key: Path(entry[key]).name for key in path_keys(entry)}


def _difference(stored: Manifest, wanted: Manifest, begun: set[str]) -> str | None:
    before: Any = stored["design"]
    after: Any = wanted["design"]
    if before["seed"] != after["seed"]:
        return f"the spec's seed was {before['seed']} and is now {after['seed']}"
    for kind in ("problem", "routine"):
        old, new = before[f"{kind}s"], after[f"{kind}s"]
        for name in [*old, *new]:
            if name not in old or name not in new:
                return f"the spec has {'lost' if name in old else 'gained'} the {kind} '{name}'"
            one, other = _comparable(old[name]), _comparable(new[name])
            for key in sorted(one.keys() | other.keys()):
                if (was := one.get(key)) != (now := other.get(key)):
                    return f"the spec changes {key} of the {kind} '{name}' from {was} to {now}"
    for name, was in stored["inputs"].items():
        now = wanted["inputs"][name]
        # A problem without rows may be mended and run later.
        if name in begun and was.get("digest") != now.get("digest"):
            cause = f" ({now['error']})" if "error" in now else ""
            return f"the input file of the problem '{name}' has changed{cause}"
    return None


class Writer:
    """Appends chunks, having cut off whatever a crash left half written."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._synced = folder, time.monotonic()
        self._ends = [0, 0]
        for chunk, position in journal(folder):
            self._ends = [chunk["end"], position]
        self._files: list[BinaryIO] = []

    def __enter__(self) -> Writer:
        with self._writing():
            for name, end in zip((RUNS, JOURNAL), self._ends, strict=True):
                self._files.append((self._folder / name).open("ab", buffering=0))
                self._files[-1].truncate(end)
            if self._ends[0] == 0:
                _write_all(self._files[0], HEADER)
                self._ends[0] = len(HEADER)
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._files:
            file.close()

    def append(self, rows: bytes, chunk: dict[str, Any]) -> None:
        line = json.dumps(chunk | {"end": self._ends[0] + len(rows)}).encode() + b"\n"
        with self._writing():
            _write_all(self._files[0], rows)
            _write_all(self._files[1], line)
            self._ends = [self._ends[0] + len(rows), self._ends[1] + len(line)]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                for file in self._files:
                    os.fsync(file.fileno())
                self._synced = time.monotonic()

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            for file, end in zip(self._files, self._ends, strict=False):
                with contextlib.suppress(OSError):
                    file.truncate(end)
            raise InputError(
                f"{self._folder}: cannot write the results: {error.strerror}. "
                "What was written is kept, and the same command resumes"
            ) from None


def _write_all(file: BinaryIO, data: bytes) -> None:
    remaining = memoryview(data)
    while remaining:
        remaining = remaining[file.write(remaining) :]
