"""The drawing, the floor's sheet, units and titles, fonts, and the traffic in the aisles."""

import json
import warnings

import ezdxf
import numpy as np
import openpyxl
import pytest
import rotlinks as rl
from hypothesis import given
from rotlinks.model.problem import scene_of
from rotlinks.report.data import ReportData
from rotlinks.report.figures import fonts
from rotlinks.report.headline import key_figures
from rotlinks.report.lines import lines_of
from support import EXAMPLES, LINE, PLANT, WORKSHOP, seeds

NAMES = ["<script>", "=1+1", r"\P", "50%%c", "a^J", r"\U+0041", "Säge", "Wall"]
FLOWS = rl.Flows(np.eye(8, k=1, dtype=int) * 5, NAMES)
PROBLEMS = {
    "grid": lambda: rl.Problem(FLOWS, rl.Floor.grid(5, 2)),
    "map": lambda: rl.Problem(
        FLOWS, rl.Floor.from_map("Säge . . . . #\n= = = = = =\n. . . . Dock .")
    ),
    "ring": lambda: rl.Problem(FLOWS, rl.Floor.ring(9)),
    "table": lambda: rl.Problem(FLOWS, np.arange(100).reshape(10, 10)),
    "blocks": lambda: rl.BlockProblem(FLOWS, [20] * 8),
    "rows": lambda: rl.RowProblem(FLOWS, range(3, 11), 2),
}


def drawing_of(cli, tmp_path, *arguments):
    status, _, notes = cli(
        "solve",
        *arguments,
        "--time-limit",
        0.05,
        "--out",
        tmp_path / "a.dxf",
        "--out",
        tmp_path / "a.json",
    )
    assert status == 0, notes
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    assert not drawing.audit().has_errors
    assert {x.dxf.layer for x in drawing.modelspace()} == {"HALL", "FACILITIES", "NAMES", "FLOWS"}
    assert drawing.units == ezdxf.units.M
    return drawing.modelspace(), rl.read_layout(tmp_path / "a.json")


def outlines(space, layer):
    """Left, bottom, width and height."""
    corners = (np.array(x.get_points("xy")) for x in space.query(f"LWPOLYLINE[layer=='{layer}']"))
    return [[*x.min(axis=0), *np.ptp(x, axis=0)] for x in corners]


def test_a_hall_is_drawn_to_scale_with_y_up(cli, tmp_path):
    space, layout = drawing_of(cli, tmp_path, *PLANT)
    assert outlines(space, "HALL") == [[0, 0, 60, 40]]
    expected = [
        [x["x"], 40 - x["y"] - x["depth"], x["width"], x["depth"]]
        for x in layout.values()
        if x["width"]
    ]
    assert np.allclose(outlines(space, "FACILITIES"), expected)
    assert [x.dxf.center.vec2 for x in space.query("CIRCLE")] == [(0, 30), (60, 30)]
    assert [x.plain_text() for x in space.query("*[layer=='NAMES']")] == list(layout)


def test_cells_and_rows_have_their_real_lengths(cli, tmp_path):
    space, _ = drawing_of(cli, tmp_path, *WORKSHOP)
    assert outlines(space, "HALL")[0] == [0, 0, 54, 36]
    assert outlines(space, "FACILITIES")[0] == [0, 24, 6, 6]
    space, layout = drawing_of(cli, tmp_path, *LINE, "--rows", 2, "--row-gap", 6, "--clearance", 1)
    found = np.array(outlines(space, "FACILITIES"))
    assert sorted(found[:, [0, 2]].tolist()) == sorted(
        [x["x"], x["length"]] for x in layout.values()
    )
    assert np.ptp(found[:, 1] + found[:, 3] / 2) == 6


