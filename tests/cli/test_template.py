"""`rotlinks template`, and solving the workbook that it writes."""

import json

import openpyxl
import pytest
import rotlinks as rl
from support import EXAMPLES, PLANT, named_flows, stated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def example(cli, tmp_path):
    assert cli("template", tmp_path / "plant.xlsx")[0] == 0
    return tmp_path / "plant.xlsx"


def edit(path, **sheets):
    """Sets cells, by sheet and address. A range is emptied."""
    book = openpyxl.load_workbook(path)
    for name, cells in sheets.items():
        for address, value in cells.items():
            for cell in sum(book[name][address], ()) if ":" in address else [book[name][address]]:
                cell.value = value
    book.save(path)
    return path


def test_the_example_solves_with_no_option_and_no_warning(cli, example):
    status, out, notes = cli("solve", example, "--time-limit", 0.1, "--json")
    plan = json.loads(out)
    assert (status, "Warning" in notes, plan["violations"], plan["unit"]) == (0, False, [], "m")
    assert plan["layout"]["Dock"] == {"x": 0, "y": 8, "width": 0, "depth": 0}
    assert (plan["layout"]["Press"]["width"], plan["hall"]["width"]) == (8, 24)


def test_it_has_drop_downs_of_names_units_and_letters(example):
    book = openpyxl.load_workbook(example)
    lists = {x.title: [y.formula1 for y in x.data_validations.dataValidation] for x in book}
    assert lists["Flows"][0].startswith("Facilities!$A$2")
    assert "Area (ft²)" in lists["Facilities"][0]
    assert '"A,E,I,O,U,X"' in lists["Closeness"]


def test_rel_letters_are_added_with_their_weight(example):
    flows = stated("Dock>Stores 60, Stores>Press 45, Press>Paint 40, Paint>Dock 40")
    rated = stated("Stores>Office 20, Press>Office -40")
    assert named_flows(rl.read_flows(edit(example, Closeness={"B1": 2.5}))) == flows | rated
    assert named_flows(rl.read_flows(example, rel_weight=0)) == flows


def test_rel_letters_may_be_a_file_beside_any_flows(write):
    flows, rel = write("From,To,Flow\na,b,4\n"), write(",a,b\na,,E\nb,,\n", "rel.csv")
    assert named_flows(rl.read_flows(flows, rel=rel, rel_weight=3)) == stated("a>b 28")
    with pytest.raises(rl.InputError, match="needs REL letters"):
        rl.read_flows(flows, rel_weight=3)


def test_without_sizes_the_facilities_take_equal_cells(example):
    edit(example, Facilities={"B2:I9": None}, Hall={"B2:E9": None, "A3": None})
    assert type(rl.read_problem(example)) is rl.Problem


