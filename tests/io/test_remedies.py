"""A file that could be read only by a guess is refused, and the remedy in the message works."""

import re
import shlex

import pytest
import rotlinks as rl
from rotlinks.io.layouts.reading import read_rows
from rotlinks.io.sources import Source
from support import named_flows, stated
from tables import TableGenerator

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:In the .* not used")

ABC = "Saw>Mill 4, Saw>Paint 1, Mill>Paint 7"
CHART = ",Saw,Mill,Paint,{}\nSaw,,4,1,{}\nMill,,,7,{}\nPaint,,,,{}\n"
OPTION = r"--column (?:'[^']+'|[^\s,;]*[^\s,;.])"


def hints(error):
    """The choices that a message offers, each of one or more options."""
    found = re.findall(rf"{OPTION}(?: {OPTION})*", str(error))
    return [hint for hint in found if not hint.endswith("=")]


def columns_of(*chosen):
    columns = {}
    for option in shlex.split(" ".join(chosen))[1::2]:
        role, name = option.split("=", 1)
        columns.setdefault(role, []).append(name)
    return columns


def followed(read, path, place, *chosen):
    """Answers each refusal with the next hint. No other hint in it may give that refusal again."""
    for k, hint in enumerate(chosen):
        with pytest.raises(rl.InputError, match=None if k else place) as refusal:
            read(path, columns=columns_of(*chosen[:k]))
        assert hint in hints(refusal.value)
        for other in hints(refusal.value):
            try:
                read(path, columns=columns_of(*chosen[:k], other))
            except rl.InputError as error:
                assert hints(error) not in ([], hints(refusal.value)), other
    return read(path, columns=columns_of(*chosen))


FLOWS = {
    "means on both sides": (
        CHART.format("Average", 2.5, 7, "") + "Average,,4,4,4\n",
        "E1 .* means or shares",
        "--column skip=Average",
        ABC,
    ),
    "means under an unknown word": (
        ",a,b,c,Medel\na,,14,7,10.5\nb,2,,9,5.5\nc,16,1,,8.5\n",
        "E1 .* means or shares",
        "--column skip=Medel",
        "a>b 14, a>c 7, b>a 2, b>c 9, c>a 16, c>b 1",
    ),
    "a column after the sizes": (
        CHART.format("Area,Lux", "30,", "55,9", "21,"),
        "F1 .* stands after",
        "--column skip=Lux",
        ABC,
    ),
    "a row after the totals": (
        "From/To,North,South,Total\nSaw,4,1,5\nMill,2,7,9\nTotal,6,8,14\nBeds,28,26,54\n",
        "A5 .* stands after",
        "--column skip=Beds",
        "Saw>North 4, Saw>South 1, Mill>North 2, Mill>South 7",
    ),
    "a facility called Sum": (
        ",a,Sum,b\na,,4,\nSum,,,3\nb,2,,\n",
        "C1 .* may be a total",
        "--column keep=Sum",
        "a>Sum 4, Sum>b 3, b>a 2",
    ),
    "a facility named like a mean": (
        ",a,b,Media\na,,4,\nb,,,9\n",
        "D1 .* has gaps",
        "--column keep=Media",
        "a>b 4, b>Media 9",
    ),
    "sizes with gaps": (CHART.format("Size", "", "", 9), "E1", "--column skip=Size", ABC),
    "two labels that face each other": (
        ",a,b,c\na,,2,3\nd,8,,\nc,1,4,\n",
        "C1 .* stands where 'd' should",
        "--column keep=b",
        "a>b 2, a>c 3, d>a 8, c>a 1, c>b 4",
    ),
    "three unknown numbers": (
        "From,To,Xa,Xb,Xc\nSaw,Mill,4,20,80\nSaw,Paint,1,35,35\nMill,Paint,7,15,105\n",
        "C1 .* could each head",
        "--column flow=Xa",
        ABC,
    ),
    "months, quarters and a year": (
        "From,To,Jan,Feb,Q1,Apr,May,Q2,Year\nSaw,Mill,1,1,2,1,1,2,4\n"
        "Saw,Paint,0,1,1,0,0,0,1\nMill,Paint,2,1,3,3,1,4,7\n",
        "could each head .*several are added up",
        "--column flow=Year",
        ABC,
    ),
    "days, their total and their mean": (
        "Van;Naar;ma;di;wo;do;Totaal;Gem. per dag\na;b;40;35;50;45;170;42,5\n"
        "b;c;25;30;28;32;115;28,8\nc;a;5;0;8;3;16;4\n",
        "could each head",
        "--column flow=Totaal",
        "a>b 170, b>c 115, c>a 16",
    ),
    "shares": ("From,To,%\na,b,60\nb,c,40\n", "C1", "--column flow=C", "a>b 60, b>c 40"),
    "a product mix": (
        "Part,Mix %,Route\nP,60,a>b>c\nQ,40,a>c\n",
        "B1 .* not understood",
        "--column flow=B",
        "a>b 60, b>c 60, a>c 40",
    ),
    "an unknown number in a log": (
        "At,From,To,Akku\n06:02,a,b,96\n06:04,b,c,88\n06:15,a,b,71\n",
        "D1 .* not understood",
        "--column flow=none",
        "a>b 2, b>c 1",
    ),
    "a cost in proportion": (
        "From,To,Trips,Cost\nSaw,Mill,4,8\nSaw,Paint,1,2\nMill,Paint,7,14\n",
        "column D .* for one unit or for all",
        "--column unit_cost=none",
        ABC,
    ),
    "a cost beside a distance": (
        "From,To,Trips,Distance,Cost\na,b,4,9,3\nb,c,1,8,5\n",
        "column E .* for one unit or for all",
        "--column unit_cost=Cost",
        "a>b 12, b>c 5",
    ),
    "steps that are fractions": (
        "Part,Qty,Step 1,Step 2\np,5,1.3,1.1\n",
        "C1 .* may be times",
        "--column steps=C --column steps=D",
        "1.3>1.1 5",
    ),
}


