"""Editing a layout in real Chromium, and taking it out of the report."""

import itertools
import json
import re
import shlex

import numpy as np
import pytest
import rotlinks as rl
from page_problems import NAMES, problem_of
from support import EXAMPLES, LINE, PLANT, WORKSHOP

pytestmark = pytest.mark.filterwarnings("ignore:The file fixes")

COMMANDS = {
    "cells": [*WORKSHOP, "--current", EXAMPLES / "today.csv"],
    "blocks": PLANT,
    "rows": [*LINE, "--rows", "2", "--row-gap", "6", "--clearance", "1", "--last", "Packing"],
}


@pytest.fixture(params=COMMANDS)
def solved(request, cli, opened, tmp_path, monkeypatch):
    """A report that the command made, its arguments, and its data."""
    monkeypatch.chdir(tmp_path)
    arguments = COMMANDS[request.param]
    status, out, notes = cli(
        "solve", *arguments, "--seed", 1, "--time-limit", 0.1, "--out", "plan.html", "--json"
    )
    assert status == 0, notes
    return opened(tmp_path / "plan.html"), arguments, json.loads(out)


def test_a_drag_is_priced_at_once_and_can_be_undone_or_reset(solved):
    report, _, saved = solved
    tables = report.table("Layout"), report.table("Heaviest flows")
    report.hold(3, 7)
    while_held = report.cost()
    assert while_held != saved["cost"]
    assert (report.table("Layout"), report.table("Heaviest flows")) != tables
    report.page.keyboard.press("Escape")
    report.page.mouse.up()
    assert report.cost() == pytest.approx(saved["cost"])
    report.drag(3, 7)
    report.drag(5, 9)
    report.press("Undo")
    assert report.cost() == while_held
    report.press("Reset")
    assert (report.layout(), report.table("Layout")) == (saved["layout"], tables[0])
    report.page.keyboard.press("Control+z")
    assert report.cost() == while_held


def test_the_download_is_read_by_evaluate_and_as_the_current_layout(solved, cli):
    report, (flows, *terms), _ = solved
    report.drag(3, 7)
    report.press("Pin")
    path = report.download()
    assert json.loads(cli("evaluate", flows, path, *terms, "--json")[1])["cost"] == pytest.approx(
        report.cost()
    )
    report.press("Reset")
    report.handle(4).click()
    report.press("Pin")
    status, out, notes = cli(
        "solve", flows, *terms, "--current", report.download(), "--time-limit", 0, "--json"
    )
    assert (status, json.loads(out)["cost_before"] > 0) == (0, True)
    assert f"The current layout fixes {report.handle(4).inner_text()}." in notes


def test_the_command_solves_again_with_the_pins(solved, cli):
    report, _, saved = solved
    for facility, key in itertools.product(range(3, 12), ("Left", "Right", "Up", "Down")):
        report.handle(facility).press(f"Arrow{key}")
        if not report.text(".faults") and report.cost() != pytest.approx(saved["cost"]):
            break
        report.page.keyboard.press("Control+z")
    report.handle(5).press("p")
    name, layout, cost = report.handle(5).inner_text(), report.layout(), report.cost()
    report.drag(5, 8)
    assert (report.cost(), report.layout()) == (cost, layout)
    program, *words = shlex.split(report.text(".again pre"))
    assert words == ["solve", report.download().name, "--out", "plan-again.html"]
    assert layout != saved["layout"]
    status, out, notes = cli(*words, "--time-limit", 0.1, "--json")
    assert "Warning" not in notes
    again = json.loads(out)
    assert (program, status, again["cost"] <= cost + 1e-6) == ("rotlinks", 0, True), notes
    keys = ("row", "position") if "rows" in again else None
    place = [
        x[name] if keys is None else [x[name][k] for k in keys] for x in (layout, again["layout"])
    ]
    assert place[0] == place[1]
    assert report.path.with_name("plan-again.html").exists()


def test_each_edit_is_downloaded_under_its_own_name_with_its_pins(solved):
    report = solved[0]
    plain = report.download()
    report.handle(5).press("p")
    pinned = report.download()
    before, after = map(rl.read_problem, (plain, pinned))
    assert (plain != pinned, before == rl.read_problem("plan.html")) == (True, True)
    assert after.fixed.keys() - before.fixed.keys() == {5}


def test_keys_and_a_finger_move_a_facility_too(solved, opened):
    report, _, saved = solved
    report.handle(6).focus()
    for key in ("ArrowLeft", "ArrowUp", "ArrowLeft"):
        report.page.keyboard.press(key)
    assert report.layout() != saved["layout"]
    touched = opened(report.path, has_touch=True)
    session, (start, end) = (
        touched.page.context.new_cdp_session(touched.page),
        map(touched.middle, (3, 7)),
    )
    for kind, at in (("touchStart", start), ("touchMove", end), ("touchEnd", None)):
        points = [{"x": at[0], "y": at[1]}] if at else []
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    report.press("Reset")
    report.drag(3, 7)
    assert touched.layout() == report.layout() != saved["layout"]


