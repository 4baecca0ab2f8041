"""Reads the flows and the sizes that a description names."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from ..basics.checks import Matrix
from ..basics.errors import InputError, suggestion
from ..io import files, template
from ..io.column_roles import split_role
from ..io.floors import FLOOR_ROLES, names_a_shape
from ..io.flow_tables import FLOW_ROLES
from ..io.flows import flows_with_log
from ..io.layouts.lists import LAYOUT_ROLES
from ..io.pair_values import COST_ROLES
from ..io.published.formats import is_qaplib, published_kind
from ..io.published.qaplib import read_qaplib_parts
from ..io.published.row_files import begins_like_rows, is_row_text, parse_row_text
from ..io.read_log import ReadLog
from ..io.sizes.measures import SizeList
from ..io.sizes.reading import lengths_with_log, sizes_with_log
from ..io.sizes.schemas import SIZE_ROLES
from ..io.sources import Source
from ..kinds.rows.lengths import Length
from ..model.flows import Flows
from ..model.settings import ShareDone
from ..model.sizes import Size
from .description import OPTIONS, Description
from .plans import SavedPlan, read_plan
from .values import joined, number

NOT_FOR_QAPLIB = "options for sheets and cells do not apply to a QAPLIB file"
#: A --column without a table's name goes to the first of these that is read and has its role.
_ROLES: dict[str, Collection[str]] = {
    "flows": FLOW_ROLES,
    "sizes": SIZE_ROLES,
    "layout": LAYOUT_ROLES,
    "floor": FLOOR_ROLES,
    "costs": COST_ROLES,
}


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
        #: The tables that are read although no option of the description names them.
        self.other_tables: set[str] = set()
        self._sources: dict[tuple[str, str], Source] = {}
        self.file = self.source(description.file)
        self.file.sheet = self.file.sheet if description.sheet is None else description.sheet
        self.file.cell_range = description.range or self.file.cell_range

    def source(self, path: str, table: str = "") -> Source:
        """A file, with the --column options for this kind of table."""
        if (path, table) not in self._sources:
            given, columns = self.description, self.columns(table) if table else None
            self._sources[path, table] = Source.at(path, given.decimal, given.encoding, columns)
        return self._sources[path, table]

    @contextlib.contextmanager
    def blaming_encodings(self) -> Iterator[None]:
        """Adds a guessed encoding, as the likely cause, to an error about a name not in ASCII."""
        try:
            yield
        except InputError as error:
            guessed = {x.path.name: x.guessed_encoding for x in self._sources.values()}
            if not str(error).isascii() and (names := [k for k, x in guessed.items() if x]):
                error.args = (
                    f"{error}. The cause may be the encoding of {names[0]}, which was guessed to "
                    f"be {guessed[names[0]]}; save every file as UTF-8, or give --encoding",
                )
            raise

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
        if given.rows or (given.sizes and self._is_in_rows(self.source(given.sizes))):
            return "rows"
        if given.sizes:
            return "blocks"
        if given.floor or given.flows:
            return "cells"
        with files.about(self.file.path):
            if not (kind := published_kind(self.file)) and template.is_template(self.file):
                return "blocks" if template.has_sizes(self.file) else "cells"
        return kind or "cells"

    @staticmethod
    def _is_in_rows(source: Source) -> bool:
        with files.about(source.path):
            return source.is_whole and is_row_text(source.text or "")

    def _table_options(self) -> list[str]:
        """The keys of the options that choose a part of the flows' file, or change its numbers."""
        keys = ["sheet", "range", "unit_costs", "rel", "rel_weight", "rel_scale"]
        found = [key for key in keys if key in self.description.given()]
        roles = (split_role(role) for role, _ in self.description.column or ())
        if any(table in ("", "flows") and role in FLOW_ROLES for table, role in roles):
            found.append("column")
        if self.description.flow_matrix not in (None, "first"):
            found.append("flow_matrix")
        return found

    def flows(self) -> ReadFlows:
        given, source, options = self.description, self.file, set(self._table_options())
        source.columns = self.columns("flows")
        if flows := self.plan.arguments["flows"] if self.plan else given.flows:
            return ReadFlows(flows, ReadLog())
        if is_qaplib(given.file):
            if options - {"flow_matrix"}:
                raise InputError(NOT_FOR_QAPLIB)
            which: Any = given.flow_matrix or "first"
            flows, distances = read_qaplib_parts(given.file, which)
            return ReadFlows(flows, ReadLog(roles=[(f"the {which} matrix", "flow")]), distances)
        if "flow_matrix" in options:
            raise InputError("--flow-matrix applies only to a QAPLIB .dat file")
        if self.kind == "rows" and not options and (text := source.text):
            # Where rows are asked for, a tiny or a damaged file is known as that format too.
            has_lengths = given.sizes in (None, given.file) and begins_like_rows(text)
            if has_lengths or is_row_text(text):
                with files.about(source.path):
                    log = ReadLog(roles=[("the matrix after the lengths", "flow")])
                    return ReadFlows(parse_row_text(text).flows, log)
        scale = {key: number(joined(x), "--rel-scale") for key, x in given.rel_scale or ()}
        costs = self.source(given.unit_costs, "costs") if given.unit_costs else None
        rel = self.source(given.rel, "rel") if given.rel else None
        return ReadFlows(
            *flows_with_log(source, costs, scale, rel, given.rel_weight, bool(given.undirected))
        )

    def sizes(self, read: ReadFlows | None) -> tuple[SizeList[Size], ReadLog]:
        return sizes_with_log(self._size_source(read), read.flows.names if read else ())

    def lengths(self, read: ReadFlows | None) -> tuple[SizeList[Length], ReadLog]:
        return lengths_with_log(self._size_source(read), read.flows.names if read else ())

    def _size_source(self, read: ReadFlows | None) -> Source:
        """If no flows were `read`, the file has the sizes, which --sheet and --range choose."""
        given = self.description
        source = self.source(given.sizes or str(self.file.path), "sizes")
        if read is None:
            source.sheet, source.cell_range = self.file.sheet, self.file.cell_range
        elif given.file:
            source.avoid(self.file, read.log)
        return source

    def columns(self, table: str) -> dict[str, list[str]]:
        """The --column choices for this table, by role. One that no table takes is refused."""
        given, found = self.description, dict[str, list[str]]()
        is_read = {
            "flows": True,
            "sizes": given.column and self.kind != "cells" and (given.sizes or not self.plan),
            "layout": given.current,
            "floor": given.floor and not names_a_shape(given.floor),
            "costs": given.unit_costs,
        }
        for spelling, name in given.column or ():
            prefix, role = split_role(spelling)
            takers = [k for k, x in _ROLES.items() if prefix in ("", k) and role in (*x, "skip")]
            if not takers:
                known = [f"{k}.{x}" if prefix else x for k, roles in _ROLES.items() for x in roles]
                raise InputError(f"a column cannot be '{spelling}'; {suggestion(spelling, known)}")
            if not (read := [k for k in takers if is_read[k] or k in self.other_tables]):
                raise InputError(
                    f"--column {spelling} is for a table of the {takers[0]}, but none is read"
                )
            if read[0] == table:
                found.setdefault(role, []).append(joined(name))
        return found