@pytest.mark.parametrize("case", FLOWS)
def test_the_option_in_a_refusal_gives_the_flows(write, case):
    text, place, hint, expected = FLOWS[case]
    assert named_flows(followed(rl.read_flows, write(text), place, hint)) == stated(expected)


def test_subtotals_under_unknown_words_are_asked_about_one_by_one(write):
    path = write(
        ",s,a,b,Paja,c,d,Piha\ns,,9,1,10,,,0\na,,,30,30,8,2,10\nb,1,3,,3,24,5,29\n"
        "Paja,1,3,30,33,32,7,39\nc,2,,4,4,,27,27\nd,3,,1,1,6,,6\nPiha,5,0,5,5,6,27,33\n"
    )
    flows = followed(rl.read_flows, path, "E1 .* may be a total", "--column skip=Paja")
    assert (flows.names, flows.matrix.sum()) == (tuple("sabcd"), 126)


def test_a_batch_size_under_an_unknown_heading_is_asked_for(write):
    path = write("Part;Demand;Units per kärry;Route\nP;1200;40;a>b>c\nQ;300;15;a>c\n")
    flows = followed(rl.read_flows, path, "B1 .* C1", "--column flow=Demand", "--column batch=C")
    assert named_flows(flows) == stated("a>b 30, b>c 30, a>c 20")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_some_hint_leads_to_the_right_flows_of_each_refused_table(write):
    def reaches(path, expected, *chosen):
        try:
            return named_flows(rl.read_flows(path, columns=columns_of(*chosen))) == expected
        except rl.InputError as error:
            assert not chosen or "--column" in str(error), (chosen, error)
            others = (hint for hint in hints(error) if hint not in chosen)
            return len(chosen) < 4 and any(reaches(path, expected, *chosen, x) for x in others)

    tried = 0
    for seed in range(400):
        content, expected, form = TableGenerator(seed).file()
        try:
            rl.read_flows(path := write(content))
        except rl.InputError as error:
            if hints(error) and form != "routings":
                tried += 1
                assert reaches(path, expected), (seed, error)
    assert tried > 10


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("From,To,Flow\nDock,Sum,10\nDock,Lab,43\n", "Dock>Kiln 10, Dock>Lab 43"),
        ("From,To,Flow\nSum,a,10\na,b,10\n", "Kiln>a 10, a>b 10"),
        ("From,To,Flow\na,Sum,3\nb,Sum,1\n", "a>Kiln 3, b>Kiln 1"),
        ("Part,Qty,Step 1,Step 2\np,5,a,b\nq,2,b,Sum\n", "a>b 5, b>Kiln 2"),
    ],
)
def test_a_facility_named_like_a_total_in_a_list_needs_another_name(write, text, expected):
    with pytest.raises(rl.InputError, match=r"\('Sum'\) is named like a total.* another name"):
        rl.read_flows(write(text))
    assert named_flows(rl.read_flows(write(text.replace("Sum", "Kiln")))) == stated(expected)


