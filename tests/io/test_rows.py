"""Reading lengths, layouts in rows, and the benchmark files for rows."""

import re

import openpyxl
import pytest
import rotlinks as rl
from rotlinks.io.layouts.reading import read_layout_file, read_rectangles, read_rows
from rotlinks.io.published.row_files import parse_row_text
from rotlinks.io.sources import Source

NAMES = ["Saw", "Mill", "Paint"]


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Length\nSaw,3\nMill,4.5\nPaint,2\n",
        "Maschine;Länge (m);Gewicht (kg)\nSaw;3;900\nMill;4,5;1200\nPaint;2;50\nSumme;9,5;2150\n",
        "Name,Width,Length,Height\nSaw,9,3,2\nMill,9,4.5,2\nPaint,9,2,2\n",
        "Name,Depth,Width\nSaw,9,3\nMill,9,4.5\nPaint,9,2\n",
        "Name,Area (m²),Frontage\nSaw,30,3\nMill,40,4.5\nPaint,20,2\n",
        "Name,Footprint\nSaw,3 x 9\nMill,4.5 x 9\nPaint,2 x 9\n",
        "Name,Row,Position,Length,Cable length\nSaw,1,1,3,20\nMill,1,2,4.5,9\nPaint,2,1,2,7\n",
        "Name,Bed length,Footprint\nSaw,1,3 x 9\nMill,2,4.5 x 9\nPaint,1,2 x 9\n",
        "Name,W x L (m)\nSaw,9 x 3\nMill,9 x 4.5\nPaint,9 x 2\n",
        "Name,Machine length in m\nSaw,3\nMill,4.5\nPaint,2\n",
        ",Saw,Mill,Paint\nLength,3,4.5,2\n",
        '{"unit": "m", "lengths": {"Saw": 3, "Mill": 4.5, "Paint": 2}}',
        '[{"name": "Saw", "length": 3}, {"name": "Mill", "length": 4.5},'
        ' {"name": "Paint", "length": 2}]',
    ],
)
@pytest.mark.filterwarnings("error", "ignore:In the sizes, .* not used")
def test_lengths_are_found(write, text):
    assert rl.read_lengths(write(text)) == {"Saw": 3, "Mill": 4.5, "Paint": 2}


@pytest.mark.parametrize("text", ["3 4.5 2\n", "3,4.5,2", "3\n4.5\n2\n", "Length\n3\n4,5\n2\n"])
def test_lengths_without_names_go_by_position(write, text):
    assert rl.read_lengths(write(text.replace("4,5", '"4,5"'))) == [3, 4.5, 2]


