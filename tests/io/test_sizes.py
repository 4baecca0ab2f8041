"""Reading sizes and halls."""

import json
import warnings

import pandas as pd
import pytest
import rotlinks as rl
from support import EXAMPLES, SAMPLES

# `test_schemas.py` checks these warnings, of unused columns and of a height as the depth.
pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:In the sizes, .* not used", "ignore:Took .*[hH].* as the depth"
)


def area(value, **limits):
    return rl.Size(value, **limits or {"max_aspect": 4})


def box(width, depth, rotate=True):
    return rl.Size(width=width, depth=depth, rotate=rotate)


AREAS = {"Dye": area(30), "Spin": area(42.5)}
BOXES = {"Dye": box(4, 2.5), "Spin": box(6, 3)}


@pytest.mark.parametrize(
    ("file", "sizes", "unit"),
    [
        (
            "sizes/two-sides-mm.csv",
            [box(2000, 3500), box(4200, 1800, False), box(5000, 3000)],
            "mm",
        ),
        ("sizes/count-and-each.csv", [area(300), area(400), area(630)], "ft"),
        ("sizes/sides-or-area-german.csv", [box(7.5, 4), area(42.5), box(10, 6)], "m"),
        (
            "sizes/with-limits.csv",
            [area(30, max_aspect=3), area(42, min_side=4), area(60, max_aspect=2)],
            "",
        ),
        ("hard/sizes-sheet-first.xlsx", [box(2, 3), box(4, 6), box(5, 8)], ""),
        ("hard/json-flow-key.json", [box(2, 3), box(4, 2), box(5, 3)], ""),
    ],
)
def test_the_samples(file, sizes, unit):
    found = rl.read_sizes(SAMPLES / file)
    assert found == dict(zip(["Dye", "Spin", "Weave"], sizes, strict=True))
    assert {size.unit for size in found.values()} == {unit}


