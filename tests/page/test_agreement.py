"""The report's script, in real Chromium, prices and draws as the Python code does."""

import numpy as np
import pytest
import rotlinks as rl
from page_problems import NAMES, problem_of


@pytest.mark.parametrize(
    "kind",
    [
        "aisles",
        "walls",
        "straight",
        "ring",
        "table",
        "blocks",
        "rows",
        "measured hall",
        "rows with gaps",
    ],
)
def test_after_random_drags_the_page_has_the_cost_and_the_faults_of_its_download(opened, kind):
    problem, rng = problem_of(kind), np.random.default_rng(2)
    result = rl.solve(problem, seed=1, time_limit=0.05)
    report, costs = opened(result), set()
    assert report.cost() == pytest.approx(result.cost, 1e-12)
    assert report.figure("Cost before") == pytest.approx(problem.cost(problem.current), 1e-12)
    stage = report.editor.locator(".stage").bounding_box()
    for _ in range(6):
        for facility in rng.integers(len(NAMES), size=2).tolist():
            x, y = rng.random(2).tolist()
            report.drag(
                facility, (stage["x"] + x * stage["width"], stage["y"] + y * stage["height"])
            )
            report.page.keyboard.press("t")
        layout = report.layout()
        assert report.cost() == pytest.approx(problem.cost(layout), 1e-12)
        assert report.figure("Saving") == pytest.approx(
            report.figure("Cost before") - report.cost()
        )
        if hasattr(problem, "violations"):
            faults = report.editor.locator(".faults li").all_inner_texts()
            named = [
                [x.split("' ")[0] for x in own[:12]] for own in (faults, problem.violations(layout))
            ]
            assert named[0] == named[1]
        costs.add(report.cost())
    assert len(costs) > 4


@pytest.mark.parametrize("kind", ["aisles", "walls", "ring", "blocks", "rows", "rows with gaps"])
def test_the_script_draws_and_lists_what_the_page_has_without_it(opened, kind):
    report = opened(rl.solve(problem_of(kind), seed=1, time_limit=0.05))
    numbers = """all => all.flatMap(x => ["d", "stroke-width"].flatMap(
        name => (x.getAttribute(name) ?? "").match(/-?[0-9.]+/g) ?? []).map(Number))"""
    after = report.page.locator(".whole .floor").nth(1)
    for selector, still in (
        (".lines path", after),
        (".chart .grid", report.page.locator(".whole")),
    ):
        live, written = (x.locator(selector).evaluate_all(numbers) for x in (report.editor, still))
        assert len(live) == len(written) > 20
        assert live == pytest.approx(written, abs=0.11)
    for name in ("Heaviest flows", "Layout"):
        assert report.table(name) == report.table(name, ".whole")
    for selector in (".figures", ".chart ol"):
        live, written = (
            report.page.locator(f"{x} {selector}").text_content() for x in (".editor", ".whole")
        )
        assert live == written