def test_a_unit_is_chosen_in_the_header(example):
    problem = rl.read_problem(edit(example, Facilities={"C1": "Width (cm)", "C4": 800}))
    press = problem.sizes[problem.flows.names.index("Press")]
    assert press.width / press.depth == pytest.approx(8 / 5)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Hall": {"E2": None}}, "give the hall a Width and a Depth"),
        ({"Hall": {"B2": 10}}, "give the hall .* no X or Y"),
        ({"Facilities": {"H3": 1, "I3": 1}}, "H3 .* in place of any area"),
        ({"Facilities": {"C4": "900 cm", "C6": 8}}, "C6 .* is not in 'cm'"),
        ({"Hall": {"D3": None}}, "row 3 needs X, Y, Width and Depth"),
        ({"Facilities": {"I2": None}}, "H2 .* needs both an X and a Y"),
        ({"Flows": {"C3": "many"}}, "sheet 'Flows': cell C3 .* is not a number"),
        ({"Closeness": {"C4": "Q"}}, "C4 .* is not one of the REL letters"),
    ],
)
def test_a_slip_is_refused_at_its_place(example, sheets, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_problem(edit(example, **sheets))


def test_a_filled_workbook_gives_the_same_problem(cli, tmp_path):
    flags = PLANT[: PLANT.index("--clearance")]
    assert cli("template", *flags, "--out", tmp_path / "a.xlsx")[0] == 0
    assert cli("solve", *flags, "--time-limit", 0.1, "--out", tmp_path / "a.json")[0] == 0
    filled, plan = rl.read_problem(tmp_path / "a.xlsx"), rl.read_problem(tmp_path / "a.json")
    assert named_flows(filled.flows) == named_flows(plan.flows)
    assert (filled.sizes, filled.fixed, filled.hall) == (plan.sizes, plan.fixed, plan.hall)


def test_rel_letters_stay_letters_in_a_filled_workbook(cli, example, tmp_path):
    edit(example, Closeness={"B1": 3})
    copy = tmp_path / "copy.xlsx"
    assert cli("template", example, "--out", copy)[0] == 0
    assert named_flows(rl.read_flows(copy)) == named_flows(rl.read_flows(example))
    sheet = openpyxl.load_workbook(copy)["Closeness"]
    assert [sheet[x].value for x in ("B1", "C4", "C5")] == [3, "E", "X"]


def test_rel_letters_alone_have_their_weight_too(example):
    edit(example, Flows={"A2:D9": None}, Closeness={"B1": 5})
    assert named_flows(rl.read_flows(example)) == stated("Stores>Office 40, Press>Office -80")


def test_the_sheet_closeness_is_kept_beside_other_options(example, write):
    whole = named_flows(rl.read_flows(example))
    assert named_flows(rl.read_flows(example, sheet="Flows")) == whole
    more = rl.read_flows(example, rel=write("From,To,Rating\nDock,Office,O\n"))
    assert named_flows(more) == whole | {"Dock>Office": 2}


def test_a_total_is_no_facility(example):
    problem = rl.read_problem(edit(example, Facilities={"A8": "Total", "B8": 245}))
    assert problem.flows.names == ("Dock", "Stores", "Press", "Paint", "Office")


def test_titles_change_nothing(example):
    book = openpyxl.load_workbook(edit(example, Hall={"A3": "Crane mast"}))
    before = rl.read_problem(example)
    for name in ("Flows", "Facilities", "Hall"):
        book[name].insert_rows(1, 2)
        book[name]["A1"] = "Works 2"
    book.save(example)
    after = rl.read_problem(example)
    assert (after.flows.names, after.sizes) == (before.flows.names, before.sizes)
    assert (after.hall, len(after.hall.blocked)) == (before.hall, 1)


def test_a_hall_is_chosen_if_its_sides_are_empty(example):
    edit(example, Hall={"B2": 0, "C2": 0, "D2:E2": None, "A3:E3": None}, Facilities={"I2": 0})
    assert rl.read_problem(example).hall.width not in (0, 24)


def test_on_equal_cells_the_unused_sheets_are_named(cli, example):
    notes = cli("solve", example, "--floor", "2x3")[2]
    assert notes.count("are not used, as --floor is given") == 2


def test_inspect_shows_the_fixed_places(cli, example):
    notes = cli("inspect", example)[2]
    assert ("Dock is fixed at 0, 8." in notes, "Warning" in notes) == (True, False)


def test_what_the_workbook_cannot_hold_is_named(cli, tmp_path):
    notes = cli("template", EXAMPLES / "plant.toml", "--out", tmp_path / "a.xlsx")[2]
    assert "does not hold --clearance" in " ".join(notes.split())


def test_names_stay_text(cli, write, tmp_path):
    flows = write("From,To,Flow\n=1+1,007,4\n007,1-2,5\n")
    assert cli("template", flows, "--out", tmp_path / "a.xlsx")[0] == 0
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Facilities"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert rl.read_flows(tmp_path / "a.xlsx").names == ("=1+1", "007", "1-2")


def test_no_file_is_replaced(cli, example, write):
    before = example.read_bytes()
    for arguments in ([example], [write("From,To,Flow\na,b,4\n"), "--out", example]):
        status, _, notes = cli("template", *arguments)
        assert (status, "this file exists" in " ".join(notes.split())) == (2, True)
    assert example.read_bytes() == before
