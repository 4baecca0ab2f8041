"""Every column is accounted for, and what the user says of a table is obeyed or refused."""

import json
import shlex

import numpy as np
import pytest
import rotlinks as rl
from support import named_flows, stated, workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FLOWS = "From,To,Trips\nSaw,Mill,4\nMill,Paint,7\n"
ABC = stated("Saw>Mill 4, Saw>Paint 1, Mill>Paint 7")


@pytest.mark.parametrize(
    ("read", "text", "doubt"),
    [
        (rl.read_sizes, "Name,Area,Power (kW)\na,30,5\nb,20,9\n", r"C \('Power.* not used"),
        (rl.read_sizes, "Name,Area,Daylight\na,30,x\nb,20,\n", r"C \('Daylight'\) is not used"),
        (rl.read_sizes, "Name,Machines,Area\na,2,30\nb,7,20\n", r"B \('Machines'\) is not used"),
        (rl.read_sizes, "Name,Width,Height\na,3,2\nb,4,2\n", r"'Height'\) as the depth"),
        (rl.read_sizes, "a 4 2.5\nb 6 3\n", "B as the width and column C as the depth"),
        (rl.read_sizes, '{"a": 30, "b": 42.5}', "B as the area"),
        (rl.read_lengths, "Name,Size\na,3\nb,4.5\n", r"'Size'\) as the length"),
        (rl.read_lengths, "Name,Current length,Planned length\na,3,3\nb,4,5\n", "Current.* not"),
        (rl.read_flows, "From,To,Trips,Xa\na,b,4,17\nb,c,2,5\n", r"'Xa'\) is not used"),
        (rl.read_layout, "Machine,Row,Position,New position\na,1,1,2\nb,1,2,1\n", "New.* not"),
    ],
)
def test_a_doubt_is_a_warning_whose_option_settles_it(write, read, text, doubt):
    with pytest.warns(UserWarning, match=doubt) as caught:
        first = read(path := write(text))
    options = shlex.split(str(caught[0].message).partition(" give ")[2].removesuffix("."))
    columns = {}
    for role, name in (option.split("=") for option in options[1::2]):
        columns.setdefault(role, []).append(name)
    second = read(path, columns=columns)
    if read is rl.read_flows:
        first, second = named_flows(first), named_flows(second)
    assert first == second


@pytest.mark.parametrize(
    "text",
    [
        "Nr,Kust,Kuhu,Kogus,Tee (m)\n1,Saw,Mill,4,20\n2,Saw,Paint,1,35\n3,Mill,Paint,7,15\n",
        "From,To,Flow,Batch size\nSaw,Mill,40,10\nSaw,Paint,5,5\nMill,Paint,14,2\n",
        "From,To,Trips,Batch size\nSaw,Mill,4,10\nSaw,Paint,1,5\nMill,Paint,7,2\n",
        "From,To,Distance\n" + "Saw,Mill,20\n" * 4 + "Saw,Paint,35\n" + "Mill,Paint,15\n" * 7,
        "Part,Operation,Machine,Qty\np,Op100,Paint,4\np,Op10,Saw,4\np,Op20,Mill,4\nq,Op10,Saw,1\n"
        "q,Op20,Paint,1\nr,Op10,Mill,3\nr,Op20,Paint,3\n",
    ],
)
def test_only_the_right_columns_make_the_flow(write, text):
    assert named_flows(rl.read_flows(write(text))) == ABC


def test_the_first_of_mixed_sizes_is_no_heading(write):
    machines = {"a": {"area": 7}} | {x: {"width": 2, "depth": 3} for x in "bcde"}
    assert list(rl.read_sizes(write(json.dumps({"machines": machines})))) == list("abcde")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Grid", [["Width", 30], ["Depth", 20]]),
        ("Building", [["Area", 600]]),
        ("Notes", [["车间尺寸：60m×36m"]]),
    ],
)
def test_a_sheet_that_may_be_the_hall_is_named(tmp_path, name, rows):
    sheets = {"Rooms": [["Name", "Area"], ["a", 30], ["b", 20]], name: rows}
    workbook(tmp_path / "a.xlsx", **sheets)
    with pytest.warns(UserWarning, match=f"Sheet '{name}'"):
        rl.read_sizes(tmp_path / "a.xlsx")


