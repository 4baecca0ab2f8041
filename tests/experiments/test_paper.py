import itertools

import numpy as np
import pandas as pd
import pytest
from rotlinks.experiments import links_optimum, links_problem, run_paper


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
    assert len(sweep.summaries) == 27 * 8
    costs, differences = (pd.read_csv(tmp_path / f"table{k}.csv") for k in (2, 3))
    assert (len(costs), len(differences)) == (27 * 3, 27 * 2)
    costs = costs.dropna()
    lower = 100 * (1 - costs["rotlinks mean"] / costs["links mean"])
    assert differences["rotlinks/links %"].tolist() == pytest.approx(lower.tolist())
    comparison = pd.read_csv(tmp_path / "comparison.csv").set_index("condition")
    assert comparison.loc["line64/row", "paper's craft+rotlinks"] == 70
    assert comparison.loc["ours / paper's", "auto"] == 1
    assert (tmp_path / "rotation.png").exists()


def test_experiment_2_runs_from_the_command_line(data, tmp_path, cli):
    status, out, _ = cli("paper", 2, "--out", tmp_path)
    assert (status, "kazerooni24/ring" in out) == (0, True)
    earlier = pd.read_csv(tmp_path / "table6.csv").set_index("condition")
    assert earlier["auto best"].to_dict() == earlier["paper's SA best"].to_dict()
    assert len(pd.read_csv(tmp_path / "best-layouts.csv")) == 12
