"""A sweep's results, read back from its folder."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._checks import Cost
from .._errors import InputError
from .._result import Result
from ..io import files
from . import _store
from ._problems import Loaded, load_problem
from ._routine import Routine
from ._statistics import Summary


@dataclass(frozen=True, repr=False)
class Sweep:
    """What a sweep's folder holds so far. Made by `run_sweep` or `open_sweep`.

    Attributes:
        summaries: The final costs, by problem and routine.
        best_layouts: The cheapest run's layout, by problem and routine.
        failures: The problems that could not be run, with the reasons.
        environments: The package version and hardware of each machine that drove the sweep.
    """

    folder: Path
    summaries: dict[tuple[str, str], Summary]
    best_layouts: dict[tuple[str, str], list[int]]
    failures: dict[str, str]
    environments: list[dict[str, Any]]
    _seconds: dict[tuple[str, str], float]
    _manifest: _store.Manifest = field(compare=False)

    @property
    def runs_file(self) -> Path:
        """A CSV file with a row for each run, for `pandas.read_csv` or `polars.read_csv`."""
        return self.folder / _store.RUNS

    def rerun(self, row: Mapping[str, Any]) -> Result:
        """Repeats one row of `runs_file` alone. A run with a time limit may differ."""
        try:
            name = str(row["problem"])
            name = name if name in self._manifest["inputs"] else name.removeprefix("'")
            text = row["parameters"] if isinstance(row["parameters"], str) else ""
            routine = Routine.from_text(row["method"], row["start"], text)
            seed, run = int(row["seed"]), int(row["run"])
            runs = range(run, run + 1)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"this is not a row of {_store.RUNS}: {error!r}") from None
        if min(seed, run) < 0 or max(seed, run) >= 2**63:
            raise InputError("the row's seed or run is out of range")
        loaded = self._load(name)
        outcome = routine.run(loaded.problem, loaded.best_known, seed, runs)
        return Result._of_outcome(loaded.problem, outcome, seed, float(outcome["run_seconds"][0]))

    def _load(self, name: str) -> Loaded:
        if name not in self._manifest["inputs"]:
            raise InputError(f"the sweep has no problem '{name}'")
        recipe = self._manifest["design"]["problems"][name]
        loaded = load_problem(recipe, Path(self._manifest["base"]))
        if loaded.digest != self._manifest["inputs"][name].get("digest"):
            raise InputError(f"the input file of the problem '{name}' has changed")
        return loaded

    def _best_known(self, name: str) -> Cost | None:
        best: Cost | None = self._manifest["inputs"][name].get("best_known")
        return best

    def _by_problem(self) -> dict[str, dict[str, Summary]]:
        table: dict[str, dict[str, Summary]] = {}
        for (problem, routine), summary in self.summaries.items():
            table.setdefault(problem, {})[routine] = summary
        return table

    def __repr__(self) -> str:
        runs = sum(summary.count for summary in self.summaries.values())
        return f"<Sweep: {runs} runs of {len(self._by_problem())} problems in {self.folder}>"


def open_sweep(folder: files.PathArgument) -> Sweep:
    """Reads a sweep's folder, finished or not."""
    folder = files.as_path(folder)
    manifest = _store.read_manifest(folder)
    summaries: dict[tuple[str, str], Summary] = {}
    layouts: dict[tuple[str, str], list[int]] = {}
    seconds: dict[tuple[str, str], float] = {}
    for chunk, _ in _store.journal(folder):
        key, summary = (chunk["problem"], chunk["routine"]), Summary(*chunk["costs"])
        earlier = summaries.get(key)
        if earlier is None or summary.minimum < earlier.minimum:
            layouts[key] = chunk["best_layout"]
        summaries[key] = summary if earlier is None else earlier + summary
        seconds[key] = seconds.get(key, 0.0) + chunk["seconds"]
    failures = {name: x["error"] for name, x in manifest["inputs"].items() if "error" in x}
    return Sweep(folder, summaries, layouts, failures, manifest["environments"], seconds, manifest)
