"""Excel and OpenDocument workbooks.

python-calamine reads the cells. It allocates a sheet's whole bounding box, and it gives a blank
for a formula that failed or has no saved value, so the XML is looked through first.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from ..basics import limits
from ..basics.errors import InputError
from ..basics.names import cell_address
from .table import Cell, Table, Value, column_number

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = "#formula without a value"
_BROKEN_ARCHIVE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(KeyError, RuntimeError, ValueError),
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook

        self._failed_formulas: dict[str, list[Cell]] = {}
        if data.startswith(_ZIP):
            try:
                self._inspect(zipfile.ZipFile(io.BytesIO(data)))
            except InputError:
                raise
            except _BROKEN_ARCHIVE as error:
                raise _damaged(error) from None
        self._book = _guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))
        self.sheet_names: list[str] = self._book.sheet_names

    def table(self, name: str) -> Table:
        cells = _guarded(lambda: self._book.get_sheet_by_name(name).to_python(False))
        rows = [[] if row.count("") == len(row) else list(map(_value, row)) for row in cells]
        for row, column in self._failed_formulas.get(name, []):
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = _UNREADABLE
        return Table(rows, sheet=name)

    def _inspect(self, archive: zipfile.ZipFile) -> None:
        # Inflating stops at the stated size and then checks the CRC, so no size can be understated.
        limit = limits.UNPACKED_WORKBOOK_BYTES
        if sum(entry.file_size for entry in archive.infolist()) > limit:
            raise InputError(f"the workbook unpacks to more than the limit of {limit >> 20} MiB")
        if damaged := archive.testzip():
            raise _damaged(f"bad part {damaged}")
        if "content.xml" in archive.namelist():
            self._inspect_ods(archive)
            return
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this archive is not an xlsx or ods workbook")
        targets = {
            link["Id"]: posixpath.normpath(posixpath.join("xl", link["Target"])).lstrip("/")
            for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        }
        for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
            part = targets[sheet["id"]]
            self._failed_formulas[sheet["name"]] = _inspect_sheet(archive, part, sheet["name"])

    def _inspect_ods(self, archive: zipfile.ZipFile) -> None:
        name, row, height, column, width, total = "", 0, 0, 0, 0, 0
        area = 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal name, row, height, column, width, total, area
            if tag == "table":
                name, row, height, width, total = attributes["name"], 0, 0, 0, total + area
            elif tag == "table-row":
                row, column = row + height, 0
                height = int(attributes.get("number-rows-repeated", 1))
            elif tag in ("table-cell", "covered-table-cell"):
                first = column
                column += int(attributes.get("number-columns-repeated", 1))
                if "value-type" in attributes or "formula" in attributes:
                    width = max(width, column)
                    area = (row + height) * width
                    _check_extent(name, (row + height - 1, width - 1), total)
                    if attributes.get("value-type", "error") == "error":
                        self._failed_formulas.setdefault(name, []).append((row, first))

        _scan(archive, "content.xml", start)


def _inspect_sheet(archive: zipfile.ZipFile, part: str, name: str) -> list[Cell]:
    """Checks an xlsx sheet's extent, and lists its formulas without a usable value."""
    failed: dict[Cell, None] = {}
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
        elif tag in ("v", "is", "f"):
            if row > last[0] or column > last[1]:
                last = max(last[0], row), max(last[1], column)
                _check_extent(name, last)
            if kind == "e" or (tag == "f" and kind != "str"):
                failed[row, column] = None

    def text(_: str) -> None:
        if inside == "v" and kind != "e":
            failed.pop((row, column), None)

    _scan(archive, part, start, text)
    return list(failed)


def _check_extent(sheet: str, last: Cell, elsewhere: int = 0) -> None:
    if elsewhere + (last[0] + 1) * (last[1] + 1) > limits.SHEET_CELLS:
        raise InputError(
            f"sheet '{sheet}' reaches to {cell_address(*last)}, past the limit of "
            f"{limits.SHEET_CELLS:,} cells; delete what lies far from the table"
        )


def _scan(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Streams an XML part, with namespace prefixes taken off."""

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        start(tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start_element, text
    with archive.open(part) as stream:
        parser.ParseFile(stream)


def _elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    _scan(
        archive, part, lambda tag, attributes: found.append(attributes) if tag == wanted else None
    )
    return found


def _damaged(cause: object) -> InputError:
    return InputError(f"the workbook is damaged or locked ({cause}); save it again")


def _guarded(read: Callable[[], Any]) -> Any:
    try:
        return read()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine does not derive from Exception.
        raise _damaged(error) from None


def _value(cell: object) -> Value:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) <= 2**53 else cell
    return cell if type(cell) is int else str(cell).strip()
