"""Opens a file of any kind as tables, and finds the sheet that a reader can use."""

from __future__ import annotations

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TypeVar

from ..basics import limits
from ..basics.errors import InputError, listing
from ..basics.names import NameIndex
from . import files
from .table import NoTableError, Table, Value
from .workbook import Workbook, is_workbook

T = TypeVar("T")

_SEPARATORS = "\t;|,"


@dataclass
class Source:
    """A file, and the options for reading it."""

    path: Path
    sheet: str | int | None = None
    cell_range: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    @classmethod
    def at(cls, argument: files.PathArgument) -> Source:
        """Understands FILE#SHEET and FILE#SHEET!B4:H10, unless a file has that very name."""
        path = files.as_path(argument)
        file, mark, part = str(argument).rpartition("#")
        if not mark or os.path.exists(path) or not os.path.exists(file):
            return cls(path)
        sheet, _, cell_range = part.partition("!")
        return cls(Path(file), sheet or None, cell_range or None)

    @cached_property
    def data(self) -> bytes:
        return files.read_bytes(self.path, limits.TABLE_BYTES)

    @cached_property
    def _decoded(self) -> tuple[str, list[str]]:
        return files.decode(self.data, self.encoding)

    @property
    def text(self) -> str | None:
        """`None` for a workbook."""
        return None if is_workbook(self.data) else self._decoded[0]

    def holds_json(self) -> bool:
        begins = re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', self.text or "")
        return self.path.suffix.lower() == ".json" or bool(begins)

    def read(self, reader: Callable[[Table], T], likely_name: str) -> tuple[T, list[str]]:
        """What `reader` makes of the first sheet with a table for it, and the notes.

        Sheets whose names match `likely_name` come first.
        """
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        if self.text is not None:
            if self.sheet is not None:
                raise InputError("a sheet was asked for, but this is a text file")
            table = _text_table(self.text)
            table.notes += self._decoded[1]
            return self._read_one(reader, table)
        book = Workbook(self.data)
        names = self._sheets(book.sheet_names, likely_name)
        first_failure = None
        for name in names:
            try:
                with files.about(f"sheet '{name}'"):
                    result, notes = self._read_one(reader, book.table(name))
            except NoTableError as error:
                first_failure = first_failure or error
                continue
            if others := [other for other in names if other != name]:
                notes.insert(0, f"Read sheet '{name}', not {listing(others)} (see --sheet).")
            return result, notes
        raise first_failure or InputError("the workbook has no sheet")

    def _sheets(self, names: list[str], likely_name: str) -> list[str]:
        if self.sheet is None:
            return sorted(names, key=lambda name: not re.search(likely_name, name, re.IGNORECASE))
        return [names[NameIndex(tuple(names), "sheet").index(self.sheet, "sheet")]]

    def _read_one(self, reader: Callable[[Table], T], table: Table) -> tuple[T, list[str]]:
        table.decimal = self.decimal
        if self.cell_range is not None:
            table.keep_only(self.cell_range)
        return reader(table), list(dict.fromkeys(table.notes))


def _text_table(text: str) -> Table:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[Value]] = []
    cells = 0
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            cells += len(row) + 1
            if cells > limits.SHEET_CELLS:
                raise InputError(f"the table has more than {limits.SHEET_CELLS:,} cells")
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1} has a stray quote or is too long: {error}") from None
    return Table(rows, separator=separator)


def _separator(text: str) -> str:
    """The one that splits the most lines. A comma loses ties, as it may be a decimal mark."""
    unquoted = re.sub(r'"[^"]*"', "q", text[:500_000])
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    split = Counter(mark for line in lines for mark in _SEPARATORS if mark in line)
    if not split:
        return " "
    return next(mark for mark in _SEPARATORS if split[mark] == max(split.values()))
