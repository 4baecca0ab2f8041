"""A new kind of problem needs only a scene and a codec, to be shown in every kind of report."""

import io
import json
import re
from dataclasses import replace

import ezdxf
import numpy as np
import openpyxl
import pytest
import rotlinks as rl
from model.test_new_kind import Shelf, shelf  # noqa: F401
from rich.console import Console
from rotlinks.model.codec import Codec
from rotlinks.model.scene import Area, Scene, View
from rotlinks.report.data import ReportData
from rotlinks.report.terminal.layout import show


class ShelfScene(Scene):
    """The boxes stand along the top wall of a floor of 7 × 3."""

    def view(self, layouts):
        low, high = np.zeros(2), np.array([7.0, 3.0])
        return View((low, high), low, high, scale=np.ones(2), box_inches=1.0, has_walls=True)

    def boxes(self, layout):
        return np.c_[layout, np.full(4, 0.5)], np.c_[self.data.lengths, np.ones(4)]


class AisleScene(ShelfScene):
    """Adds an aisle with traffic, and a zone that no report has heard of."""

    def view(self, layouts):
        aisle = Area("aisle", "#ececec", np.array([[0.0, 1, 7, 1]]), is_solid=False)
        zone = Area("cold store", "#aaddff", np.array([[0.0, 2, 2, 1]]), is_solid=True)
        return replace(super().view(layouts), areas=[aisle, zone], lines_behind=True)

    def traffic(self, layout, sources, targets, loads):
        x = layout[0]
        return np.array([[x, 0.5, x, 1.5, 12, 0], [1, 1.5, 6, 1.5, 9, 1]])


class ShelfCodec(Codec):
    kind, format = "shelf", "shelf/1"

    def own_values(self):
        return {"lengths": self.data.lengths.tolist()}

    @staticmethod
    def own_arguments(values, names):
        return {"lengths": values.pop("lengths")}


@pytest.fixture
def solved(shelf):  # noqa: F811
    def solve(scene=ShelfScene):
        class DrawnShelf(Shelf):
            def _scene(self):
                return scene(self._data)

            def _codec(self):
                return ShelfCodec(self._data)

        return rl.solve(DrawnShelf(shelf), runs=200, seed=1)

    return solve


def terminal_text(result):
    show([ReportData.of(result)], Console(file=(text := io.StringIO()), width=72))
    return text.getvalue()


def names_in_order(result):
    return ["abcd"[k] for k in np.argsort(result.layout)]


def test_the_terminal_draws_it(solved):
    text = terminal_text(result := solved())
    assert re.findall("[a-d]", text.partition("└")[0]) == names_in_order(result)
    assert f"Cost after: {result.cost:g}" in text


def test_the_picture_draws_it_before_and_after(solved):
    result = solved()
    for axes, layout in zip(
        result.plot().axes, (result.problem.current, result.layout), strict=True
    ):
        drawn = {text.get_text(): text.get_position()[0] for text in axes.texts}
        assert [drawn[name] for name in "abcd"] == layout.tolist()


def test_the_page_draws_it_and_holds_its_problem(solved, tmp_path):
    solved().save(tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert re.findall(r'class="facility .*?<span>(\w)', page) == list("abcd" * 2)
    assert "This report is read-only" in page
    saved = json.loads(re.search(r'(?s)id="layout">(.*?)</script>', page)[1])
    assert saved["problem"]["lengths"] == [1, 3, 1, 2]


def test_the_workbook_and_the_cad_file_draw_it(solved, tmp_path):
    result = solved()
    result.save(tmp_path / "a.xlsx")
    result.save(tmp_path / "a.dxf")
    first_row = openpyxl.load_workbook(tmp_path / "a.xlsx")["Floor"][2]
    assert [cell.value for cell in first_row if cell.value] == names_in_order(result)
    names = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("*[layer=='NAMES']")
    assert [tuple(x.dxf.align_point.vec2) for x in names] == [(x, 2.5) for x in result.layout]


def test_areas_and_traffic_need_only_more_scene_data(solved, tmp_path):
    result, busiest = solved(AisleScene), "between (1; 1.5) and (6; 1.5), carries 9."
    assert {"▒", "·"} <= set(terminal_text(result))
    for suffix in (".svg", ".html"):
        result.save(path := tmp_path / f"a{suffix}")
        assert all(x in path.read_text("utf-8") for x in ("cold store", "#aaddff", busiest))
    result.save(tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Floor"]
    assert sheet.cell(sheet.max_row, 1).fill.fgColor.rgb == "FFAADDFF"
    result.save(tmp_path / "a.dxf")
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    heights = [[y for _, y in x.get_points("xy")] for x in space.query("*[layer=='FLOWS']")]
    # The first segment is cut off at the edge of the box in which it starts.
    assert (heights, len(space.query("HATCH"))) == ([[2, 1.5], [1.5, 1.5]], 1)
