"""What is known about each data set, without its data."""

from __future__ import annotations

import csv
import functools
from dataclasses import dataclass
from importlib import resources

from ..basics.errors import InputError, suggestion

_HOST = "https://raw.githubusercontent.com"
_ISA = f"{_HOST}/jeffrey-chr/ISA-QAP-Instances/52de2b7b650e596df831d04261bf6f4555201f65/ProblemData"
ADDRESSES = {
    "qaplib": f"{_HOST}/mhahsler/qap/85b2b645bb222e641e00a9a7c5d72660052516b2/inst/qaplib",
    "drezner": f"{_ISA}/Drezner",
    "taie": f"{_ISA}/TaillardE",
    "experiment2": f"{_HOST}/ksproska/artificialInteligence_java_python/"
    "f3d7be500d36cc084c8d87e012b590d16e86e07d/flo_dane_v1.2",
}
_CREDITS = {
    "qaplib": "QAPLIB: Burkard, Çela, Karisch, Rendl, Anjos and Hahn",
    "drezner": "Drezner, Hahn and Taillard (2005)",
    "taie": "Drezner, Hahn and Taillard (2005); best-known costs from optsuite/PLMA",
    "experiment2": "as course data of Wrocław University of Science and Technology",
}
#: The files' stem, the floor's rows and columns, and the authors.
EXPERIMENT2 = {
    "chan_tansri9": ("easy", (3, 3), "Chan and Tansri (1994)"),
    "elbaz12": ("flat", (3, 4), "El-Baz (2004)"),
    "kazerooni24": ("hard", (5, 6), "Kazerooni, Luong and Abhary (1995)"),
}


@dataclass(frozen=True)
class Entry:
    collection: str
    name: str
    best_known: int
    optimal: bool
    checksums: tuple[str, ...]

    @property
    def files(self) -> list[str]:
        if self.name in EXPERIMENT2:
            return [f"{EXPERIMENT2[self.name][0]}_{part}.json" for part in ("flow", "cost")]
        return [f"{self.name}.dat"]

    @property
    def credit(self) -> str:
        authors = f"{EXPERIMENT2[self.name][2]}, " if self.name in EXPERIMENT2 else ""
        return authors + _CREDITS[self.collection]


@functools.cache
def entries() -> dict[str, Entry]:
    text = (resources.files(__package__) / "catalogue.csv").read_text(encoding="utf-8")
    return {
        name: Entry(collection, name, int(best), optimal == "yes", tuple(checksums.split()))
        for collection, name, best, optimal, checksums in csv.reader(text.splitlines()[1:])
    }


def entry(name: str) -> Entry:
    if str(name).lower() not in entries():
        raise InputError(f"there is no data set {name!r}; {suggestion(name, entries())}")
    return entries()[name.lower()]


def names(collection: str | None = None) -> list[str]:
    """All names, or those of "qaplib", "drezner", "taie" or "experiment2"."""
    if collection is not None and collection not in list(ADDRESSES):
        hint = suggestion(collection, ADDRESSES)
        raise InputError(f"there is no collection {collection!r}; {hint}")
    return [name for name, known in entries().items() if collection in (None, known.collection)]
