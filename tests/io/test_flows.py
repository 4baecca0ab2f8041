"""The common shapes of a table of flows, and the options of `read_flows`."""

import json

import pytest
import rotlinks as rl
from support import named_flows

ABC = {"Saw>Mill": 4, "Saw>Paint": 1, "Mill>Paint": 7}
CHART = ",Saw,Mill,Paint\nSaw,,4,1\nMill,,,7\nPaint,,,\n"
NUMBERED = {"1>2": 4, "1>3": 1, "2>3": 7}


@pytest.mark.parametrize(
    "text",
    [
        CHART,
        "\n\n\n" + "".join(f",{line}\n" for line in CHART.splitlines()),
        "Plant:,North\nWeek,12\n\n" + CHART,
        ",To\n" + "From" + CHART,
        CHART.replace("\n", "\n\n"),
        CHART + "Source: the ERP system\n",
        CHART + "\nDistances\n,Saw,Mill,Paint\nSaw,,9,9\nMill,9,,9\nPaint,9,9,\n",
        CHART + ",Saw,Mill,Paint\nSaw,,9,9\n",
        CHART + ",0,4,8\n",
        ",Saw,Mill,Paint,,Checked by\nSaw,-,4,1,,planning\nMill,–,x,7\nPaint,-,-,X,,2026\n",
        ",Saw,Mill,Paint,Notes\nSaw,,4,1,new in May\nMill,,,7,\nPaint,,,,\n",
        ",Saw,Mill,Paint,All\nSaw,,4,1,5\nMill,,,7,7\nPaint,,,,0\n",
        ",Mill,Paint\nSaw,4,1\nMill,,7\n",
        "Saw,Mill,Paint\n0,4,1\n0,0,7\n0,0,0\n",
        "Saw,0,4,1\nMill,0,0,7\nPaint,0,0,0\n",
        "sep=|\n" + CHART.replace(",", "|"),
        "FROM,TO,FLOW\nSaw,Mill,4\nsaw,Paint,1\nMill,Paint,7\nTotal,,12\n",
        "Flows\n\nQty per week,Why,To dept,From\n4,ok,Mill,Saw\n1,,Paint,Saw\n7,,Paint,Mill",
        "from,to,flow\nSaw,Mill,4\nSaw,Paint,1\nMill,Paint,7\n\nMachine,Area\nSaw,20\n",
        "from to flow\nSaw Mill 4\nSaw Paint 1\nMill Paint 7\n",
        "Saw,Mill,4\nSaw,Paint,1\nMill,Paint,7\n",
        'Part,Qty,Routing\np,4,"Saw, Mill"\nq,1,"Saw,Paint"\nr,7,"Mill, Paint"\n',
        "Part,Volume,Op 1,Op 2\np,4,Saw,Mill,Paint\nq,1,Saw,Paint\nr,3,Mill,Paint\n",
        json.dumps([["Saw", "Mill", 4, 1], ["Saw", "Paint", 1, 1], ["Mill", "Paint", 14, 0.5]]),
    ],
)
def test_many_shapes_give_the_same_flows(write, text):
    flows = rl.read_flows(write(text))
    assert named_flows(flows) == ABC
    assert len(flows.names) == 3


@pytest.mark.parametrize(
    "text",
    [
        "0,4,1\n0,0,7\n0,0,0",
        "Weekly trips\n-,4,1\n,-,7\n,,-",
        "0  4  1\n0  0  7\n0  0  0",
        ",4,1\n,,7\n,,",
        ",1,2,3\n1,,4,1\n2,,,7\n3,,,",
        "Dept,3,1,2\n1,1,0,4\n2,7,0,0\n3,0,0,0",
        "from,to,flow\n2,3,7\n1,3,1\n1,2,4",
    ],
)
def test_unlabelled_charts_and_numeric_labels(write, text):
    flows = rl.read_flows(write(text))
    assert (flows.names, named_flows(flows)) == (("1", "2", "3"), NUMBERED)


