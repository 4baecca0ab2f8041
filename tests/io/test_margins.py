"""Subtotals, lines after the totals, and codes are never taken for facilities or flows."""

import pytest
import rotlinks as rl
from support import named_flows, stated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_subtotals_with_their_groups_names_on_both_sides_are_left_out(write):
    text = """,a,b,Shop subtotal,c,d,Yard subtotal,Total
a,,30,30,8,2,10,40
b,3,,3,24,,24,27
Shop subtotal,3,30,33,32,2,34,67
c,,4,4,,27,27,31
d,,,0,6,,6,6
Yard subtotal,0,4,4,6,27,33,37
Total,3,34,37,38,29,67,104
"""
    expected = stated("a>b 30, a>c 8, a>d 2, b>a 3, b>c 24, c>b 4, c>d 27, d>c 6")
    assert named_flows(rl.read_flows(write(text))) == expected


def test_material_numbers_in_a_log_are_no_flows(write):
    text = "From,To,Materjal\na,b,4711020\na,b,4711350\nb,c,5200100\n"
    assert named_flows(rl.read_flows(write(text))) == stated("a>b 2, b>c 1")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            "From,To,01/2025,02/2025\na,b,4,5\nb,c,20,21\n", "a>b 9, b>c 41", id="only dates"
        ),
        pytest.param(
            "From,To,Trips\ns,a,30\na,b,25\na,c,6\nVälisumma,,31\nb,c,22\n",
            "s>a 30, a>b 25, a>c 6, b>c 22",
            id="one sender's subtotal",
        ),
        pytest.param(
            "Part,Saw,Mill,Drill,Qty\nP,1,2,3,500\nQ,1,,2,320\nR,2,1,,7\n",
            "Saw>Mill 500, Mill>Drill 500, Saw>Drill 320, Mill>Saw 7",
            id="step numbers, then the volume",
        ),
        pytest.param(
            "Xa;Xb;Xc;Xd\na;b;wheat;12\nb;c;wheat;11\nc;d;flour;6\nc;e;bran;2\nXz;;;31\n",
            "a>b 12, b>c 11, c>d 6, c>e 2",
            id="goods and a total make no routings",
        ),
        pytest.param(
            "Xa;Xb;Xc;Xd;Xe\n06:10;Pop;a;b;\n06:25;Pop;b;c;\n06:40;Ion;c;d;\n07:05;Pop;a;b;torn\n",
            "a>b 2, b>c 1, c>d 1",
            id="drivers and a remark make no routings",
        ),
        pytest.param(
            "From,To,UdC/week,% of total\na,b,150,0.75\nb,c,50,0.25\n",
            "a>b 150, b>c 50",
            id="shares of the total",
        ),
        pytest.param(
            "Homework 4, Problem 2\nNumber of loads a day\n\nDept   A   B   C   D\n"
            "A      -  50  10   2\nB          -  30   5\nC              -  20\n"
            "D                  -\n",
            "A>B 50, A>C 10, A>D 2, B>C 30, B>D 5, C>D 20",
            id="a title with as many words as the chart has columns",
        ),
        pytest.param(
            "at,src,dst,travel_s\n06:02,a,b,96\n06:04,b,c,88\n06:15,a,b,71\n",
            "a>b 2, b>c 1",
            id="a unit at the end of a heading",
        ),
        pytest.param(
            "Part,Qty,Saw,Mill,Drill\nP,5,1.0,2.0,3.0\nQ,3,1.0,,2.0\nR,7,2.0,1.0,\nS,1,,1.0,2.0\n"
            "Total,16,4.0,4.0,7.0\n",
            "Saw>Mill 5, Mill>Drill 6, Saw>Drill 3, Mill>Saw 7",
            id="step numbers as floats, and their totals",
        ),
    ],
)
def test_arithmetic_tells_what_the_words_do_not(write, text, expected):
    assert named_flows(rl.read_flows(write(text))) == stated(expected)


def test_one_round_figure_among_hundreds_has_a_thousands_point(write):
    with pytest.warns(UserWarning, match="Read '1.200' as 1200"):
        flows = rl.read_flows(write("From|To|Qty\na|b|480\nb|c|1.200\nc|a|150\n"))
    assert named_flows(flows) == stated("a>b 480, b>c 1200, c>a 150")


def test_hungarian_is_not_taken_for_a_western_code_page(tmp_path):
    path = tmp_path / "flows.csv"
    path.write_text("From;To;Flow\nRaktár;Festőüzem;4\n", encoding="cp1250")
    assert list(rl.read_flows(path).names) == ["Raktár", "Festőüzem"]
