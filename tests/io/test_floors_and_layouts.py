"""Reading floors of equal locations, and layouts on them."""

import re

import pandas as pd
import pytest
import rotlinks as rl
from rotlinks.io.layouts.reading import read_layout_file
from rotlinks.io.sources import Source


def test_a_map_reads_the_same_from_text_csv_and_a_sheet(write, tmp_path):
    expected = rl.Floor.from_map("Dock = =\n# . .\ncell: 4 m")
    rows = [["Dock", "aisle", "-"], ["#", ".", "."], ["cell: 4 m", "", ""]]
    pd.DataFrame(rows).to_excel(tmp_path / "hall.xlsx", header=False, index=False)
    text, table = (
        write("D: Dock\ncell: 4 m\nD==\n#..", "hall.txt"),
        write("\n".join(map(",".join, rows))),
    )
    for path in (text, table, tmp_path / "hall.xlsx"):
        assert rl.read_floor(path) == expected


def test_named_locations_with_coordinates(write):
    path = write("Bay;X (m);Y (m)\nNorth;0;0\nSouth;1,5;2\n")
    assert rl.read_floor(path).names == ("North", "South")
    assert rl.read_floor(path).distances[0, 1] == 3.5
    assert rl.read_floor(path, distance="euclidean").distances[0, 1] == 2.5


def test_a_distance_table_may_be_asymmetric_or_a_triangle(write):
    one_way = rl.read_floor(write(",b,a\na,1,-\nb,-,9\n"))
    assert (one_way.names, one_way.distances.tolist()) == (("a", "b"), [[0, 1], [9, 0]])
    triangle = rl.read_floor(write(",a,b,c\na,,1,2\nb,,,3\nc,,,\n"))
    assert triangle.distances.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,,1,2\nb,1,,\nc,2,3,\n", "from b to c is missing in cell D3"),
        ("name,x,y\na,0,0\nb,1,far\n", "cell C3"),
        ("name,x,y\na,0,0\na,1,1\n", "'a' is used twice"),
        ("hello", "found no floor"),
    ],
)
def test_bad_floor_files(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_floor(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "Today\n\nCell,Machine\nB1,Saw\nA2,Mill\n",
        "Saw,B1\nMill,A2\n",
        ".,Saw\nMill,#\n",
        '{"Saw": "B1", "Mill": "A2"}',
    ],
)
def test_layouts_may_be_listed_or_drawn(write, text):
    assert rl.read_layout(write(text)) == {"Saw": "B1", "Mill": "A2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Facility,Location\nSaw,A1\nSaw,B1\n", "cell A3 .* repeats the facility in A2"),
        ("Facility,Location\nSaw,\n", "cell B2"),
        ('{"Saw": "A1", "Saw": "B1"}', "'Saw' is given twice"),
        ('{"format": "rotlinks-layout/2", "layout": {}}', "upgrade"),
        ("Facility,Location,Format\nSaw,A1,rotlinks-layout/2\n", "upgrade"),
    ],
)
def test_bad_layout_files(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_layout(write(text))


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n",
        ",a,b,c\na,9999,1,2\nb,1,9999,3\nc,2,3,9999\n",
        ",a,b,c,Kokku\na,0,1 m,2 m,3 m\nb,1 m,0,3 m,4 m\nc,2 m,3 m,0,5 m\n",
        "Von,Nach,Fahrten,Entfernung\na,b,9,1\na,c,8,2\nc,b,7,3\n",
        "Name,X (m),Y (mm)\na,0,0\nb,1,0\nc,0,2000\n",
        "Kust,Kuhu,Tee\na,b,1\nb,a,1\na,c,2\nc,b,3\n",
        "区域,位置,X坐标,Y坐标\np,a,0,0\np,b,1,0\nq,c,0,2\n",
        '{"a": {"x": 0, "y": 0}, "b": {"x": 1, "y": 0}, "c": {"x": 0, "y": 2}}',
    ],
)
def test_many_shapes_give_the_same_floor(write, text):
    floor = rl.read_floor(write(text))
    assert (floor.names, floor.distances.tolist()) == (
        tuple("abc"),
        [[0, 1, 2], [1, 0, 3], [2, 3, 0]],
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,4,0\nb,0,0,7\nc,1,0,0\n", "has 0 for many pairs"),
        ("From,To,Trips\na,b,1\nb,c,2\na,c,2\n", "found no floor"),
        ("From,To,Distance\na,b,1\nb,c,2\n", "from a to c is missing"),
        ("From,To,Distance\na,b,1\na,b,2\n", "cell C3 .* differs"),
        ("Name,Width,Length\na,2,3\nb,4,5\n", "found no floor"),
    ],
)
def test_what_is_no_floor_is_refused(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_floor(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "Stanowisko;Lokalizacja\nSaw;B1\nMill;A2\n",
        "Masin,Koht\nSaw,B1\nMill,A2\n",
        "Nr,Standort,Maschine,Bemerkung\n1,B1,Saw,neu\n2,A2,Mill,\n",
    ],
)
def test_layouts_in_other_languages(write, text):
    assert rl.read_layout(write(text)) == {"Saw": "B1", "Mill": "A2"}


