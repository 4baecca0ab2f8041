"""Saved plans read back, and names stay text in each of them."""

import csv
import json
import os
import xml.etree.ElementTree as ET
from html.parser import HTMLParser

import matplotlib.style
import numpy as np
import openpyxl
import pytest
import rotlinks as rl
from rotlinks.experiments import plot_rotation, plot_scatter, run_sweep
from rotlinks.report.data import ReportData
from support import EXAMPLES, random_problem

NAMES = ["=A1", "<b>", "$x$", "</script>", "'quoted", "+1", "Säge; 1,5", r"$\bad{$", "Total", "007"]


@pytest.fixture(scope="module")
def result():
    flows = rl.Flows(random_problem(len(NAMES)).flows.matrix, NAMES)
    return rl.solve(rl.Problem(flows, current=range(len(NAMES)), move_costs=2), seed=1)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".html"])
def test_a_saved_layout_reads_back(result, tmp_path, suffix):
    result.save(tmp_path / f"plan{suffix}")
    assert rl.read_layout(tmp_path / f"plan{suffix}") == result.named_layout
    assert [path.name for path in tmp_path.iterdir()] == [f"plan{suffix}"]


def test_json_has_the_saving_and_the_moves(result, tmp_path):
    result.save(tmp_path / "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_text())
    moved = int((result.layout != np.arange(len(NAMES))).sum())
    assert saved["saving"] == result.problem.cost(range(len(NAMES))) - result.cost > 0
    assert (len(saved["moves"]), saved["move_cost"]) == (moved, 2 * moved)


def test_spreadsheets_hold_no_formulas(result, tmp_path):
    result.save(tmp_path / "plan.xlsx")
    result.save(tmp_path / "plan.csv")
    cells = [
        c for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert set(NAMES) <= {cell.value for cell in cells}
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert not [x for row in csv.reader(file) for x in row if x.startswith(("=", "+"))]


def parsed(page):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(page)
    return tags, texts


def test_the_page_is_self_contained_and_escapes_names(result, tmp_path):
    result.save(tmp_path / "plan.html")
    tags, texts = parsed((tmp_path / "plan.html").read_text(encoding="utf-8"))
    kinds = [tag for tag, _ in tags]
    assert set(NAMES) <= set(texts)
    # The three scripts are the editor's data, the saved plan and the editor's code.
    assert (kinds.count("b"), kinds.count("script")) == (0, 3)
    links = [v for _, found in tags for k, v in found.items() if k.endswith(("src", "href"))]
    assert all(link.startswith("#") for link in links)


def test_pictures_show_names_as_written(result, tmp_path):
    for suffix, start in ((".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")):
        result.save(tmp_path / f"plan{suffix}")
        assert (tmp_path / f"plan{suffix}").read_bytes().startswith(start)
    assert {"=A1", "<b>", "$x$"} <= set(ET.parse(tmp_path / "plan.svg").getroot().itertext())


def test_each_panel_colours_its_own_moves(result):
    report, other = ReportData.of(result), np.array([1, 0, *range(2, len(NAMES))])
    assert report.roles(other) == ["moves"] * 2 + ["stays"] * (len(NAMES) - 2)
    assert report.roles(report.data.current) == report.roles(report.layout) != report.roles(other)


def test_results_show_themselves_in_a_notebook(result):
    assert "<b>" in parsed(result._repr_html_())[1]
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "floor",
    [
        rl.Floor.row(6),
        rl.Floor.ring(7),
        rl.Floor.from_points([[0, 0], [0, 0], [1, 0], [500, 3], [2, 9], [4, 4]]),
        rl.Floor.from_distances(np.ones((6, 6))),
    ],
    ids=repr,
)
def test_labels_never_overlap_on_any_floor(floor):
    names = [f"Horizontal machining centre number {k}\x1b" for k in range(6)]
    figure = rl.solve(rl.Problem(rl.Flows(-np.ones((6, 6)), names), floor), "craft").plot()
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if "Hori" in text.get_text()]
    assert len(boxes) == 6
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_an_input_is_never_replaced(write, tmp_path):
    path = write((EXAMPLES / "workshop.csv").read_bytes())
    os.link(path, tmp_path / "alias.csv")
    result = rl.solve(rl.Problem(rl.read_flows(path)), "craft")
    for target in (path, tmp_path / "alias.csv"):
        with pytest.raises(rl.InputError, match="is an input file"):
            result.save(target)
    assert path.read_bytes() == (EXAMPLES / "workshop.csv").read_bytes()


def test_a_failed_write_leaves_the_old_file(result, write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = write("old", "plan.json")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(rl.InputError, match="No space left"):
        result.save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_read_only_file_is_not_replaced(result, write):
    (path := write("old", "plan.json")).chmod(0o444)
    with pytest.raises(rl.InputError, match="read-only"):
        result.save(path)
    assert path.read_text() == "old"


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf", ".html"])
def test_saved_files_do_not_depend_on_the_users_matplotlib_settings(result, tmp_path, suffix):
    result.save(tmp_path / f"plain{suffix}")
    settings = {"text.usetex": True, "savefig.bbox": "tight", "font.size": 30, "axes.grid": True}
    with matplotlib.style.context(["dark_background", settings]):
        result.save(tmp_path / f"styled{suffix}")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / f"styled{suffix}").read_bytes() == (tmp_path / f"plain{suffix}").read_bytes()


def test_figures_in_notebooks_and_sweeps_do_not_either(result, tmp_path):
    def pictures(folder):
        run_sweep({"methods": "craft", "problems": [{"links": "line", "n": 5}]}, folder)
        plot = rl.scatter_plot(result.problem, seed=1)
        figures = result.plot(), *(f(result.problem, plot) for f in (plot_scatter, plot_rotation))
        return [(folder / "costs.png").read_bytes(), *(x._repr_png_() for x in figures)]

    with matplotlib.style.context(["dark_background", {"text.usetex": True}]):
        styled = pictures(tmp_path / "styled")
    assert styled == pictures(tmp_path / "plain")
