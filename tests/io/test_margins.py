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


def test_a_line_after_the_totals_of_a_rectangular_chart_needs_an_option(write):
    path = write("From/To,North,South,Total\nSaw,4,1,5\nMill,2,7,9\nTotal,6,8,14\nBeds,28,26,54\n")
    with pytest.raises(rl.InputError, match=r"A5 \('Beds'\) stands after the totals"):
        rl.read_flows(path)
    assert rl.read_flows(path, columns={"skip": "Beds"}).matrix.sum() == 14


def test_material_numbers_in_a_log_are_no_flows(write):
    text = "From,To,Materjal\na,b,4711020\na,b,4711350\nb,c,5200100\n"
    assert named_flows(rl.read_flows(write(text))) == stated("a>b 2, b>c 1")