@pytest.mark.parametrize("kind", PROBLEMS)
def test_names_stay_text_in_the_drawing_and_the_workbook(kind, tmp_path):
    result = rl.solve(PROBLEMS[kind](), time_limit=0.02)
    result.save(tmp_path / "a.dxf")
    result.save(tmp_path / "a.xlsx")
    texts = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("*[layer=='NAMES']")
    shown = [ezdxf.decode_dxf_unicode(x.plain_text()).replace("\u200b", "") for x in texts]
    assert ({x.dxftype() for x in texts}, shown) == ({"TEXT"}, NAMES)
    cells = [
        x for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Floor"] for x in row if x.value
    ]
    assert {x.data_type for x in cells} == {"s"}
    assert set(NAMES) <= {x.value.partition(" @ ")[0] for x in cells}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_workbook_reads_back_without_a_warning(kind, tmp_path):
    result = rl.solve(PROBLEMS[kind](), time_limit=0.02)
    result.save(tmp_path / "a.xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert result.problem.cost(rl.read_layout(tmp_path / "a.xlsx")) == pytest.approx(
            result.cost
        )


@pytest.mark.parametrize("floor", ["ring", "5x6", "12x2", "row", EXAMPLES / "hall.txt"])
def test_the_floors_sheet_is_a_layout_and_an_edit_of_it_is_not_lost(cli, tmp_path, floor):
    path, options = tmp_path / "a.xlsx", ["--floor", floor, "--json"]
    solved = cli("solve", WORKSHOP[0], *options, "--time-limit", 0.02, "--out", path)[1]
    cost = solved[solved.index('"cost"') :].split(",")[0]
    assert cost in cli("evaluate", WORKSHOP[0], f"{path}#Floor", *options)[1]
    book = openpyxl.load_workbook(path)
    cells = {x.value: x for row in book["Floor"] for x in row if x.value}
    for name, other in (("Washer", "Grinder"), ("Grinder", "Washer")):
        cells[name].value = cells[name].value.replace(name, other)
    book.save(path)
    _, out, notes = cli("evaluate", WORKSHOP[0], path, *options)
    assert (cost in out, "give a.xlsx#Floor" in notes) == (True, True)
    assert '"Washer"' in (redrawn := cli("evaluate", WORKSHOP[0], f"{path}#Floor", *options)[1])
    assert cost not in redrawn


@pytest.mark.parametrize("options", [PLANT, [*LINE, "--rows", 2, "--row-gap", 8]])
def test_a_sheet_to_scale_is_not_taken_for_a_layout(cli, tmp_path, options):
    cli("solve", *options, "--time-limit", 0, "--out", path := tmp_path / "a.xlsx")
    status, _, notes = cli("evaluate", options[0], f"{path}#Floor", *options[1:])
    assert (status, "only a picture; give the sheet Layout" in notes) == (
        2,
        True,
    )


def test_a_halls_sheet_is_to_scale(tmp_path):
    fixed = {0: (0, 0, 10, 5), 1: (15, 5, 5, 5)}
    rl.solve(rl.BlockProblem([[0, 1], [0, 0]], [None] * 2, rl.Hall(20, 10), fixed=fixed)).save(
        tmp_path / "a.xlsx"
    )
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Floor"]
    assert sorted(map(str, sheet.merged_cells.ranges)) == ["A2:J6", "P7:T11"]
    assert sheet["A1"].value.startswith("This picture is not read back. A cell is 1 wide")


@pytest.mark.parametrize(
    ("text", "title", "unit"),
    [
        (
            "Plant 2: pallet moves per week\n,a,b\na,,1200\nb,,\n",
            "Plant 2: pallet moves per week",
            "m per week",
        ),
        (
            "Mill study\nMarch\n\nFrom,To,Tonnes per year\na,b,1200\n",
            "Mill study",
            "m × tonnes per year",
        ),
        ("Von;Nach;Fahrten pro Tag\na;b;1200\n", "Floor plan", "m pro Tag"),
        ("From,To,Trips/day\na,b,1200\n", "Floor plan", "m per day"),
        (",To,\nFrom,a,b\na,,1200\nb,,\n", "Floor plan", "m × flow"),
        ("From,To,Trips per day,Cost per trip\na,b,600,2\n", "Floor plan", ""),
        ('{"title": "Cell 4", "flows": [["a", "b", 1200]]}', "Cell 4", "m × flow"),
    ],
)
def test_figures_have_separators_and_the_unit_that_is_known(write, text, title, unit):
    floor = rl.read_floor(write("Name,X (m),Y (m)\np,0,0\nq,10,0\n", "floor.csv"))
    report = ReportData.of(rl.solve(rl.Problem(rl.read_flows(write(text)), floor)))
    assert (report.title, key_figures(report)) == (title, {"Cost": f"12,000 {unit}".strip()})


