"""Scans an old Excel (xls) workbook with xlrd before calamine opens it; see `survey`."""

from __future__ import annotations

import contextlib
import io
from functools import cached_property
from typing import Any

from .survey import FAILED, Hidden, Survey, check_room, is_money_format
from .table import Cell

#: The bytes of memory that calamine needs for each byte of the file.
_XLS_GROWTH = 20


class XlsSurvey(Survey):
    """A sheet's extent needs no check here, since the xls format keeps it below the limit."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        letters = 0
        for number in range(self._book.nsheets):
            # A damaged sheet is reported only if it is read.
            with contextlib.suppress(Exception):
                sheet = self._book.sheet_by_index(number)
                values = (x for row in range(sheet.nrows) for x in sheet.row_values(row))
                letters += sum(len(x) for x in values if isinstance(x, str))
        check_room(letters, _XLS_GROWTH * len(data))

    @cached_property
    def _book(self) -> Any:
        import xlrd

        lenient = {"ignore_workbook_corruption": True, "ragged_rows": True, "on_demand": True}
        return xlrd.open_workbook(
            file_contents=self.safe_data, logfile=io.StringIO(), formatting_info=True, **lenient
        )

    def hidden(self, sheet: str) -> Hidden:
        cells = self._book.sheet_by_name(sheet)
        rows, columns = (
            [range(at, at + 1) for at, line in lines.items() if line.hidden]
            for lines in (cells.rowinfo_map, cells.colinfo_map)
        )
        return rows, columns

    def has_money_format(self, sheet: str, cells: list[Cell]) -> bool:
        book = self._book
        styles = (book.xf_list[book.sheet_by_name(sheet).cell_xf_index(*cell)] for cell in cells)
        return any(is_money_format(book.format_map[x.format_key].format_str or "") for x in styles)

    def failures(self, sheet: str) -> dict[Cell, str]:
        import xlrd

        cells = self._book.sheet_by_name(sheet)
        return {
            (row, column): xlrd.error_text_from_code.get(cells.cell_value(row, column), FAILED)
            for row in range(cells.nrows)
            for column, kind in enumerate(cells.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
