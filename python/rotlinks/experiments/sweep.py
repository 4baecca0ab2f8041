"""A sweep's results, read back from its folder."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..basics.errors import InputError
from ..basics.native import __version__
from ..io import files
from ..model.problem import solver_of
from ..model.result import Result, result_of
from . import store
from .record import Record
from .routine import OWN_STARTS, Routine
from .significance import Summary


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
    best_layouts: dict[tuple[str, str], list[Any]]
    failures: dict[str, str]
    environments: list[dict[str, Any]]
    _record: Record = field(compare=False)

    @property
    def runs_file(self) -> Path:
        """A CSV file with a row for each run, for `pandas.read_csv` or `polars.read_csv`."""
        return self.folder / store.RUNS

    def rerun(self, row: Mapping[str, Any]) -> Result:
        """Repeats one row of `runs_file` alone. A run with a time limit may differ, and so may
        another version's run of the default solver.
        """
        try:
            text = row["parameters"] if isinstance(row["parameters"], str) else ""
            routine = Routine.from_text(row["method"], row["start"], text)
            seed, run = int(row["seed"]), int(row["run"])
            runs, name = range(run, run + 1), self._problem_of(row, seed)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"this is not a row of {store.RUNS}: {error!r}") from None
        if min(seed, run) < 0 or max(seed, run) >= 2**63:
            raise InputError("the row's seed or run is out of range")
        problem = self._record.problem(name)
        if routine.method in OWN_STARTS and "routine" in row:
            spans = self._record.versions.get((name, str(row["routine"])), [])
            for maker in (x for x, made in spans if run in made and x != __version__):
                warnings.warn(
                    f"rotlinks {maker} made this row, and {__version__} may find another layout.",
                    stacklevel=2,
                )
        outcome = routine.run(solver_of(problem), self._record.best_known(name), seed, runs)
        return result_of(problem, outcome, seed, float(outcome.run_seconds[0]))

    def _problem_of(self, row: Mapping[str, Any], seed: int) -> str:
        """Readers of CSV make numbers of names such as 01 and NA, but the seed still tells."""
        given, known = row["problem"], self._record.manifest["inputs"]
        named = [x for x in (str(given), str(given).removeprefix("'")) if x in known]
        candidates = named if named and isinstance(given, str) else known
        every = list(self._record.manifest["design"]["routines"])
        routines = [str(row["routine"])] if "routine" in row else every
        seeded = (x for x in candidates for y in routines if self._record.seed(x, y) == seed)
        return next(seeded, [*named, str(given)][0])

    def __repr__(self) -> str:
        runs = sum(summary.count for summary in self.summaries.values())
        return f"<Sweep: {runs} runs of {len(self._record.by_problem())} problems in {self.folder}>"


def open_sweep(folder: files.PathArgument) -> Sweep:
    """Reads a sweep's folder, finished or not."""
    record = Record(files.as_path(folder))
    tables = record.summaries, record.best_layouts, record.failures
    return Sweep(record.folder, *tables, record.manifest["environments"], record)


def record_of(sweep: Sweep) -> Record:
    return sweep._record  # noqa: SLF001 - kept off the public class
