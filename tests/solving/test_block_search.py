"""Solving a `BlockProblem`. Without a time limit, no test depends on the machine's speed."""

import json
import signal

import numpy as np
import pytest
import rotlinks as rl
from rotlinks.basics.native import core
from support import ROOT


def chain(n):
    return np.eye(n, k=1)


def small_plant(n=9, **options):
    rng = np.random.default_rng(n)
    flows = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.3)
    sizes = [rl.Size(width=7, depth=3), *rng.integers(10, 40, n - 1)]
    side = (34 * n) ** 0.5
    return rl.BlockProblem(flows, sizes, rl.Hall(side, side, [(5, 5, 1, 1)]), **options)


def solved(problem, **options):
    result = rl.solve(problem, **{"seed": 1} | options)
    assert rl.reference.block_violations(problem, result.layout.tolist()) == []
    return result


def test_a_seed_gives_one_answer_on_any_number_of_threads_and_any_instructions(monkeypatch):
    problem = small_plant(clearance=0.5)
    layouts = [solved(problem, threads=threads).layout.tolist() for threads in (1, 2, 5)]
    monkeypatch.setenv("ROTLINKS_SIMD", "scalar")
    assert core.simd_level("scalar") == rl.simd_level()
    assert layouts == [solved(problem).layout.tolist()] * 3


def test_an_exactly_full_hall_is_filled():
    result = solved(rl.BlockProblem(chain(6), [rl.Size(4, max_aspect=1)] * 6, rl.Hall(6, 4)))
    assert result.cost == pytest.approx(10)


@pytest.mark.parametrize("blocked", [(6, 4, 4, 4), (0, 4, 10, 1.6)], ids=["L", "aisle"])
def test_an_exactly_full_hall_with_a_blocked_area_is_filled(blocked):
    solved(rl.BlockProblem(chain(7), [12, 8, 4, 14, 10, 9, 7], rl.Hall(10, 8, [blocked])))


def test_footprints_that_fill_the_hall_as_a_pinwheel_are_found():
    sizes = [*[rl.Size(width=3, depth=2)] * 4, rl.Size(width=1, depth=1)]
    solved(rl.BlockProblem(chain(5), sizes, rl.Hall(5, 5)))


def test_a_huge_flow_does_not_hide_the_others():
    flows = np.diag([1e7, *[1] * 10], 1)
    problem = rl.BlockProblem(flows, [rl.Size(width=2, depth=2)] * 12, rl.Hall(9, 9))
    assert solved(problem).cost == pytest.approx(2e7 + 20, abs=1)


def test_a_large_full_hall_has_a_valid_layout_at_once():
    areas = np.random.default_rng(0).uniform(10, 100, 400)
    hall = rl.Hall(areas.sum() / 100, 100)
    solved(rl.BlockProblem(chain(400), areas, hall), time_limit=0)


def test_a_door_draws_its_partner_and_a_negative_flow_drives_another_away():
    flows = [[0, 5, -1], [0, 0, 0], [0, 0, 0]]
    square = rl.Size(width=2, depth=2)
    problem = rl.BlockProblem(flows, [None, square, square], rl.Hall(40, 30), fixed={0: (40, 10)})
    assert solved(problem).layout.tolist() == [[40, 10, 0, 0], [38, 9, 2, 2], [0, 28, 2, 2]]


def test_if_no_valid_layout_is_found_it_says_what_to_relax():
    problem = rl.BlockProblem(chain(2), [rl.Size(width=3, depth=3)] * 2, rl.Hall(5, 5))
    for options in ({}, {"time_limit": 0}, {"runs": 2}):
        with pytest.raises(rl.InputError, match=r"no valid layout.* 72\.0% .*Try a larger hall"):
            rl.solve(problem, **options)


def test_the_result_is_never_worse_than_a_start_and_a_bad_one_is_refused():
    problem = small_plant()
    best = solved(problem)
    again = solved(problem, start=best.named_layout, seed=2, time_limit=0)
    assert (again.cost, again.start_costs[0]) == (best.cost, best.cost)
    with pytest.raises(rl.InputError, match=r"the start breaks a constraint: .* overlaps"):
        rl.solve(problem, start=best.layout * [0, 0, 1, 1])


def test_move_costs_keep_facilities_where_they_are():
    today = solved(small_plant(), time_limit=0).layout
    free, dear = (solved(small_plant(current=today, move_costs=cost)) for cost in (0, 1e5))
    assert free.cost < dear.cost
    assert dear.layout.tolist() == today.tolist()
    some = solved(small_plant(current=today, move_costs=[1e5] * 4 + [1] * 5))
    assert some.layout[:4].tolist() == today[:4].tolist()
    assert some.cost < dear.cost


