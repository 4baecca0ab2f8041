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
from .routine import SELF_STARTING, Routine
from .significance import Summary
from .state import SweepState


@dataclass(frozen=True, repr=False)
class Sweep:
    """The results of a sweep so far, as `run_sweep` and `open_sweep` return them.

    A routine is a method with a start, such as "craft+rotlinks".

    Attributes:
        folder: The folder that holds the sweep.
        summaries: A `Summary` of the runs' costs for each pair of a problem and a routine.
        best_layouts: The cheapest run's layout for each such pair.
        failures: The reason for each problem that could not be run.
        environments: The version and hardware of each machine that started or resumed the sweep.
    """

    folder: Path
    summaries: dict[tuple[str, str], Summary]
    best_layouts: dict[tuple[str, str], list[Any]]
    failures: dict[str, str]
    environments: list[dict[str, Any]]
    _state: SweepState = field(compare=False)

    @property
    def runs_file(self) -> Path:
        """A CSV file with a row for each run, for `pandas.read_csv` or `polars.read_csv`."""
        return self.folder / store.RUNS

    def rerun(self, row: Mapping[str, Any]) -> Result:
        """Repeats one run, and returns its `Result`.

        The layout is the stored one, unless the run had a time limit, or another version of
        rotlinks made it with the method "auto" or "exact".

        Args:
            row: A row of `runs_file`, as a dict or a pandas Series.
        """
        state, implied = self._state, self._state.manifest["implied_parameters"]
        try:
            text = row["parameters"] if isinstance(row["parameters"], str) else ""
            routine = Routine.from_text(row["method"], row["start"], text, implied)
            seed, run = int(row["seed"]), int(row["run"])
            name = self._problem_name(row, seed)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"this is not a row of {store.RUNS}: {error!r}") from None
        if min(seed, run) < 0 or max(seed, run) >= 2**63:
            raise InputError("the row's seed or run is out of range")
        problem = state.build(name)
        for version, runs in state.versions.get((name, str(row.get("routine"))), []):
            if run in runs and version != __version__ and routine.method in SELF_STARTING:
                warnings.warn(
                    f"rotlinks {version} made this row, and {__version__} may find another layout.",
                    stacklevel=2,
                )
        outcome = routine.run(solver_of(problem), state.best_known(name), seed, range(run, run + 1))
        return result_of(problem, outcome, seed, float(outcome.run_seconds[0]))

    def _problem_name(self, row: Mapping[str, Any], seed: int) -> str:
        """Finds the problem of a row, even if the row has garbled its name.

        A CSV reader turns names such as 01 and NA into numbers, and runs.csv puts an apostrophe
        before a name that looks like a formula. The seed, which is derived from the name, decides.
        """
        given, state = row["problem"], self._state
        problems, routines = state.design["problems"], state.design["routines"]
        named = [x for x in (str(given), str(given).removeprefix("'")) if x in problems]
        candidates = named if named and isinstance(given, str) else problems
        matches = (x for x in candidates for y in routines if state.seed(x, y) == seed)
        return next(matches, named[0] if named else str(given))

    def __repr__(self) -> str:
        runs = sum(summary.count for summary in self.summaries.values())
        return f"<Sweep: {runs} runs of {len(self._state.by_problem())} problems in {self.folder}>"


def open_sweep(folder: files.PathArgument) -> Sweep:
    """Returns the `Sweep` that is stored in `folder`, finished or not. Nothing is written."""
    path = files.as_path(folder)
    return sweep_of(SweepState(path, store.read_manifest(path)))


def sweep_of(state: SweepState) -> Sweep:
    tables = state.summaries, state.best_layouts, state.failures
    return Sweep(state.folder, *tables, state.manifest["environments"], state)


def state_of(sweep: Sweep) -> SweepState:
    return sweep._state  # noqa: SLF001 - a property would make the state public
