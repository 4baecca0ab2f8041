"""Layouts in the terminal. Names go in as `Text`, so that Rich never reads them as markup."""

from __future__ import annotations

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ...basics.names import column_letters
from ...basics.units import number_text
from ...model.floor_map import AISLE, BLOCKED, USABLE
from ..data import ReportData
from ..headline import key_figures
from ..tables import Table, flows_table, moves_table, places_table
from ..wording import printable
from .scale_drawing import scale_drawing

_FILLS = {AISLE: " ", USABLE: "·"}
#: The number of flows that are listed, and the fewest letters to which a word is folded.
_HEAVIEST, _NARROWEST = 8, 5


def show(reports: list[ReportData], console: Console) -> None:
    for number, report in enumerate(reports, 1):
        if len(reports) > 1:
            console.rule(f"Layout {number} of {len(reports)}")
        if report.scene.has_slots:
            console.print(_grid(report, console.width) or _pairs(report, console.width))
        else:
            console.print(scale_drawing(report, console.width), as_table(places_table(report)))
        for table in (moves_table(report), flows_table(report, _HEAVIEST if number == 1 else 0)):
            if table.rows:
                console.print(as_table(table))
        console.print()
        for label, text in key_figures(report, is_brief=True).items():
            console.print(Text.assemble(f"{label}: ", (text, "bold")))
        if remark := report.remark():
            console.print(remark)


def _grid(report: ReportData, width: int) -> RichTable | None:
    """The floor cell by cell; `None` if there is no grid, or if the names do not fit the width."""
    if not (grid := report.scene.grid):
        return None
    centres = report.scene.boxes(report.layout)[0].tolist()
    names = map(printable, report.names)
    occupants = {(int(y), int(x)): name for (x, y), name in zip(centres, names, strict=True)}
    columns = range(len(grid[0]))
    narrowest = [len(column_letters(column)) for column in columns]
    for (_, column), name in occupants.items():
        narrowest[column] = max([narrowest[column], *map(cell_len, name.split())])
    # To save room, the outer border is left out first. Then the longest words are folded.
    overhead = len(narrowest) + len(str(len(grid)))
    has_edge = sum(narrowest) + overhead + 2 <= width
    while sum(narrowest) + overhead > width:
        if max(narrowest) <= _NARROWEST:
            return None
        narrowest[narrowest.index(max(narrowest))] -= 1
    # Room that is left over puts whole names on one line, the shortest first.
    widths = list(narrowest)
    for (_, column), name in sorted(occupants.items(), key=lambda entry: len(entry[1])):
        growth = cell_len(name) - widths[column]
        if growth > 0 and sum(widths) + growth + 3 * len(widths) + 8 <= width:
            widths[column] += growth
    roomy = sum(widths) + 3 * len(widths) + 8 <= width
    table = RichTable(box=box.SQUARE, show_edge=has_edge, show_lines=True, padding=(0, int(roomy)))
    table.add_column(style="dim", justify="right")
    for c in columns:
        table.add_column(column_letters(c), justify="center", width=widths[c], overflow="fold")
    for r, marks in enumerate(grid):
        fills = [
            "▒" * widths[c] if x == BLOCKED else _FILLS.get(x, "") for c, x in enumerate(marks)
        ]
        table.add_row(str(r + 1), *(Text(occupants.get((r, c), fills[c])) for c in columns))
    return table


def _pairs(report: ReportData, width: int) -> RichTable:
    """Each facility and its location, in as many columns as fit."""
    entries = [printable(f"{name} → {place}") for name, place in report.places.items()]
    across = max(1, min(10, len(entries), (width - 1) // (max(map(cell_len, entries)) + 3)))
    table = RichTable(title="Facility → location", title_justify="left", box=box.SQUARE)
    table.show_header = False
    for _ in range(across):
        table.add_column(overflow="fold")
    for first in range(0, len(entries), across):
        table.add_row(*map(Text, entries[first : first + across]))
    return table


def as_table(content: Table) -> RichTable:
    table = RichTable(title=f"\n{content.title}", title_justify="left", title_style="bold")
    table.box, table.show_edge = box.SIMPLE_HEAD, False
    for heading, sample in zip(content.header, content.rows[0], strict=True):
        side = "left" if isinstance(sample, str) else "right"
        table.add_column(heading, justify=side, overflow="fold")  # type: ignore[arg-type]
    for row in content.rows:
        table.add_row(*(Text(printable(x) if isinstance(x, str) else number_text(x)) for x in row))
    return table
