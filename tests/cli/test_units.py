"""Every figure means what its unit says."""

import json
import re

import openpyxl
import pytest
import rotlinks as rl
import xlwt
from odf import opendocument, table, text
from support import SAMPLES

FOLDER = SAMPLES / "defaults"
PAIR = [FOLDER / "pair.csv", "--sizes", FOLDER / "pair-sizes.csv", "--hall", "40x10"]
APART = [FOLDER / "apart.csv", "--sizes", FOLDER / "apart-sizes.csv", "--hall", "60x20"]
TODAY = [["Name", "X", "Y", "Move cost"], ["Saw", 0, 0, 20000], ["Press", 30, 0, 20000]]


def is_refused_as_money(cli, *arguments):
    status, _, notes = cli("solve", *PAIR, *arguments)
    return status == 2 and all(x in notes for x in ("is money", "m per year", "--transport-cost"))


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Move cost (EUR)", "20000"),
        ("Move cost $", "20000"),
        ("move_cost_usd", "20000"),
        ("Move cost", "€20000"),
        ("Move cost", "20000 zł"),
    ],
)
def test_money_is_refused_until_there_is_a_rate(cli, write, heading, value):
    today = write(f"Name,X,Y,{heading}\nSaw,0,0,\nPress,30,0,{value}\n")
    assert is_refused_as_money(cli, "--current", today)
    assert cli("evaluate", PAIR[0], today, *PAIR[1:])[0] == 0


def test_so_is_money_on_the_command_line(cli):
    assert is_refused_as_money(cli, "--current", FOLDER / "today-tight.csv", "--move-cost", "500€")


@pytest.mark.parametrize("unit", ["kEUR", "k€", "TEUR", "$k", "£'000", "in 1000 EUR", "Mio. €"])
def test_money_in_thousands_is_not_taken_for_single_coins(cli, write, unit):
    today = write(f"Name,X,Y,Move cost ({unit})\nSaw,0,0,\nPress,30,0,20\n")
    flagged = "--current", FOLDER / "today-tight.csv", "--move-cost", "20k€"
    for given in (("--current", today), flagged):
        status, _, notes = cli("solve", *PAIR, *given, "--transport-cost", 1)
        assert status == 2
        assert "write the amounts in full" in notes


def test_the_columns_of_todays_list_may_come_in_any_order(cli, write):
    today = write("Fixed,Move cost (EUR),Y,X,Name\nyes,,0,0,Saw\nno,20000,0,30,Press\n")
    out = cli("solve", *PAIR, "--current", today, "--transport-cost", 4, "--json")[1]
    assert json.loads(out)["cost"] == pytest.approx(9000)


def save_with_format(path, code):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in TODAY:
            book.active.append(row)
        book.active["D3"].number_format = code
    elif path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Today")
        for r, row in enumerate(TODAY):
            for c, value in enumerate(row):
                sheet.write(r, c, value, xlwt.easyxf(num_format_str=code if c == 3 else "0"))
    else:
        (book := opendocument.OpenDocumentSpreadsheet()).spreadsheet.addElement(
            sheet := table.Table(name="Today")
        )
        for row in TODAY:
            sheet.addElement(line := table.TableRow())
            for value in row:
                kind = "currency" if value == 20000 and "€" in code else "float"
                own = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": kind, "value": value}
                )
                line.addElement(cell := table.TableCell(**own))
                cell.addElement(text.P(text=str(value)))
    book.save(str(path))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("code", ["#,##0 [$€-407]", '"€"#,##0', "[$-407]#,##0"])
def test_a_cell_that_is_shown_with_a_currency_is_money(cli, tmp_path, suffix, code):
    save_with_format(today := tmp_path / f"today{suffix}", code)
    assert is_refused_as_money(cli, "--current", today) == ("€" in code)


@pytest.mark.parametrize(
    ("rate", "horizon", "cost"), [(0.5, 2, 24000), (0.5, 1, 30000), (4, 1, 9000)]
)
def test_with_a_rate_money_is_converted(cli, rate, horizon, cost):
    flags = "--current", FOLDER / "today-euros.csv", "--transport-cost", rate, "--horizon", horizon
    assert json.loads(cli("solve", *PAIR, *flags, "--json")[1])["cost"] == pytest.approx(cost)


def test_flows_with_unit_costs_are_money_already(cli, write):
    flows = write("From,To,Trips per year,Unit cost\nSaw,Press,1000,2\n")
    out = cli("solve", flows, *PAIR[1:], "--current", FOLDER / "today-euros.csv", "--json")[1]
    assert json.loads(out)["cost"] == pytest.approx(2000 * 4 + 20000)


def test_travel_and_the_keep_apart_score_are_told_apart(cli, write, tmp_path):
    places = "Weld,0,0,10,10\nWash,20,0,10,10\nPaint,50,0,10,10\n"
    layout = write(f"Name,X,Y,Width,Depth\n{places}")
    saved = [
        x for suffix in ("html", "svg", "xlsx", "json") for x in ("--out", tmp_path / f"a.{suffix}")
    ]
    out = cli("evaluate", APART[0], layout, *APART[1:], *saved)[1]
    assert "Travel: 50,000 m per year\nKeep-apart score: 75,000\n" in out
    for shown in (out, *((tmp_path / f"a.{x}").read_text("utf-8") for x in ("html", "svg"))):
        plain = re.sub("<[^>]*>", "", shown)
        assert ("50,000 m per year" in plain, "25,000 m" in plain) == (True, False)
    summary = dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values)
    assert (summary["Travel"], summary["Unit of travel"]) == (50000, "m per year")
    found = json.loads((tmp_path / "a.json").read_text())
    assert (found["cost"], found["travel"], found["keep_apart_score"]) == (-25000, 50000, 75000)


