"""Builds a problem in rows from its description."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..basics.errors import WARNING, InputError, counted
from ..basics.units import length_text, parse_lengths, with_unit
from ..io.layouts.layout_file import LayoutFile
from ..io.layouts.reading import read_rows
from ..io.sizes.matching import matched_sizes
from ..io.sizes.measures import SizeList
from ..io.sources import Source
from ..kinds.rows.lengths import Length
from ..kinds.rows.problem import RowProblem
from ..model.facilities import FacilityParser
from .builder import Builder, check_same_unit
from .inputs import ReadFlows
from .values import Parts, joined, split


class RowBuilder(Builder):
    def make_problem(self, layout: str | None) -> RowProblem:
        given, saved, read = self.given, self.saved, self.inputs.flows()
        self.note_flows(read.flows)
        found = self.lengths(read)
        lengths, notes = matched_sizes(read.flows, found.names, found.sizes)
        self.inputs.note_each(notes)
        stated = found.rows or saved.get("rows", 1)
        rows = self._rows = given.rows if isinstance(given.rows, int) else stated
        if found.rows not in (None, rows):
            self.note(f"The file has {counted(stated, 'row')}, but --rows gives {rows}.")
        facilities = FacilityParser(tuple(dict.fromkeys([*read.flows.names, *lengths])))
        arguments, marked = self.shared_arguments(read.flows, facilities, found.unit, self._place)
        # A facility marked Fixed keeps its x (see `stay`), and its position if the file gives one.
        arguments["fixed"] |= {k: x for k, x in marked.items() if getattr(x, "has_position", True)}
        find = facilities.facilities.find
        released = self.freed | {find(name) for name, _ in given.fixed or ()}

        def rule(key: str, names: tuple[str, ...] | None) -> list[str]:
            """The facilities that the option names, or else the plan's, less --fix and --free."""
            return list(names or (x for x in saved.get(key, ()) if find(x) not in released))

        shortest = min(lengths.values(), default=0)
        problem = RowProblem(
            read.flows,
            lengths,
            rows,
            clearance=self.gap("clearance", found.unit, shortest),
            row_gap=self.gap("row_gap", found.unit, shortest),
            first=rule("first", given.first),
            last=rule("last", given.last),
            stay=[*rule("stay", None), *marked],
            **arguments,
        )
        self._note_rows(problem, found.unit)
        return problem

    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        return read_rows(source, facilities, self._rows)

    def lengths(self, read: ReadFlows) -> SizeList[Length]:
        saved = self.saved.get("lengths")
        if saved and self.given.sizes is None:
            return SizeList(list(read.flows.names), saved, saved[0].unit)
        found, log = self.inputs.lengths(read)
        self.note_log(log, read)
        check_same_unit(saved[0].unit if saved else "", found.unit)
        return found

    def _place(self, value: Parts) -> list[int]:
        """Reads ROW,POSITION. With one row, the position is enough."""
        parts = split(value)
        is_whole = all(re.fullmatch(r"\d{1,9}", part) for part in parts)
        if not is_whole or not (len(parts) == 2 or len(parts) == self._rows == 1):
            raise InputError(
                f"--fix: '{joined(value)}' is no place in a row; write it as "
                "--fix NAME=ROW,POSITION, from 1"
            )
        return list(map(int, parts))

    def _note_rows(self, problem: RowProblem, unit: str) -> None:
        gaps = (parse_lengths(x, 1) for x in (self.given.clearance, self.given.row_gap) if x)
        for named in {gap[1] for gap in gaps if gap and gap[1] and not unit}:
            self.note(f"{WARNING}The lengths name no unit, so they are taken to be in {named} too.")
        whole = with_unit(length_text(problem.lengths.sum()), unit)
        self.note(f"{counted(problem.rows, 'row')} for a length of {whole} in all.")
        if problem.rows == 1 and problem.row_gap:
            self.note("With one row, --row-gap has no effect.")
        elif problem.rows > 1 and not problem.row_gap and self.given.row_gap is None:
            self.note("Crossing from row to row costs nothing; for the way across, give --row-gap.")
