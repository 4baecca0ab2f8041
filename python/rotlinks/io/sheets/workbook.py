"""Excel and OpenDocument workbooks.

python-calamine reads the cells. It allocates a sheet's whole bounding box, and it gives a blank
for a formula that failed or has no saved value, so each sheet is surveyed first.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ...basics import limits
from ...basics.errors import InputError
from .survey import OdsSurvey, Survey, XlsSurvey, XlsxSurvey
from .table import Area, Cell, Table
from .values import Failure

T = TypeVar("T")

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._survey = _guarded(lambda: _survey(data))
        safe = io.BytesIO(self._survey.safe_data)
        self._book = _guarded(lambda: CalamineWorkbook.from_filelike(safe))
        sheets = [x for x in self._book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
        self.names: list[str] = self._book.sheet_names
        self.hidden = [x.name for x in sheets if x.visible != SheetVisibleEnum.Visible]
        self.shown = [x.name for x in sheets if x.visible == SheetVisibleEnum.Visible]

    def table(self, name: str) -> Table:
        failures = _guarded(lambda: self._survey.failures(name))
        sheet = _guarded(lambda: self._book.get_sheet_by_name(name))
        table = Table(_rows(_guarded(lambda: sheet.to_python(False)), failures), name)
        corners = _guarded(lambda: sheet.merged_cell_ranges) or []
        table.merged = [Area(*first, *last) for first, last in corners] + self._survey.merged(name)
        return table


def _survey(data: bytes) -> Survey:
    if data.startswith(_OLE):
        return XlsSurvey(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Inflating stops at the stated size and then checks the CRC, so no size can be understated.
    limit = limits.UNPACKED_WORKBOOK_BYTES
    if sum(entry.file_size for entry in archive.infolist()) > limit:
        raise InputError(f"the workbook unpacks to more than the limit of {limit >> 20} MiB")
    if damaged := archive.testzip():
        raise ValueError(f"bad part {damaged}")
    return (OdsSurvey if "content.xml" in archive.namelist() else XlsxSurvey)(data, archive)


def _rows(cells: list[list[Any]], failures: dict[Cell, str]) -> Iterator[list[Any]]:
    marks = {text: Failure(text) for text in set(failures.values())}
    for (row, column), text in failures.items():
        cells.extend([] for _ in range(row + 1 - len(cells)))
        cells[row].extend([""] * (column + 1 - len(cells[row])))
        cells[row][column] = marks[text]
    for values in cells:
        kinds = set(map(type, values))
        if bool in kinds or int in kinds:
            # As a key, True is the same as 1.
            yield [str(x) if type(x) is bool else float(x) if type(x) is int else x for x in values]
        else:
            yield [] if kinds == {str} and not any(values) else values


def _guarded(read: Callable[[], T]) -> T:
    try:
        return read()
    except (KeyboardInterrupt, SystemExit, InputError, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine does not derive from Exception.
        raise InputError(f"the workbook is damaged or locked ({error}); save it again") from None