@pytest.mark.parametrize(
    ("text", "message", "deleted"),
    [
        (
            "From,To,Flow\nSaw,Mill,4\nSaw,Paint,1\nSaw,Total,5\nMill,Paint,7\nMill,Total,9\n",
            "B6 .* delete the totals",
            r".*,Total,.*\n",
        ),
        (
            "Moves 1/9  page 1\n\nFrom  To     Trips\nSaw   Mill       4\nSaw   Paint      1\n\n"
            "\fMoves 1/9  page 2\n\nFrom  To     Trips\nMill  Paint      7\n",
            "row 7 begins a new page; delete",
            "\n\fMoves 1/9  page 2\n\nFrom  To     Trips\n",
        ),
    ],
)
def test_a_refusal_says_what_to_delete(write, text, message, deleted):
    with pytest.raises(rl.InputError, match=message):
        rl.read_flows(write(text))
    assert named_flows(rl.read_flows(write(re.sub(deleted, "", text)))) == stated(ABC)


@pytest.mark.parametrize(
    "text", ["From,1,2\n0,5,4\n1,-,4\n", ",Pikkus,Laius\na,2,3\nb,4,6\nc,5,8\n"]
)
def test_a_chart_whose_sides_share_no_names_needs_from_to_in_its_corner(write, text):
    with pytest.raises(rl.InputError, match="From/To in its corner"):
        rl.read_flows(write(text))
    assert rl.read_flows(write("From/To" + text[text.index(",") :])).matrix.sum() in (13, 28)


@pytest.mark.parametrize(
    ("read", "text", "place", "hint", "expected"),
    [
        (
            rl.read_sizes,
            "Name,W,D,St (m²)\nDye,4,2,20\n",
            "D2 .* disagrees",
            "--column 'area=St (m²)'",
            {"Dye": rl.Size(20, max_aspect=4)},
        ),
        (
            rl.read_sizes,
            "Xa,Xb,Xc,Xd\nDye,4,2.5,17\nSpin,6,3,11\n",
            "found no sizes",
            "--column width=Xb --column depth=Xc",
            {"Dye": rl.Size(width=4, depth=2.5), "Spin": rl.Size(width=6, depth=3)},
        ),
        (
            rl.read_lengths,
            "Name,Length (m),Length (ft)\nSaw,3,9.8\nMill,4.5,14.8\n",
            "B1 .* C1",
            "--column length=B",
            {"Saw": 3, "Mill": 4.5},
        ),
    ],
)
def test_the_option_in_a_refusal_gives_the_sizes(write, read, text, place, hint, expected):
    assert followed(read, write(text), place, hint) == expected


def rows_of(path, columns=None):
    names = ["Saw", "Mill", "Paint"] if "Saw" in path.read_text() else list("12345")
    layout = read_rows(Source.at(path, columns=columns), names, 2).layout
    return "".join(f"{layout[x]['row']}{layout[x]['position']} " for x in names).strip()


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Machine,Bay,Position\n4,N,1\n1,N,2\n2,N,3\n3,S,4\n5,S,5\n", "row=Bay"),
        ("Row,Machine,Metres\n1,2,9.5\n1,1,4.5\n1,4,0\n2,3,0\n2,5,7\n", "position=Metres"),
    ],
)
def test_the_option_in_a_refusal_gives_the_rows(write, text, hint):
    found = followed(rows_of, write(text), "may give the places", f"--column layout.{hint}")
    assert found == "12 13 21 11 22"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Machine,Position\nPaint,R1\nSaw,L2\nMill,L1\n", "B2 .* is no facility"),
        ("Row 1: Mill, Saw\nRow 2: Paint\n", "a list headed Facility, Row, Position"),
        ("Left\nMill\nSaw\nRight\nPaint\n", "A4 .* is no facility"),
        ("Machine,Row,Position\nPaint,B,1st\nSaw,A,2nd\nMill,A,1st\n", "C1 .* plain numbers"),
    ],
)
def test_a_layout_in_rows_must_give_each_row_and_position_plainly(write, text, message):
    with pytest.raises(rl.InputError, match=message):
        rows_of(write(text))
