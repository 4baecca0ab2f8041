"""Builds a problem in rows from the command line's files and flags."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..basics import checks, limits
from ..basics.errors import WARNING, InputError, counted
from ..basics.units import length_text, parse_lengths, with_unit
from ..io.layout_lists import LayoutFile
from ..io.layouts import read_rows
from ..io.row_files import read_row_file
from ..io.sizes.matching import matched_sizes
from ..io.sources import Source
from ..kinds.rows.problem import RowProblem
from .console import note
from .sized_inputs import SizedInputs, check_bare_gap, lengths_in, note_each, note_log

_USAGE = "--fix NAME=ROW,POSITION"


@dataclass(frozen=True)
class RowInputs(SizedInputs):
    def problem(self, layout: str | None = None) -> RowProblem:
        self.refuse(["floor", "cell_size", "distance"], "does not apply to rows; see --row-gap")
        self.refuse(["allow", "forbid"], "does not apply to rows; use --first, --last or --fix")
        self.refuse(["hall", "blocked", "max_aspect"], "is for a hall, and does not apply to rows")
        read = self.flows(has_sizes=True)
        self.note_flows(read.flows)
        found, log = self.length_list(read)
        note_log(log, read)
        lengths, notes = matched_sizes(read.flows, found.names, found.sizes)
        note_each(notes)
        rows, unit = self._row_count, found.unit
        if found.rows not in (None, rows):
            note(f"The file has {counted(found.rows or 1, 'row')}, but --rows gives {rows}.")
        problem = RowProblem(
            read.flows,
            lengths,
            rows,
            row_gap=lengths_in(self.row_gap or "0", "--row-gap", unit, (1,))[0],
            first=self.first,
            last=self.last,
            **self.terms(read.flows, lengths, unit, _USAGE, self._place),
        )
        self._note_rows(problem, unit)
        self.note_current(problem)
        return problem

    def held(self, pins: dict[int, Any], staying: dict[int, Any]) -> dict[str, Any]:
        """A position alone would let a facility shift with the lengths of those before it."""
        positions = {k: x for k, x in staying.items() if getattr(x, "has_position", True)}
        return {"fixed": pins | positions, "stay": list(staying)}

    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        found = read_rows(source, facilities, self._row_count)
        return found

    @cached_property
    def _row_count(self) -> int:
        stated = (
            read_row_file(Path(self.sizes or self.file)).rows or 1
            if self.rows is None
            else self.rows
        )
        return checks.whole_number(stated, "--rows", 1, limits.ROWS)

    def _note_rows(self, problem: RowProblem, unit: str) -> None:
        for flag, text in (("--clearance", self.clearance), ("--row-gap", self.row_gap)):
            check_bare_gap(flag, text, problem.lengths.min(), unit)
        named = (parse_lengths(text, 1) for text in (self.clearance, self.row_gap) if text)
        for own in {x[1] for x in named if x and x[1] and not unit}:
            note(f"{WARNING}The lengths name no unit, so they are taken to be in {own} too.")
        whole = with_unit(length_text(problem.lengths.sum()), unit)
        note(f"{counted(problem.rows, 'row')} for a length of {whole} in all.")
        if problem.rows == 1 and problem.row_gap:
            note("With one row, --row-gap has no effect.")
        elif problem.rows > 1 and self.row_gap is None:
            note("Crossing from row to row costs nothing; for the way across, give --row-gap.")

    def _place(self, text: str) -> list[int]:
        """In one row, the position is enough."""
        row = r"(\d{1,9}\s*,\s*)" + "?" * (self._row_count == 1)
        if not re.fullmatch(row + r"\d{1,9}", text):
            raise InputError(f"--fix: '{text}' is no place in a row; write it as {_USAGE}, from 1")
        return list(map(int, text.split(",")))