def test_a_caption_is_no_part_of_the_flows(write):
    flows = rl.read_flows(write("Study\n,a,b\na,,1\nb,,\n"))
    assert flows == rl.Flows(flows.matrix, flows.names, flows.notes) == flows


def test_data_files_keep_plain_numbers(cli, tmp_path):
    out = cli(
        "solve", *WORKSHOP, "--cell-size", "6000mm", "--out", tmp_path / "a.xlsx", "--target", 1e12
    )[1]
    cost = openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["B2"].value
    assert f"Cost: {cost:,} mm per week" in out


@given(seeds)
def test_the_traffic_adds_up_to_the_cost_and_keeps_to_the_aisles(seed):
    rng = np.random.default_rng(seed)
    marks = rng.choice(list(".#"), (5, 6), p=[0.85, 0.15])
    marks[[1, 3]], marks[:, 0] = (way := rng.choice(list("=."))), way
    size, n = rng.choice([1, 2.5, 0.7], 2).tolist(), 6
    floor = rl.Floor.from_map("\n".join(map("".join, marks)), cell_size=size, distance="walk")
    flows, layout = rng.integers(1, 9, (n, n)), rng.permutation(len(floor))[:n]
    problem, (sources, targets) = rl.Problem(flows, floor), np.nonzero(1 - np.eye(n))
    traffic = scene_of(problem).traffic(layout, sources, targets, flows[sources, targets])
    steps = (traffic[:, 2:4] - traffic[:, :2]) @ size
    assert steps @ traffic[:, 4] == pytest.approx(problem.cost(layout))
    ends = [marks[traffic[:, k + 1].astype(int), traffic[:, k].astype(int)] for k in (0, 2)]
    assert ((ends[0] == way) | (ends[1] == way)).all()
    assert "#" not in np.ravel(ends)


def test_the_picture_draws_traffic_as_wide_as_its_load_under_the_names():
    flows = rl.Flows([[0, 30, 10], [0, 0, 0], [0, 0, 0]], list("abc"))
    (axes,) = rl.solve(rl.Problem(flows, rl.Floor.from_map("a # b # c\n= = = = ="))).plot().axes
    (traffic,) = (x for x in axes.collections if hasattr(x, "get_segments"))
    widths = np.array(traffic.get_linewidths())
    assert (40 * widths / widths.max()).round().tolist() == [10, 10, 10, 30, 40, 40, 40]
    assert traffic.zorder < min(x.zorder for x in axes.texts if x.get_text() in "abc")
    assert "carries 40." in " ".join(x.get_text().replace("\n", " ") for x in axes.texts)


