import pickle

import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
from rotlinks.model.rectangles import Rectangle

FLOWS = rl.Flows([[0, 4, 0], [1, 0, 2], [0, 0, 0]], ["Saw", "Mill", "Store"])
SIZES = {"Saw": rl.Size(width=4, depth=2), "Mill": rl.Size(12, max_aspect=3), "Store": 20}
LAYOUT = [[0, 0, 4, 2], [5, 0, 3, 4], [0, 5, 5, 4]]


def plant(hall=None, sizes=SIZES, **options):
    return rl.BlockProblem(FLOWS, sizes, hall or rl.Hall(10, 10), **options)


def test_the_cost_is_flow_times_the_distance_between_centres():
    assert plant().cost(LAYOUT) == 5 * (4.5 + 1) + 2 * (4 + 5)
    straight = plant(rl.Hall(10, 10, distance="euclidean")).cost(LAYOUT)
    assert straight == pytest.approx(5 * np.hypot(4.5, 1) + 2 * np.hypot(4, 5))


def test_only_a_facility_whose_rectangle_changes_pays_to_move():
    problem = plant(current=LAYOUT, move_costs={"Store": 100, "Mill": 7})
    reshaped = [*LAYOUT[:2], [0.5, 4.5, 4, 5]]
    assert (problem.cost(LAYOUT), problem.cost(reshaped)) == (45.5, 145.5)


def test_a_layout_may_be_an_array_a_dict_or_a_frame():
    keys = ["x", "y", "width", "depth"]
    frame = pd.DataFrame(LAYOUT, FLOWS.names, keys).iloc[::-1, ::-1]
    by_name = dict(zip(FLOWS.names, LAYOUT, strict=True))
    forms = [np.array(LAYOUT), by_name, by_name | {"Saw": (0, 0)}, frame, frame.to_dict("index")]
    assert [plant().cost(form) for form in forms] == [45.5] * 5


@pytest.mark.parametrize(
    ("facility", "rectangle", "sentence"),
    [
        (0, [0, 0, 2, 4], None),
        (0, [0, 0, 4, 2.1], "'Saw' is 4 × 2.1 m, but must be 4 × 2 m."),
        (1, [5, 0, 3, 3], "'Mill' has an area of 9 m², not 12 m²."),
        (1, [6, 0, 1.5, 8], "'Mill' is 1.5 × 8 m, but must be 12 m², aspect at most 3."),
        (
            1,
            [7.5, 0, 3, 4],
            "'Mill' is 3 × 4 at (7.5, 0), which is not inside the hall of 10 × 10 m.",
        ),
        (1, [3.5, 0, 3, 4], "'Mill' overlaps 'Saw' by 0.5 m."),
        (
            1,
            [4.25, 0, 3, 4],
            "'Mill' is 0.25 m from 'Saw', which is less than the clearance of 1 m.",
        ),
        (1, [7, 6, 3, 4], "'Mill' stands on the blocked area 1 × 1 at (9, 9)."),
    ],
)
def test_violations_are_told_in_words(facility, rectangle, sentence):
    problem = plant(rl.Hall(10, 10, [(9, 9, 1, 1)], unit="m"), clearance=1)
    layout = [rectangle if i == facility else own for i, own in enumerate(LAYOUT)]
    assert problem.violations(layout) == [sentence] * bool(sentence)


def test_a_name_that_only_the_sizes_have_is_a_facility_without_flows():
    problem = plant(sizes=SIZES | {"Canteen": 9})
    assert problem.flows.names == ("Saw", "Mill", "Store", "Canteen")
    assert problem.sizes[3] == rl.Size(9, max_aspect=4)


