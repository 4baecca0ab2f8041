"""What the readers of all kinds of layout share: the result, and the columns beside the places."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...basics.checks import Cost
from ...basics.units import may_be_thousands, names_money
from ..lists import FIGURES, Records, Role
from ..sheets import Cell, Table

#: The columns that any list of places may have.
EXTRAS = (
    Role("move_cost", lambda _: True, {"cost"}, also={"moving"}, power=0),
    Role(
        "fixed",
        lambda _: True,
        {"fixed", "movable"},
        unless=FIGURES | {"x", "y", "rotate"},
        shows=lambda column: "moving" in column.meanings and column.has_marks,
    ),
)
#: The sheet of a saved workbook that has the floor drawn. Unless its cells have the addresses of
#: their locations, every other row names the locations of the cells below it, after this mark.
FLOOR_SHEET, AT_LOCATION = "Floor", "@ "
#: So begins that sheet where it is drawn to scale, and is no layout.
ONLY_A_PICTURE = "This picture is not read back."


@dataclass
class LayoutFile:
    layout: dict[str, Any] = field(default_factory=dict)
    move_costs: dict[str, Cost] = field(default_factory=dict)
    #: The column of those costs, if they are money.
    money: str = ""
    #: The facilities that are to stay where they are.
    fixed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Whether it is a list that rotlinks saved.
    is_saved: bool = False
    #: The cells that a saved sheet Floor marks as free.
    free_cells: list[str] = field(default_factory=list)
    #: In rows: whether the file says which row each facility is in.
    names_rows: bool = True


def with_costs_and_pins(found: LayoutFile, records: Records) -> LayoutFile:
    """Adds what the `EXTRAS` give. The layout has its names in the order of the rows."""
    table, names = records.table, dict(zip(records.rows, found.layout, strict=True))
    texts = {row: text for row in names if (text := records.text("move_cost", row))}
    found.move_costs = {names[row]: records.number("move_cost", row) for row in texts}
    if any(found.move_costs.values()):
        column = records.columns["move_cost"]
        is_money = any(map(names_money, [column.heading, *texts.values()]))
        if is_money or table.has_money_format([(row, column.index) for row in texts]):
            found.money = str(column)
        may_be_grouped = found.money and table.separator and not table.decimal
        for row, text in texts.items() if may_be_grouped else ():
            if (cost := found.move_costs[names[row]]) < 1000 and may_be_thousands(text):
                doubt = f"could be {cost:g} or {1000 * cost:.0f}"
                raise records.error(row, "move_cost", f"{doubt}; give the mark with --decimal")
    if pins := records.columns.get("fixed"):
        # It is yes that pins under Fixed or Do not move, and no under Movable or Not fixed.
        said, marked = pins.meanings, (row for row in names if table.code(row, pins.index))
        answer = ("fixed" in said or not said & {"movable", "moving"}) != ("not" in said)
        found.fixed = [names[row] for row in marked if records.is_yes("fixed", row) == answer]
    return found


def pairs_of(table: Table, cells: list[Cell], places: Iterable[Any]) -> dict[str, Any]:
    """Maps the name in each cell to its place. Saved names may differ only in their case."""
    seen: dict[str, Cell] = {}
    for cell in cells:
        if (first := seen.setdefault(table.text(*cell), cell)) != cell:
            raise table.error(cell, f"repeats the facility in {table.address(first)}")
    return dict(zip(seen, places, strict=True))
