"""What a reader made of a file, in the terminal."""

from __future__ import annotations

import numpy as np
from rich.console import Console
from rich.text import Text

from ..basics.errors import WARNING, listing
from ..io.account import Account
from ..model.flows import Flows
from .plan import Listing, heaviest, number_text, printable, ranked_flows
from .terminal import as_table

_HEAVIEST, _MOST_NAMES, _MOST_SKIPPED = 10, 200, 40


def show(file: str, flows: Flows, account: Account, console: Console) -> None:
    def line(label: str, text: str) -> None:
        console.print(Text.assemble((f"{label}: ", "bold"), printable(text)))

    line("File", file)
    for label, value in (("Sheet", account.sheet), ("Range", account.area)):
        if value is not None:
            line(label, str(value))
    skipped = account.skipped() + account.elsewhere
    if len(skipped) > _MOST_SKIPPED:
        rest = (
            f"{len(skipped) - _MOST_SKIPPED} more",
            listing({why for _, why in skipped[_MOST_SKIPPED:]}),
        )
        skipped[_MOST_SKIPPED:] = [rest]
    names = flows.names
    top = [(names[i], names[j], x) for i, j, x in heaviest(ranked_flows(flows.matrix), _HEAVIEST)]
    for table in (
        Listing("Read", ("Cells", "Role"), list(account.roles)),
        Listing("Skipped", ("Cells", "Why"), list(skipped)),
        Listing("Heaviest flows", ("From", "To", "Flow"), list(top)),
    ):
        if table.rows:
            console.print(as_table(table))
    console.print()
    line(f"Facilities ({len(names)})", listing(names, _MOST_NAMES))
    total = flows.matrix.sum(dtype=np.float64)
    line(
        "Total flow", number_text(flows.matrix.sum().item() if abs(total) < 2**62 else float(total))
    )
    # The tables above say more of the places than these notes do.
    for note in (x for x in flows.notes if not x.startswith(("Skipped ", "Read sheet "))):
        console.print(Text(printable(note), "bold yellow" if note.startswith(WARNING) else ""))