def beside_millimetres(size, hall, **terms):
    sizes = [rl.Size(width=4000, depth=3000, unit="mm"), size]
    return rl.BlockProblem([[0, 1], [0, 0]], sizes, hall, **terms)


def test_a_size_without_a_unit_is_in_the_one_that_makes_sense():
    hall = rl.Hall(30, 20, unit="m")
    assert beside_millimetres(45, hall).sizes[1].area == pytest.approx(45e6)
    assert beside_millimetres(45e6, hall).sizes[1].area == 45e6
    assert beside_millimetres(rl.Size(width=8, depth=5), hall).sizes[1].width == 8000


def test_a_number_whose_unit_is_in_doubt_is_refused():
    with pytest.raises(rl.InputError, match="size of '2' is next to nothing in mm"):
        beside_millimetres(45, rl.Hall(30000, 20000))
    with pytest.raises(rl.InputError, match="clearance of 1 is next to nothing in mm"):
        beside_millimetres(45, rl.Hall(30, 20, unit="m"), clearance=1)
    with pytest.raises(rl.InputError, match="could be in m like the hall, or in ft"):
        rl.BlockProblem([[0, 1], [0, 0]], [rl.Size(200, unit="ft"), 45], rl.Hall(30, 20, unit="m"))
    with pytest.raises(rl.InputError, match="length of '2', 3, is next to nothing in mm"):
        rl.RowProblem([[0, 1], [0, 0]], [rl.Size(width=4000, depth=900, unit="mm"), 3])


@pytest.mark.parametrize(
    ("flags", "bare"),
    [
        (["--hall", "40x10m", "--clearance"], "1"),
        (["--hall", "40x10m", "--fix"], "Saw=10,2"),
        (["--hall", "40x10m", "--blocked"], "10,0,2,4"),
        (["--rows", "2", "--row-gap"], "6"),
    ],
)
def test_a_bare_length_that_is_meant_in_metres_is_not_taken_in_mm(cli, write, flags, bare):
    sizes = write("Name,Width (mm),Depth (mm)\nSaw,4000,4000\nPress,4000,4000\n")
    status, _, notes = cli("solve", PAIR[0], "--sizes", sizes, *flags, bare)
    assert (status, f"write it as {bare.rpartition('=')[2]}m" in notes) == (2, True)
    for unit in ("m", "mm"):
        assert cli("solve", PAIR[0], "--sizes", sizes, *flags, bare + unit)[0] == 0


@pytest.mark.parametrize(
    "today",
    ["Name,X,Y\nSaw,0,0\nPress,30,0\n", "Name,X,Y,Width,Depth\nSaw,0,0,4,4\nPress,30,0,4,4\n"],
)
def test_nor_are_the_places_of_a_layout(cli, write, today):
    sizes = write("Name,Width (mm),Depth (mm)\nSaw,4000,4000\nPress,4000,4000\n", "sizes.csv")
    flags = "--sizes", sizes, "--hall", "40x10m", "--current", write(today)
    status, _, notes = cli("solve", PAIR[0], *flags)
    assert (status, "next to nothing in mm" in notes) == (2, True)


def test_nor_is_a_fixed_place_in_python():
    size, hall = rl.Size(width=8, depth=5), rl.Hall(30, 20, unit="m")
    with pytest.raises(rl.InputError, match="place of '1' could be in m like the hall"):
        beside_millimetres(size, hall, fixed={0: (2, 3)})
    assert beside_millimetres(size, hall, fixed={0: (2000, 3000)}).fixed[0].x == 2000


def test_nor_is_the_distance_that_a_rate_is_for(cli, write):
    sizes = write("Name,Width (mm),Depth (mm)\nSaw,4000,4000\nPress,4000,4000\n", "sizes.csv")
    today = write("Name,X (m),Y (m),Move cost (EUR)\nSaw,0,0,20000\nPress,30,0,20000\n")
    flags = "--sizes", sizes, "--hall", "40x10m", "--current", today, "--json", "--transport-cost"
    assert "write it as 4/m or 4/mm" in cli("solve", PAIR[0], *flags, "4")[2]
    for rate in ("4/m", "€4/m", "0.004/mm"):
        assert json.loads(cli("solve", PAIR[0], *flags, rate)[1])["cost"] == pytest.approx(9e6)


def test_money_with_three_decimals_may_be_thousands(cli, write):
    today = write("Name,X,Y,Move cost\nSaw,0,0,90.000 €\nPress,30,0,20.000 €\n")
    flags = *PAIR, "--current", today, "--transport-cost", 4, "--json"
    assert "could be 90 or 90000" in cli("solve", *flags)[2]
    assert json.loads(cli("solve", *flags, "--decimal", ",")[1])["cost"] == pytest.approx(9000)
    for amount in ("1.500€", "€1,500"):
        notes = cli("solve", *flags, "--decimal", ",", "--move-cost", amount)[2]
        assert "no mark between thousands" in notes
