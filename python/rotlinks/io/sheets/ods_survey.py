"""Scans the XML of an OpenDocument (ods) workbook before calamine opens it; see `survey`."""

from __future__ import annotations

import zipfile
from collections import defaultdict

from .survey import FAILED, NO_VALUE, Hidden, Survey, check_extent, check_room, xml_parser
from .table import Area, Cell

#: The bytes of memory that calamine needs for each cell.
_ODS_CELL = 80


class OdsSurvey(Survey):
    """Calamine loads all ods sheets at once, so the limit holds for all of them together."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._failures: dict[str, dict[Cell, str]] = {}
        self._merged: dict[str, list[Area]] = {}
        self._hidden: dict[str, Hidden] = defaultdict(lambda: ([], []))
        self._money: dict[str, list[Area]] = defaultdict(list)
        self._scan(archive.read("content.xml"))

    def _scan(self, xml: bytes) -> None:
        name, row, height, column, width, total, area = "", 0, 0, 0, 0, 0, 0
        # A cell may be marked as repeated, and calamine copies its text for each repeat.
        letters, copies = 0, 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal name, row, height, column, width, total, area, copies, letters
            is_hidden = attributes.get("visibility") in ("collapse", "filter")
            if tag == "table":
                name, row, height, column, width = attributes["name"], 0, 0, 0, 0
                total, area = total + area, 0
            elif tag == "table-column":
                first, column = column, column + _count(attributes, "number-columns-repeated")
                self._hidden[name][1].extend([range(first, column)] * is_hidden)
            elif tag == "table-row":
                row, column = row + height, 0
                height = _count(attributes, "number-rows-repeated")
                self._hidden[name][0].extend([range(row, row + height)] * is_hidden)
            elif tag in ("table-cell", "covered-table-cell"):
                first = column
                column += _count(attributes, "number-columns-repeated")
                if {"value-type", "formula"} & attributes.keys():
                    width = max(width, column)
                    area, copies = (row + height) * width, height * (column - first)
                    check_extent(name, (row + height - 1, width - 1), total)
                    self._note(name, Area(row, first, row + height - 1, column - 1), attributes)
                stored = attributes.get("string-value", "") + attributes.get("formula", "")
                letters += copies * len(stored)
            elif tag == "s":
                letters += _count(attributes, "c") * copies

        def text(value: str) -> None:
            nonlocal letters
            letters += len(value.strip()) * copies

        def end(tag: str) -> None:
            nonlocal copies
            if tag.endswith("table-cell"):
                copies = 0

        parser = xml_parser(start, text)
        parser.EndElementHandler = end
        parser.Parse(xml, True)
        check_room(letters, _ODS_CELL * (total + area))

    def _note(self, sheet: str, cells: Area, attributes: dict[str, str]) -> None:
        if attributes.get("value-type", "error") == "error":
            text = FAILED if "value-type" in attributes else NO_VALUE
            self._failures.setdefault(sheet, {})[cells.top, cells.left] = text
        if attributes.get("value-type") == "currency" or "currency" in attributes:
            self._money[sheet].append(cells)
        down, across = (_count(attributes, f"number-{x}-spanned") for x in ("rows", "columns"))
        if down * across > 1:
            last = cells.top + down - 1, cells.left + across - 1
            self._merged.setdefault(sheet, []).append(Area(cells.top, cells.left, *last))

    def failures(self, sheet: str) -> dict[Cell, str]:
        return self._failures.get(sheet, {})

    def merged(self, sheet: str) -> list[Area]:
        return self._merged.get(sheet, [])

    def hidden(self, sheet: str) -> Hidden:
        return self._hidden[sheet]

    def has_money_format(self, sheet: str, cells: list[Cell]) -> bool:
        areas = self._money[sheet]
        return any(
            x.top <= r <= x.bottom and x.left <= c <= x.right for x in areas for r, c in cells
        )


def _count(attributes: dict[str, str], key: str) -> int:
    return max(1, int(attributes.get(key, 1)))
