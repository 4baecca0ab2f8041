"""The record of what a reader used, skipped and guessed, for notes and `rotlinks inspect`."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..basics.errors import WARNING, listing
from ..basics.names import column_letters
from .sheets import Area


@dataclass
class ReadLog:
    #: The cells that were read.
    area: Area | None = None
    sheet: str | None = None
    #: The table's title in the file.
    title: str = ""
    #: Each place that was used, and its role, such as ("column A ('Source')", "from").
    roles: list[tuple[str, str]] = field(default_factory=list)
    #: The reason why each row or column was skipped, by its index.
    skipped_rows: dict[int, str] = field(default_factory=dict)
    skipped_columns: dict[int, str] = field(default_factory=dict)
    #: The other tables of the file, and why they were not read.
    elsewhere: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Each rated pair with its REL letter, and the weight of each chart that was added to flows.
    ratings: list[tuple[str, str, str]] = field(default_factory=list)
    rel_weights: list[float] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.notes.append(WARNING + text)

    def warnings(self) -> list[str]:
        return list(dict.fromkeys(note for note in self.notes if note.startswith(WARNING)))

    def skip_rows(self, rows: Iterable[int], reason: str) -> None:
        self.skipped_rows.update(dict.fromkeys(map(int, rows), reason))

    def skipped(self) -> list[tuple[str, str]]:
        """Each skipped place with its reason, such as ("rows 1 to 3", "above the table")."""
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
        """The notes without repeats, one that lists the skipped places, and the warnings last."""
        notes = list(dict.fromkeys(self.notes))
        if skipped := [place for place, _ in self.skipped()]:
            notes.append(f"Skipped {listing(skipped)}.")
        return sorted(notes, key=lambda note: note.startswith(WARNING))


def without_skip_notes(notes: Iterable[str]) -> list[str]:
    """Drops the notes that only say which sheet was read and which cells were skipped."""
    return [note for note in notes if not note.startswith(("Skipped ", "Read sheet "))]


def raise_warnings(notes: Iterable[str]) -> None:
    """Issues each warning as a `UserWarning`, since callers may never look at the notes."""
    for note in dict.fromkeys(notes):
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), UserWarning, stacklevel=3)