@pytest.mark.parametrize(
    ("text", "sizes", "unit"),
    [
        ("Plant 2024\n\nDept;Fläche [m²];Notiz\nDye;30;alt\nSpin;42,5;\nSumme;72,5;\n", AREAS, "m"),
        ("Name,Space\nDye,30 m²\nSpin,42.5 m²\n", AREAS, "m"),
        ("Name,sq ft\nDye,30\nSpin,42.5\n", AREAS, "ft"),
        ("Name,area_m2,Cost per m2,Staff\nDye,30,9,2\nSpin,42.5,8,3\n", AREAS, "m"),
        ("Name,Current area,Required area\nDye,20,30\nSpin,50,42.5\n", AREAS, ""),
        ("Name,Qty,Area each\nDye,2,15\nSpin,5,8.5\n", AREAS, ""),
        ("部门,面积(平方米)\nDye,30\nSpin,42.5\n", AREAS, "m"),
        (",Dye,Spin,Area\nDye,,7,30\nSpin,2,,42.5\n", AREAS, ""),
        (",Dye,Spin\nDye,,7\nSpin,2,\nArea (m²),30,42.5\n", AREAS, "m"),
        ("Name,Length,Width,Height\nDye,4,2.5,9\nSpin,6,3,9\n", BOXES, ""),
        ("Name,Depth (cm),Width (m)\nDye,250,4\nSpin,300,6\n", BOXES, "m"),
        ("Name,Size X,Size Y,X,Y\nDye,4,2.5,0,0\nSpin,6,3,9,9\n", BOXES, ""),
        ("Name;Footprint\nDye;4 x 2,5 m\nSpin;6×3 m\n", BOXES, "m"),
        ("Machines (all in ft)\nName,W,D\nDye,4,2.5\nSpin,6,3\n", BOXES, "ft"),
        ("Name,Width,Depth,Unit\nDye,4,2.5,m\nSpin,6,3,m\n", BOXES, "m"),
        ("Név,Hossz,Szélesség,Terület\nDye,4,2.5,10\nSpin,6,3,18\n", BOXES, ""),
        ("Name,Width,Depth\nDye,4,2.5\nSpin,6,3\nHall,20,10\n", BOXES, ""),
        ("Machine,Dye,Spin\nWidth,4,6\nDepth,2.5,3\n", BOXES, ""),
        (
            "Name,W,D,Fixed orientation\nDye,4,2.5,x\nSpin,6,3,\n",
            BOXES | {"Dye": box(4, 2.5, False)},
            "",
        ),
        (
            "Name,Area,Aspect ratio\nDye,30,3:1\nSpin,42.5,\n",
            AREAS | {"Dye": area(30, max_aspect=3)},
            "",
        ),
        (
            "Name,Area\nDye,30\nSubtotal wet,30\nSpin,42.5\nTotal area,72.5\n",
            AREAS,
            "",
        ),
        ("Name,Area\nDye,30\nSpin,42.5\nTotal needed,90\n", AREAS, ""),
        ("Name,Net area,Gross area\nDye,20,30\nSpin,40,42.5\n", AREAS, ""),
        ("Name,Area\nDye,30 sq ft\nSpin,42.5 sq. ft.\n", AREAS, "ft"),
        ("Name,Length,Width\nDye,4',2' 6\"\nSpin,6'-0\",36\"\n", BOXES, "ft"),
        ("Name,L x W x H (m)\nDye,4 x 2.5 x 2\nSpin,6 x 3 x 2\n", BOXES, "m"),
        (
            "Nom;Surface;Largeur mini\nDye;30;4\nSpin;42,5;\n",
            AREAS | {"Dye": area(30, min_side=4)},
            "",
        ),
        ("Hall length,30\nHall width,20\n\nName,Area\nDye,30\nSpin,42.5\n", AREAS, ""),
        ("Dept,Existing SF,Proposed SF\nDye,9,30\nSpin,8,42.5\n", AREAS, "ft"),
        ("Name,Qty,Pow. j. [m2],Gross [m2]\nDye,2,15,30\nSpin,5,8.5,42.5\n", AREAS, "m"),
        ("Room,Size\nDye,4' x 2'-6\"\nSpin,42.5 sq ft\n", AREAS | {"Dye": box(4, 2.5)}, "ft"),
        ("Участок;Габариты, мм\nDye;4х2,5\nSpin;6х3\n", BOXES, "mm"),
        (
            "Name;Size;Area\nSaw;1 x 2 m;\nDye;;30 m²\nSpin;;42,5 m²\n",
            {"Saw": box(1, 2)} | AREAS,
            "m",
        ),
        ("Name,Hall,Area\nDye,Hall,30\nSpin,Hall,42.5\n", AREAS, ""),
        ("Name,Area,Aspect\nDye,30,4:1\nSpin,42.5,4\n", AREAS, ""),
        (
            "Name,Area,Width,Depth,Rotate\nSaw,,1,2,no\n\nDye,30,,,\nSpin,42.5,,,\n",
            {"Saw": box(1, 2, False)} | AREAS,
            "",
        ),
        ("Area\n30\n42.5\n", list(AREAS.values()), ""),
        (",単位\uff1a㎡\n名称,面積\nDye,30\nSpin,42.5\n", AREAS, "m"),
        ("名称,面積㎡\nDye,30\nSpin,42.5\n", AREAS, "m"),
        ("Room,NSF,Factor,DGSF\nDye,20,1.5,30\nSpin,34,1.25,42.5\n", AREAS, "ft"),
        ("Number,Name,Area each\n101,Dye,30\n102,Spin,42.5\n", AREAS, ""),
        ("Name,Size\nSaw,1m x 2m\nDye,30 m2\nSpin,42.5 m2\n", {"Saw": box(1, 2)} | AREAS, "m"),
        ("Name,Dimensions (m) L,Dimensions W,Dimensions H\nDye,4,2.5,9\nSpin,6,3,9\n", BOXES, "m"),
        ("Measure,Unit,Dye,Spin\nLength,m,4,6\nWidth,cm,250,300\nPower,kW,7,9\n", BOXES, "m"),
        (
            "Department,A,B,C,D,Remarks\nArea,10,20,30,40,checked\nStaff,4,3,2,1,\n",
            {"A": area(10), "B": area(20), "C": area(30), "D": area(40)},
            "",
        ),
        (
            "Name,Area\nDye,30\nSubtotal,30\nSpin,42.5\nSubtotal,42.5\nNet total,72.5\n",
            AREAS,
            "",
        ),
    ],
)
def test_tables_of_many_shapes(write, text, sizes, unit):
    found = rl.read_sizes(write(text))
    assert found == sizes
    assert {x.unit for x in (found.values() if isinstance(found, dict) else found)} == {unit}


