"""What calamine does not tell of a sheet: how far it reaches, and which cells have failed."""

from __future__ import annotations

import contextlib
import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple
from xml.parsers import expat

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from .table import Area, Cell, column_number

_NO_VALUE = "#formula without a value"
_FAILED = "#error"
#: Bytes that calamine takes for each byte of a sheet or a file, and for each cell of an ods.
_XML_GROWTH, _XLS_GROWTH, _ODS_CELL = 6, 20, 80
_SHORTEST_CELL = len('<c t="s"><v>0</v></c>')


class Survey:
    def __init__(self, data: bytes) -> None:
        #: What calamine may open without allocating past the limit.
        self.safe_data = data

    def failures(self, sheet: str) -> dict[Cell, str]:
        """The cells without a usable value, and what to call each. Refuses a sheet too large."""
        raise NotImplementedError

    def merged(self, sheet: str) -> list[Area]:
        """The merged cells that calamine does not list."""
        return []


class XlsSurvey(Survey):
    """The format itself keeps a sheet's cells below the limit."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        letters = 0
        for number in range(self._book.nsheets):
            # A damaged sheet is reported only if it is read.
            with contextlib.suppress(Exception):
                sheet = self._book.sheet_by_index(number)
                values = (x for row in range(sheet.nrows) for x in sheet.row_values(row))
                letters += sum(len(x) for x in values if isinstance(x, str))
        _check_room(letters, _XLS_GROWTH * len(data))

    @cached_property
    def _book(self) -> Any:
        import xlrd

        lenient = {"ignore_workbook_corruption": True, "ragged_rows": True, "on_demand": True}
        return xlrd.open_workbook(file_contents=self.safe_data, logfile=io.StringIO(), **lenient)

    def failures(self, sheet: str) -> dict[Cell, str]:
        import xlrd

        cells = self._book.sheet_by_name(sheet)
        return {
            (row, column): xlrd.error_text_from_code.get(cells.cell_value(row, column), _FAILED)
            for row in range(cells.nrows)
            for column, kind in enumerate(cells.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }


class _Computed(NamedTuple):
    """A formula, or an error value."""

    cell: Cell
    kind: str
    value: str


class XlsxSurvey(Survey):
    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        super().__init__(data)
        self._archive = archive
        self._parts = {_part_key(name): name for name in archive.namelist()}
        main = "xl/workbook.xml"
        if main not in self._parts:
            links = self._elements("_rels/.rels") if "_rels/.rels" in self._parts else []
            found = (x["Target"] for _, x in links if x.get("Type", "").endswith("/officeDocument"))
            main = _part_key(next(found, ""))
        if main not in self._parts or not main.endswith(".xml"):
            raise InputError("this archive is not an xlsx or ods workbook")
        folder, file = posixpath.split(main)
        targets = {
            link["Id"]: posixpath.join(folder, link["Target"].replace("\\", "/"))
            for tag, link in self._elements(f"{folder}/_rels/{file}.rels")
            if tag == "Relationship"
        }
        book = self._elements(main)
        self._sheets = {
            x["name"]: targets.get(x.get("id", ""), "") for tag, x in book if tag == "sheet"
        }
        self._is_uncalculated = any(x.get("fullCalcOnLoad") in ("1", "true") for _, x in book)

    def _read(self, part: str) -> bytes:
        return self._archive.read(self._parts[_part_key(part)])

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        _parser(lambda *element: found.append(element)).Parse(self._read(part), True)
        return found

    @cached_property
    def _shared_lengths(self) -> list[int]:
        part = next((name for name in self._parts if name.endswith("sharedstrings.xml")), None)
        marked = re.sub(rb"<(?:\w+:)?si\b[^>]*>", b"\0", self._read(part) if part else b"")
        return list(map(len, re.sub(rb"<[^>]*>", b"", marked).split(b"\0")[1:]))

    def _shared_letters(self, xml: bytes) -> int:
        """A text is stored once, and calamine copies it for each cell that has it."""
        lengths = self._shared_lengths
        most = max(lengths, default=0) * (len(xml) // _SHORTEST_CELL)
        if most <= limits.UNPACKED_WORKBOOK_BYTES:
            return most
        cells = re.finditer(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d{1,9})<""", xml)
        return sum(lengths[k] for k in (int(cell[1]) for cell in cells) if k < len(lengths))

    def failures(self, sheet: str) -> dict[Cell, str]:
        xml = self._read(self._sheets[sheet])
        computed = _skimmed(xml) if _is_plainly_small(xml) else _scanned(xml, sheet)
        _check_room(self._shared_letters(xml), _XML_GROWTH * len(xml))
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
        is_blind = self._is_uncalculated and all(x.value in ("0", "") for x in computed)
        return {
            x.cell: (x.value or _FAILED) if x.kind == "e" else _NO_VALUE
            for x in computed
            if x.kind == "e" or (is_blind and x.value) or (not x.value and x.kind != "str")
        }


