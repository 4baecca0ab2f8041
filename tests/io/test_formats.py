"""The sample tables read the same however they are saved."""

import csv
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from rotlinks.basics import limits
from rotlinks.io.sheets.values import Values, parsed
from support import SAMPLES, named_flows, workbook

READINGS = {
    "chart-title-totals": "Saw>Lathe 40, Saw>Mill 10, Lathe>Saw 5, Lathe>Mill 30, Lathe>Paint 5, "
    "Mill>Paint 40",
    "chart-rows-differ-from-columns": "Receive>Saw 60, Receive>Lathe 15, Saw>Lathe 45, "
    "Saw>Ship 15, Lathe>Ship 60",
    "chart-reordered-columns": "Saw>Mill 10, Saw>Lathe 40, Lathe>Mill 30, Lathe>Saw 5",
    "chart-german-excel": "Säge>Fräse 1250.5, Säge>Lack 12.25, Fräse>Lack 980",
    "list-repeated-pair": "Saw>Lathe 50, Lathe>Mill 30, Mill>Paint 600",
    "routings-steps": "Saw>Mill 100, Mill>Saw 100, Saw>Paint 100, Saw>Lathe 30, Lathe>Mill 30, "
    "Mill>Paint 30",
    "routings-one-column": "Saw>Mill 20, Mill>Paint 20, Saw>Lathe 30, Lathe>Mill 30",
    "rel-chart": "Office>Lab 16, Office>Press -16, Lab>Press -16, Lab>Store 4, Press>Store 8",
}
NUMBERS = {"1.250,5": 1250.5, "12,25": 12.25, "1,200": 1200, "0.5": 0.5}


def expected(name):
    return {pair: float(flow) for pair, flow in map(str.split, READINGS[name].split(", "))}


def cells(name):
    text = (SAMPLES / "inputs" / f"{name}.csv").read_text("cp1252")
    rows = csv.reader(text.splitlines(), delimiter=";" if "german" in name else ",")
    return [[int(x) if x.isdigit() else NUMBERS.get(x, x) for x in row] for row in rows]


def save_workbook(path, rows, offset=0):
    rows = [[]] * offset + [[""] * offset + row for row in rows]
    if path.suffix != ".xls":
        width = max(map(len, rows))
        rows = [[None if x == "" else x for x in row] + [None] * (width - len(row)) for row in rows]
        # Given a Path, pandas may write xlsx whatever the suffix.
        pd.DataFrame(rows).to_excel(str(path), header=False, index=False)
        return
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(path)


@pytest.mark.parametrize("name", READINGS)
def test_the_samples_read_as_described(name):
    flows = rl.read_flows(SAMPLES / "inputs" / f"{name}.csv")
    assert named_flows(flows) == expected(name)
    assert set(flows.names) == {end for pair in expected(name) for end in pair.split(">")}


@pytest.mark.parametrize("name", READINGS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("separator", "ending"), [(",", "\r\n"), (";", "\r"), ("\t", "\n\n")])
def test_any_encoding_separator_and_line_end(write, name, encoding, separator, ending):
    mark = "," if separator == ";" else "."
    rows = [[str(x).replace(".", mark) for x in row] for row in cells(name)]
    text = ending.join(separator.join(row) for row in rows)
    assert named_flows(rl.read_flows(write(text.encode(encoding)))) == expected(name)


@pytest.mark.parametrize("name", READINGS)
@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_workbooks(tmp_path, name, suffix):
    save_workbook(tmp_path / f"book{suffix}", cells(name), offset=2)
    assert named_flows(rl.read_flows(tmp_path / f"book{suffix}")) == expected(name)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_addresses_in_errors_are_the_sheets_own(tmp_path, suffix):
    save_workbook(tmp_path / f"book{suffix}", cells("bad-word-in-cell"), offset=2)
    with pytest.raises(rl.InputError, match=r"sheet 'Sheet1': cell F4 \('ten'\)"):
        rl.read_flows(tmp_path / f"book{suffix}")
    with pytest.raises(rl.InputError, match=r"cell D2 \('ten'\)"):
        rl.read_flows(SAMPLES / "inputs" / "bad-word-in-cell.csv")


def chart(value):
    return [[None, 10, 20], [10, None, value], [20]]


