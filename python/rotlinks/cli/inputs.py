"""The files and flags that every kind of problem is built from."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..basics.checks import Layout, Matrix
from ..basics.errors import InputError
from ..basics.names import column_letters
from ..io.block_files import is_block_file, read_block_file
from ..io.charts.margins import ASKED
from ..io.column_roles import SIZE_ROLES
from ..io.flows import BOTH_DIRECTIONS, flows_with_log
from ..io.problems import is_qaplib
from ..io.qaplib import read_qaplib_parts
from ..io.read_log import ReadLog
from ..io.row_files import is_row_file, read_row_file
from ..io.sizes.reading import SizeSource, lengths_with_log, sizes_with_log
from ..io.sizes.size_list import SizeList
from ..io.sources import Source
from ..kinds.rows.lengths import Length
from ..model.flows import Flows
from ..model.problem import BaseProblem, data_of
from ..model.sizes import Size
from ..report.wording import tolerated_notes
from .console import note
from .move_costs import MoveCosts
from .values import assignments, number

AnyInputs = TypeVar("AnyInputs", bound="FlowInputs")
NOT_FOR_QAPLIB = "options for sheets and cells do not apply to a QAPLIB file"
ROW_FLAGS = ("row_gap", "first", "last")
PATH_FLAGS = ("file", "floor", "sizes", "hall", "current", "unit_costs")
_MOST_VIOLATIONS = 10


class ReadFlows(NamedTuple):
    flows: Flows
    source: Source
    log: ReadLog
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
    #: Once the flows are read: the letters of the columns that --column skip left out.
    skipped: list[str] = dataclasses.field(default_factory=list, init=False)

    @classmethod
    def among(cls: type[AnyInputs], arguments: dict[str, Any]) -> AnyInputs:
        return cls(**{x.name: arguments[x.name] for x in dataclasses.fields(cls) if x.init})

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

    def size_list(self, read: ReadFlows | None) -> tuple[SizeList[Size], ReadLog]:
        return sizes_with_log(*self._about_sizes(read))

    def length_list(self, read: ReadFlows | None) -> tuple[SizeList[Length], ReadLog]:
        return lengths_with_log(*self._about_sizes(read))

    def _about_sizes(self, read: ReadFlows | None) -> tuple[SizeSource, Sequence[str], Any]:
        source = SizeSource.at(self.sizes or self.file, self.decimal, self.encoding)
        if read is not None:
            source.avoid(read.source, read.log)
        return source, read.flows.names if read else (), self._columns(of_sizes=True)

    def flows(self, *, has_sizes: bool = False) -> ReadFlows:
        source = self.source(self.file)
        if has_sizes and self.has_own_sizes():
            log = ReadLog(roles=[("the departments' flows", "flow")])
            return ReadFlows(read_block_file(source.path).flows, source, log)
        has_lengths = self.sizes is None or Path(self.sizes) == source.path
        if (
            self.is_in_rows()
            and self._is_read_whole()
            and is_row_file(source.path, whole=not has_lengths)
        ):
            log = ReadLog(roles=[("the matrix after the lengths", "flow")])
            return ReadFlows(read_row_file(source.path).flows, source, log)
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
                flows, source, ReadLog(roles=[(f"the {which} matrix", "flow")]), distances
            )
        if self.flow_matrix:
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        source.sheet = source.sheet if self.sheet is None else self.sheet
        source.cell_range = self.cell_range or source.cell_range
        pieces = [x for text in self.rel_scale or [] for x in text.split(",")]
        scale = {k: number(v, "--rel-scale") for k, v in assignments(pieces, "--rel-scale A=81")}
        columns = self._columns(of_sizes=False) if has_sizes else self._columns()
        flows, log = flows_with_log(source, self.unit_costs, scale, columns)
        letters = [
            column_letters(k) for k, why in log.skipped_columns.items() if why.startswith(ASKED)
        ]
        # A chart's row that has no column can only be named by its label.
        wished = sum(len(names) for role, names in columns.items() if role.lower() == "skip")
        self.skipped[:] = letters + ["LABEL"] * (wished - len(letters))
        return ReadFlows(flows, source, log)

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
class Inputs(MoveCosts, FlowInputs, ABC):
    """Those, and the others that `solve` and `evaluate` share."""

    floor: str | None
    cell_size: str | None
    distance: str | None
    fix: list[str] | None
    allow: list[str] | None
    forbid: list[str] | None
    current: str | None
    undirected: bool
    hall: str | None
    blocked: list[str] | None
    clearance: str | None
    max_aspect: float | None
    row_gap: str | None
    first: list[str] | None
    last: list[str] | None

    def paths(self, *others: str | None) -> list[Path]:
        named = [*(getattr(self, flag) for flag in PATH_FLAGS), *others]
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
    def note_violations(found: list[str], what: str) -> None:
        for violation in found[:_MOST_VIOLATIONS]:
            note(f"{what} breaks a constraint: {violation}.")
        if len(found) > _MOST_VIOLATIONS:
            note(f"{what} breaks {len(found) - _MOST_VIOLATIONS} more.")

    def note_current(self, problem: BaseProblem) -> None:
        workings = data_of(problem)
        self.note_violations(workings.forced_moves(), "The current layout")
        for text in tolerated_notes(workings):
            note(text)