@pytest.mark.parametrize("line", ["Csarnok,100,24", "Length of the shed: 72", "It is 60 x 36 m"])
def test_a_line_that_may_be_the_hall_is_named(write, line):
    with pytest.warns(UserWarning, match="Did not use row 1; if that has the hall"):
        rl.read_sizes(write(f"{line}\n\nName,Area\na,30\nb,20\n"))


def test_an_empty_row_does_not_end_a_list_of_locations(write):
    text = "Facility,Location,Move cost\nSaw,B1,20\n\nMill,C1,\nPaint,A1,\n"
    assert rl.read_layout(write(text)) == {"Saw": "B1", "Mill": "C1", "Paint": "A1"}


def test_a_total_is_no_facility_of_a_chart_with_names_on_one_side(write):
    with pytest.raises(rl.InputError, match=r"C1 .* is named like a total"):
        rl.read_flows(write("a,b,Total\n0,4,4\n2,0,2\n2,4,6\n"))


def test_a_time_may_order_the_steps(write):
    text = "Xa,Xb,Xc\np,2025-03-31 09:00,b\nq,2025-03-31 08:30,b\np,2025-03-31 08:15,a\n"
    with pytest.warns(UserWarning, match="no volumes"):
        flows = rl.read_flows(write(text), columns={"part": "A", "sequence": "B", "facility": "C"})
    assert named_flows(flows) == {"a>b": 1}


def test_a_matrix_that_numpy_saved(tmp_path):
    np.savetxt(tmp_path / "a.txt", matrix := [[0, 13, 0], [5, 0, 2], [1, 0, 0]], header="a, b")
    assert rl.read_flows(tmp_path / "a.txt").matrix.tolist() == matrix


def test_nested_json(write):
    deep = {"hazards": {"noise": {"level": 3}}}
    spaces = {"a": {"area": 7} | deep, "b": {"area": 9} | deep}
    assert list(rl.read_sizes(write(json.dumps({"spaces": spaces})))) == ["a", "b"]
    both = {"flows": {"a": {"b": 1}, "b": {"c": 4}}, "costs": {"a": {"b": 2}, "b": {"c": 7}}}
    assert named_flows(rl.read_flows(write(json.dumps(both)))) == stated("a>b 1, b>c 4")


@pytest.mark.parametrize(
    ("flag", "text", "columns", "cost"),
    [
        ("--floor", "Bay,X,Y,E,N\nA,0,0,0,0\nB,1,0,5,0\nC,2,0,5,3\n", ["x=E", "y=N"], 41),
        ("--floor", "From,To,Way,Trip\nA,B,9,5\nB,C,9,3\nA,C,9,8\n", ["distance=Trip"], 41),
        ("--unit-costs", "From,To,Cost,Rate\nSaw,Mill,9,2\nMill,Paint,9,3\n", ["costs.cost=D"], 29),
    ],
)
def test_a_role_goes_to_the_table_that_has_it(cli, write, flag, text, columns, cost):
    options = [x for column in columns for x in ("--column", column)]
    options += ["--floor", "row"] * (flag != "--floor")
    _, out, notes = cli("solve", write(FLOWS, "f.csv"), flag, write(text), *options, "--json")
    assert json.loads(out or "{}").get("cost") == cost, notes


def test_a_role_of_the_current_layout_is_obeyed(cli, write):
    today = write("Name,Location,Old\nSaw,A1,A1\nMill,B1,C1\nPaint,C1,B1\n")
    flags = ["--floor", "row", "--current", today, "--column", "location=Old", "--json"]
    assert json.loads(cli("solve", write(FLOWS, "f.csv"), *flags)[1])["cost_before"] == 15


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "area=C"], "a table of the sizes, but none is read"),
        (["--column", "aera=C"], "a column cannot be 'aera'"),
        (["--column", "flow=Z"], "there is no column 'Z'"),
        (["--column", "sequence=A", "--column", "route=B"], "sequence=From has no use"),
        (["--sheet", "Flows"], "this is a text file"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(cli, write, flags, message):
    status, _, notes = cli("solve", write(FLOWS), *flags)
    assert (status, message in " ".join(notes.split())) == (2, True), notes


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (rl.read_floor, "cell: 2 m\n\n..\n..\n"),
        (rl.read_hall, "cell: 2 m\n\n..\n..\n"),
        (rl.read_sizes, "2\nratio\nRectilinear\n0\n4 4\nfull\n1 0 5 4 3\n2 0 0 6 3\n"),
    ],
)
def test_a_sheet_of_a_file_that_has_none_is_refused(write, read, text):
    with pytest.raises(rl.InputError, match="no sheet, range or column can be chosen"):
        read(f"{write(text)}#Two")