def test_the_sheet_is_found_or_chosen(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook(path, Cover=[["Our plant"], ["Year", 2026]], May=chart(1), June=chart(2))
    assert named_flows(rl.read_flows(path)) == {"10>20": 1}
    assert "Read sheet 'May', not Cover, June" in rl.read_flows(path).notes[0]
    for flows in (rl.read_flows(path, sheet="june"), rl.read_flows(f"{path}#June!A1:C3")):
        assert named_flows(flows) == {"10>20": 2}
    with pytest.raises(rl.InputError, match="no sheet 'Jun'; did you mean 'June'"):
        rl.read_flows(path, sheet="Jun")


@pytest.mark.parametrize("content", ["=1+1", "#DIV/0!", True])
def test_a_formula_without_a_value_is_not_read_as_blank(tmp_path, content):
    workbook(tmp_path / "book.xlsx", Flows=chart(content))
    with pytest.raises(rl.InputError, match=r"cell C2 .* is not a number"):
        rl.read_flows(tmp_path / "book.xlsx")


def test_a_far_cell_is_refused_before_its_sheet_is_allocated(tmp_path):
    book = workbook(tmp_path / "book.xlsx", Flows=chart(1))
    book["Flows"]["XFD1048576"] = 1
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(rl.InputError, match="reaches to XFD1048576"):
        rl.read_flows(tmp_path / "book.xlsx")


def zipped(name, chunks):
    buffer = io.BytesIO()
    archive = zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open(name, "w") as part:
        for chunk in chunks:
            part.write(chunk)
    return buffer.getvalue()


def test_small_workbooks_that_unpack_to_huge_ones_are_refused(write):
    with pytest.raises(rl.InputError, match="unpacks to more than the limit"):
        rl.read_flows(write(zipped("xl/workbook.xml", [bytes(1 << 20)] * 301), "bomb.xlsx"))
    repeats = b"""<table name="s"><table-row number-rows-repeated="1000000">
        <table-cell number-columns-repeated="16000" value-type="float"/></table-row></table>"""
    with pytest.raises(rl.InputError, match="past the limit"):
        rl.read_flows(write(zipped("content.xml", [repeats]), "bomb.ods"))


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut", b"\xd0\xcf\x11\xe0 cut", b"\x89PNG\0\1\2"])
def test_damaged_files_are_refused(write, content):
    with pytest.raises(rl.InputError, match=r"book\.xlsx: "):
        rl.read_flows(write(content, "book.xlsx"))


def repacked(path, change):
    """Rewrites each part of an archive as `change(name, content)` says."""
    with zipfile.ZipFile(path) as archive:
        parts = [change(name, archive.read(name)) for name in archive.namelist()]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts:
            archive.writestr(name, content)


def test_a_far_cell_blocks_only_its_own_sheet_of_an_xlsx(tmp_path):
    book = workbook(tmp_path / "book.xlsx", Scratch=[[1]], Data=chart(1))
    book["Scratch"]["XFD1048576"] = 1
    book.save(tmp_path / "book.xlsx")
    save_workbook(tmp_path / "book.ods", [["", 10, 20], [10, "", 1], [20]])
    far = b"""<table:table table:name="Scratch">
        <table:table-row table:number-rows-repeated="999999">
        <table:table-cell table:number-columns-repeated="999" office:value-type="float"
        office:value="1"/></table:table-row></table:table></office:spreadsheet>"""
    repacked(
        tmp_path / "book.ods", lambda name, x: (name, x.replace(b"</office:spreadsheet>", far))
    )
    assert named_flows(rl.read_flows(tmp_path / "book.xlsx")) == {"10>20": 1}
    for path in (tmp_path / "book.xlsx", tmp_path / "book.ods"):
        with pytest.raises(rl.InputError, match="'Scratch' reaches to"):
            rl.read_flows(path, sheet="Scratch")


@pytest.mark.parametrize("rename", [str.upper, lambda name: name.replace("/", "\\")])
def test_the_case_and_slashes_of_parts_do_not_matter(tmp_path, rename):
    workbook(tmp_path / "book.xlsx", Flows=chart(1))
    repacked(tmp_path / "book.xlsx", lambda name, content: (rename(name), content))
    assert named_flows(rl.read_flows(tmp_path / "book.xlsx")) == {"10>20": 1}


def test_failed_formulas_are_found_in_cells_without_addresses(tmp_path):
    workbook(tmp_path / "book.xlsx", Flows=[["x", "a", "b"], ["a", 0, "=1+1"], ["b", 1, 0]])
    repacked(tmp_path / "book.xlsx", lambda name, x: (name, re.sub(rb'<c r="\w+"', b"<c", x)))
    with pytest.raises(rl.InputError, match=r"cell C2 .*formula without a value"):
        rl.read_flows(tmp_path / "book.xlsx")


def test_an_error_in_an_xls_is_not_read_as_blank(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Flows")
    for cell, value in {(0, 1): "a", (0, 2): "b", (1, 0): "a", (2, 0): "b", (2, 1): 3}.items():
        sheet.write(*cell, value)
    sheet.row(1).set_cell_error(2, "#DIV/0!")
    book.save(tmp_path / "book.xls")
    with pytest.raises(rl.InputError, match=r"cell C2 \('#DIV/0!'\)"):
        rl.read_flows(tmp_path / "book.xls")


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_merged_cells_fill_what_they_cover(tmp_path, suffix):
    moves = pd.DataFrame({"From": list("aab"), "To": list("bcc"), "Flow": [4, 1, 7]})
    moves.set_index(["From", "To"]).to_excel(str(tmp_path / f"book{suffix}"))
    assert named_flows(rl.read_flows(tmp_path / f"book{suffix}")) == {"a>b": 4, "a>c": 1, "b>c": 7}


def test_a_hidden_sheet_is_read_only_if_named(tmp_path):
    book = workbook(tmp_path / "book.xlsx", Cover=[["Our plant"]], Old=chart(1))
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(rl.InputError, match=r"Hidden sheets \(Old\)"):
        rl.read_flows(tmp_path / "book.xlsx")
    assert named_flows(rl.read_flows(tmp_path / "book.xlsx", sheet="Old")) == {"10>20": 1}


def test_flows_and_their_unit_costs_come_from_one_workbook(tmp_path):
    workbook(tmp_path / "book.xlsx", Costes=chart(3), Viajes=chart(2))
    flows = rl.read_flows(tmp_path / "book.xlsx", unit_costs=tmp_path / "book.xlsx")
    assert named_flows(flows) == {"10>20": 6}


def test_a_wide_chart_of_fractions_that_never_repeat(write):
    matrix = np.round(np.random.default_rng(0).uniform(-99, 99, (260, 260)), 4)
    frame = pd.DataFrame(matrix).rename(index="M{}".format, columns="M{}".format)
    frame.loc["Kokku"] = frame.sum()
    flows = rl.read_flows(write(frame.to_csv(sep=";", decimal=",")))
    assert np.array_equal(flows.matrix, matrix)


@given(
    text=st.text("0123456789.,-+ ", max_size=7) | st.from_regex(r"-?[1-9]{14,19}", fullmatch=True)
)
def test_numbers_read_in_bulk_agree_with_those_read_one_by_one(text):
    values = Values(["", text, "x-y"])
    for mark in ".,":
        found, expected = values.numbers[mark][1], parsed(text.strip(), mark)
        assert np.isnan(found) == (expected is None)
        # An integer that a float cannot hold is marked as infinite, and so is refused.
        assert expected is None or found == (np.inf if abs(expected) > 2**53 else expected)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_one_long_text_in_many_cells_counts_as_often_as_it_stands(tmp_path, monkeypatch, suffix):
    path, text = tmp_path / f"flows.{suffix}", "x" * 30_000
    if suffix == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet().write_column(0, 0, [text] * 50)
    elif suffix == "xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Flows")
        for row in range(50):
            sheet.write(row, 0, text)
        book.save(path)
    else:
        cell = f'<table-cell value-type="string" number-columns-repeated="50">{text}</table-cell>'
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(
                "content.xml", f'<table name="a"><table-row>{cell}</table-row></table>'
            )
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 1 << 20)
    with pytest.raises(rl.InputError, match="text comes to more than the limit of 1 MiB"):
        rl.read_flows(path)


def test_text_after_a_million_blank_rows_of_an_ods_counts_once(tmp_path):
    rows = [["From", "To", "Flow"], ["Saw", "Mill", "4"]]
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, x))}</table:table-row>" for x in rows
    )
    body += '<table:table-row table:number-rows-repeated="1048574">'
    body += '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    body += "<table:shapes><text:p>A caption</text:p></table:shapes>"
    with zipfile.ZipFile(tmp_path / "flows.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{body}</table:table>')
    assert named_flows(rl.read_flows(tmp_path / "flows.ods")) == {"Saw>Mill": 4}


def test_a_librarys_own_error_is_given_as_the_cause(tmp_path, monkeypatch):
    class Failing:
        @staticmethod
        def from_filelike(_):
            raise TypeError("its interface has changed")

    save_workbook(path := tmp_path / "sound.xlsx", cells("list-repeated-pair"))
    monkeypatch.setattr("python_calamine.CalamineWorkbook", Failing)
    with pytest.raises(rl.InputError, match="TypeError: its interface has changed") as refusal:
        rl.read_flows(path)
    assert isinstance(refusal.value.__cause__, TypeError)
    assert "damaged" not in str(refusal.value)
