"""Scans the XML of an Excel (xlsx) workbook before calamine opens it; see `survey`."""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import partial

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import cell_address
from .survey import FAILED, NO_VALUE, Survey, check_extent, check_room, is_money_format, xml_parser
from .table import Cell, column_number

#: The bytes of memory that calamine needs for each byte of a sheet's XML.
_XML_GROWTH = 6
_SHORTEST_CELL = len('<c t="s"><v>0</v></c>')
#: The number formats that Excel has built in for the local currency.
_MONEY_FORMATS = {5, 6, 7, 8, 42, 44}
#: Parsing is slow, so it is spared a sheet that has only these addresses, and no error or formula
#: without a value.
_SMALL_SHEETS = rb"(?:[A-Z]{1,2}|A[A-Z]{2})[0-9]{1,4}", rb"[A-T][0-9]{1,6}"
_FORMULA, _EMPTY = re.compile(rb"<f[ >/]"), re.compile(rb"<(?:/f>|f\b[^>]*/>)(?!<v>[^<])")


class XlsxScan:
    def __init__(self, archive: zipfile.ZipFile) -> None:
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
        sheets = (x for tag, x in book if tag == "sheet")
        self._sheets = {x["name"]: targets.get(x.get("id", ""), "") for x in sheets}
        marked = re.sub(rb"<(?:\w+:)?si\b[^>]*>", b"\0", self._named("sharedstrings.xml"))
        self._shared_lengths = list(map(len, re.sub(rb"<[^>]*>", b"", marked).split(b"\0")[1:]))
        self._is_uncalculated = any(x.get("fullCalcOnLoad") in ("1", "true") for _, x in book)

    def _read(self, part: str) -> bytes:
        return self._archive.read(self._parts[_part_key(part)])

    def _named(self, ending: str) -> bytes:
        return next((self._read(name) for name in self._parts if name.endswith(ending)), b"")

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        xml_parser(lambda *element: found.append(element)).Parse(self._read(part), True)
        return found

    def _shared_letters(self, xml: bytes) -> int:
        """An upper bound on the sheet's text: calamine copies a shared string for each cell."""
        lengths = self._shared_lengths
        most = max(lengths, default=0) * (len(xml) // _SHORTEST_CELL)
        if most <= limits.UNPACKED_WORKBOOK_BYTES:
            return most
        cells = re.finditer(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d{1,9})<""", xml)
        return sum(lengths[k] for k in (int(cell[1]) for cell in cells) if k < len(lengths))

    def survey(self, sheet: str) -> Survey:
        """Refuses a sheet that is too large."""
        xml = self._read(self._sheets[sheet])
        has_doubts = b't="e"' in xml or (_FORMULA if self._is_uncalculated else _EMPTY).search(xml)
        computed = _parse_formulas(xml, sheet) if has_doubts or not _is_small(xml) else {}
        check_room(self._shared_letters(xml), _XML_GROWTH * len(xml))
        # A library that writes formulas cannot calculate them. It stores 0, and leaves it to Excel.
        is_fresh = self._is_uncalculated and all(x in ("0", "") for _, x in computed.values())
        failures = {
            cell: (value or FAILED) if kind == "e" else NO_VALUE
            for cell, (kind, value) in computed.items()
            if kind == "e" or (is_fresh if value else kind != "str")
        }
        found, row = Survey(partial(self._has_money_format, sheet), failures), -1
        for tag, own in _tags(xml, "row|col") if b"hidden=" in xml else ():
            is_hidden = own.get("hidden") in ("1", "true")
            if tag == "row":
                row = int(own.get("r", row + 2)) - 1
                found.hidden_rows += [range(row, row + 1)] * is_hidden
            elif is_hidden:
                found.hidden_columns.append(range(int(own["min"]) - 1, int(own["max"])))
        return found

    def _has_money_format(self, sheet: str, cells: list[Cell]) -> bool:
        styles = self._named("styles.xml")
        codes = {int(x["numFmtId"]): x["formatCode"] for _, x in _tags(styles, "numFmt")}
        money = _MONEY_FORMATS - codes.keys() | {k for k in codes if is_money_format(codes[k])}
        of_cells = b"".join(styles.split(b"cellXfs")[1:2])
        formats = [int(x.get("numFmtId", 0)) for _, x in _tags(of_cells, "xf")]
        priced = {str(style) for style, number in enumerate(formats) if number in money}
        wanted, found = (
            {cell_address(*x) for x in cells},
            _tags(self._read(self._sheets[sheet]), "c"),
        )
        return any(x.get("r") in wanted and x.get("s", "0") in priced for _, x in found)


def _tags(xml: bytes, names: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The opening tags whose names match the pattern, and their attributes; faster than parsing."""
    for tag in re.finditer(rf"<(?:\w+:)?({names})\b([^>]*)>".encode(), xml):
        pairs = re.findall(r"""(\w+)=(["'])(.*?)\2""", tag[2].decode(errors="replace"))
        yield tag[1].decode(), {key: html.unescape(value) for key, _, value in pairs}


def _part_key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lower()).lstrip("/")


def _is_small(xml: bytes) -> bool:
    """Whether every cell begins with its address, as is usual, and lies within the limit."""
    is_usual = b"<sheetData>" in xml and not any(x in xml for x in (b":c ", b":c>", b"<!"))
    return is_usual and any(not re.search(rb'<c(?! r="%s")[\s>]' % x, xml) for x in _SMALL_SHEETS)


def _parse_formulas(xml: bytes, name: str) -> dict[Cell, tuple[str, str]]:
    """Checks the sheet's extent. Returns the XML type and the value of each formula and error."""
    found: dict[Cell, tuple[str, str]] = {}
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
                check_extent(name, last)
            if (kind == "e" or tag == "f") and min(row, column) >= 0:
                found[row, column] = kind, ""
        elif tag == "extLst":
            kind = "outside"

    def text(value: str) -> None:
        if inside in ("v", "t") and value.strip() and (row, column) in found:
            found[row, column] = kind, value.strip()

    xml_parser(start, text).Parse(xml, True)
    return found