def test_past_its_size_the_page_is_read_only_and_says_so(tmp_path):
    rl.solve(rl.Problem(np.eye(501, k=1)), time_limit=0).save(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert ("This report is read-only" in page, 'type="module"' in page) == (True, False)
    assert len(rl.read_layout(tmp_path / "a.html")) == 501


def test_a_name_in_another_script_gets_an_installed_font(tmp_path):
    families = fonts.families_for(["车床"], warns=False)
    if len(families) < 2:
        pytest.skip("needs a font with Chinese, such as Debian's fonts-wqy-microhei")
    figure = rl.solve(rl.Problem(rl.Flows([[0, 1], [0, 0]], ["车床", "Saw"]))).plot()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure.savefig(tmp_path / "a.png")
    assert figure.axes[0].texts[0].get_fontfamily() == families


def test_with_no_font_for_a_name_there_is_one_warning(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    flows = write("From,To,Flow\n车床,铣床,3\n")
    notes = cli("solve", flows, "--plot", tmp_path / "a.png", "--plot", tmp_path / "a.pdf")[2]
    assert notes.count("Warning: No installed font has the letters of 车床, 铣床") == 1
    assert (
        "Warning"
        not in cli("solve", flows, "--plot", tmp_path / "a.svg", "--out", tmp_path / "a.html")[2]
    )


def traffic_before_and_after(problem):
    report = ReportData.of(rl.solve(problem, seed=1))
    return [lines_of(report, report.view, layout).traffic for layout in report.compared_layouts]


def test_before_and_after_share_a_scale_and_the_busiest_stretch_is_an_aisle():
    flows = rl.Flows([[0, 30, 10], [0, 0, 0], [0, 0, 0]], list("abc"))
    problem = rl.Problem(flows, rl.Floor.from_map(". # . # .\n= = = = ="), current=[0, 1, 2])
    before, after = traffic_before_and_after(problem)
    busiest = [[x.load for x in traffic if x.is_busiest] for traffic in (before, after)]
    assert busiest == [[40, 40], [30, 30]]
    assert max(x.load for x in after) == 40
    pairs = rl.Flows(np.eye(4, k=2) * 5, list("abcd"))
    crossing = rl.Problem(pairs, rl.Floor.from_map(". . . .\n= = = ="), current=range(4))
    before, after = traffic_before_and_after(crossing)
    assert max(x.width for x in before) == pytest.approx(2 * max(x.width for x in after))


@pytest.mark.parametrize("floor", ["ring", "2x2"])
@pytest.mark.parametrize("name", ["Machine shop", "Location", "冲压车间", "@ 2", "Pack @ 2"])
def test_any_name_reads_back_from_the_floors_sheet(cli, write, tmp_path, floor, name):
    flows, path = write(f"From,To,Flow\n{name},Saw,3\nSaw,Facility,5\n"), tmp_path / "a.xlsx"
    solved = json.loads(cli("solve", flows, "--floor", floor, "--json", "--out", path)[1])
    _, out, notes = cli("evaluate", flows, f"{path}#Floor", "--floor", floor, "--json")
    assert json.loads(out)["layout"] == solved["layout"], notes
    assert "Warning" not in cli("evaluate", flows, path, "--floor", floor)[2]


def test_a_drawing_or_a_missing_file_is_no_start(cli, tmp_path):
    cli("solve", *WORKSHOP, "--out", tmp_path / "a.dxf")
    assert "this is a CAD drawing" in cli("solve", *WORKSHOP, "--start", tmp_path / "a.dxf")[2]
    status, _, notes = cli("solve", *WORKSHOP, "--start", "gone.csv")
    assert (status, "gone.csv: " in notes, "choose from" in notes) == (2, True, False)


def test_a_labelled_floor_may_gain_a_title_but_no_stray_name(write):
    text = "Our shop\n@ 1,@ Bay 2\nSaw,Mill\n\n@ 3,@ 4\n,Pack\n"
    assert rl.read_layout(write(text)) == {"Saw": "1", "Mill": "Bay 2", "Pack": "4"}
    with pytest.raises(rl.InputError, match=r"A7.*no location right above it"):
        rl.read_layout(write(text + "Drill\n"))


@pytest.mark.parametrize(
    "points",
    [
        [(100, 50), (110, 50), (100, 60), (120, 70)],
        [(-3.5, 2), (-3, 2), (400, 90), (20, -70)],
        [(0, 0, 0), (10, 0, 0), (0, 10, 3), (10, 20, 3)],
    ],
)
def test_named_locations_keep_their_coordinates_in_the_drawing(tmp_path, points):
    result = rl.solve(rl.Problem(np.eye(4, k=1), rl.Floor.from_points(points)), seed=1)
    result.save(tmp_path / "a.dxf")
    names = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("*[layer=='NAMES']")
    drawn = [tuple(name.dxf.align_point.vec2) for name in names]
    assert drawn == [pytest.approx(points[at][:2]) for at in result.layout]


def test_a_floor_that_is_wider_than_a_sheet_is_not_drawn_in_part(tmp_path):
    floor = rl.Floor.from_map(".." + "#" * 16_400 + ".", distance="rectilinear")
    result = rl.solve(rl.Problem(np.eye(3, k=1), floor))
    with pytest.warns(UserWarning, match="16,403 cells wide, and a sheet has only 16,384"):
        result.save(path := tmp_path / "a.xlsx")
    assert "it is not drawn" in openpyxl.load_workbook(path)["Floor"]["A1"].value
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rl.read_layout(path) == result.named_layout