@pytest.mark.parametrize(
    ("document", "sizes"),
    [
        ({"hall": {"width": 9, "depth": 9}, "areas": {"Dye": 30, "Spin": 42.5}}, AREAS),
        ({"names": ["Dye", "Spin"], "areas": [30, 42.5], "flows": [[0, 1], [0, 0]]}, AREAS),
        (
            [{"id": "Dye", "size": {"w": 4, "h": 2.5}}, {"id": "Spin", "size": {"w": 6, "h": 3}}],
            BOXES,
        ),
        ({"sizes": {"Dye": [4, 2.5], "Spin": [6, 3]}}, BOXES),
        ([{"id": "Dye", "size": [4, 2.5]}, {"id": "Spin", "size": [6, 3]}], BOXES),
        ({"rooms": [{"name": "Dye", "w": 4, "h": 2.5}, {"name": "Spin", "w": 6, "h": 3}]}, BOXES),
    ],
)
def test_json_of_many_shapes(write, document, sizes):
    assert rl.read_sizes(write(json.dumps(document), "plant.json")) == sizes


@pytest.mark.parametrize(
    ("text", "sizes", "doubt"),
    [
        (
            "Name,Area,Width\nDye,10,4\nSpin,42.5,\n",
            AREAS | {"Dye": box(4, 2.5)},
            "makes a footprint",
        ),
        ("Name,Area,Clearance (m)\nDye,30,1\nSpin,42.5,2\n", AREAS, "Clearance.* is not used"),
        ("名称,数量,面积\nDye,2,30\nSpin,1,42.5\n", AREAS, "column B .* is not used"),
        (
            "Name,Area each (m²),Aisle allowance (m²)\nDye,30,1\nSpin,42.5,2\n",
            AREAS,
            "allowance.* is not used",
        ),
        (
            "Name,Area,Foo (m),Bar (m)\nDye,30,5,6\nSpin,42.5,5,8.5\n",
            AREAS,
            "Foo.*Bar.* are not used",
        ),
        (
            "Name,Width,Depth,Ss,St\nDye,4,2.5,10,25\nSpin,6,3,18,40\n",
            BOXES,
            "Ss.*St.* are not used",
        ),
        ("Name,Area\nDye,30\nSpin,42.5\nPillar,9,8,1,2\n", AREAS, "blocked areas need a hall"),
        ("Name,Area\nDye,30\nSpin,42.5\nCirculation 20%,14.5\n", AREAS, "row 4 is not added"),
        ("Name,Area\nDye,30\nSpin,42.5\nBuilding,200\n", AREAS, "Did not use row 4"),
        ("Name,Area\nDye,30\nSpin,42.5\nAvailable floor area,250\n", AREAS, "Did not use row 4"),
        ('{"Dye": 30, "Spin": 42.5}', AREAS, "Took column B as the area"),
        ("Dye,30\nSpin,42.5\n", AREAS, "Took column B as the area"),
        ("Name,Area\nRoom 1,tbd\nDye,30\nSpin,42.5\n", AREAS, "'Room 1' in row 2 has no size"),
        ("Dye 4 2.5\nSpin 6 3\n", BOXES, "as the width and column C as the depth"),
        ("Name,Area\nDye,30\nDoor,\nSpin,42.5\n", AREAS, "No size is given for Door"),
        ("Name,Machines,Area\nDye,2,30\nSpin,1,42.5\n", AREAS, "column B .* is not used"),
        (
            "Name,Count,W,D\nDye,3,4,2.5\nSpin,1,6,3\n",
            BOXES | {"Dye": area(30, min_side=2.5)},
            "C2 is taken 3 times",
        ),
    ],
)
def test_a_guess_is_a_warning(write, text, sizes, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert rl.read_sizes(write(text)) == sizes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ((SAMPLES / "sizes/sides-against-area.csv").read_text(), "in row 3, 3 × 6 is not 81"),
        ("Name,Area\nDye,30\nSpin,big\nWeave,4\n", r"B3 \('big'\) is not a number"),
        ("Name,Area\nDye,30\nSpin,-4\n", r"B3 \('-4'\) is negative"),
        ("Name,Area\nDye,30\nSpin,5\ndye,4\n", "A4 .* repeats the facility in A2"),
        ("Name,Width,Depth\nDye,3,\nSpin,5,2\n", r"C2 \(empty\) must be more than 0"),
        ("Name,Area,Min side\nDye,30,6\nSpin,5,2\n", "B2 .* cannot have every side 6"),
        (
            "Name,Area 2023,Area 2024\nDye,30,6\nSpin,5,2\n",
            "could each head the area.* --column area=B",
        ),
        ("Name,W,D,Unit\nDye,4,2,m\nSpin,500,200,cm\n", "D3 .* is one of several units"),
        ("Name,W,D,St (m²)\nDye,4,2,20\nSpin,5,2,25\n", "correct one, or give --column .area=St"),
        ("Department,A,B,C,D\nFoo,10,20,30,40\nBar,4,3,2,1\n", "found no sizes"),
        ("Name,Length\nDye,30\nSpin,5\n", "only one side, so for rows give --rows"),
        ("Name,W,D,Rotate\nDye,1,2,maybe\nSpin,5,2,no\n", "D2 .* neither yes nor no"),
        ("Name,Width,Depth,Area (m²)\nDye,4000,2500,\nSpin,,,42\n", "B1 .* names no unit"),
        ("From,To,Flow\nDye,Spin,4\nSpin,Weave,3\n", "found no sizes"),
        ("2\nratio\nRectilinear\n0\n5 5\nsparse\n1 4 2\n2 4 2\n1 3 9\n", "line 9 .* not 1 to 2"),
    ],
)
def test_a_fault_is_refused_with_its_place(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_sizes(write(text))


def test_columns_may_be_picked(write):
    path = write("Kód,Név,2023 (m²),2024 (m²)\nD,Dye,9,30\nS,Spin,8,42.5\n")
    found = rl.read_sizes(path, columns={"name": "Név", "area": "D"})
    assert (found, found["Dye"].unit) == (AREAS, "m")


@pytest.mark.parametrize(
    "text",
    [
        '{"unit": "ft", "hall": {"width": 30, "depth": 20, "blocked": [[9, 8, 1, 2]]}}',
        "Name,X,Y,Width (ft),Depth (ft)\nHall,0,0,30,20\nPillar 1,9,8,1,2\n",
    ],
)
def test_a_stated_hall_keeps_its_obstacles_and_its_unit(write, text):
    assert rl.read_hall(write(text)) == rl.Hall(30, 20, [(9, 8, 1, 2)], unit="ft")


@pytest.mark.parametrize(
    "text",
    [
        "Name,Area (m²),Max aspect\nDye,30,4:1\nSpin,42.5,\nHall,30,20\nPillar,9,8,1,2\n",
        "Name,Area (m²)\nDye,30\nSpin,42.5\n\nBuilding 30 x 20 m\nStairs 2,9,8,1,2\n",
        "Name,X,Y,Width (m),Depth (m),Area,Type\nHall,0,0,30,20,,\nDye,,,,,30,\nSpin,,,,,42.5,\n"
        "Boiler,9,8,1,2,,obstacle\n",
        '{"hall": {"width_m": 30, "depth_m": 20, "pillars": [{"x": 9, "y": 8, "w": 1, "d": 2}]},'
        ' "areas": {"Dye": 30, "Spin": 42.5}}',
    ],
)
def test_the_hall_and_its_obstacles_are_no_facilities(write, text):
    path = write(text)
    assert rl.read_sizes(path) == AREAS
    assert rl.read_hall(path) == rl.Hall(30, 20, [(9, 8, 1, 2)], unit="m")


def test_a_column_drill_is_no_pillar(write):
    path = write("Name,X,Y,Width,Depth\nHall,0,0,30,20\nColumn drill,9,8,1,2\nSpin,0,0,6,3\n")
    assert (list(rl.read_sizes(path)), rl.read_hall(path).blocked) == (["Column drill", "Spin"], ())


def test_a_picked_area_is_still_taken_for_each_machine(write):
    path = write("Name,No. of machines,Area per machine,Area 2020\nDye,2,15,1\nSpin,5,8.5,1\n")
    assert rl.read_sizes(path, columns={"area": "C"}) == AREAS


def test_the_usual_aspect_can_be_changed_or_dropped(write):
    path = write("Name,Area\nDye,30\nSpin,42.5\n")
    assert [rl.read_sizes(path, max_aspect=x)["Dye"].max_aspect for x in (2, None)] == [2, None]


def test_a_result_is_not_saved_over_its_sizes(write):
    path = write("Name,Area\n1,30\n2,42.5\n")
    with pytest.raises(rl.InputError, match="input"):
        rl.solve(rl.BlockProblem([[0, 1], [0, 0]], rl.read_sizes(path))).save(path)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Hall,20,10\n\nName,Area\nDye,30\nSpin,4\n", ""),
        ("Building: 20 x 10 m\nName,Area\nDye,30\nSpin,4\n", "m"),
        ("Hall depth (ft),10\nHall width (ft),20\n", "ft"),
        ("Name,Depth (m),Width (m)\nDye,4,2.5\nHall,10,20\n", "m"),
        ('{"hall": {"width": 20, "depth": 10, "unit": "m"}}', "m"),
        ('{"hall_size": [20, 10]}', ""),
    ],
)
def test_the_hall_may_come_with_the_sizes(write, text, unit):
    assert rl.read_hall(write(text)) == rl.Hall(20, 10, unit=unit)


