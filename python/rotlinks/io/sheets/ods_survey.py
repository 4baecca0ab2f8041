"""Scans the XML of an OpenDocument (ods) workbook before calamine opens it; see `survey`."""

import zipfile
from functools import partial

from .survey import FAILED, NO_VALUE, Survey, check_extent, check_room, xml_parser
from .table import Area, Cell

#: The bytes of memory that calamine needs for each cell.
_ODS_CELL = 80


def survey_ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """Calamine loads all ods sheets at once, so the limit holds for all of them together."""
    sheets: dict[str, Survey] = {}
    money, merged = list[Area](), list[Area]()
    name, row, height, column, width, total, area = "", 0, 0, 0, 0, 0, 0
    # A cell may be marked as repeated, and calamine copies its text for each repeat.
    letters, copies = 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal name, row, height, column, width, total, area, copies, letters, money, merged
        is_hidden = attributes.get("visibility") in ("collapse", "filter")
        if tag == "table":
            name, row, height, column, width = attributes["name"], 0, 0, 0, 0
            total, area, money, merged = total + area, 0, [], []
            sheets[name] = Survey(partial(_any_within, money), merged=merged)
        elif tag == "table-column":
            first, column = column, column + _count(attributes, "number-columns-repeated")
            sheets[name].hidden_columns += [range(first, column)] * is_hidden
        elif tag == "table-row":
            row, column, height = row + height, 0, _count(attributes, "number-rows-repeated")
            sheets[name].hidden_rows += [range(row, row + height)] * is_hidden
        elif tag in ("table-cell", "covered-table-cell"):
            first, column = column, column + _count(attributes, "number-columns-repeated")
            if {"value-type", "formula"} & attributes.keys():
                width = max(width, column)
                area, copies = (row + height) * width, height * (column - first)
                check_extent(name, (row + height - 1, width - 1), total)
                note(Area(row, first, row + height - 1, column - 1), attributes)
            stored = attributes.get("string-value", "") + attributes.get("formula", "")
            letters += copies * len(stored)
        elif tag == "s":
            letters += _count(attributes, "c") * copies

    def note(cells: Area, attributes: dict[str, str]) -> None:
        if attributes.get("value-type", "error") == "error":
            sheets[name].failures[cells[:2]] = FAILED if "value-type" in attributes else NO_VALUE
        if attributes.get("value-type") == "currency" or "currency" in attributes:
            money.append(cells)
        down, across = (_count(attributes, f"number-{x}-spanned") for x in ("rows", "columns"))
        if down * across > 1:
            merged.append(Area(*cells[:2], cells.top + down - 1, cells.left + across - 1))

    def text(value: str) -> None:
        nonlocal letters
        letters += len(value.strip()) * copies

    def end(tag: str) -> None:
        nonlocal copies
        if tag.endswith("table-cell"):
            copies = 0

    parser = xml_parser(start, text)
    parser.EndElementHandler = end
    parser.Parse(archive.read("content.xml"), True)
    check_room(letters, _ODS_CELL * (total + area))
    return sheets


def _any_within(areas: list[Area], cells: list[Cell]) -> bool:
    return any(x.top <= r <= x.bottom and x.left <= c <= x.right for x in areas for r, c in cells)


def _count(attributes: dict[str, str], key: str) -> int:
    return max(1, int(attributes.get(key, 1)))
