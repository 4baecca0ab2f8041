"""Whatever a file holds, a reader gives a result or an `InputError`.

`HYPOTHESIS_PROFILE=fuzz pytest tests/io/test_fuzz.py` searches for longer, from fresh seeds.
"""

import contextlib
import io
import re
import zipfile

import pandas as pd
import rotlinks as rl
from hypothesis import given
from hypothesis import strategies as st
from rotlinks.experiments.spec import read_spec
from rotlinks.io.layouts.layout_file import LayoutFile
from rotlinks.io.layouts.reading import read_rectangles, read_rows
from rotlinks.io.published.row_files import RowParts, parse_row_text
from rotlinks.io.sources import Source
from support import EXAMPLES, SAMPLES

PAIR = rl.Problem([[0, 1], [2, 0]], [[0, 3], [3, 0]])
READERS = {
    rl.read_flows: rl.Flows,
    rl.read_floor: rl.Floor,
    rl.read_layout: dict,
    rl.read_sizes: dict | list,
    rl.read_lengths: dict | list,
    lambda path: parse_row_text(Source.at(path).text or ""): RowParts,
    lambda path: read_rows(Source.at(path), ["a", "b", "Paint", "1"], 2): LayoutFile,
    rl.read_hall: rl.Hall,
    lambda path: read_rectangles(Source.at(path)): LayoutFile,
    rl.read_qaplib: rl.Problem,
    lambda path: rl.read_qaplib_solution(path, PAIR): rl.QaplibSolution,
    read_spec: tuple,
}
CORPUS = [path.read_bytes() for path in sorted((SAMPLES / "inputs").iterdir())]
CORPUS += [(EXAMPLES / name).read_bytes() for name in ("hall.txt", "today.csv", "sweep.toml")]
CORPUS += [b"2\n0 1\n2 0\n0 3\n3 0\n", b"2 9\n1 2\n", b'[{"from": "a", "to": "b", "flow": 1}]']
CORPUS += [path.read_bytes() for path in sorted((SAMPLES / "sizes").iterdir())]
CORPUS += [
    (SAMPLES / "hard" / name).read_bytes()
    for name in ("json-flow-key.json", "sizes-then-flows.txt")
]
CORPUS += [
    (SAMPLES / kind / name).read_bytes()
    for kind in ("blocks-1", "rows-1")
    for name in ("plan.csv", "plan.json")
]
CORPUS += [b"2\n3\n2 4 6\n\n0 5 1\n0 0 2\n0 0 0\n", b"Row 1,a,b\nRow 2,Paint\n"]
WORDS = [
    "",
    "",
    "a",
    "b",
    "A",
    "x",
    "-",
    ".",
    "#",
    "=",
    "0",
    "1",
    "2",
    "1.5",
    "1,250",
    "1e400",
    "²",
]
WORDS += ["From", "To", "Flow", "Total", "X", "Y", "Route", "Volume", "Step 1", "Step 2", "a>b"]
WORDS += ["Facility", "Location", "Format", "Move cost", "Area", "cell: 2", "9" * 25, "Batch size"]
WORDS += ["Name", "Width", "Depth (m)", "Max aspect", "Hall", "Rotate", "2x3", "4 m", "-1", "Qty"]
WORDS += ["Length", "Row", "Position", "rotlinks-rows/1"]


@st.composite
def mutations(draw):
    content = bytearray(draw(st.sampled_from(CORPUS)))
    scraps = st.sampled_from([x.encode() for x in [*WORDS, *',;\t\n"[]{}:']]) | st.binary(
        max_size=3
    )
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 8))] = draw(scraps)
    return bytes(content)


tables = st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=6).map(
    lambda rows: "\n".join(map(";".join, rows)).encode()
)


def read_with_all(path):
    for reader, kind in READERS.items():
        with contextlib.suppress(rl.InputError):
            assert isinstance(reader(path), kind)


@given(content=mutations() | tables)
def test_readers_survive_anything(write, content):
    read_with_all(write(content, "fuzzed"))


def workbook_parts(engine):
    buffer = io.BytesIO()
    frame = pd.DataFrame([[None, "a", "b"], ["a", None, 2], ["b", "=1+1", None]])
    frame.to_excel(buffer, header=False, index=False, engine=engine)
    with zipfile.ZipFile(buffer) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


BOOKS = [workbook_parts("openpyxl"), workbook_parts("odf")]


@given(book=st.sampled_from(BOOKS), choices=st.data())
def test_readers_survive_damaged_workbooks(write, book, choices):
    target = choices.draw(st.sampled_from([x for x in book if re.search("sheet|book|content", x)]))
    pieces = re.split(rb'("[^"]*"|<[^ >]*)', book[target])
    values = [b'"-1"', b'"0"', b'"99999999999"', b'"ZZZZ9"', b'"e"', b'""', b"<c", b"<row", b""]
    pieces[choices.draw(st.integers(0, len(pieces) - 1))] = choices.draw(st.sampled_from(values))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in (book | {target: b"".join(pieces)}).items():
            archive.writestr(name, content)
    read_with_all(write(buffer.getvalue(), "fuzzed"))
