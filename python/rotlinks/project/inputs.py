"""Reads the flows and the sizes that a description names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ..basics.checks import Matrix
from ..basics.errors import InputError
from ..io.block_files import is_block_file, read_block_file
from ..io.column_roles import SIZE_ROLES
from ..io.flows import flows_with_log
from ..io.problems import is_qaplib
from ..io.qaplib import read_qaplib_parts
from ..io.read_log import ReadLog
from ..io.row_files import is_row_file, is_surely_row_file, read_row_file
from ..io.sizes.reading import SizeSource, lengths_with_log, sizes_with_log
from ..io.sizes.size_list import SizeList
from ..io.sources import Source
from ..kinds.rows.lengths import Length
from ..model.flows import Flows
from ..model.settings import ShareDone
from ..model.sizes import Size
from .description import OPTIONS, Description
from .plans import SavedPlan, read_plan
from .values import joined, number

NOT_FOR_QAPLIB = "options for sheets and cells do not apply to a QAPLIB file"


class ReadFlows(NamedTuple):
    flows: Flows
    log: ReadLog
    #: The other matrix of a QAPLIB file.
    distances: Matrix | None = None


class Inputs:
    """A description's files. `note` gets each remark for the user, and `progress` the share of a
    map's walking distances that has been computed.
    """

    def __init__(
        self,
        description: Description,
        note: Callable[[str], object],
        progress: ShareDone | None = None,
    ) -> None:
        self.description, self.note, self.progress = description, note, progress
        self.file = self.source(description.file)

    def source(self, path: str) -> Source:
        return Source.at(path, self.description.decimal, self.description.encoding)

    def note_each(self, notes: Iterable[str]) -> None:
        for text in notes:
            self.note(text)

    @cached_property
    def plan(self) -> SavedPlan | None:
        """The saved plan that the options change, if the description's file is one."""
        given = self.description
        may_be_plan = given.file and not given.sheet and not is_qaplib(given.file)
        plan = read_plan(self.file) if may_be_plan else None
        if (plan or given.flows) and (keys := self._table_options()):
            flag = OPTIONS[keys[0]].flag
            raise InputError(f"{flag} does not apply, as the flows are not in a table")
        return plan

    @cached_property
    def kind(self) -> str:
        """The kind of the plan or published file; else rows with --rows, blocks with --sizes."""
        given = self.description
        if self.plan:
            return self.plan.kind
        if given.rows or (given.sizes and is_row_file(Path(given.sizes))):
            return "rows"
        if given.sizes:
            return "blocks"
        if given.floor or is_qaplib(given.file) or not self._is_read_whole():
            return "cells"
        if is_block_file(self.file.path):
            return "blocks"
        return "rows" if is_surely_row_file(self.file.path) else "cells"

    def _table_options(self) -> list[str]:
        """The keys of the options that choose a part of the flows' file, or change its numbers."""
        keys = ["sheet", "range", "unit_costs", "rel_scale"]
        found = [key for key in keys if getattr(self.description, key)]
        if self._columns(of_sizes=False):
            found.append("column")
        if self.description.flow_matrix not in (None, "first"):
            found.append("flow_matrix")
        return found

    def _is_read_whole(self) -> bool:
        return set(self._table_options()) <= {"rel_scale"}

    def flows(self, *, has_sizes: bool) -> ReadFlows:
        given, path = self.description, self.file.path
        if flows := self.plan.arguments["flows"] if self.plan else given.flows:
            return ReadFlows(flows, ReadLog())
        if has_sizes and self._is_read_whole() and is_block_file(path):
            log = ReadLog(roles=[("the departments' flows", "flow")])
            return ReadFlows(read_block_file(path).flows, log)
        has_other_lengths = given.sizes is not None and Path(given.sizes) != path
        if (
            self.kind == "rows"
            and self._is_read_whole()
            and is_row_file(path, whole=has_other_lengths)
        ):
            log = ReadLog(roles=[("the matrix after the lengths", "flow")])
            return ReadFlows(read_row_file(path).flows, log)
        if is_qaplib(given.file):
            if set(self._table_options()) - {"flow_matrix"}:
                raise InputError(NOT_FOR_QAPLIB)
            which: Any = given.flow_matrix or "first"
            flows, distances = read_qaplib_parts(given.file, which)
            return ReadFlows(flows, ReadLog(roles=[(f"the {which} matrix", "flow")]), distances)
        if "flow_matrix" in self._table_options():
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        self.file.sheet = self.file.sheet if given.sheet is None else given.sheet
        self.file.cell_range = given.range or self.file.cell_range
        scale = {key: number(joined(x), "--rel-scale") for key, x in given.rel_scale or ()}
        columns = self._columns(of_sizes=False if has_sizes else None)
        return ReadFlows(*flows_with_log(self.file, given.unit_costs, scale, columns))

    def sizes(self, read: ReadFlows | None) -> tuple[SizeList[Size], ReadLog]:
        return sizes_with_log(*self._size_arguments(read))

    def lengths(self, read: ReadFlows | None) -> tuple[SizeList[Length], ReadLog]:
        return lengths_with_log(*self._size_arguments(read))

    def _size_arguments(self, read: ReadFlows | None) -> tuple[SizeSource, Sequence[str], Any]:
        given = self.description
        source = SizeSource.at(given.sizes or given.file, given.decimal, given.encoding)
        if read is not None:
            source.avoid(self.file, read.log)
        return source, read.flows.names if read else (), self._columns(of_sizes=True)

    def _columns(self, *, of_sizes: bool | None) -> dict[str, list[str]]:
        """The --column choices by role: those for the sizes, for the flows, or all (`None`)."""
        columns: dict[str, list[str]] = {}
        for role, name in self.description.column or ():
            if of_sizes in (None, role.lower() in SIZE_ROLES):
                columns.setdefault(role, []).append(joined(name))
        return columns
