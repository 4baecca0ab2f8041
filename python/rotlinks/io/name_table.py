"""Gives each facility's name an index while a table is read, and adds up the flows by pair."""

import re
from collections.abc import Callable, Collection, Iterable

import numpy as np

from ..basics import limits
from ..basics.checks import Indices, Matrix
from ..basics.errors import InputError, listing
from ..basics.frozen import replaced
from ..basics.names import loose_key, name_key
from ..basics.words import tokens
from ..model.flows import Flows
from .read_log import ReadLog
from .sheets import DATE, ERROR, Cell, Table, unusable

#: Matches what is left of HTML, JSON or program code when it is cut up like a table.
_MARKUP = re.compile(r"""^</?[a-z]+(>|\s\w+=|$)|^[{\[]+['"]|['"]: |^[{}\[\]]+,?$|\w = [\[{]""")


class NameTable:
    """The facilities' names in order of appearance."""

    def __init__(self, log: ReadLog) -> None:
        self.names: list[str] = []
        self.log = log
        self._index: dict[str, int] = {}

    def add(self, name: str) -> int:
        """Returns the name's index, adding the name if it is new.

        "saw" is the same as "Saw". So is "Saw.", but that gets a warning.
        """
        key = loose_key(name)
        index = self._index.setdefault(key, len(self.names))
        if index == len(self.names):
            limits.check_size(index + 1, "facilities")
            self.names.append(" ".join(name.split()))
        elif name_key(name) != name_key(self.names[index]) and not key.isdecimal():
            self.log.warn(f"'{name}' was taken for '{self.names[index]}'; spell them alike.")
        return index

    def add_cells(
        self,
        table: Table,
        codes: Matrix,
        locate: Callable[..., Cell],
        renamed: dict[str, str] | None = None,
    ) -> Indices:
        """Adds the cells' names, and returns each cell's index, or -1 for a blank.

        `locate` turns a position in `codes` into the sheet's cell, for error messages.
        """
        flat = codes.ravel()
        first = np.full(len(table.values.kinds), len(flat))
        np.minimum.at(first, flat, np.arange(len(flat)))
        indices = np.full(len(first), -1)
        for position in np.sort(first[1:][first[1:] < len(flat)]).tolist():
            code = int(flat[position])
            if table.values.kinds[code] in (DATE, ERROR):
                raise unusable(table, locate(*np.unravel_index(position, codes.shape)), "a name")
            text = table.values.text(code)
            indices[code] = self.add(renamed.get(text, text) if renamed else text)
        return indices[codes]

    def flows(self, sources: Indices, targets: Indices, amounts: Matrix) -> Flows:
        """Adds up the amounts by pair. If all names are numbers, they are sorted."""
        size, order = len(self.names), list(range(len(self.names)))
        if all(name.isdecimal() and len(name) < 19 for name in self.names):
            order.sort(key=lambda index: int(self.names[index]))
        rank = np.argsort(order)
        pairs = rank[sources] * size + rank[targets]
        matrix = np.zeros(size * size, amounts.dtype)
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(matrix, pairs, amounts)
            if np.abs(amounts).sum(dtype=np.float64) >= 2.0**63:
                check_range(np.bincount(pairs, np.abs(amounts)), amounts.dtype.kind == "i")
        return Flows(matrix.reshape(size, size), [self.names[index] for index in order])


def check_range(estimates: Matrix, is_whole: bool) -> None:
    """Refuses flows that overflow. `estimates` has them as floats, which do not wrap around."""
    if not np.abs(estimates).max(initial=0) < (2.0**63 if is_whole else np.inf):
        raise InputError("a flow does not fit a 64-bit number; scale the flows down")


def product(first: Matrix, second: Matrix) -> Matrix:
    """Multiplies entry by entry, and refuses a result that overflows."""
    with np.errstate(over="ignore"):
        result: Matrix = first * second
        check_range(first.astype(np.float64) * second, result.dtype.kind == "i")
    return result


def check_names(names: Collection[str], log: ReadLog) -> None:
    """Refuses names that are pieces of markup. Warns of fractions, and of names that look alike."""
    for name in filter(_MARKUP.search, names):
        raise InputError(
            f"'{name[:60]}' is a piece of code and no name, so this is not a table that rotlinks "
            "knows; copy the data into the workbook that rotlinks template writes"
        )
    fractions = [name for name in names if re.fullmatch(r"-?\d*[.,]\d+|\(\w+\)", name)]
    if 0 < len(fractions) < len(names):
        log.warn(f"Some names are numbers or blanks: {listing(fractions, 4)}; check the table.")
    groups: dict[str, list[str]] = {}
    for whole in names:
        # "CNC-1" is like "CNC 1", and "Saw: 2" like "Saw".
        name = re.sub(r"(?<=\S)\s*(:\s*\d+|\(\d+\)|\s[x×]\s?\d+)$", "", whole)
        words = " ".join(x.lstrip("0") or x for x in tokens(name))
        # Neighbouring numbers stay apart (1.11 is not 11.1), and signs count (A+ is not A-).
        key = re.sub(r"(?<=\d) (?=\d)", ".", words).replace(" ", "")
        groups.setdefault(key + re.sub(r"[\w\s.,/-]", "", name), []).append(whole)
    if alike := [" and ".join(map(repr, x)) for key, x in groups.items() if key and len(x) > 1]:
        log.warn(f"These names look alike, but were kept apart: {listing(alike, 4)}.")


def with_names(flows: Flows, names: Iterable[str]) -> Flows:
    """Puts these facilities first, in this order, and adds any of them that have no flows."""
    name_table = NameTable(ReadLog())
    indices = [name_table.add(name) for name in [*names, *flows.names]][-len(flows.names) :]
    matrix = np.zeros((len(name_table.names),) * 2, flows.matrix.dtype)
    matrix[np.ix_(indices, indices)] = flows.matrix
    return replaced(Flows(matrix, name_table.names), undirected=flows.undirected)


def same_flows(first: Flows, second: Flows) -> bool:
    is_alike = set(first.names) == set(second.names)
    return is_alike and np.allclose(first.matrix, with_names(second, first.names).matrix, 1e-9, 0)