def test_two_fixed_facilities_need_no_clearance_and_a_door_may_be_in_a_wall():
    fixed = {"Saw": (0, 0, 4, 2), "Mill": (4, 0, 3, 4), "Store": (9.5, 5, 0, 0)}
    problem = plant(rl.Hall(10, 10, [(9, 0, 1, 10)]), fixed=fixed, clearance=1)
    assert rl.solve(problem).layout.tolist() == [list(x) for x in fixed.values()]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"sizes": [400, 100, 2.5], "hall": rl.Hall(20, 20, unit="m")},
            "needs 502.5 m², the hall has 400;",
        ),
        (
            {"hall": rl.Hall(10, 10, [(0, 0, 10, 5), (0, 3, 10, 4)])},
            "needs 40, the hall has 30 free",
        ),
        ({"hall": rl.Hall(7, 6), "clearance": 2}, "with a clearance of 2 the layout needs"),
        ({"sizes": SIZES | {"Saw": rl.Size(width=11, depth=1)}}, r"'Saw' \(11 × 1\) does not fit"),
        (
            {"hall": rl.Hall(3, 40), "sizes": [rl.Size(width=4, depth=2, rotate=False), 9, 9]},
            "'Saw'.* not to be turned",
        ),
        ({"hall": rl.Hall(40, 5, [(0, 2, 40, 1)])}, "'Store' .* between what is blocked or fixed"),
        (
            {"sizes": {"Saw": 1, "Mill": 1, "Stor": 1}},
            r"no size for 'Store' \(only the sizes name 'Stor'\)",
        ),
        ({"sizes": [1, 2]}, "2 sizes for 3 facilities"),
        ({"sizes": [1, -2, 3]}, "the size of 'Mill': area must be above 0"),
        ({"sizes": [1, "2", 3]}, "the size of 'Mill' must be an area or a Size"),
        ({"sizes": [rl.Size(1, unit="m"), rl.Size(1, unit="ft"), 3]}, r"several units \(ft, m\)"),
        ({"fixed": {"Saw": (8, 0, 4, 2)}}, "'Saw' .* not inside the hall"),
        ({"fixed": {"Saw": (0, 0, 4, 2), "Mill": (3, 1, 3, 4)}}, "'Mill' overlaps 'Saw' by 1"),
        ({"fixed": {"Mill": (3, 1)}}, "fixed 'Mill' must be x, y, width and depth"),
        ({"fixed": {"Sew": (0, 0, 1, 1)}}, "did you mean 'Saw'"),
        ({"clearance": -1}, "clearance must be at least 0"),
        ({"move_costs": 3}, "need the current layout"),
        ({"current": [[0, 0, 4, np.nan]] * 3}, "the current layout, 'Saw': depth must be a finite"),
        ({"hall": (10, 10)}, "hall must be a Hall"),
    ],
)
def test_what_cannot_be_is_refused_with_the_figures_or_the_name(arguments, message):
    with pytest.raises(rl.InputError, match=message):
        plant(**arguments)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rl.Size(), "either an area, or a width and a depth"),
        (lambda: rl.Size(6, width=2, depth=3), "either an area"),
        (lambda: rl.Size(9, min_side=4), "cannot have every side 4 or longer"),
        (lambda: rl.Size(9, max_aspect=0.5), "max_aspect must be at least 1"),
        (lambda: rl.Size(width=1, depth=2, max_aspect=3), "limit an area"),
        (lambda: rl.Hall(0, 3), "the hall's width must be above 0"),
        (lambda: rl.Hall(5, 5, [(6, 0, 1, 1)]), "blocked area 1, .* lies outside"),
        (lambda: rl.Hall(5, 5, (0, 0, 1, 1)), "blocked area 1 must be x, y, width and depth"),
        (lambda: rl.Hall(5, 5, distance="walk"), "no distance 'walk'"),
        (lambda: rl.BlockProblem(np.zeros((1001, 1001)), [1] * 1001), "1,001 .* limit of 1,000"),
    ],
)
def test_sizes_and_halls_check_themselves(make, message):
    with pytest.raises(rl.InputError, match=message):
        make()


@pytest.mark.parametrize("clearance", [0, 3])
def test_with_no_hall_a_near_square_one_is_chosen_and_said(clearance):
    sizes = [rl.Size(width=9, depth=2), *np.random.default_rng(0).uniform(5, 60, 11)]
    problem = rl.BlockProblem(np.ones((12, 12)), sizes, clearance=clearance)
    needed = sum((area**0.5 + clearance) ** 2 for area in [18, *sizes[1:]])
    assert problem.hall.width == pytest.approx(problem.hall.depth, rel=0.1)
    assert problem.hall.width * problem.hall.depth < 1.4 * needed
    assert "chosen to fit" in repr(problem)
    assert problem.violations(rl.solve(problem, time_limit=0).layout) == []


def test_a_chosen_hall_holds_what_is_fixed_and_todays_layout():
    today = [*LAYOUT[:2], [0, 30, 5, 4]]
    hall = rl.BlockProblem(FLOWS, SIZES, fixed={"Saw": (50, 0, 4, 2)}, current=today).hall
    assert (hall.width, hall.depth) == (54, 34)


def test_a_hall_is_converted_to_the_unit_of_the_sizes():
    hall = rl.Hall(
        10, 8, [(0, 4, 10, 1)], fixed={"Saw": (0, 0, 2, 2), "Lift": (8, 0, 2, 2)}, unit="m"
    )
    problem = plant(hall, [None, rl.Size(12e6, unit="mm"), 9e6])
    assert (problem.hall.width, problem.hall.unit) == (10_000, "mm")
    assert problem.hall.blocked == ((0, 4000, 10_000, 1000), (8000, 0, 2000, 2000))
    assert problem.fixed == {0: (0, 0, 2000, 2000)}


def test_it_is_immutable_and_picklable():
    problem = plant(
        rl.Hall(10, 10, [(9, 9, 1, 1)]), fixed={"Saw": (0, 0)}, current=LAYOUT, move_costs=2
    )
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy, hash(copy), copy.cost(LAYOUT)) == (problem, hash(problem), 45.5)
    assert copy != plant()
    for frozen, name in (
        (problem, "clearance"),
        (problem.hall, "width"),
        (problem.sizes[1], "area"),
    ):
        with pytest.raises(AttributeError):
            setattr(frozen, name, 1)


def test_a_rounding_error_beside_a_wall_is_shown_as_zero():
    assert str(Rectangle(0.001, 4.353e-10, 3, 2)) == "3 × 2 at (0.001, 0)"
