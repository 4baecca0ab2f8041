"""The files and flags that every kind of problem is built from."""

from __future__ import annotations

import dataclasses
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..basics.checks import Cost, Layout, Matrix
from ..basics.errors import InputError
from ..io.account import Account
from ..io.block_files import is_block_file, read_block_file
from ..io.flows import BOTH_DIRECTIONS, flows_with_account
from ..io.problems import is_qaplib
from ..io.qaplib import read_qaplib_parts
from ..io.row_files import is_row_file, read_row_file
from ..io.sizes.reading import SizeSource, lengths_with_account, sizes_with_account
from ..io.sizes.size_list import SizeList
from ..io.sources import Source
from ..io.wishes import SIZE_ROLES
from ..model.base_problem import BaseProblem, workings_of
from ..model.facilities import Facilities
from ..model.flows import Flows
from ..model.lengths import Length
from ..model.sizes import Size
from .console import note

AnyInputs = TypeVar("AnyInputs", bound="FlowInputs")
NOT_FOR_QAPLIB = "options for sheets and cells do not apply to a QAPLIB file"
ROW_FLAGS = ("row_gap", "first", "last")
_MOST_VIOLATIONS = 10


class ReadFlows(NamedTuple):
    flows: Flows
    source: Source
    account: Account
    #: Those of a QAPLIB file.
    distances: Matrix | None = None


@dataclass(frozen=True)
class FlowInputs:
    """The flags that every command reads flows with, under the same names."""

    file: str
    sheet: str | None
    cell_range: str | None
    column: list[str] | None
    unit_costs: str | None
    rel_scale: list[str] | None
    decimal: str | None
    encoding: str | None
    flow_matrix: Any
    sizes: str | None
    rows: int | None

    @classmethod
    def among(cls: type[AnyInputs], arguments: dict[str, Any]) -> AnyInputs:
        return cls(**{field.name: arguments[field.name] for field in dataclasses.fields(cls)})

    def source(self, path: str) -> Source:
        return Source.at(path, self.decimal, self.encoding)

    def _is_read_whole(self) -> bool:
        """Whether no flag picks a part of the file."""
        columns = self._columns(of_sizes=False)
        return not any((self.sheet, self.cell_range, columns, self.unit_costs, self.flow_matrix))

    def has_own_sizes(self) -> bool:
        """Whether the file is a whole problem in a hall."""
        return self._is_read_whole() and is_block_file(Path(self.file))

    def is_in_rows(self) -> bool:
        """Sizes in the format of the public problems in rows say so as well as --rows does."""
        return self.rows is not None or (self.sizes is not None and is_row_file(Path(self.sizes)))

    def size_list(self, read: ReadFlows | None) -> tuple[SizeList[Size], Account]:
        return sizes_with_account(*self._about_sizes(read))

    def length_list(self, read: ReadFlows | None) -> tuple[SizeList[Length], Account]:
        return lengths_with_account(*self._about_sizes(read))

    def _about_sizes(self, read: ReadFlows | None) -> tuple[SizeSource, Sequence[str], Any]:
        source = SizeSource.at(self.sizes or self.file, self.decimal, self.encoding)
        if read is not None:
            source.avoid(read.source, read.account)
        return source, read.flows.names if read else (), self._columns(of_sizes=True)

    def flows(self, *, has_sizes: bool = False) -> ReadFlows:
        source = self.source(self.file)
        if has_sizes and self.has_own_sizes():
            account = Account(roles=[("the departments' flows", "flow")])
            return ReadFlows(read_block_file(source.path).flows, source, account)
        has_lengths = self.sizes is None or Path(self.sizes) == source.path
        if (
            self.is_in_rows()
            and self._is_read_whole()
            and is_row_file(source.path, whole=not has_lengths)
        ):
            account = Account(roles=[("the matrix after the lengths", "flow")])
            return ReadFlows(read_row_file(source.path).flows, source, account)
        if is_qaplib(self.file):
            if any(
                (
                    self.sheet,
                    self.cell_range,
                    self._columns(of_sizes=False),
                    self.unit_costs,
                    self.rel_scale,
                )
            ):
                raise InputError(NOT_FOR_QAPLIB)
            which = self.flow_matrix or "first"
            flows, distances = read_qaplib_parts(self.file, which)
            return ReadFlows(
                flows, source, Account(roles=[(f"the {which} matrix", "flow")]), distances
            )
        if self.flow_matrix:
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        source.sheet = source.sheet if self.sheet is None else self.sheet
        source.cell_range = self.cell_range or source.cell_range
        pieces = [x for text in self.rel_scale or [] for x in text.split(",")]
        scale = {k: number(v, "--rel-scale") for k, v in assignments(pieces, "--rel-scale A=81")}
        columns = self._columns(of_sizes=False) if has_sizes else self._columns()
        flows, account = flows_with_account(source, self.unit_costs, scale, columns)
        return ReadFlows(flows, source, account)

    def _columns(self, *, of_sizes: bool | None = None) -> dict[str, list[str]]:
        """By role: those of the sizes, those of the flows, or all."""
        columns: dict[str, list[str]] = {}
        for text in self.column or []:
            # A role has no = in it, but a header may.
            role, _, name = map(str.strip, text.partition("="))
            if not role or not name:
                raise InputError(f"cannot read '{text}'; write it as --column flow=C")
            columns.setdefault(role, []).append(name)
        return {k: x for k, x in columns.items() if of_sizes in (None, k.lower() in SIZE_ROLES)}