def _part_key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lower()).lstrip("/")


def _is_plainly_small(xml: bytes) -> bool:
    """Whether every cell begins with its address, as is usual, and all lie within the limit."""
    if b"<sheetData>" not in xml or any(mark in xml for mark in (b":c ", b":c>", b"<!")):
        return False
    if not re.search(rb'<c(?! r="(?:[A-Z]{1,2}|A[A-Z]{2})[0-9]{1,4}")[\s>]', xml):
        return True
    if re.search(rb'<c(?! r="[A-Z]{1,3}[0-9]{1,7}")[\s>]', xml):
        return False
    letters = set(re.findall(rb'<c r="([A-Z]+)', xml))
    width = max(column_number(column.decode()) for column in letters) + 1
    far_rows = re.findall(rb'<c r="[A-Z]+([0-9]{5,})', xml)
    return width * max(map(int, far_rows), default=9999) <= limits.SHEET_CELLS


def _skimmed(xml: bytes) -> list[_Computed]:
    """As `_scanned`, but ten times as fast, since it looks only where there is something to see."""
    marks = (
        match.start() for mark in (rb"<f[ >/]", rb' t="e"') for match in re.finditer(mark, xml)
    )
    cell = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
    found = []
    for start in sorted({xml.rfind(b'<c r="', 0, mark) for mark in marks} - {-1}):
        if match := cell.match(xml, start):
            kind = re.search(rb' t="(\w+)"', match[3])
            value = re.search(rb"<(?:v|t)(?: [^>]*)?>([^<]*)", match[4] or b"")
            texts = (x[1].decode(errors="replace") if x else "" for x in (kind, value))
            found.append(_Computed((int(match[2]) - 1, column_number(match[1].decode())), *texts))
    return found


def _scanned(xml: bytes, name: str) -> list[_Computed]:
    """Checks the sheet's extent, and lists its formulas and errors."""
    found: dict[Cell, _Computed] = {}
    row, column, last = -1, -1, (0, 0)
    kind, inside = "", ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, kind, inside, last
        inside = tag
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            kind, column = attributes.get("t", ""), column + 1
            if address := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "").upper()):
                row, column = int(address[2]) - 1, column_number(address[1])
        elif tag in ("v", "is", "f") and kind != "outside":
            if row > last[0] or column > last[1]:
                last = max(last[0], row), max(last[1], column)
                _check_extent(name, last)
            if (kind == "e" or tag == "f") and min(row, column) >= 0:
                found[row, column] = _Computed((row, column), kind, "")
        elif tag == "extLst":
            kind = "outside"

    def text(value: str) -> None:
        if inside in ("v", "t") and value.strip() and (row, column) in found:
            found[row, column] = _Computed((row, column), kind, value.strip())

    _parser(start, text).Parse(xml, True)
    return list(found.values())