def test_known_names_show_a_layouts_columns(write, cli):
    flows, layout = (
        write("From,To,Flow\nSaw,Mill,4\n"),
        write("Nr,Koht,Masin\n1,C1,Saw\n2,A1,Mill\n", "l.csv"),
    )
    assert "Cost: 8" in cli("evaluate", flows, layout, "--floor", "1x3")[1]


FLOWS = "From,To,Flow\nSaw,Mill,4\nMill,Paint,1\n"


def test_a_layout_of_points_stands_at_its_coordinates(write):
    floor = rl.read_floor(write("Name,X,Y\nSaw,0,0\nMill,1,0\nPaint,9,0\n", "today.csv"))
    problem = rl.Problem(rl.read_flows(write(FLOWS)), floor)
    swapped = "Name,X,Y\nSaw,9,0\nMill,1,0\nPaint,0,0\n"
    assert problem.cost(rl.read_layout(write(swapped))) == 33
    with pytest.raises(rl.InputError, match=r"'Saw' at \(8, 0\), where the floor has no location"):
        problem.cost(rl.read_layout(write(swapped.replace("9", "8"))))


@pytest.mark.parametrize(
    ("heading", "marks", "fixed"),
    [
        ("Fest", ["ja", "nein"], ["Saw"]),
        ("Not movable", ["yes", "no"], ["Saw"]),
        ("Do not move", ["x", ""], ["Saw"]),
        ("Not fixed", ["yes", "no"], ["Mill"]),
        ("Movable", ["1", "0"], ["Mill"]),
        ("固定", ["○", ""], ["Saw"]),
        ("Fixed cost", ["9000", "1"], []),
    ],
)
def test_which_rows_a_column_pins(write, heading, marks, fixed):
    text = "Facility,Location,{}\nSaw,A1,{}\nMill,B1,{}\n".format(heading, *marks)
    assert read_layout_file(Source.at(write(text))).fixed == fixed


@pytest.mark.parametrize(
    "text",
    [
        ".,.,,cell: 6 x 4 m\n.,.\n",
        ".,.\n.,.\n\nCell size,6m x 4m\n",
        "cell = 6 x 4 m\n..\n..\n",
        ".,.\n.,.\ncell：6 x 4 m\n\nLegend\n.,free\n#,wall of brick\n",
    ],
)
def test_a_maps_setting_may_stand_anywhere(write, text):
    assert rl.read_floor(write(text)) == rl.Floor.from_map("cell: 6 x 4 m\n..\n..")


def test_a_drawn_layout_may_have_a_title_and_show_the_named_cells(write, cli):
    hall, today = write("#,#,#\nSaw,.,.\n", "hall.csv"), write("Today\nSaw,Paint,Mill\n", "now.csv")
    assert "Cost: 9" in cli("evaluate", write(FLOWS), today, "--floor", hall)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,X,Y,Storey\na,0,0,1\nb,0,0,3\n", "'Storey'.* is not used"),
        (",a,b,c\na,0,1,0\nb,1,0,5\nc,2,5,0\n", "from a to c is 0"),
    ],
)
def test_doubtful_floors_get_a_warning(write, text, message):
    with pytest.warns(UserWarning, match=message):
        rl.read_floor(write(text))


def test_a_refusal_of_a_floor_says_how_to_point_at_it(write, cli):
    path = write(FLOWS + "\nUnit costs\n,a,b,c\na,,1,2\nb,1,,3\nc,2,3,\n")
    status, _, notes = cli("solve", path, "--floor", path)
    assert status == 2
    assert re.search(r"give '?\S*input.csv#A", notes)
    assert "Cost: 6" in cli("solve", path, "--floor", f"{path}#A6:D9")[1]


def test_locations_go_by_their_first_key_and_facilities_by_their_names(write):
    path = write("No,Name,X,Y\n1,Saw,0,0\n2,Mill,4,0\n")
    assert rl.read_floor(path).names == ("1", "2")
    assert list(rl.read_layout(path)) == ["Saw", "Mill"]