def test_a_range_chooses_among_tables_of_sizes(write):
    path = write("Name,Area\na,30\nb,20\n\nName,Area\na,31\nb,22\n")
    assert [size.area for size in rl.read_sizes(f"{path}#A5:B7").values()] == [31, 22]


def test_a_published_problem_is_that_format_to_every_reader(data):
    blocks, qaplib = data / "blocks" / "AB20-ar3.txt", data / "qaplib" / "nug12.dat"
    assert len(rl.read_flows(blocks).names) == len(rl.read_sizes(blocks)) == 20
    assert rl.read_hall(blocks) == rl.read_problem(blocks).hall
    assert len(rl.read_flows(qaplib).names) == len(rl.read_floor(qaplib)) == 12
    for read, path in [(rl.read_floor, blocks), (rl.read_layout, blocks), (rl.read_sizes, qaplib)]:
        with pytest.raises(rl.InputError, match=r"this is a .*problem.*, but no "):
            read(path)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Piła", "Frezarka", "Łączenie części", "Wysyłka"]),
        ("cp1250", ["Recepţie", "Tăiere", "Vopsitorie şi uscare", "Expediţie"]),
        ("cp1250", ["Příjem", "Řezání", "Svařovna", "Expedice zboží"]),
        ("cp1252", ["Säge", "Fräse", "Prüfung", "Größe"]),
        ("cp1251", ["Склад", "Резка", "Покраска", "Упаковка"]),
        ("utf-16-le", ["Saw", "Piła", "旋盤", "Paint"]),
    ],
)
def test_names_in_any_encoding(write, encoding, names):
    text = "From;To;Flow\n" + "".join(f"{names[k]};{names[k + 1]};4\n" for k in range(3))
    assert list(rl.read_flows(write(text.encode(encoding))).names) == names


def test_a_guessed_encoding_is_blamed_for_names_that_do_not_match(cli, write):
    flows = write("From,To,Flow\nSäge,Mill,4\n".encode("cp850"), "flows.csv")
    status, _, notes = cli("solve", flows, "--sizes", write("Name,Area\nSäge,9\nMill,4\n"))
    assert status == 2
    assert "The cause may be the encoding of flows.csv" in " ".join(notes.split())


TABLES = {
    "flows": (lambda x: named_flows(rl.read_flows(x)), "From,To,Flow\nSäge,Mill,4.5\nMill,Pack,7"),
    "sizes": (rl.read_sizes, "Name,Area (m²),Max aspect\nSäge,30.5,3\nMill,20,2"),
    "lengths": (rl.read_lengths, "Name,Length\nSäge,3.5\nMill,2"),
    "floor": (lambda x: rl.read_floor(x).distances.tolist(), "Bay,X,Y\nSüd,0,1.5\nNord,4,9"),
    "layout": (rl.read_layout, "Facility,Location\nSäge,B1\nMill,A2"),
    "hall": (rl.read_hall, "Name,Width,Depth\nHall,30.5,20\nPillar,4,3,1,1"),
}
WAYS = {
    "semicolons": lambda x: x.replace(",", ";").replace(".", ",").encode("cp1252"),
    "tabs": lambda x: x.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "capitals": lambda x: (x[: x.index("\n")].upper() + x[x.index("\n") :]).encode("utf-8-sig"),
    "empty rows": lambda x: "\n\n" + x.replace("\n", "\n\n") + "\n,,\n",
    "a title": lambda x: "Works 2 as of May\n\n" + x,
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("table", TABLES)
def test_a_table_reads_the_same_however_it_is_saved(write, table, way):
    read, text = TABLES[table]
    assert read(write(WAYS[way](text))) == read(write(text))