def test_the_hall_may_have_a_sheet_of_its_own(tmp_path):
    with pd.ExcelWriter(tmp_path / "plant.xlsx") as book:
        pd.DataFrame({"Width (m)": [20], "Length (m)": [10]}).to_excel(
            book, sheet_name="Hall", index=False
        )
        pd.DataFrame({"Name": list(AREAS), "Area": [30, 42.5]}).to_excel(
            book, sheet_name="Rooms", index=False
        )
    assert rl.read_hall(tmp_path / "plant.xlsx") == rl.Hall(20, 10, unit="m")
    assert rl.read_sizes(tmp_path / "plant.xlsx") == AREAS


def test_a_maps_walls_and_aisles_are_blocked_and_its_names_are_fixed(write):
    hall = rl.read_hall(write("cell: 2 x 3 m\nD: Dock\nD...#\n====#\n.....\n", "hall.txt"))
    blocked = [(8, 0, 2, 6), (0, 3, 8, 3)]
    assert hall == rl.Hall(10, 9, blocked, fixed={"Dock": (0, 0, 2, 3)}, unit="m")
    assert len(rl.read_hall(EXAMPLES / "hall.txt").fixed) == 2


def test_a_map_may_have_more_cells_than_a_floor_has_locations(write):
    hall = rl.read_hall(write("cell: 1\n" + ("." * 150 + "##\n") * 100, "hall.txt"))
    assert hall.blocked == ((150, 0, 2, 100),)