def test_a_broken_rule_and_an_overlap_are_marked_and_named(opened):
    cells = opened(rl.solve(problem_of("aisles"), seed=1))
    cells.drag(0, 5)
    assert re.match("'<script>' is at '..' but is fixed at 'A1'", cells.text(".faults"))
    assert "faulty" in cells.handle(0).get_attribute("class")
    blocks = opened(rl.solve(problem_of("blocks"), seed=1, time_limit=0.05))
    blocks.drag(2, 1)
    assert r"'\P' overlaps '=1+1' by" in blocks.text(".faults")
    assert "broken" in blocks.text(".status")
    assert blocks.editor.locator("rect.faulty").count() >= 2


def test_a_block_turns_about_its_middle(opened):
    report = opened(rl.solve(problem_of("blocks"), seed=1, time_limit=0.05))
    before = report.layout()[NAMES[3]]
    report.handle(3).click()
    report.press("Turn")
    after = report.layout()[NAMES[3]]
    assert (after["width"], after["depth"]) == (before["depth"], before["width"])


def test_each_layout_has_a_tab_and_edits_of_its_own(opened, cli, tmp_path):
    out = cli(
        "solve",
        *COMMANDS["cells"],
        "--alternatives",
        2,
        "--seed",
        1,
        "--json",
        "--out",
        tmp_path / "a.html",
    )[1]
    report, saved = opened(tmp_path / "a.html"), json.loads(out)
    report.drag(3, 7)
    edited = report.cost()
    for tab, cost in (
        ("Before", saved["cost_before"]),
        ("Layout 2", saved["alternatives"][0]["cost"]),
        ("Layout 1", edited),
    ):
        report.press(tab)
        assert report.cost() == cost
    assert "--alternatives 2" in report.text(".again pre")
    assert report.page.title() == "Metal workshop: pallet moves per week"
    assert f"{saved['cost_before']:,} m per week" in report.text(".figures")


def test_a_small_rectangle_on_a_large_one_can_be_grabbed_and_a_faulty_pin_is_named(opened):
    flows = rl.Flows([[0, 1], [0, 0]], ["Saw", "Stores"])
    sizes = [rl.Size(width=2, depth=3), rl.Size(width=12, depth=12)]
    report = opened(rl.solve(rl.BlockProblem(flows, sizes, rl.Hall(20, 14)), seed=1))
    stores = report.layout()["Stores"]
    report.drag(0, 1)
    assert report.text(".faults") == "'Stores' overlaps 'Saw' by 2."
    x, y = report.middle(0)
    report.drag(0, (x + 60, y))
    assert (report.layout()["Stores"], report.cost() > 0.5) == (stores, True)
    report.handle(0).press("p")
    assert report.text(".again p").startswith("'Saw' is pinned where it breaks a rule.")


@pytest.mark.parametrize("kind", ["cells", "rows"])
def test_on_a_large_floor_the_lines_in_sight_follow_a_drag_and_the_rest_its_end(opened, kind):
    flows = np.random.default_rng(3).integers(1, 99, (60, 60))
    problem = (
        rl.RowProblem(flows, np.arange(60) % 3 + 3, 4, current=np.arange(60).reshape(4, 15))
        if kind == "rows"
        else rl.Problem(
            flows, rl.Floor.from_map("\n".join([30 * x for x in ".=."])), current=range(60)
        )
    )
    report = opened(rl.solve(problem, seed=1, time_limit=0.05))
    top = report.editor.locator(".beside").bounding_box()["y"]
    report.page.set_viewport_size({"width": 2400, "height": int(top) + 900})
    names = "Moves", "Heaviest flows", "Layout"
    before, height = [report.table(x) for x in names], report.editor.bounding_box()["height"]
    report.hold(*(int(line[kind == "rows"]) - 1 for line in before[2][1:10:8]))
    held, chart = [report.table(x) for x in names], report.text(".chart")
    places = report.editor.locator(".places tr").last.bounding_box()
    assert places["y"] > report.page.viewport_size["height"]
    assert report.editor.bounding_box()["height"] == pytest.approx(height, abs=30)
    report.page.mouse.wheel(0, 300)
    report.editor.locator(".places tr").nth(len(held[2]) + 5).wait_for(state="attached")
    report.page.mouse.up()
    after = [report.table(x) for x in names]
    assert (len(held[2]) < len(after[2]) == 61, report.text(".chart")) == (True, chart)
    assert held == [x[: len(own)] for x, own in zip(after, held, strict=True)]
    assert held[2] != before[2][: len(held[2])]


def test_a_drag_selects_no_text_in_safari_either(opened):
    """Safari knows the property only with its prefix, which Chromium takes for the same."""
    report = opened(rl.solve(problem_of("ring"), seed=1, time_limit=0))
    report.page.evaluate(
        """() => { const style = document.querySelector("style");
        style.textContent = style.textContent.replaceAll(/(?<!-)user-select/g, "unknown"); }"""
    )
    assert report.handle(0).evaluate("x => getComputedStyle(x).userSelect") == "none"
