"""Looking at a report in real Chromium: pointing, zooming and printing."""

import json
import shutil

import numpy as np
import pytest
import rotlinks as rl
from page_problems import NAMES, problem_of


def test_pointing_shows_only_a_facilitys_flows_and_the_slider_hides_light_ones(opened):
    flows = rl.Flows([[0, 9000, 0, 1], [0, 0, 400, 0], [0, 0, 0, 70], [0, 0, 0, 0]], list("abcd"))
    report = opened(rl.solve(rl.Problem(flows, rl.Floor.row(4), fixed=dict(enumerate(range(4))))))
    lines = report.editor.locator(".lines path")
    assert lines.count() == 4
    report.handle(2).hover()
    assert lines.count() == 2
    assert report.text(".status") == "c · C1 · 2 flows, 470, 5.0% of the cost."
    report.editor.get_by_label("Hide light flows").hover()
    report.editor.get_by_label("Hide light flows").fill("3")
    assert (lines.count(), "9,473" in report.text(".figures")) == (1, True)


def test_a_large_floor_zooms_and_pans(opened):
    report = opened(rl.solve(rl.Problem(np.eye(9, k=1), rl.Floor.grid(20, 30)), time_limit=0.01))
    report.press("Fit")
    stage, viewport = (report.editor.locator(x) for x in (".stage", ".viewport"))
    fitted = stage.bounding_box()
    assert fitted["width"] < viewport.bounding_box()["width"]
    for _ in range(3):
        report.press("Zoom in")
    zoomed = stage.bounding_box()
    assert zoomed["width"] == pytest.approx(1.4**3 * fitted["width"], 0.01)
    report.page.mouse.move(viewport.bounding_box()["x"] + 8, fitted["y"] + 200)
    report.page.mouse.down()
    report.page.mouse.move(viewport.bounding_box()["x"] + 58, fitted["y"] + 230, steps=2)
    assert stage.bounding_box()["x"] == pytest.approx(zoomed["x"] + 50, abs=2)


@pytest.mark.parametrize("kind", ["aisles", "blocks", "rows"])
def test_names_stay_text_and_the_report_is_whole_without_script_and_in_print(opened, kind):
    result = rl.solve(problem_of(kind), seed=1, time_limit=0.05)
    report, plain = opened(result), opened(result, java_script_enabled=False)
    report.drag(1, 2)
    report.press("Pin")
    assert report.editor.locator(".facility").all_text_contents() == NAMES
    assert json.loads(report.download().read_text("utf-8"))["pins"] == ["=1+1"]
    assert (report.page.locator("img").count(), report.page.locator(".whole").is_visible()) == (
        0,
        False,
    )
    report.page.emulate_media(media="print")
    for shown in (report, plain):
        whole = shown.page.locator(".whole")
        assert whole.locator(".floor").nth(1).locator(".facility").all_text_contents() == NAMES
        assert all(
            x in whole.inner_text() for x in ("Saving", "Heaviest flows", "Distance against flow")
        )
        assert not shown.editor.get_by_text("Undo").is_visible()
    assert (report.editor.locator(".stage").is_visible(), plain.editor.is_visible()) == (
        True,
        False,
    )


def test_a_page_of_another_place_needs_nothing_beside_it(opened, tmp_path):
    rl.solve(problem_of("ring"), seed=1).save(tmp_path / "a.html")
    (tmp_path / "away").mkdir()
    assert opened(
        shutil.move(tmp_path / "a.html", tmp_path / "away/a.html"), offline=True
    ).editor.is_visible()


def test_a_floor_that_is_mostly_empty_opens_on_its_facilities(opened):
    problem = rl.Problem([[0, 1], [0, 0]], rl.Floor.grid(50, 50), fixed={0: "AN40"})
    report = opened(rl.solve(problem, seed=1, time_limit=0.05))
    report.page.wait_for_function("document.querySelector('.editor .viewport').scrollTop > 0")
    frame, (x, y) = report.editor.locator(".viewport").bounding_box(), report.middle(0)
    assert (0 < x - frame["x"] < frame["width"], 0 < y - frame["y"] < frame["height"]) == (
        True,
        True,
    )
