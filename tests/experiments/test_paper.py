import itertools
import json

import numpy as np
import pandas as pd
import pytest
import rotlinks as rl
from rotlinks.experiments import (
    links_optimum,
    links_problem,
    plot_assignment,
    plot_unfolding,
    run_paper,
)
from rotlinks.experiments.paper import SECOND_READING, problem_table, published


@pytest.mark.parametrize("pattern", ["line", "loop", "grid"])
@pytest.mark.parametrize("floor", ["square", "row", "ring"])
@pytest.mark.parametrize("n", [3, 5, 6, 7])
def test_generated_problems_have_their_stated_optimum(pattern, floor, n):
    problem = links_problem(pattern, n, floor, seed=n)
    first, second = np.nonzero(np.triu(problem.flows.matrix))
    layouts = np.array(list(itertools.permutations(range(len(problem.floor)), n)))
    least = problem.floor.distances[layouts[:, first], layouts[:, second]].sum(axis=1).min()
    known = pattern != "grid" or floor == "square"
    assert links_optimum(pattern, n, floor) == (least if known else None)


def test_the_numbering_is_shuffled():
    assert links_problem("line", 30, "row").cost(range(30)) > 5 * 29


def test_experiment_1_writes_its_tables(tmp_path):
    sweep = run_paper(1, tmp_path, runs=4)
    assert len(sweep.summaries) == 27 * 14
    costs, differences = (pd.read_csv(tmp_path / f"table{k}.csv") for k in (2, 3))
    assert (len(costs), len(differences)) == (27 * 3, 27 * 3)
    lower = 100 * (1 - costs["rotlinks mean"] / costs["links mean"])
    assert differences["rotlinks/links %"].tolist() == pytest.approx(lower.tolist())
    comparison = pd.read_csv(tmp_path / "comparison.csv").set_index("condition")
    assert comparison.loc["line64/row", "paper's craft+rotlinks"] == 70
    assert comparison.loc["ours / paper's", "auto"] == 1
    on_the_row = comparison.loc["line64/row"]
    assert on_the_row["craft+rotlinks"] < on_the_row["craft+rotlinks, first reading"]
    for name in ("rotation", "unfolding", "assignment"):
        assert (tmp_path / f"{name}.png").exists()
    rows = pd.read_csv(sweep.runs_file)
    for _, row in rows[rows.problem == "line16/row"].groupby("routine").head(1).iterrows():
        assert sweep.rerun(row).cost == row.cost
    assert run_paper(1, tmp_path, runs=4).summaries == sweep.summaries


def test_the_second_reading_comes_near_the_papers_means():
    ratios = []
    for name, row in published(1).items():
        problem = links_problem(row["flows"], int(row["n"]), row["floor"])
        options = problem_table(name, row)["start_parameters"] | SECOND_READING
        ratios.append(
            [
                rl.solve(problem, "craft", start(**options), runs=40, seed=1).costs.mean()
                / float(row[f"craft+{start.__name__.lower()}"])
                for start in (rl.Links, rl.RotLinks)
            ]
        )
    assert np.exp(np.log(ratios).mean(axis=0)).max() <= 0.98
    assert np.max(ratios, axis=0)[1] <= 1.3


def dots(axes):
    return np.asarray(axes.collections[-1].get_offsets())


@pytest.mark.parametrize(("steps", "titles"), [(0, [0]), (200, [0, 1, 4, 10, 20, 50, 100, 200])])
def test_the_unfolding_goes_from_the_centre_to_the_plot(steps, titles):
    problem, links = links_problem("loop", 12), rl.Links(steps=steps, forces="outward")
    panels = plot_unfolding(problem, links, seed=3, run=2).axes
    assert [axes.get_title() for axes in panels] == [f"Step {k}" for k in titles]
    assert np.hypot(*dots(panels[0]).T) == pytest.approx(0.01 * 2**0.5)
    assert np.array_equal(dots(panels[-1]), rl.scatter_plot(problem, links, seed=3, run=2))


@pytest.mark.parametrize("floor", ["square", "row", "ring"])
def test_the_assignments_picture_shows_the_layout_that_assign_gives(floor):
    problem = links_problem("line", 7, floor)
    plot = rl.scatter_plot(problem, seed=1)
    turned, _, placed = plot_assignment(problem, plot, assignment="left-to-right", angle=90).axes
    layout = rl.assign(plot, problem.floor, "left-to-right", angle=90)
    np.testing.assert_allclose(dots(turned), plot[:, ::-1] * [-1, 1], atol=1e-12)
    assert np.array_equal(dots(placed), problem.floor.coordinates[layout])
    assert (turned.yaxis_inverted(), placed.yaxis_inverted()) == (True, True)
    assert placed.get_title().endswith(f"cost of {problem.cost(layout)}")


def test_the_second_reading_from_the_command_line(tmp_path, cli):
    problem, path = links_problem("line", 12, "row"), tmp_path / "line.dat"
    rl.write_qaplib(path, problem)
    settings = ["forces=outward", "assignment=left-to-right", "max_swaps=0"]
    arguments = ["--method", "craft", "--start", "links", "--seed", 5, "--runs", 1, "--json"]
    status, out, _ = cli("solve", path, *arguments, *(x for s in settings for x in ("--set", s)))
    start = rl.Links(forces="outward", assignment="left-to-right")
    expected = rl.solve(rl.read_qaplib(path), rl.Craft(max_swaps=0), start, seed=5, runs=1)
    assert (status, json.loads(out)["cost"]) == (0, expected.cost)
    assert "it belongs to --start rotlinks or links" in cli("solve", path, "--set", settings[0])[2]


def test_experiment_2_runs_from_the_command_line(data, tmp_path, cli):
    status, out, _ = cli("paper", 2, "--out", tmp_path)
    assert (status, "kazerooni24/ring" in out) == (0, True)
    earlier = pd.read_csv(tmp_path / "table6.csv").set_index("condition")
    assert earlier["auto best"].to_dict() == earlier["paper's SA best"].to_dict()
    assert len(pd.read_csv(tmp_path / "best-layouts.csv")) == 12


@pytest.mark.parametrize("assignment", ["nearest", "left-to-right", "by-columns", "optimal"])
@pytest.mark.parametrize("fixed", [{2: 0}, {0: 3, 1: 1, 2: 0, 3: 2}])
def test_the_assignments_picture_keeps_fixed_facilities_in_their_cells(assignment, fixed):
    problem = rl.Problem(np.eye(4, k=1), rl.Floor.grid(2, 2), fixed=fixed)
    plot = [(0, 0), (1, 0), (1, 1), (0, 1)]
    placed = plot_assignment(problem, plot, assignment=assignment).axes[2]
    assert np.array_equal(dots(placed)[[*fixed]], problem.floor.coordinates[[*fixed.values()]])
    assert len(np.unique(dots(placed), axis=0)) == 4


def test_the_assignments_picture_says_when_it_breaks_a_constraint():
    problem = rl.Problem(np.eye(2, k=1), rl.Floor.row(2), forbidden={0: [0]})
    assert "breaks a constraint" in plot_assignment(problem, [(0, 0), (1, 0)]).axes[2].get_title()