def test_what_a_hall_cannot_take_from_a_map_is_a_warning(write):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert (
            rl.read_hall(write("distance: walk\n..#\n...\n", "hall.txt")).distance == "rectilinear"
        )
    assert [str(x.message)[:24] for x in caught] == [
        "The map asks for walking",
        "The map gives no cell si",
    ]


@pytest.mark.parametrize("name", ["Paint line", "Room 1", "Office area", "Station", "Part store"])
@pytest.mark.parametrize("others", ["Dye,30 m2\nSpin,42 m2\n", "Dye,3 x 2 m\nSpin,4 x 1 m\n"])
@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("1m x 2m", {"width": 1, "depth": 2}),
        ("4 × 2.5 m", {"width": 4, "depth": 2.5}),
        ("650 sq m", {"area": 650, "max_aspect": 4}),
    ],
)
def test_a_first_size_in_words_is_no_heading(write, name, others, text, size):
    sizes = rl.read_sizes(write(f"Name,Size\n{name},{text}\n{others}"))
    assert list(sizes) == [name, "Dye", "Spin"]
    assert sizes[name] == rl.Size(**size, unit="m")


def test_among_flows_a_name_like_a_size_stays_a_name(write):
    flows = rl.read_flows(write("Saw,2x6,3\n2x6,4x4,5\n4x4,2x4,1\n2x4,2x6,1\n"))
    assert (flows.names, flows.matrix.sum()) == (("Saw", "2x6", "4x4", "2x4"), 10)


@pytest.mark.parametrize("above", ["Hall,60,40\n", "Hall,60 x 40\n", "Hall,60 x 40\n\n"])
def test_the_halls_row_may_stand_above_the_header(write, above):
    path = write(f"{above}Name,Area\nDye,30\nSpin,42\nWeave,5\n")
    sizes = rl.read_sizes(path)
    assert {name: x.area for name, x in sizes.items()} == {"Dye": 30, "Spin": 42, "Weave": 5}
    assert rl.read_hall(path) == rl.Hall(60, 40)