@pytest.mark.parametrize(
    ("text", "lengths", "doubt"),
    [
        ("Name,Bed length\nSaw,3\nMill,4\n", [3, 4], r"Took column B \('Bed length'\)"),
        (
            "Name,Current length,Planned length\nSaw,3,3\nMill,4,5\n",
            [3, 5],
            "B \\('Current length'\\) is not used",
        ),
        ("Name,Size\nSaw,3\nMill,4\n", [3, 4], r"Took column B \('Size'\)"),
        ('{"Saw": 3, "Mill": 4.5}', [3, 4.5], "Took column B as the length"),
        ("Saw,3\nMill,4\nPaint,2\n", [3, 4, 2], "Took column B as the length"),
        ("Name,Length,Qty\nSaw,3,1\nMill,4,2\nPaint,2,1\n", [3, 8, 2], "B3 is taken 2 times"),
        ("Name,Length\nSaw,3\nMill,\nPaint,2\nKiln,1\n", [3, 2, 1], "No length is given for Mill"),
    ],
)
def test_doubts_about_lengths_are_warnings(write, text, lengths, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert list(rl.read_lengths(write(text)).values()) == lengths


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            "Name,Length\nSaw,3\nMill,0\nPaint,2\n",
            "B3.* must be a length of more than 0",
        ),
        ("Name,Length\nSaw,3\nMill,4\nPaint,-2\n", "B4.* must be a length"),
        ("Name,Area\nSaw,30\nMill,40\n", "an area gives none"),
        ("Name,Bed length,Table length\nSaw,3,1\nMill,4,2\n", "could each head the length"),
        ("Name,Length (ft),Length (in)\nSaw,4,6\nMill,9,0\n", "could each head the length"),
        ("3 0 2", "B1.* must be a length"),
        ("2\n1 -1\n0 1\n1 0\n", "facility '2' is -1"),
    ],
)
def test_bad_lengths_are_refused_with_their_place(write, text, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        rl.read_lengths(write(text))


def test_the_other_side_may_be_chosen_and_the_file_is_not_overwritten(write):
    path = write("Name,Length (m),Width (m)\nSaw,3,1\nMill,4,2\n")
    lengths = rl.read_lengths(path, columns={"length": "Width (m)"})
    assert lengths == {"Saw": 1, "Mill": 2}
    result = rl.solve(rl.RowProblem(rl.Flows([[0, 1], [0, 0]], NAMES[:2]), lengths))
    with pytest.raises(rl.InputError, match="input"):
        result.save(path)


@pytest.mark.parametrize(
    "text",
    [
        "Facility,Row,Position\nPaint,2,1\nSaw,1,2\nMill,1,1\n",
        "Maschine;Reihe;Reihenfolge\nPaint;B;10\nSaw;A;30\nMill;A;20\n",
        "Line,Station,X (m)\nLine 1,Saw,4.5\nLine 1,Mill,0\nLine 2,Paint,0\n",
        "Row,Machine\n1,Mill\n,Saw\n2,Paint\n",
        "Machine,Row,Position\nPaint,2.0,1.0\nSaw,1.0,2.0\nMill,1.0,1.0\n",
        "Machine,Row,Position\nPaint,2.00E+00,1\nSaw,1.00E+00,2\nMill,1.00E+00,1\n",
        "Facility,Row,Position\nPaint,1,0\nSaw,0,1\nMill,0,0\n",
        "Mill,Saw\n\nPaint\n",
        "Today\nRow 1,mill,>,saw\nRow 2,paint\n",
        "Row 1,Row 2\nMill,Paint\nSaw,\n",
        '[["Mill", "Saw"], ["Paint"]]',
        '{"left": ["Mill", "Saw"], "right": ["Paint"]}',
        "Machine,X,Y\nPaint,0,8\nSaw,4,0\nMill,0,0\n",
        "Mill > Saw\nPaint\n",
    ],
)
def test_a_layout_in_rows_has_many_forms(write, text):
    found = read_rows(Source.at(write(text)), NAMES, 2)
    assert (
        found.notes,
        rl.RowProblem(rl.Flows([[0] * 3] * 3, NAMES), [1] * 3, 2, current=found.layout).current,
    ) == ([], ((1, 0), (2,)))


@pytest.mark.parametrize(
    "text", ["Mill\nPaint\nSaw\n", "Machine,Order\nSaw,3\nMill,1\nPaint,2\n", "Mill,Paint,Saw\n"]
)
def test_one_row_needs_no_column_for_it(write, text):
    layout = read_rows(Source.at(write(text)), NAMES, 1).layout
    assert {name: (x["row"], x["position"]) for name, x in layout.items()} == {
        "Mill": (1, 1),
        "Paint": (1, 2),
        "Saw": (1, 3),
    }


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            "Facility,Position\nSaw,1\nMill,2\nPaint,1\n",
            "B4.*also the position in B2; for several rows",
        ),
        ("Facility,Row,Position\nSaw,1,1\nMill,1,\nPaint,2,1\n", "C3.* must be filled in"),
        ("Facility,Row,Position\nSaw,1,1\nMill,tbd,2\nPaint,2,1\n", "B3.* not the number of a row"),
        ("Facility,Row,Position\nSaw,1,1\nSaw,1,2\nPaint,2,1\n", "repeats the facility in A2"),
        ("Machine,Position\nPaint,R1\nSaw,L2\nMill,L1\n", "B2.* a list headed Facility, Row"),
        ("Left\nMill\nSaw\nRight\nPaint\n", "A4.* a list headed Facility, Row"),
        ("Saw,Kiln,Mill\nPaint\n", "B1.* is no facility"),
        ('{"format": "rotlinks-rows/2", "layout": {"Saw": {"row": 1, "position": 1}}}', "upgrade"),
        ('{"layout": {"Saw": "A1"}}', "of equal locations"),
    ],
)
def test_a_bad_layout_in_rows_is_refused(write, text, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        read_rows(Source.at(write(text)), NAMES, 1)


@pytest.mark.parametrize(
    ("text", "rows", "doubt"),
    [
        ("Left,Right\n4,3\n1,5\n2,\n", ["412", "35"], ""),
        ("Left,Right\n4,3\n1,5\n,2\n", ["41", "352"], ""),
        ("Row,Machine\nLine 1,4\n,1\n,2\nLine 2,3\n,5\n", ["412", "35"], ""),
        ("Machine,Position\n4,1.1\n1,1.2\n2,1.3\n3,2.1\n5,2.2\n", ["41235", ""], "names none"),
    ],
)
def test_numbered_machines_in_two_rows(write, text, rows, doubt):
    found = read_rows(Source.at(write(text)), list("12345"), 2)
    current = rl.RowProblem([[0] * 5] * 5, [1] * 5, 2, current=found.layout).current
    assert ["".join(str(x + 1) for x in row) for row in current] == rows
    assert [doubt in note for note in found.notes] == [True] * bool(doubt)


@pytest.mark.parametrize(
    ("text", "read", "place"),
    [
        (
            "Name,Row,Planned position,Current position\nSaw,1,1,2\nMill,1,2,1\nPaint,2,1,1\n",
            lambda source: read_rows(source, NAMES, 2),
            {"row": 1, "position": 2},
        ),
        (
            "Name,Row,Position 2019,Position today\nSaw,1,1,2\nMill,1,2,1\nPaint,2,1,1\n",
            lambda source: read_rows(source, NAMES, 2),
            {"row": 1, "position": 2},
        ),
        (
            "Name,Y,New X,X\nSaw,0,0,5\nMill,0,5,0\nPaint,7,0,0\n",
            lambda source: read_rectangles(source, NAMES),
            {"x": 5, "y": 0},
        ),
        (
            "Name,Site,Proposed location,Location\nSaw,W,A1,B1\nMill,W,B1,A1\nPaint,W,C1,C1\n",
            lambda source: read_layout_file(source, NAMES, ["A1", "B1", "C1"]),
            "B1",
        ),
    ],
)
def test_todays_places_come_before_planned_ones_with_a_warning(write, text, read, place):
    found = read(Source.at(write(text)))
    (note,) = found.notes
    assert found.layout["Saw"] == place
    assert re.match(r"Warning: In the layout, .*column C .* not used", note)


def test_machines_drawn_in_merged_cells_must_begin_in_the_same_line(tmp_path):
    def drawn(saw):
        sheet = openpyxl.Workbook().active
        for name, cells in (("Mill", "A3:C4"), ("Saw", saw), ("Paint", "A6:B8")):
            sheet[cells[:2]] = name
            sheet.merge_cells(cells)
        sheet.parent.save(tmp_path / "a.xlsx")
        return read_rows(Source.at(tmp_path / "a.xlsx"), NAMES, 2).layout

    assert [tuple(drawn("D3:E5")[name].values()) for name in NAMES] == [(1, 2), (1, 1), (2, 1)]
    for saw in ("D2:E5", "D2:E8", "D3:E8"):
        with pytest.raises(rl.InputError, match=f"{saw[:2]} .* is merged across two rows"):
            drawn(saw)


def test_where_machines_run_across_the_other_side_is_offered_by_its_label(write):
    path = write(",Saw,Mill\nWidth,1,2\nLength,3,4\n")
    assert rl.read_lengths(path)["Saw"].remark.endswith("give --column length=Width.")
    assert rl.read_lengths(path, columns={"length": "Width"}) == {"Saw": 1, "Mill": 2}


def test_sizes_that_were_read_for_a_hall_say_which_side_is_taken(write):
    sizes = rl.read_sizes(write("Name,Width,Length\n1,1,3\n2,2,4\n"))
    with pytest.warns(UserWarning, match="width was taken as its length.*use read_lengths"):
        assert rl.RowProblem([[0, 1], [0, 0]], sizes).lengths.tolist() == [1, 2]


def test_the_public_reader_knows_a_list_of_rows_and_positions(write):
    layout = rl.read_layout(write("Facility,Row,Position\nSaw,2,1\nMill,1,1\n"))
    assert layout == {"Saw": {"row": 2, "position": 1}, "Mill": {"row": 1, "position": 1}}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("3\n2,3,4\n0,6,1\n6,0,2\n1,2,0", None),
        ("3\r\n2\t3\t4\r\n\r\n0\t6\t1\t\r\n0\t0\t2\r\n0\t0\t0\r\n", None),
        ("2\n3\n2 3 4\n\n0 0 0\n6 0 0\n1 2 0\n", 2),
        ("5 3\n2, 3, 4,\n0, 6, 1,\n6, 0, 2,\n1, 2, 0,\n", 5),
    ],
)
def test_a_published_file_counts_each_pair_once(write, text, rows):
    parts = parse_row_text(Source.at(write(text)).text)
    assert (parts.flows.matrix.tolist(), parts.lengths, parts.rows) == (
        [[0, 6, 1], [0, 0, 2], [0, 0, 0]],
        [2, 3, 4],
        rows,
    )


def test_a_published_file_that_is_not_symmetric_counts_both_directions(write):
    flows = parse_row_text(Source.at(write("2\n1 1\n0 6\n5 0\n")).text).flows
    assert (flows.matrix.sum(), flows.notes[0][:8]) == (11, "Warning:")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("2\n3\n2 3 4\n0 6 1\n6 0 2\n", "which is 12 numbers, but 9 follow"),
        ("3\n2 3 4\n0 6 1\n6 0 x\n1 2 0\n", "line 4: 'x' is not a number"),
    ],
)
def test_a_damaged_published_file_is_refused(write, text, complaint):
    with pytest.raises(rl.InputError, match=complaint):
        parse_row_text(Source.at(write(text)).text)
