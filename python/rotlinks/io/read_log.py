"""What a reading did with each filled cell, for the notes and for `rotlinks inspect`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..basics.errors import WARNING, listing
from ..basics.names import column_letters
from .sheets.table import Area


@dataclass
class ReadLog:
    area: Area | None = None
    sheet: str | None = None
    #: What the file calls the table.
    title: str = ""
    #: What each column that was used, or each side of a chart, stands for.
    roles: list[tuple[str, str]] = field(default_factory=list)
    #: Why, by row and by column.
    skipped_rows: dict[int, str] = field(default_factory=dict)
    skipped_columns: dict[int, str] = field(default_factory=dict)
    #: The other tables of the file, and why they were not read.
    elsewhere: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.notes.append(WARNING + text)

    def warnings(self) -> list[str]:
        return list(dict.fromkeys(note for note in self.notes if note.startswith(WARNING)))

    def skip_rows(self, rows: Iterable[int], reason: str) -> None:
        self.skipped_rows.update(dict.fromkeys(map(int, rows), reason))

    def skipped(self) -> list[tuple[str, str]]:
        """Places and reasons. Neighbouring rows with one reason go together."""
        runs: list[tuple[int, int, str]] = []
        for row, reason in sorted(self.skipped_rows.items()):
            if runs and runs[-1][1:] == (row, reason):
                runs[-1] = runs[-1][0], row + 1, reason
            else:
                runs.append((row + 1, row + 1, reason))
        rows = [(f"row {a}" if a == b else f"rows {a} to {b}", why) for a, b, why in runs]
        columns = sorted(self.skipped_columns.items())
        return rows + [(f"column {column_letters(column)}", why) for column, why in columns]

    def all_notes(self) -> list[str]:
        """Each once, with the warnings last."""
        skipped = [place for place, _ in self.skipped()]
        notes = dict.fromkeys(self.notes + [f"Skipped {listing(skipped)}."] * bool(skipped))
        return sorted(notes, key=lambda note: note.startswith(WARNING))


def beyond_places(notes: Iterable[str]) -> list[str]:
    """Without those that only say which sheet and cells were read."""
    return [note for note in notes if not note.startswith(("Skipped ", "Read sheet "))]


def raise_warnings(notes: Iterable[str]) -> None:
    """For the public readers, whose callers may never look at the notes."""
    for note in dict.fromkeys(notes):
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), UserWarning, stacklevel=3)