def test_machines_may_be_named_like_headings_or_like_rel_letters(write):
    chart = ",Source,Mill,Sink\nSource,,4,\nMill,,,3"
    assert named_flows(rl.read_flows(write(chart))) == {"Source>Mill": 4, "Mill>Sink": 3}
    assert named_flows(rl.read_flows(write("Source,Sink,Flow\nSource,Sink,2"))) == {
        "Source>Sink": 2
    }
    assert named_flows(rl.read_flows(write(",Machine 1,Machine 2\nMachine 1,,3\nMachine 2,,"))) == {
        "Machine 1>Machine 2": 3
    }
    assert named_flows(rl.read_flows(write(",A,E,I\nA,,E,U\nE,,,A\nI,,,"))) == {"A>E": 8, "E>I": 16}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHART.replace("4", "x"), r"cell C2 \('x'\) is not a number"),
        (CHART.replace("4", "inf"), r"cell C2 \('inf'\) is not a number"),
        (CHART.replace("4", "1e999"), "cell C2 .* is too large"),
        (CHART + "Saw,,1,1\n", r"cell A5 \('Saw'\) repeats the label in A2"),
        (CHART.replace("Mill,,,7", ",,,7"), "cell A3 .* should name the facility"),
        (CHART.replace("4,1", "1,200,1"), "cell E2 .* has no label"),
        (",S,M\nSaw,,4\nMill,1,", "found no table"),
        (
            ",5,3,4\n5,,1,2\n3,1,,6\n4,2,6,",
            "cell A1 .* whether the first row and column are labels",
        ),
        ("0,1,2\n1,0\n2,1,0\n3,3,3", "row 2 is shorter"),
        (";a;b\na;;1.250\nb;;", "cell C2 .* could be 1.25 or 1250.*--decimal"),
        (";a;b\na;;1.5\nb;2,5;", "cell C2 .* has a decimal point but cell B3"),
        (",a,b\na,,A\nb,X,", "cell B3 .* contradicts A in C2"),
        (",a,b,c\na,,A,E\nb,,,Q", "cell D3 .* is not one of the REL letters"),
        ("from,to,flow\na,b,\n", r"cell C2 \(empty\)"),
        ("from,to,flow\na,b,1\n\nb,c,lots\n", r"cell C4 \('lots'\)"),
        ("from,to,flow\na,b,1,200\n", "cell D2 .* has no heading"),
        ("from,to,trips,weight\na,b,1,2\n", "C1 .* D1 .* could each head the flow"),
        ("from,to,flow\n", "no rows"),
        ("Part,Volume,Batch size,Route\np,4,0,a>b\n", "cell C2 .* must be above 0"),
        ('from,to,flow\n"a,b,1\n', "row 2 has a stray quote"),
        ("just some words", "found no table"),
        (",,x\na\n", "found no table"),
        ('[{"from": "a", "to": "b", "flow": "x"}]', "cell C2 .* is not a number"),
        ('[{"from": "a", "to": "b", "flow": NaN}]', "cell C2 .* is not a number"),
        ("[[" * 5000, "not valid JSON"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_the_place(write, text, message):
    with pytest.raises(rl.InputError, match=rf"input\.csv: .*{message}"):
        rl.read_flows(write(text))


def test_options_settle_what_is_ambiguous(write):
    path = write(";a;b\na;;1.250\nb;;\n\n;c;d\nc;;2\nd;;")
    assert named_flows(rl.read_flows(path, decimal=",")) == {"a>b": 1250}
    assert named_flows(rl.read_flows(path, cell_range="A5:C7")) == {"c>d": 2}
    polish = write(",Piła,Łuk\nPiła,,1\nŁuk,,".encode("cp1250"))
    assert rl.read_flows(polish, encoding="cp1250").names == ("Piła", "Łuk")
    ratings = write(",a,b,c\na,,A1,X\nb,a,,")
    assert named_flows(rl.read_flows(ratings, rel_scale={"a": 81})) == {"a>b": 81, "a>c": -16}


def test_unit_costs_are_matched_by_name(write):
    costs = ",paint,saw,mill\nSaw,2,,3\nPaint,,,10"
    flows = rl.read_flows(write(CHART), unit_costs=write(costs, "costs.csv"))
    assert named_flows(flows) == {"Saw>Mill": 12, "Saw>Paint": 2, "Mill>Paint": 70}
    with pytest.raises(rl.InputError, match="nothing for Mill to Paint"):
        rl.read_flows(write(CHART), unit_costs=write(costs.replace("10", ""), "costs.csv"))


def test_notes_say_what_was_inferred(write):
    notes = " ".join(rl.read_flows(write("Title\n,a,b,Area (m2)\na,,2,30\nb,2,,55\n")).notes)
    for expected in ("from-to chart", "2 facilities", "Skipped row 1, column D", "--undirected"):
        assert expected in notes
