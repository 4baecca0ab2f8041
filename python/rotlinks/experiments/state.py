"""The state of a sweep: its manifest, and the totals of the runs that are done."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path
from typing import Any

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..model.problem import BaseProblem
from . import store
from .problems import build_problem, fingerprint
from .significance import Summary


class SweepState:
    """Adds up a folder's journal. A key that is a pair holds a problem's and a routine's name."""

    def __init__(self, folder: Path, manifest: store.Manifest) -> None:
        self.folder, self.manifest, self.design = folder, manifest, manifest["design"]
        self.summaries: dict[tuple[str, str], Summary] = {}
        self.best_layouts: dict[tuple[str, str], list[Any]] = {}
        self.seconds: dict[tuple[str, str], float] = {}
        #: Each range of run numbers, in order, with the version of rotlinks that made it.
        self.versions: dict[tuple[str, str], list[tuple[str, range]]] = {}
        #: For each exact run: problem, routine, run, cost, lower bound, and whether it is optimal.
        self.proofs: list[tuple[Any, ...]] = []
        #: The reason for each problem that cannot be run.
        self.failures = {name: x["error"] for name, x in manifest["inputs"].items() if "error" in x}
        for entry, _ in store.read_journal(folder):
            self.add(entry)

    def add(self, entry: dict[str, Any]) -> None:
        """Adds one journal entry to the totals."""
        key, summary = (entry["problem"], entry["routine"]), Summary(*entry["costs"])
        earlier = self.summaries.get(key)
        if earlier is None or summary.minimum < earlier.minimum:
            self.best_layouts[key] = entry["best_layout"]
        self.summaries[key] = earlier + summary if earlier else summary
        self.seconds[key] = self.seconds.get(key, 0.0) + entry["seconds"]
        first, ranges = earlier.count if earlier else 0, self.versions.setdefault(key, [])
        if ranges and ranges[-1][0] == entry["version"]:
            first = ranges.pop()[1].start
        ranges.append((entry["version"], range(first, self.summaries[key].count)))
        if "proof" in entry:
            self.proofs.append((*key, *entry["proof"]))

    def add_failure(self, problem: str, reason: str) -> None:
        """Records, on disk too, why a problem cannot be run."""
        self.failures[problem] = self.manifest["inputs"][problem]["error"] = reason
        store.write_manifest(self.folder, self.manifest)

    def seed(self, problem: str, routine: str) -> int:
        """Derives a seed for each problem and routine, since ANOVA assumes independent samples.

        The seed has 48 bits, so that a spreadsheet or a column of floats holds it exactly.
        """
        sample = json.dumps([self.design["seed"], problem, routine])
        return int.from_bytes(hashlib.sha256(sample.encode()).digest()[:6], "big")

    def best_known(self, problem: str) -> Cost | None:
        return self.manifest["inputs"][problem].get("best_known")

    def by_problem(self) -> dict[str, dict[str, Summary]]:
        """Returns the summaries, grouped by problem and then by routine."""
        table: dict[str, dict[str, Summary]] = {}
        for (problem, routine), summary in self.summaries.items():
            table.setdefault(problem, {})[routine] = summary
        return table

    def build(self, name: str) -> BaseProblem:
        """Builds the problem of that name, after checking that its input has not changed."""
        if name not in self.manifest["inputs"]:
            raise InputError(f"the sweep has no problem '{name}'")
        table = self.design["problems"][name]
        if fingerprint(table, self.folder)["digest"] != self.manifest["inputs"][name].get("digest"):
            raise InputError(f"the input file of the problem '{name}' has changed")
        return build_problem(table, self.folder)
