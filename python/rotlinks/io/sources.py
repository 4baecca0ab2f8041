"""Opens a file of any format as sheets, and drives the search for a table in them.

`Source.read` splits each sheet into blocks of filled cells. The `TableKind` (such as the flows)
proposes a reading of each block, and the best of those is chosen.
"""

from __future__ import annotations

import copy
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..basics import limits
from ..basics.errors import InputError, counted, listing
from ..basics.names import NameIndex, column_letters
from ..model.formats import PLAN_SHEET
from . import files
from .captions import title_of
from .read_log import ReadLog
from .readings import NoTableError, Reading, T, TableKind, choose
from .sheets import Area, Table, find_blocks
from .sheets.json_sections import WHOLE, JsonSections
from .sheets.table import RANGE
from .sheets.text import text_table
from .sheets.workbook import Workbook, is_workbook

#: Texts that are no tables, by how they begin. Many programs export a web page as "xls".
_OTHER_FORMATS = {
    r"\s*(<\?xml|<!doctype|<(html|table|meta|head|body)\b)": (
        "this is a web page or XML; open it in a spreadsheet program, and save it as xlsx or CSV"
    ),
    r"\s*(0\s+SECTION|999\n)": (
        "this is a CAD drawing, which rotlinks does not read; give a hall as in --hall 60x40, and "
        "a layout as a table or a saved plan"
    ),
}


@dataclass
class Source:
    """A file, and the options for reading it."""

    path: Path
    sheet: str | int | None = None
    cell_range: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    #: The roles that the user gave to the table's columns.
    columns: Mapping[str, Any] | None = None
    #: The logs of this file's tables that were already read, such as its table of flows.
    taken: list[ReadLog] = field(default_factory=list)
    _tables: dict[tuple[str | None, str | None], Table] = field(default_factory=dict)

    @classmethod
    def at(
        cls,
        argument: files.PathArgument,
        decimal: str | None = None,
        encoding: str | None = None,
        columns: Mapping[str, Any] | None = None,
    ) -> Source:
        """Makes a source from FILE, FILE#SHEET, FILE#B4:H9 or FILE#SHEET!B4:H9.

        If a file exists whose name includes the #, that file is meant.
        """
        path = files.as_path(argument)
        file, mark, part = str(argument).rpartition("#")
        if not mark or os.path.exists(path) or not os.path.exists(file):
            return cls(path, None, None, encoding, decimal, columns)
        is_range = RANGE.fullmatch(part.strip().upper())
        sheet, _, cell_range = ("", "", part) if is_range else part.partition("!")
        return cls(Path(file), sheet or None, cell_range or None, encoding, decimal, columns)

    def of_sheet(self, sheet: str | None) -> Source:
        """Another sheet of the same file, which is not opened again."""
        other = copy.copy(self)
        other.book, other.sheet, other.cell_range, other.columns = self.book, sheet, None, None
        return other

    @property
    def is_whole(self) -> bool:
        """Whether the user has chosen no sheet, range or column."""
        return self.sheet is None and self.cell_range is None and not self.columns

    def check_whole(self, what: str) -> None:
        if not self.is_whole:
            raise InputError(f"this is {what}, so no sheet, range or column can be chosen in it")

    @cached_property
    def data(self) -> bytes:
        return files.read_bytes(self.path, limits.TABLE_BYTES)

    @cached_property
    def _decoded(self) -> tuple[str, str]:
        return files.decode(self.data, self.encoding)

    @property
    def text(self) -> str | None:
        """The decoded text; `None` for a workbook."""
        return None if is_workbook(self.data) else self._decoded[0]

    @property
    def guessed_encoding(self) -> str:
        """The text's encoding, if the file has been read and that had to be guessed."""
        return self._decoded[1] if "_decoded" in vars(self) else ""

    def other_format(self) -> str:
        """The complaint about a text that is no table; empty for any other file."""
        found = (why for x, why in _OTHER_FORMATS.items() if re.match(x, self.text or "", re.I))
        return next(found, "")

    def holds_json(self) -> bool:
        begins = re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', self.text or "")
        return self.path.suffix.lower() == ".json" or bool(begins)

    @cached_property
    def book(self) -> Workbook | JsonSections | None:
        """The file's sheets; `None` for a plain text file, which is a single table."""
        if self.text is None:
            return Workbook(self.data)
        return JsonSections(files.parse_json(self.text)) if self.holds_json() else None

    @property
    def sheet_names(self) -> list[str]:
        return self.book.shown if self.book else []

    def avoid(self, other: Source, log: ReadLog) -> None:
        """If `other` is the same file, excludes the table that `log` says was read from it."""
        if os.path.exists(self.path) and self.path.samefile(other.path):
            self.taken.append(log)

    def read(self, subject: TableKind[T]) -> tuple[T, ReadLog]:
        """Finds the subject's table in the file, and returns the result with its log."""
        hidden = self.book.hidden if self.book else []
        is_plan = PLAN_SHEET in hidden or '"rotlinks-plan/' in (self.text or "")
        if is_plan and self.sheet is None and subject.name != "layout":
            advice = "give it as the command's first file, or to read_problem"
            raise InputError(f"this is a saved plan, and not a table of {subject.name}; {advice}")
        tables: list[Reading[T]] = []
        unreadable: dict[str | None, InputError] = {}
        for name in self.sheets():
            try:
                tables += subject.readings(find_blocks(self.table(name)))
            except InputError as error:
                unreadable[name] = error
        for reading in tables if self.taken else ():
            reading.rejection = self._rejection(reading, subject) or reading.rejection
        is_found = any(not x.is_hint and not x.rejection for x in tables)
        # An unreadable sheet matters if nothing was found, or if its name suggests the subject.
        for name, failure in unreadable.items():
            if not is_found or subject.title_vote([name or ""])[0] > 0:
                raise failure
        if not tables:
            hint = f". Hidden sheets ({listing(hidden)}) are read only if named." if hidden else ""
            raise NoTableError(subject.missing + hint)
        is_selected = self.sheet is not None or self.cell_range is not None
        best = choose(tables, subject, is_selected, lambda x: self._selector(x, subject))
        (result, log), book = best.built, self.book
        log.title = title_of(best, book.entries if isinstance(book, JsonSections) else None)
        _log_outside(best.block.table, best.area, log)
        _warn_of_hidden_lines(best.block.table, best.area, log, subject.name)
        if self.sheet is None and book is not None:
            _log_other_sheets(book, log, unreadable, subject.name)
        if self.guessed_encoding:
            note = f"Read as {self.guessed_encoding}; if names look wrong, give --encoding."
            log.notes.insert(0, note)
        return result, log

    def tables(self) -> Iterator[Table]:
        """The sheets that are to be searched, less any that cannot be read."""
        for name in self.sheets():
            try:
                yield self.table(name)
            except InputError:
                if self.book is None or self.sheet is not None:
                    raise

    def sheets(self) -> list[str | None]:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        if complaint := self.other_format():
            raise InputError(complaint)
        if self.book is None:
            if self.sheet is not None:
                raise InputError("a sheet was asked for, but this is a text file")
            return [None]
        if self.sheet is None:
            return list(self.sheet_names)
        names = self.book.names
        return [names[NameIndex(tuple(names), "sheet").index(self.sheet, "sheet")]]

    def table(self, name: str | None) -> Table:
        if (key := (name, self.cell_range)) not in self._tables:
            table = self.book.table(name or "") if self.book else text_table(self.text or "")
            table.decimal = table.decimal or self.decimal
            if self.cell_range is not None:
                table.keep_only(Area.named(self.cell_range))
            self._tables[key] = table
        return self._tables[key]

    def _rejection(self, reading: Reading[T], subject: TableKind[T]) -> str | None:
        """Why a table in the flows' file cannot be the floor, sizes or costs; else `None`."""
        place = reading.block.table.name, reading.area
        # One list may have a column of distances or sizes beside its column of flows.
        is_shared = reading.is_named and subject.name in ("floor", "sizes")
        if not is_shared and any((x.sheet, x.area) == place for x in self.taken):
            return "is the table of flows itself"
        return f"is called '{reading.other_title}'" if reading.other_title else None

    def _selector(self, reading: Reading[T], subject: TableKind[T]) -> str:
        """What a user types to choose this reading's table, such as "--range A1:C9"."""
        sheet = reading.block.table.name
        if subject.name != "flows" or self.taken:
            return shlex.quote(f"{self.path}#{'' if sheet is None else f'{sheet}!'}{reading.area}")
        option = f"--range {reading.area}"
        return option if sheet is None else f"--sheet {shlex.quote(sheet)} {option}"