def test_in_a_full_hall_only_the_two_that_gain_trade_places():
    today = np.array([[x, y, 2, 2] for y in (0, 2) for x in (0, 2, 4, 6)], float)
    flows = np.zeros((8, 8))
    flows[0, 7] = 10
    result = solved(
        rl.BlockProblem(
            flows, [rl.Size(4, max_aspect=1)] * 8, rl.Hall(8, 4), current=today, move_costs=1
        )
    )
    assert result.cost == pytest.approx(22)


def test_an_invalid_current_layout_is_only_a_hint():
    solved(small_plant(current=np.ones((9, 4)), move_costs=3))


def test_the_target_ends_the_search_and_progress_is_told():
    problem, calls = small_plant(), []
    target = 1.1 * solved(problem).cost
    result = solved(problem, target=target, time_limit=600, progress=lambda *x: calls.append(x))
    assert (result.stop_reason, calls[-1]) == ("target", (1, result.cost))
    assert result.cost <= target


def test_ctrl_c_gives_the_best_valid_layout_so_far():
    problem = small_plant(20)
    with pytest.raises(rl.Interrupted) as stop:
        rl.solve(problem, time_limit=600, progress=lambda *_: signal.raise_signal(signal.SIGINT))
    assert problem.violations(stop.value.result.layout) == []


def test_with_no_flows_any_valid_layout_is_optimal():
    result = solved(rl.BlockProblem(np.zeros((4, 4)), [4, 9, 1, 4]), time_limit=600)
    assert (result.cost, result.stop_reason, result.lower_bound) == (0, "lower_bound", 0)


def test_alternatives_are_valid_and_differ():
    found = rl.alternatives(solved(small_plant()), 3)
    assert [x.problem.violations(x.layout) for x in found] == [[]] * 3
    assert found[0].cost < found[1].cost < found[2].cost < 1.2 * found[0].cost


@pytest.mark.parametrize("start", ["links", rl.RotLinks(angles=6, forces="outward")])
def test_a_links_plot_may_be_the_start(start):
    problem = rl.BlockProblem(chain(9), [rl.Size(1, max_aspect=1)] * 9, rl.Hall(3, 3))
    assert solved(problem, start=start).cost == pytest.approx(8)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "craft"},
        {"method": "sa"},
        {"method": "exact"},
        {"start": rl.Links(assignment="optimal")},
    ],
)
def test_options_for_equal_locations_are_refused_with_the_reason(options):
    with pytest.raises(rl.InputError, match=r"needs? equal locations"):
        rl.solve(small_plant(), **options)


def test_what_the_flows_leave_open_is_square_and_lined_up():
    flows = np.zeros((3, 3))
    flows[0, 1] = 1
    press = rl.Size(width=4, depth=4)
    problem = rl.BlockProblem(flows, [press, press, rl.Size(9)], rl.Hall(30, 20))
    first, second, idle = solved(problem).layout.tolist()
    assert sorted([first[:2], second[:2]]) in (
        [[0, 0], [0, 4]],
        [[0, 0], [4, 0]],
        [[0, 3], [4, 3]],
        [[3, 0], [3, 4]],
        [[3, 0], [7, 0]],
        [[0, 3], [0, 7]],
    )
    assert idle[2:] == [3, 3]
    assert all(x == round(x) for x in idle)


@pytest.mark.parametrize("name", ["O9", "vC10Rs", "vC10Ea", "MB12", "Ba12", "Ba14"])
def test_small_published_problems_reach_their_best_known_cost(data, name):
    known = rl.datasets.load(name)
    target = known.best_known * (1 + 1e-5)
    assert solved(known.problem, runs=20, target=target).cost <= target


def test_a_layout_too_large_to_refine_at_once_is_refined_in_tiles():
    side = 21
    flows = np.triu(rl.Floor.grid(side, side).distances == 1)
    problem = rl.BlockProblem(flows, [rl.Size(width=2, depth=2)] * side**2, rl.Hall(50, 50))
    # No flow can be shorter than 2, and a packing that ignores them costs over ten times that.
    assert solved(problem, target=3 * flows.sum()).stop_reason == "target"


def test_the_kept_records_are_valid_and_below_the_published_costs(data):
    records = json.loads((ROOT / "benches/block-records.json").read_text())
    for name, record in records.items():
        known = rl.datasets.load(name)
        layout = [record["layout"][facility] for facility in known.problem.flows.names]
        assert rl.reference.block_violations(known.problem, layout) == []
        assert rl.reference.block_cost(known.problem, layout) == pytest.approx(record["cost"])
        assert record["cost"] < known.best_known
    assert records
