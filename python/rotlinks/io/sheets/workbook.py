"""Excel and OpenDocument workbooks.

python-calamine reads the cells. It allocates a sheet's whole bounding box, and it gives a blank
for a formula that failed or has no saved value, so each sheet is surveyed first.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from ...basics import limits
from ...basics.errors import InputError
from .ods_survey import survey_ods
from .survey import Survey
from .table import Area, Cell, Table
from .values import Failure
from .xls_survey import XlsScan
from .xlsx_survey import XlsxScan

T = TypeVar("T")
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._survey = _guarded(lambda: _survey(data))
        self._book = _guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))
        sheets = [x for x in self._book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
        self.names: list[str] = self._book.sheet_names
        self.hidden = [x.name for x in sheets if x.visible != SheetVisibleEnum.Visible]
        self.shown = [x.name for x in sheets if x.visible == SheetVisibleEnum.Visible]

    def _sheet(self, name: str, *, with_merged_cells: bool) -> Any:
        import python_calamine

        # From 0.12 on, calamine loads merged cells only on request. Python 3.10 has no 0.12.
        is_asked = hasattr(python_calamine, "MergedCellsNotLoaded")
        options = {"load_merged_cells": with_merged_cells} if is_asked else {}
        return _guarded(lambda: self._book.get_sheet_by_name(name, **options))

    def first_column(self, name: str) -> list[Any]:
        """A sheet's first cells as they are stored, with no spaces trimmed."""
        _guarded(lambda: self._survey(name))  # Refuses a sheet that is too large.
        return [row[0] for row in _guarded(self._sheet(name, with_merged_cells=False).to_python)]

    def table(self, name: str) -> Table:
        found = _guarded(lambda: self._survey(name))
        sheet = self._sheet(name, with_merged_cells=found.merged is None)
        table = Table(_rows(_guarded(lambda: sheet.to_python(False)), found.failures), name)
        corners = _guarded(lambda: sheet.merged_cell_ranges) if found.merged is None else None
        table.merged = found.merged or [Area(*first, *last) for first, last in corners or ()]
        table.hidden = found.hidden_rows, found.hidden_columns
        table.has_money_format = lambda cells: _guarded(lambda: found.has_money_format(cells))
        return table


def _survey(data: bytes) -> Callable[[str], Survey]:
    """Checks the whole file, and returns the function that surveys a sheet."""
    if data.startswith(_OLE):
        return XlsScan(data).survey
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Inflating stops at the stated size and then checks the CRC, so no size can be understated.
    limit = limits.UNPACKED_WORKBOOK_BYTES
    if sum(entry.file_size for entry in archive.infolist()) > limit:
        raise InputError(f"the workbook unpacks to more than the limit of {limit >> 20} MiB")
    if damaged := archive.testzip():
        raise ValueError(f"bad part {damaged}")
    is_ods = "content.xml" in archive.namelist()
    return survey_ods(archive).__getitem__ if is_ods else XlsxScan(archive).survey


def _rows(cells: list[list[Any]], failures: dict[Cell, str]) -> Iterator[list[Any]]:
    for (row, column), text in failures.items():
        cells.extend([] for _ in range(row + 1 - len(cells)))
        cells[row].extend([""] * (column + 1 - len(cells[row])))
        cells[row][column] = Failure(text)
    for values in cells:
        kinds = set(map(type, values))
        if bool in kinds or int in kinds:
            # As a key, True is the same as 1.
            yield [str(x) if type(x) is bool else float(x) if type(x) is int else x for x in values]
        else:
            yield [] if kinds == {str} and not any(values) else values


def _guarded(read: Callable[[], T]) -> T:
    """The fault may be the file's or the library's, so the library's own words are passed on."""
    try:
        return read()
    except (KeyboardInterrupt, SystemExit, InputError, MemoryError, ImportError, Warning):
        raise
    except BaseException as error:  # A panic in calamine does not derive from Exception.
        cause = f"{type(error).__name__}: {error}"
        advice = "if a spreadsheet program opens it, save it again without a password"
        raise InputError(f"cannot read the workbook ({cause}); {advice}") from error
