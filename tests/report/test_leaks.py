"""Files that are made for handing on carry the problem, and nothing else."""

import json
import shutil
import zipfile

import openpyxl
import pytest
import rotlinks as rl
import xlwt
from odf import opendocument, table, text
from rotlinks import experiments
from support import SAMPLES

SUFFIXES = ("html", "xlsx", "csv", "json", "sln", "dxf", "svg")
ROWS = [
    ["Close the Leeds site"],
    [],
    ["From", "To", "Trips"],
    ["Saw", "Mill", 9],
    ["Mill", "Pack", 5],
]


def contents(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes().decode(errors="replace")
    with zipfile.ZipFile(path) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist())


@pytest.fixture
def client(tmp_path):
    return shutil.copytree(SAMPLES / "defaults", tmp_path / "client-acme")


def test_no_output_has_a_path_or_what_was_hidden(cli, client, tmp_path):
    outputs = [tmp_path / f"plan.{suffix}" for suffix in SUFFIXES]
    flags = [x for path in outputs for x in ("--out", path)]
    status, out, notes = cli(
        "solve", client / "hidden.xlsx", *flags, "--column", "skip=Margin secret", "--json"
    )
    assert (status, "1 hidden row of the flows (7) was counted" in notes) == (0, True)
    secrets = [tmp_path.name, "acme", "Layoffs", "Takeover", "CONFIDENTIAL", "secret", "Skipped"]
    for shown in (out, *map(contents, outputs)):
        assert [x for x in secrets if x in shown] == []


def test_no_plan_names_the_files_of_its_problem(cli, client):
    flags = "--sizes", client / "pair-sizes.csv", "--current", client / "today-tight.csv"
    for suffix in ("html", "json", "xlsx"):
        plan = client / f"plan.{suffix}"
        assert cli("solve", client / "pair.csv", *flags, "--out", plan)[0] == 0
        assert [
            x for x in ("acme", "pair.csv", "pair-sizes", "today-tight") if x in contents(plan)
        ] == []


def save_with_hidden_lines(path):
    """The title's row, the last row and the column Trips."""
    if path.suffix == ".xlsx":
        sheet = (book := openpyxl.Workbook()).active
        for row in ROWS:
            sheet.append(row)
        for line in (
            sheet.row_dimensions[1],
            sheet.row_dimensions[5],
            sheet.column_dimensions["C"],
        ):
            line.hidden = True
    elif path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Flows")
        for r, row in enumerate(ROWS):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
        sheet.row(0).hidden = sheet.row(4).hidden = sheet.col(2).hidden = True
    else:
        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Flows")
        book.spreadsheet.addElement(sheet)
        sheet.addElement(table.TableColumn(numbercolumnsrepeated=2))
        sheet.addElement(table.TableColumn(visibility="collapse"))
        for r, row in enumerate(ROWS):
            shown = {0: "collapse", 4: "filter"}.get(r, "visible")
            sheet.addElement(line := table.TableRow(visibility=shown))
            for value in row or [""]:
                line.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=str(value)))
    book.save(str(path))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_what_is_hidden_is_counted_aloud_and_is_no_title(cli, tmp_path, suffix):
    save_with_hidden_lines(flows := tmp_path / f"flows{suffix}")
    notes = cli("solve", flows, "--out", plan := tmp_path / "plan.html")[2]
    assert "1 hidden row of the flows (5) was counted" in notes
    assert "1 hidden column of the flows (C) was counted" in notes
    assert "Leeds" not in contents(plan)


@pytest.mark.parametrize(
    ("title", "is_kept"),
    [
        (r"Exported from C:\Users\kim\flows.xlsx", False),
        ("Source: /home/kim/flows.xlsx", False),
        ("Trips in/out/across 2026/27", True),
    ],
)
def test_a_path_above_the_table_is_no_title(write, tmp_path, title, is_kept):
    flows = rl.read_flows(write(f"{title}\n\nFrom,To,Trips\nSaw,Mill,9\nMill,Pack,5\n"))
    rl.solve(rl.Problem(flows)).save(plan := tmp_path / "plan.html")
    assert (title in contents(plan)) == is_kept


def test_a_sweeps_folder_has_no_absolute_path_and_travels_with_its_input(client, tmp_path):
    shutil.copytree(client, client / "later")
    problems = [{"file": f"{client}/**/pair.csv"}, {"file": str(client / "missing.csv")}]
    sweep = experiments.run_sweep({"problems": problems}, client / "results", plots=False)
    assert (len(sweep.summaries), str(client) in sweep.failures["missing"]) == (2, True)
    assert [x.name for x in sweep.folder.iterdir() if tmp_path.name in contents(x)] == []
    moved = experiments.open_sweep(client.rename(tmp_path / "moved") / "results")
    row = dict(
        zip(*(x.split(",") for x in contents(moved.runs_file).splitlines()[:2]), strict=True)
    )
    assert moved.rerun(row).cost == 1000
    assert json.loads(contents(moved.folder / "sweep.json"))["format"] == "rotlinks-sweep/1"


def test_the_terminal_tells_which_text_became_the_title(cli, write, tmp_path):
    flows = write("Draft for the board\n\nFrom,To,Flow\nSaw,Mill,3\nMill,Pack,2\n")
    assert "title is 'Draft for the board'" in cli("solve", flows, "--out", tmp_path / "a.html")[2]