@dataclass(frozen=True)
class Inputs(FlowInputs, ABC):
    """Those, and the others that `solve` and `evaluate` share."""

    floor: str | None
    cell_size: str | None
    distance: str | None
    fix: list[str] | None
    allow: list[str] | None
    forbid: list[str] | None
    current: str | None
    move_cost: list[str] | None
    undirected: bool
    hall: str | None
    blocked: list[str] | None
    clearance: str | None
    max_aspect: float | None
    row_gap: str | None
    first: list[str] | None
    last: list[str] | None

    def paths(self, *others: str | None) -> list[Path]:
        named = (
            self.file,
            self.floor,
            self.sizes,
            self.hall,
            self.current,
            self.unit_costs,
            *others,
        )
        return [Source.at(name).path for name in named if name]

    @abstractmethod
    def problem(self, layout: str | None = None) -> BaseProblem:
        """`layout` is a file that will be read for this problem."""

    @abstractmethod
    def layout(self, path: str, problem: BaseProblem) -> Layout: ...

    def chosen(self, problem: BaseProblem) -> dict[str, str]:
        """By their fields, values of flags that were chosen for the user and should not change."""
        return {}

    def refuse(self, flags: Sequence[str], complaint: str) -> None:
        """For those that belong to another kind of problem."""
        for flag in (flag for flag in flags if getattr(self, flag) not in (None, [], ())):
            raise InputError(f"--{flag.replace('_', '-')} {complaint}")

    def note_flows(self, flows: Flows) -> None:
        for text in flows.notes:
            note("Each pair counts once." if self.undirected and text == BOTH_DIRECTIONS else text)

    @staticmethod
    def note_violations(problem: BaseProblem, layout: Layout, what: str) -> None:
        found = list(workings_of(problem).violations(layout))
        for violation in found[:_MOST_VIOLATIONS]:
            note(f"{what} breaks a constraint: {violation}.")
        if len(found) > _MOST_VIOLATIONS:
            note(f"{what} breaks {len(found) - _MOST_VIOLATIONS} more.")

    def move_costs(self, listed: dict[str, Cost], facilities: Facilities) -> list[Cost] | None:
        """A cost given by name overrides the file's, which overrides the one for all."""
        if not listed and not self.move_cost:
            return None
        general = [number(x, "--move-cost") for x in self.move_cost or [] if "=" not in x]
        costs = (general or [0])[-1:] * len(facilities.names)
        named = assignments([x for x in self.move_cost or [] if "=" in x], "--move-cost NAME=COST")
        stated = listed | {name: number(text, "--move-cost") for name, text in named}
        for facility, cost in facilities.by_facility(stated, "--move-cost"):
            costs[facility] = cost
        return costs


def assignments(texts: list[str] | None, usage: str) -> list[tuple[str, str]]:
    """NAME=VALUE flags, split at the last = since a name may have one."""
    pairs = [text.rpartition("=")[::2] for text in texts or []]
    for (name, value), text in zip(pairs, texts or [], strict=True):
        if not name.strip() or not value.strip():
            raise InputError(f"cannot read '{text}'; write it as {usage}")
    return [(name.strip(), value.strip()) for name, value in pairs]


def number(text: str, flag: str) -> Cost:
    try:
        return int(text) if re.fullmatch(r"\s*[+-]?\d+\s*", text) else float(text)
    except ValueError:
        raise InputError(f"{flag}: '{text}' is not a number") from None
