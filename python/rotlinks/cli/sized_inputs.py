"""What the command line does alike for all problems of real sizes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ..basics.checks import Layout
from ..basics.errors import InputError, listing
from ..basics.units import SMALL_UNITS, factor, parse_lengths
from ..io import files
from ..io.layout_lists import LayoutFile
from ..io.read_log import ReadLog, beyond_places
from ..io.sources import Source
from ..model.facilities import Facilities
from ..model.flows import Flows
from ..model.mixed_units import check_gap
from ..model.problem import BaseProblem, data_of
from .console import note
from .inputs import Inputs, ReadFlows
from .values import assignments, number


@dataclass(frozen=True)
class SizedInputs(Inputs):
    @abstractmethod
    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile: ...

    def layout(self, path: str, problem: BaseProblem) -> Layout:
        found = self._listed(path, problem.flows.names)
        with files.about(self.source(path).path):
            return data_of(problem).layout(found.layout, "the layout")

    def _listed(self, path: str, names: Collection[str]) -> LayoutFile:
        found = self.read_places(self.source(path), names)
        note_each(found.notes)
        return found

    def terms(
        self, flows: Flows, sized: Iterable[str], unit: str, usage: str, place: Callable[[str], Any]
    ) -> dict[str, Any]:
        """The arguments that these problems share. `place` reads a place that --fix gives."""
        names = Facilities(tuple(dict.fromkeys([*flows.names, *sized])))
        pins: dict[Any, Any] = {}
        for name, text in assignments(self.fix, usage):
            if pins.setdefault(names.facilities.index(name, "--fix"), place(text)) != place(text):
                raise InputError(f"'{name}' is fixed at two places")
        listed = LayoutFile() if self.current is None else self._listed(self.current, names.names)
        # A pin given by name overrides the file's.
        marked = {names.facilities.index(x, "the current layout"): x for x in listed.fixed}
        if stay := {k: x for k, x in marked.items() if k not in pins}:
            note(f"The current layout fixes {listing(list(stay.values()))}.")
        return {
            "undirected": self.undirected,
            **self.held(pins, {k: listed.layout[x] for k, x in stay.items()}),
            "clearance": lengths_in(self.clearance or "0", "--clearance", unit, (1,))[0],
            "current": listed.layout or None,
            "move_costs": self.move_costs(listed, names, flows, unit),
        }

    def held(self, pins: dict[int, Any], staying: dict[int, Any]) -> dict[str, Any]:
        """The arguments for those that --fix names, and for the places that today's list fixes."""
        return {"fixed": pins | staying}


def note_each(notes: Iterable[str]) -> None:
    for text in notes:
        note(text)


def note_log(log: ReadLog, read: ReadFlows) -> None:
    """What the reader of the sizes has to say beyond that of the flows."""
    note_each(x for x in beyond_places(log.all_notes()) if x not in read.flows.notes)


def check_bare_gap(flag: str, text: str | None, side: float, unit: str) -> None:
    """Sizes in mm make a bare --clearance 1 mean mm too. `side` is the smallest facility's."""
    if text and is_bare(text) and unit in SMALL_UNITS:
        remedy = f"write it as {text}m, or as {text}{unit} if that is meant"
        check_gap(f"{flag} {text}", lengths_in(text, flag, unit, (1,))[0], side, unit, remedy)


def is_bare(text: str) -> bool:
    """Whether a flag's lengths name no unit."""
    return text.strip()[-1:].isdigit()


def lengths_in(text: str, flag: str, unit: str, counts: tuple[int, ...]) -> list[float]:
    """Numbers with commas between. A unit after the last holds for all that have none."""
    parts = [text] if counts == (1,) else text.split(",")
    if len(parts) not in counts:
        wanted = " or ".join(map(str, counts))
        raise InputError(f"{flag}: '{text}' should be {wanted} numbers with commas between")
    lengths = [parse_lengths(part, 1) or ([number(part, flag)], "") for part in parts]
    return [x * factor(own or lengths[-1][1], unit) for (x,), own in lengths]
