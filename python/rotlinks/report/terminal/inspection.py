"""Shows in the terminal how a file was read: which cells were used, and what they held."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from rich.console import Console
from rich.text import Text

from ...basics.errors import WARNING, listing
from ...basics.units import area_text, length_text, number_text, with_unit
from ...io.read_log import ReadLog, without_skip_notes
from ...io.sizes.measures import SizeList
from ...kinds.blocks.hall import hall_text
from ...model.flows import Flows
from ...model.sizes import Size, area_of, size_text
from ..data import heaviest, ranked_flows
from ..tables import Table
from ..wording import printable
from .layout import as_table

_HEAVIEST, _MAX_NAMES, _MAX_SKIPPED = 10, 200, 40


def show(file: str, flows: Flows, log: ReadLog, console: Console) -> None:
    names = flows.names
    top = [(names[i], names[j], x) for i, j, x in heaviest(ranked_flows(flows.matrix), _HEAVIEST)]
    _show_log(file, log, Table("Heaviest flows", ("From", "To", "Flow"), top), console)
    _line(f"Facilities ({len(names)})", listing(names, _MAX_NAMES), console)
    total = flows.matrix.sum(dtype=np.float64)
    exact = flows.matrix.sum().item() if abs(total) < 2**62 else float(total)
    _line("Total flow", number_text(exact), console)
    _show_notes(flows.notes, console)


def show_sizes(file: str, found: SizeList[Any], log: ReadLog, console: Console) -> None:
    names = found.names or [str(k + 1) for k in range(len(found.sizes))]
    rows = [
        (name, _measure_text(x, found.unit) if x else "none")
        for name, x in zip(names, found.sizes, strict=True)
    ]
    _show_log(file, log, Table("Sizes", ("Facility", "Size"), rows), console)
    if areas := [area_of(size) for size in found.sizes if isinstance(size, Size)]:
        _line("Total area", area_text(sum(areas), found.unit), console)
    else:
        _line("Total length", _measure_text(sum(filter(None, found.sizes)), found.unit), console)
    if found.hall is not None:
        _line("Hall", hall_text(found.hall), console)
        if found.hall.blocked:
            _line("Blocked", "; ".join(map(str, found.hall.blocked[:_MAX_SKIPPED])), console)
    _show_notes(log.all_notes(), console)


def _measure_text(size: Size | float, unit: str) -> str:
    return size_text(size, unit) if isinstance(size, Size) else with_unit(length_text(size), unit)


def _line(label: str, text: str, console: Console) -> None:
    console.print(Text.assemble((f"{label}: ", "bold"), printable(text)))


def _show_log(file: str, log: ReadLog, content: Table, console: Console) -> None:
    _line("File", file, console)
    for label, value in (("Sheet", log.sheet), ("Range", log.area)):
        if value is not None:
            _line(label, str(value), console)
    skipped = log.skipped() + log.elsewhere
    if len(skipped) > _MAX_SKIPPED:
        rest = skipped[_MAX_SKIPPED:]
        skipped[_MAX_SKIPPED:] = [(f"{len(rest)} more", listing({why for _, why in rest}))]
    for table in (
        Table("Read", ("Cells", "Role"), log.roles),
        Table("Skipped", ("Cells", "Why"), skipped),
        content,
    ):
        if table.rows:
            console.print(as_table(table))
    console.print()


def _show_notes(notes: Iterable[str], console: Console) -> None:
    # Notes that only say which cells were read are left out, as the tables above show that.
    for note in without_skip_notes(notes):
        style = "bold yellow" if note.startswith(WARNING) else ""
        console.print(Text(printable(note), style), soft_wrap=True)
