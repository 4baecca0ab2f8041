"""What the command line does alike for all problems of real sizes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ..basics.checks import Layout
from ..basics.errors import WARNING, InputError, listing
from ..basics.units import factor, parse_lengths, with_unit
from ..io import files
from ..io.account import Account, beyond_places
from ..io.layout_lists import LayoutFile
from ..io.sources import Source
from ..model.base_problem import BaseProblem, workings_of
from ..model.facilities import Facilities
from .console import note
from .inputs import Inputs, ReadFlows, assignments, number

#: Of the smallest facility's side.
_SLIGHT = 0.004


@dataclass(frozen=True)
class SizedInputs(Inputs):
    @abstractmethod
    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile: ...

    def layout(self, path: str, problem: BaseProblem) -> Layout:
        found = self._listed(path, problem.flows.names)
        with files.about(self.source(path).path):
            return workings_of(problem).layout(found.layout, "the layout")

    def _listed(self, path: str, names: Collection[str]) -> LayoutFile:
        found = self.read_places(self.source(path), names)
        note_each(found.notes)
        return found

    def terms(
        self, facilities: Iterable[str], unit: str, usage: str, place: Callable[[str], Any]
    ) -> dict[str, Any]:
        """The arguments that these problems share. `place` reads a place that --fix gives."""
        names = Facilities(tuple(dict.fromkeys(facilities)))
        pins: dict[Any, Any] = {}
        for name, text in assignments(self.fix, usage):
            if pins.setdefault(names.facilities.index(name, "--fix"), place(text)) != place(text):
                raise InputError(f"'{name}' is fixed at two places")
        listed = LayoutFile() if self.current is None else self._listed(self.current, names.names)
        if stay := [x for x in listed.fixed if names.facilities.index(x, "fixed") not in pins]:
            pins |= {names.facilities.index(x, "fixed"): listed.layout[x] for x in stay}
            note(f"The current layout fixes {listing(stay)}.")
        return {
            "undirected": self.undirected,
            "fixed": pins,
            "clearance": lengths_in(self.clearance or "0", "--clearance", unit, (1,))[0],
            "current": listed.layout or None,
            "move_costs": self.move_costs(listed.move_costs, names),
        }

    def note_current(self, problem: BaseProblem) -> None:
        if (current := workings_of(problem).current) is not None:
            self.note_violations(problem, current, "The current layout")


def note_each(notes: Iterable[str]) -> None:
    for text in notes:
        note(text)


def note_account(account: Account, read: ReadFlows) -> None:
    """What the reader of the sizes has to say beyond that of the flows."""
    note_each(x for x in beyond_places(account.all_notes()) if x not in read.flows.notes)


def note_if_slight(what: str, gap: float, side: float, unit: str) -> None:
    """Sizes in mm make a bare --clearance 1 mean mm too."""
    if 0 < gap < _SLIGHT * side:
        told, advice = with_unit(f"{gap:g}", unit), f"for another unit, write it as {gap:g}m"
        note(f"{WARNING}A {what} of {told} is next to nothing; {advice}.")


def lengths_in(text: str, flag: str, unit: str, counts: tuple[int, ...]) -> list[float]:
    """Numbers with commas between. A unit after the last holds for all that have none."""
    parts = [text] if counts == (1,) else text.split(",")
    if len(parts) not in counts:
        wanted = " or ".join(map(str, counts))
        raise InputError(f"{flag}: '{text}' should be {wanted} numbers with commas between")
    lengths = [parse_lengths(part, 1) or ([number(part, flag)], "") for part in parts]
    return [x * factor(own or lengths[-1][1], unit) for (x,), own in lengths]