def _log_outside(table: Table, area: Area, log: ReadLog) -> None:
    """Logs the filled rows and columns around the table as skipped."""
    filled = np.flatnonzero(table.codes.any(axis=1))
    log.skip_rows(filled[filled < area.top], "above the table")
    log.skip_rows(filled[filled > area.bottom], "below the table")
    for column in np.flatnonzero(table.codes[area.slices[0]].any(axis=0)).tolist():
        if not area.left <= column <= area.right:
            log.skipped_columns.setdefault(column, "beside the table")


def _log_other_sheets(
    book: Workbook | JsonSections, log: ReadLog, errors: dict[str | None, InputError], subject: str
) -> None:
    if others := [name for name in book.names if name != (log.sheet or WHOLE)]:
        log.notes.insert(0, f"Read sheet '{log.sheet}', not {listing(others)} (see --sheet).")
    explained = dict(log.elsewhere)
    for name in (name for name in others if f"sheet '{name}'" not in explained):
        reason = "is hidden" if name in book.hidden else f"has no {subject}"
        if name in errors:
            reason = f"cannot be read: {errors[name]}"
        log.elsewhere.append((f"sheet '{name}'", reason))


def _warn_of_hidden_lines(table: Table, area: Area, log: ReadLog, subject: str) -> None:
    """Warns of hidden rows and columns that were read: the user may not want them counted."""
    if not any(table.hidden):
        return
    is_read = np.zeros(table.codes.shape, np.bool_)
    is_read[area.slices] = table.codes[area.slices] != 0
    is_read[list(log.skipped_rows)] = is_read[:, list(log.skipped_columns)] = False
    for axis, noun, label in ((0, "row", lambda x: x + 1), (1, "column", column_letters)):
        read = np.flatnonzero(is_read.any(axis=1 - axis))
        spans = (np.arange(x.start, min(x.stop, is_read.shape[axis])) for x in table.hidden[axis])
        if lines := np.intersect1d(read, np.concatenate([read[:0], *spans])).tolist():
            places = f"{counted(len(lines), f'hidden {noun}')} of the {subject}"
            places += f" ({listing(map(label, lines))}) {'were' if lines[1:] else 'was'}"
            log.warn(f"{places} counted; delete what should not count.")
