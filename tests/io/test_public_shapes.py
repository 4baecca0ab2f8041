"""Files shaped after those of public projects. Each stands for a kind that is easy to misread."""

import warnings

import pytest
import rotlinks as rl
from support import SAMPLES, named_flows, stated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(SAMPLES / "public")


def problem_of(flows, **options):
    """The problem, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = rl.read_problem(flows, **options)
    return problem, " ".join(str(warning.message) for warning in caught)


def areas(sizes):
    return [size.area or size.width * size.depth for size in sizes.values()]


@pytest.mark.parametrize(
    ("name", "options", "names", "total"),
    [
        ("rel-pair-keys.json", {}, "Dye Weave Store Office", 14),
        ("route-step-objects.json", {}, "Shear Brake Drill Plate", 100),
        ("links-a-b.json", {}, "Boiler Turbine Switchgear Silo", 27),
        ("steps-with-counts.csv", {}, "Saw Lathe Wash Mill", 150),
        ("spaces-then-tabs.txt", {"cell_range": "A1:D4"}, "1 2 3 4", 107),
        ("greek.csv", {}, "Παραλαβή Κοπή Βαφείο Συσκευασία", 95),
    ],
)
def test_flows(name, options, names, total):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "In the flows, .*min_gap|No name is in both")
        flows = rl.read_flows(name, **options)
    assert (set(flows.names), flows.matrix.sum()) == (set(names.split()), total)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("step-times.csv", "B1 .* may be times"),
        ("bare-chart-spare-row.txt", "5 rows and 4 columns"),
        ("formula-without-value.xls", "cell C2 .* no calculated value"),
        ("web-table.xls", "this is a web page"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(name)


def test_an_area_for_each_space_is_multiplied_by_their_count():
    assert areas(rl.read_sizes("programme-space-count.csv")) == [28, 42, 44, 40]


def test_the_option_for_the_area_is_obeyed():
    sizes = rl.read_sizes("programme-column-option.csv", columns={"area": "C"})
    assert areas(sizes) == [31, 34, 26, 30]


def test_a_ratio_below_one_is_turned_round(write):
    sizes = rl.read_sizes("ratio-below-one.csv")
    assert areas(sizes) == [30, 16, 24, 40]
    assert [size.max_aspect for size in sizes.values()] == [1.25, 2, 1.25, 2.5]
    bounds = rl.read_sizes(write("Room,Area,Min ratio,Max ratio\na,30,0.5,1.5\nb,16,0.8,3\n"))
    assert [size.max_aspect for size in bounds.values()] == [2, 3]


def test_an_aisles_width_is_not_the_halls():
    problem, _ = problem_of("joinery-flows.csv", sizes="hall-with-aisle-width.json")
    assert (problem.hall.width, problem.hall.depth) == (24, 16)


def test_a_hall_on_a_sheet_of_its_own():
    problem, _ = problem_of("joinery-flows.csv", sizes="hall-on-own-sheet.xlsx")
    assert (problem.hall.width, problem.hall.depth, problem.hall.unit) == (16000, 5000, "mm")


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("sizes-with-clearances.csv", "clear_front.*clear_back.* not used"),
        ("sizes-with-demands.csv", "Outer wall.*Floor.* not used"),
        ("width-and-height.csv", r"'Height \(m\)'\) as the depth"),
    ],
)
def test_columns_that_may_matter_are_named(name, named):
    with pytest.warns(UserWarning, match=named):
        assert len(rl.read_sizes(name)) == 4


@pytest.mark.parametrize("hall", [{}, {"hall": "shop-map.txt"}, {"hall": "14x9"}])
def test_a_pillar_is_kept_however_the_hall_is_given(hall):
    problem, _ = problem_of("shop-flows.csv", sizes="sizes-with-pillar.csv", **hall)
    assert [tuple(area) for area in problem.hall.blocked] == [(4, 3, 2, 2)]


def test_a_layout_a_thousand_times_too_small_names_the_unit(cli):
    flags = ["--sizes", "sizes-mm.csv", "--hall", "30x20m", "--current", "today-no-unit.csv"]
    status, _, message = cli("solve", "shop-flows.csv", *flags)
    assert status == 2
    assert "next to nothing in mm, the unit of the sizes" in " ".join(message.split())


def test_vietnamese_sides():
    sides = [(x.width, x.depth, x.unit) for x in rl.read_sizes("sizes-vietnamese.csv").values()]
    assert sides == [(5.2, 3, "m"), (4.1, 1.4, "m"), (3.3, 2.1, "m"), (2.2, 1.6, "m")]


def test_names_that_end_in_area_are_names():
    with pytest.warns(UserWarning, match="as the depth"):
        sizes = rl.read_sizes("names-ending-in-area.json")
    assert (len(sizes), sum(areas(sizes))) == (5, 234)
    problem, _ = problem_of("names-ending-in-area.json", sizes="names-ending-in-area.json")
    assert (len(problem.flows.names), problem.flows.matrix.sum()) == (5, 72)


def test_a_qaplib_file_may_have_comments():
    assert rl.solve(rl.read_qaplib("commented-qap.dat"), "exact").cost == 142


def test_a_drawing_is_no_map():
    with pytest.raises(rl.InputError, match="this is a CAD drawing"):
        rl.read_hall("hall-outline.dxf")


def test_the_flows_that_go_with_the_sizes():
    expected = "Saw>Mill 100, Mill>Paint 80, Paint>Pack 60, Saw>Pack 5"
    assert named_flows(rl.read_flows("shop-flows.csv")) == stated(expected)
