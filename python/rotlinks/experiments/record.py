"""What a sweep's folder holds so far, added up from its journal."""

from __future__ import annotations

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.native import __version__
from ..model.problem import BaseProblem
from . import store
from .problems import build_problem, fingerprint
from .significance import Summary


class Record:
    """The tables are by problem and routine."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.manifest = folder, store.read_manifest(folder)
        self.summaries: dict[tuple[str, str], Summary] = {}
        self.best_layouts: dict[tuple[str, str], list[Any]] = {}
        self.seconds: dict[tuple[str, str], float] = {}
        #: Which version made which runs, in order.
        self.versions: dict[tuple[str, str], list[tuple[str, range]]] = {}
        #: For each exact run: problem, routine, run, cost, lower bound, and whether it is optimal.
        self.proofs: list[tuple[Any, ...]] = []
        # Release 0.1.0 did not sign its chunks, and none before it wrote any.
        oldest = min(
            self._drivers(), key=lambda x: list(map(int, re.findall(r"\d+", x))), default=""
        )
        for chunk, _ in store.journal(folder):
            key, summary = (chunk["problem"], chunk["routine"]), Summary(*chunk["costs"])
            earlier = self.summaries.get(key)
            if earlier is None or summary.minimum < earlier.minimum:
                self.best_layouts[key] = chunk["best_layout"]
            self.summaries[key] = summary if earlier is None else earlier + summary
            self.seconds[key] = self.seconds.get(key, 0.0) + chunk["seconds"]
            self._add_runs(key, chunk.get("version", oldest))
            if "proof" in chunk:
                self.proofs.append((*key, *chunk["proof"]))
        inputs = self.manifest["inputs"]
        self.failures = {name: x["error"] for name, x in inputs.items() if "error" in x}

    def _drivers(self) -> list[str]:
        return [str(x["rotlinks"]) for x in self.manifest["environments"] if "rotlinks" in x]

    def _add_runs(self, key: tuple[str, str], version: str) -> None:
        spans = self.versions.setdefault(key, [])
        first = spans[-1][1].stop if spans else 0
        if spans and spans[-1][0] == version:
            first = spans.pop()[1].start
        spans.append((version, range(first, self.summaries[key].count)))

    def other_versions(self) -> list[str]:
        """Those besides this one that have driven the sweep, or made rows of it."""
        makers = (version for spans in self.versions.values() for version, _ in spans)
        return sorted({*self._drivers(), *makers} - {__version__})

    def seed(self, problem: str, routine: str) -> int:
        """A seed of its own keeps each sample independent, as ANOVA assumes.

        It has 48 bits, so that it survives a spreadsheet or a column of floats.
        """
        sample = json.dumps([self.manifest["design"]["seed"], problem, routine])
        return int.from_bytes(hashlib.sha256(sample.encode()).digest()[:6], "big")

    def fail(self, name: str, reason: str) -> None:
        """Stores why a problem cannot be run."""
        self.failures[name] = reason
        self.manifest["inputs"][name]["error"] = reason
        store.write_manifest(self.folder, self.manifest)

    def best_known(self, name: str) -> Cost | None:
        best: Cost | None = self.manifest["inputs"][name].get("best_known")
        return best

    def by_problem(self) -> dict[str, dict[str, Summary]]:
        table: dict[str, dict[str, Summary]] = {}
        for (problem, routine), summary in self.summaries.items():
            table.setdefault(problem, {})[routine] = summary
        return table

    def problem(self, name: str) -> BaseProblem:
        """Built afresh, from the same input as the rows."""
        if name not in self.manifest["inputs"]:
            raise InputError(f"the sweep has no problem '{name}'")
        recipe, base = self.manifest["design"]["problems"][name], Path(self.manifest["base"])
        if fingerprint(recipe, base)["digest"] != self.manifest["inputs"][name].get("digest"):
            raise InputError(f"the input file of the problem '{name}' has changed")
        return build_problem(recipe, base)
