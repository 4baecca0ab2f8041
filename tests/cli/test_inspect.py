import re

from support import SAMPLES

HARD = SAMPLES / "hard"


def test_it_shows_the_place_the_roles_what_was_skipped_and_the_flows(cli):
    status, out, notes = cli("inspect", HARD / "list-subtotals.csv")
    assert (status, notes) == (0, "")
    for line in (
        "Range: A1:E6",
        r"column C \('From'\) +from",
        r"column E \('Trips'\) +flow",
        "row 4 +a total",
        r"column B +not needed \('Leg'\)",
        "Dye +Spin +45",
        r"Facilities \(3\): Dye, Spin, Weave",
        "Total flow: 75",
        "repeated pairs are added",
    ):
        assert len(re.findall(line, out)) == 1, line


def test_it_says_why_other_sheets_and_tables_were_not_read(cli):
    out = cli("inspect", HARD / "hidden-sheet.xlsx")[1]
    assert re.search(r"Sheet: 2025.*sheet 'Old' +is hidden", out, re.DOTALL)
    assert re.search(
        "A6:D9 +is a table of distances", cli("inspect", HARD / "floor-same-sheet.xlsx")[1]
    )


def test_the_option_that_a_refusal_names_works_in_every_command(cli, write):
    path = write("Kust,Kuhu,Tee,Kogus\n[red]a,b,30,4\nb,c,12,1\n")
    status, _, notes = cli("inspect", path)
    flags = re.findall(r"--column \S+", notes)[-1].split()
    assert (status, flags) == (2, ["--column", "flow=Kogus"])
    assert "[red]a" in cli("inspect", path, *flags)[1]
    assert "Cost: 5" in cli("solve", path, *flags)[1]
    layout = write('{"[red]a": "A1", "b": "B1", "c": "A2"}', "layout.json")
    assert "Cost: 6" in cli("evaluate", path, layout, *flags)[1]


def test_a_warning_comes_once(cli, write):
    notes = cli("solve", write("From,To,Flow\na,b,1\nb.,c,2\nb.,a,2\n"))[2]
    assert notes.count("Warning: 'b.' was taken for 'b'") == notes.count("taken for") == 1


def test_it_reads_qaplib_files(cli, write):
    assert "Total flow: 3" in cli("inspect", write("2\n0 1\n2 0\n0 3\n3 0\n", "two.dat"))[1]
