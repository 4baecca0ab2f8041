"""Scans an old Excel (xls) workbook with xlrd before calamine opens it; see `survey`."""

import contextlib
import io
import struct
from functools import cached_property, partial

from .survey import FAILED, NO_VALUE, Survey, check_room, is_money_format
from .table import Cell

#: The bytes of memory that calamine needs for each byte of the file.
_XLS_GROWTH = 20
#: The type of a formula's record, and the result that is stored for an empty text.
_FORMULA, _EMPTY_RESULT = 6, b"\3\0\0\0\0\0\xff\xff"


class XlsScan:
    """A sheet's extent needs no check here, since the xls format keeps it below the limit."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        lenient = {"ignore_workbook_corruption": True, "ragged_rows": True, "on_demand": True}
        self._data, letters = data, 0
        self._book = xlrd.open_workbook(
            None, io.StringIO(), file_contents=data, formatting_info=True, **lenient
        )
        for number in range(self._book.nsheets):
            # A damaged sheet is reported only if it is read.
            with contextlib.suppress(Exception):
                sheet = self._book.sheet_by_index(number)
                values = (x for row in range(sheet.nrows) for x in sheet.row_values(row))
                letters += sum(len(x) for x in values if isinstance(x, str))
        check_room(letters, _XLS_GROWTH * len(data))

    def _has_money_format(self, sheet: str, cells: list[Cell]) -> bool:
        book = self._book
        styles = (book.xf_list[book.sheet_by_name(sheet).cell_xf_index(*cell)] for cell in cells)
        return any(is_money_format(book.format_map[x.format_key].format_str or "") for x in styles)

    @cached_property
    def _is_uncalculated(self) -> bool:
        """Whether every formula's result is empty, as when a library wrote the file."""
        from xlrd.compdoc import CompDoc

        records = CompDoc(self._data, io.StringIO(), ignore_workbook_corruption=True)
        stream, at, results = records.get_named_stream("Workbook") or b"", 0, set()
        while at + 4 <= len(stream):
            kind, size = struct.unpack_from("<HH", stream, at)
            if kind == _FORMULA:
                results.add(stream[at + 10 : at + 18])
            at += 4 + size
        return results == {_EMPTY_RESULT}

    def survey(self, sheet: str) -> Survey:
        import xlrd

        cells, found = self._book.sheet_by_name(sheet), {}
        for row in range(cells.nrows):
            entries = zip(cells.row_types(row), cells.row_values(row), strict=True)
            for column, (kind, value) in enumerate(entries):
                if kind == xlrd.XL_CELL_ERROR:
                    found[row, column] = xlrd.error_text_from_code.get(value, FAILED)
                elif kind == xlrd.XL_CELL_TEXT and not value and self._is_uncalculated:
                    found[row, column] = NO_VALUE
        rows = [range(at, at + 1) for at, line in cells.rowinfo_map.items() if line.hidden]
        columns = [range(at, at + 1) for at, line in cells.colinfo_map.items() if line.hidden]
        return Survey(partial(self._has_money_format, sheet), found, rows, columns)