class OdsSurvey(Survey):
    """Calamine reads all sheets at once, so those that reach too far are emptied for it."""

    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        super().__init__(data)
        self._failures: dict[str, dict[Cell, str]] = {}
        self._merged: dict[str, list[Area]] = {}
        self._refusals: dict[str, InputError] = {}
        xml = archive.read("content.xml")
        spans = self._scan(xml)
        if self._refusals:
            for first, end in sorted((spans[name] for name in self._refusals), reverse=True):
                xml = xml[:first] + xml[end:]
            emptied = io.BytesIO()
            with zipfile.ZipFile(emptied, "w") as copy:
                for part in archive.namelist():
                    copy.writestr(part, xml if part == "content.xml" else archive.read(part))
            self.safe_data = emptied.getvalue()
        if spans and len(self._refusals) == len(spans):
            raise next(iter(self._refusals.values()))

    def _scan(self, xml: bytes) -> dict[str, list[int]]:
        """Returns where each sheet's content begins and ends."""
        name, row, height, column, width, total, area = "", 0, 0, 0, 0, 0, 0
        spans: dict[str, list[int]] = {}
        # Each letter of a cell is copied as often as the cell is repeated.
        letters, copies = 0, 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal name, row, height, column, width, total, area, copies, letters
            if tag == "table":
                name, row, height, width = attributes["name"], 0, 0, 0
                total, area = total + area, 0
                if name in spans:
                    raise ValueError(f"two sheets are called '{name}'")
                return
            if name and name not in spans:
                spans[name] = [parser.CurrentByteIndex] * 2
            if tag == "table-row":
                row, column = row + height, 0
                height = _count(attributes, "number-rows-repeated")
            elif tag in ("table-cell", "covered-table-cell"):
                first = column
                column += _count(attributes, "number-columns-repeated")
                if name not in self._refusals and {"value-type", "formula"} & attributes.keys():
                    width = max(width, column)
                    area, copies = (row + height) * width, height * (column - first)
                    try:
                        _check_extent(name, (row + height - 1, width - 1), total)
                        self._note(name, Area(row, first, row + height - 1, column - 1), attributes)
                    except InputError as refusal:
                        self._refusals[name], area, copies = refusal, 0, 0
                letters += copies * sum(
                    len(attributes.get(x, "")) for x in ("string-value", "formula")
                )
            elif tag == "s":
                letters += _count(attributes, "c") * copies

        def text(value: str) -> None:
            nonlocal letters
            letters += len(value.strip()) * copies

        def end(tag: str) -> None:
            nonlocal copies
            if tag.endswith("table-cell"):
                copies = 0
            if tag.rpartition(":")[2] == "table" and name in spans:
                spans[name][1] = parser.CurrentByteIndex

        parser = _parser(start, text)
        parser.EndElementHandler = end
        parser.Parse(xml, True)
        _check_room(letters, _ODS_CELL * (total + area))
        return spans

    def _note(self, sheet: str, cells: Area, attributes: dict[str, str]) -> None:
        if attributes.get("value-type", "error") == "error":
            text = _FAILED if "value-type" in attributes else _NO_VALUE
            self._failures.setdefault(sheet, {})[cells.top, cells.left] = text
        down, across = (_count(attributes, f"number-{x}-spanned") for x in ("rows", "columns"))
        if down * across > 1:
            last = cells.top + down - 1, cells.left + across - 1
            self._merged.setdefault(sheet, []).append(Area(cells.top, cells.left, *last))

    def failures(self, sheet: str) -> dict[Cell, str]:
        if sheet in self._refusals:
            raise self._refusals[sheet]
        return self._failures.get(sheet, {})

    def merged(self, sheet: str) -> list[Area]:
        return self._merged.get(sheet, [])


def _count(attributes: dict[str, str], key: str) -> int:
    return max(1, int(attributes.get(key, 1)))


def _check_room(letters: int, other_bytes: int) -> None:
    """Where calamine finds no memory it aborts the process, so the memory is tried for first."""
    if letters > (limit := limits.UNPACKED_WORKBOOK_BYTES):
        raise InputError(f"the workbook's text comes to more than the limit of {limit >> 20} MiB")
    try:
        np.empty(needed := 2 * letters + other_bytes, np.uint8)
    except MemoryError:
        raise MemoryError(f"reading the workbook needs about {needed >> 20} MiB") from None


def _check_extent(sheet: str, last: Cell, elsewhere: int = 0) -> None:
    if elsewhere + (last[0] + 1) * (last[1] + 1) > limits.SHEET_CELLS:
        raise InputError(
            f"sheet '{sheet}' reaches to {cell_address(*last)}, past the limit of "
            f"{limits.SHEET_CELLS:,} cells; delete what lies far from the table"
        )


def _parser(
    start: Callable[[str, dict[str, str]], None], text: Callable[[str], None] | None = None
) -> expat.XMLParserType:
    """With namespace prefixes taken off."""

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        start(tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start_element, text
    return parser
