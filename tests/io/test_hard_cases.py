"""Ordinary files that are easy to misread. Each stands for one kind of mistake."""

import json

import pytest
import rotlinks as rl
from support import SAMPLES, named_flows, stated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HARD = SAMPLES / "hard"
SIX = (
    "Receiving>Saw 50, Saw>Mill 40, Saw>Paint 10, Mill>Saw 5, Mill>Weld 30, Weld>Paint 35, "
    "Paint>Shipping 45"
)
FOUR = "Saw>Mill 40, Saw>Paint 10, Mill>Saw 5, Mill>Paint 30"
DYE = "Dye>Spin 40, Spin>Weave 30"
READINGS = {
    "totals-german-pivot.xlsx": SIX,
    "totals-polish.csv": FOUR,
    "totals-inflow.csv": "Clay>Kiln 7, Kiln>Glaze 10, Glaze>Pack 4",
    "chart-number-and-name.xlsx": SIX,
    "chart-merged-corner.xlsx": SIX,
    "chart-numbered-names.xlsx": "1. Receiving>2. Saw 50, 2. Saw>3. Mill 40, 2. Saw>5. Paint 10, "
    "3. Mill>2. Saw 5, 3. Mill>4. Weld 30, 4. Weld>5. Paint 35, 5. Paint>6. Shipping 45",
    "chart-side-column.xlsx": SIX,
    "chart-percent.csv": "Saw>Mill 0.4, Saw>Paint 0.1, Mill>Saw 0.05, Mill>Paint 0.45",
    "to-from-corner-transposed.csv": FOUR,
    "hidden-sheet.xlsx": FOUR.replace("40", "999") + ", Paint>Saw 1, Paint>Mill 2",
    "count-then-square.prn": "1>2 8, 1>3 1, 2>3 5",
    "square-with-comments.txt": "1>2 8, 1>3 1, 2>3 5, 3>1 2",
    "square-inf-diagonal.csv": "0>1 8, 1>0 8, 0>2 1, 2>0 1, 1>2 5, 2>1 5",
    "list-cost-is-total.csv": "Saw>Mill 40, Mill>Paint 30",
    "list-of-moves.csv": "Saw>Mill 2, Mill>Paint 1",
    "list-merged-from.xlsx": "Saw>Mill 40, Saw>Paint 10, Mill>Paint 30",
    "list-polish.csv": "Piła>Frezarka 40, Frezarka>Lakiernia 30, Piła>Lakiernia 10",
    "erp-sequence-column.csv": "Saw>Mill 100, Mill>Paint 100, Saw>Lathe 30",
    "erp-operation-rows.csv": "Saw>Mill 100, Mill>Paint 100, Saw>Lathe 30",
    "route-mixed-dashes.csv": "Saw>Mill 600, Mill>Paint 100, Saw>Lathe 30, Lathe>Paint 30, "
    "Mill>Lathe 500, Saw>Paint 80",
    "route-container-size.csv": "A>B 20, B>C 20, A>C 30, C>D 30",
    "parts-list-and-routes.xlsx": "Saw>Lathe 10, Lathe>Oil 10",
    "list-long-headers.csv": "Dye>Spin 45, Spin>Weave 30",
    "list-subtotals.csv": "Dye>Spin 45, Spin>Weave 30",
    "json-flow-key.json": DYE,
    "sizes-sheet-first.xlsx": DYE,
    "floor-same-sheet.xlsx": DYE,
    "list-no-header.txt": "1>2 40, 2>3 30, 3>4 5, 1>4 7",
    "sizes-then-flows.txt": "1>2 40, 2>3 30, 3>4 5, 1>4 7, 2>4 2",
    "rel-pairs.csv": "Office>Lab 16, Office>Press -16, Lab>Press 4",
    "rel-lower-half-u.csv": "Office>Lab 16, Lab>Press 8",
}


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(HARD)


@pytest.mark.parametrize("name", READINGS)
def test_flows_need_no_option(name):
    flows, expected = rl.read_flows(name), stated(READINGS[name])
    assert named_flows(flows) == expected
    assert set(flows.names) == {end for pair in expected for end in pair.split(">")}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("chart-short-row.csv", "row 3 is shorter than the others"),
        ("route-turned-into-date.xlsx", "cell C2 .* turned it into a date"),
        ("route-error-cell.xlsx", r"cell D2 \('#N/A'\) .* an error"),
        ("formula-never-calculated.xlsx", "cell C2 .*formula without a value"),
        ("only-distances.xlsx", "'Rack distances': found no flows: A1:C3 is a table of distances"),
        ("only-sizes.prn", "3 rows and 2 columns, which is not a square"),
    ],
)
def test_files_without_a_right_reading_are_refused(name, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(name)


POTTERY = "evaluate pottery.csv pottery-today.csv --floor "


@pytest.mark.parametrize(
    ("command", "cost"),
    [
        (POTTERY + "floor-beside-another-table.csv", 140),
        (POTTERY + "floor-blank-corner.csv", 140),
        (POTTERY + "floor-coordinate-headers.csv", 140),
        (POTTERY + "floor-distance-list.csv", 140),
        ("solve floor-same-sheet.xlsx --floor floor-same-sheet.xlsx", 410),
        ("solve mill.csv --floor floor-big-m.csv", 410),
        ("evaluate mill.csv today-coordinates.csv --floor today-coordinates.csv", 580),
        ("solve one-way.csv --floor floor-one-way.csv --fix In=In --fix Out=Out", 60),
        ("solve ../inputs/chart-title-totals.csv --floor floor-merged-aisle.xlsx", 305),
    ],
)
def test_floors_and_layouts(cli, command, cost):
    status, out, notes = cli(*command.split(), "--json")
    assert (status, "Warning" in notes) == (0, False), notes
    assert json.loads(out)["cost"] == cost


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve mill.csv --floor floor-lost-comma.xlsx", "cell B3 ('7125')"),
        ("solve one-way.csv --floor floor-one-way.csv --fix In=In", "from Out to L1 is missing"),
        ("solve totals-polish.csv --floor totals-polish.csv", "is the table of flows itself"),
    ],
)
def test_floors_that_would_give_a_wrong_cost_are_refused(cli, command, message):
    status, _, notes = cli(*command.split())
    assert (status, message in notes) == (2, True), notes


def test_a_layouts_fixed_column_pins(cli):
    command = "solve ../inputs/chart-title-totals.csv --current today-fixed-column.csv --json"
    layout = json.loads(cli(*command.split())[1])["layout"]
    assert (layout["Saw"], layout["Lathe"]) == ("A1", "B2")
    with pytest.warns(UserWarning, match="fixes Saw, Lathe"):
        rl.read_layout("today-fixed-column.csv")
