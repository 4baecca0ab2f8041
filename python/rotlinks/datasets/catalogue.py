"""Lists the public data sets, with their addresses, checksums and best-known costs."""

from __future__ import annotations

import csv
import functools
import json
from dataclasses import dataclass
from importlib import resources

from ..basics.checks import Cost
from ..basics.errors import InputError, suggestion

_HOST = "https://raw.githubusercontent.com"
_ISA = f"{_HOST}/jeffrey-chr/ISA-QAP-Instances/52de2b7b650e596df831d04261bf6f4555201f65/ProblemData"
#: Where each collection is downloaded from. Every address is pinned to a commit.
ADDRESSES = {
    "qaplib": f"{_HOST}/mhahsler/qap/85b2b645bb222e641e00a9a7c5d72660052516b2/inst/qaplib",
    "drezner": f"{_ISA}/Drezner",
    "taie": f"{_ISA}/TaillardE",
    "experiment2": f"{_HOST}/ksproska/artificialInteligence_java_python/"
    "f3d7be500d36cc084c8d87e012b590d16e86e07d/flo_dane_v1.2",
    "blocks": f"{_HOST}/linkaibabba/HPSO4UAFLP/35ad3c5777c5f9641b2952ef9c5cac08f94c496d/"
    "FLP-Results-and-Viz/benchmarks",
    "rows": f"{_HOST}/vcoppe/csrflp-dd/8ad6162f118799e0d816070dcb0d331dd00e7a2f/data/srflp",
}
#: Where the problems of the collection "rows" are that have more than one row.
_SEVERAL_ROWS = (
    f"{_HOST}/rmartinsanta/ac-SFMRFLP/a661afc1a2203c4375fef23bb22b5229a886cb48/instances/all"
)
#: The data sets that are not at their collection's address.
_ELSEWHERE = dict.fromkeys(
    ("O7", "O8", "O9"),
    f"{_HOST}/ChenHang-GitHub/UA-FLP/d640fbc4f4c78fd58634e84a5018c39dfdda9379/datas/Laura22",
)
_CREDITS = {
    "qaplib": "QAPLIB: Burkard, Çela, Karisch, Rendl, Anjos and Hahn",
    "drezner": "Drezner, Hahn and Taillard (2005)",
    "taie": "Drezner, Hahn and Taillard (2005); best-known costs from optsuite/PLMA",
    "experiment2": "as course data of Wrocław University of Science and Technology",
    "blocks": "van Camp, Bazaraa, Meller and Bozer, Armour and Buffa, Dunker and others; as "
    "collected in ChenHang-GitHub/UA-FLP and linkaibabba/HPSO4UAFLP",
    "rows": "Simmons, Heragu and Kusiak, Amaral, Anjos, Kennings, Vannelli and Yen, Ahonen and "
    "others; as collected in vcoppe/csrflp-dd and rmartinsanta/ac-SFMRFLP",
}
#: For each problem of the paper's Experiment 2: the stem of its files' names, the rows and columns
#: of its floor, and its authors.
EXPERIMENT2 = {
    "chan_tansri9": ("easy", (3, 3), "Chan and Tansri (1994)"),
    "elbaz12": ("flat", (3, 4), "El-Baz (2004)"),
    "kazerooni24": ("hard", (5, 6), "Kazerooni, Luong and Abhary (1995)"),
}


@dataclass(frozen=True)
class Entry:
    """One data set, as a line of catalogue.csv describes it."""

    collection: str
    name: str
    best_known: Cost
    optimal: bool
    #: The SHA-256 of each of `files`.
    checksums: tuple[str, ...]
    #: The file's name on the server, if that differs from its name here.
    remote_file: str | None = None
    #: The number of rows, or 0 if the facilities do not stand in rows.
    rows: int = 0

    @property
    def files(self) -> list[str]:
        if self.name in EXPERIMENT2:
            return [f"{EXPERIMENT2[self.name][0]}_{part}.json" for part in ("flow", "cost")]
        return [f"{self.name}.{'txt' if self.has_sizes else 'dat'}"]

    @property
    def has_sizes(self) -> bool:
        return self.collection in ("blocks", "rows")

    def address(self, file: str) -> str:
        usual = _SEVERAL_ROWS if self.rows > 1 else ADDRESSES[self.collection]
        return f"{_ELSEWHERE.get(self.name, usual)}/{self.remote_file or file}"

    @property
    def credit(self) -> str:
        authors = f"{EXPERIMENT2[self.name][2]}, " if self.name in EXPERIMENT2 else ""
        return authors + _CREDITS[self.collection]


@functools.cache
def entries() -> dict[str, Entry]:
    """Returns all data sets, keyed by their names in lower case."""
    text = (resources.files(__package__) / "catalogue.csv").read_text(encoding="utf-8")
    return {
        row["name"].lower(): Entry(
            row["collection"],
            row["name"],
            json.loads(row["best_known"]),
            row["optimal"] == "yes",
            tuple(row["checksums"].split()),
            row["remote_file"],
            int(row["rows"] or 0),
        )
        for row in csv.DictReader(text.splitlines())
    }


def entry(name: str) -> Entry:
    if str(name).lower() not in entries():
        raise InputError(f"there is no data set {name!r}; {suggestion(name, names())}")
    return entries()[name.lower()]


def names(collection: str | None = None) -> list[str]:
    """Returns the names of the data sets that `load` accepts.

    Args:
        collection: "qaplib", "drezner", "taie", "experiment2", "blocks" or "rows". By default, all
            collections are listed.
    """
    if collection is not None and collection not in list(ADDRESSES):
        hint = suggestion(collection, ADDRESSES)
        raise InputError(f"there is no collection {collection!r}; {hint}")
    return [known.name for known in entries().values() if collection in (None, known.collection)]
