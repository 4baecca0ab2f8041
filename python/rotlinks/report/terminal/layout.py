"""A plan in the terminal. Names go in as `Text`, so that Rich never reads them as markup."""

from __future__ import annotations

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ...basics.names import column_letters
from ...basics.units import number_text
from ...model.floor_map import AISLE, BLOCKED, USABLE
from ..data import Listing, ReportData
from ..wording import printable
from .hall_text import drawn_hall
from .row_text import drawn_rows

_FILLS = {AISLE: " ", BLOCKED: "▒", USABLE: "·"}
_HEAVIEST, _NARROWEST = 8, 5


def show(plans: list[ReportData], console: Console) -> None:
    for number, plan in enumerate(plans, 1):
        if len(plans) > 1:
            console.rule(f"Layout {number} of {len(plans)}")
        if plan.is_measured:
            drawn = drawn_rows if plan.scene.sketch().lanes else drawn_hall
            console.print(drawn(plan, console.width), as_table(plan.locations()))
        else:
            console.print(_map(plan, console.width) or _pairs(plan, console.width))
        for listing in (plan.moves(), plan.heaviest_flows(_HEAVIEST if number == 1 else 0)):
            if listing.rows:
                console.print(as_table(listing))
        console.print()
        for label, text in plan.figures(is_brief=True):
            console.print(Text.assemble(f"{label}: ", (text, "bold")))
        if plan.remark():
            console.print(plan.remark())


def _map(plan: ReportData, width: int) -> Table | None:
    """The floor cell by cell, if it is made of cells and its words fit the width."""
    floor_map = plan.scene.floor_map()
    if floor_map is None:
        return None
    centres = plan.scene.boxes(plan.layout)[0].tolist()
    names = map(printable, plan.problem.flows.names)
    occupants = {(int(y), int(x)): name for (x, y), name in zip(centres, names, strict=True)}
    columns = range(len(floor_map.rows[0]))
    narrowest = [len(column_letters(column)) for column in columns]
    for (_, column), name in occupants.items():
        narrowest[column] = max([narrowest[column], *map(cell_len, name.split())])
    # The outer edge gives way first. Then long words are folded, as far as they can still be read.
    frame = len(narrowest) + len(str(len(floor_map.rows)))
    has_edge = sum(narrowest) + frame + 2 <= width
    while sum(narrowest) + frame > width:
        if max(narrowest) <= _NARROWEST:
            return None
        narrowest[narrowest.index(max(narrowest))] -= 1
    widths = list(narrowest)
    for (_, column), name in sorted(occupants.items(), key=lambda entry: len(entry[1])):
        growth = cell_len(name) - widths[column]
        if growth > 0 and sum(widths) + growth + 3 * len(widths) + 8 <= width:
            widths[column] += growth
    roomy = sum(widths) + 3 * len(widths) + 8 <= width
    table = Table(box=box.SQUARE, show_edge=has_edge, show_lines=True, padding=(0, int(roomy)))
    table.add_column(style="dim", justify="right")
    for column in columns:
        table.add_column(
            column_letters(column), justify="center", width=widths[column], overflow="fold"
        )
    for r, marks in enumerate(floor_map.rows):
        fills = [
            _FILLS.get(x, "") * (widths[c] if x == BLOCKED else 1) for c, x in enumerate(marks)
        ]
        table.add_row(str(r + 1), *(Text(occupants.get((r, c), fills[c])) for c in columns))
    return table


def _pairs(plan: ReportData, width: int) -> Table:
    """Each facility and its location, in as many columns as fit."""
    entries = [printable(f"{name} → {place}") for name, place in plan.locations().rows]
    across = max(1, min(10, len(entries), (width - 1) // (max(map(cell_len, entries)) + 3)))
    table = Table(
        title="Facility → location", title_justify="left", show_header=False, box=box.SQUARE
    )
    for _ in range(across):
        table.add_column(overflow="fold")
    for first in range(0, len(entries), across):
        table.add_row(*map(Text, entries[first : first + across]))
    return table


def as_table(listing: Listing) -> Table:
    table = Table(title=f"\n{listing.title}", title_justify="left", title_style="bold")
    table.box, table.show_edge = box.SIMPLE_HEAD, False
    for heading, sample in zip(listing.header, listing.rows[0], strict=True):
        side = "left" if isinstance(sample, str) else "right"
        table.add_column(heading, justify=side, overflow="fold")  # type: ignore[arg-type]
    for row in listing.rows:
        table.add_row(*(Text(printable(x) if isinstance(x, str) else number_text(x)) for x in row))
    return table
