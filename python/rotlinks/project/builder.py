"""What the builders of all kinds of problem share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import nullcontext
from typing import Any

from ..basics.checks import Layout
from ..basics.errors import InputError, listing
from ..basics.frozen import fill
from ..basics.units import SMALL_UNITS
from ..io import files
from ..io.flows import BOTH_DIRECTIONS
from ..io.layouts.layout_file import LayoutFile
from ..io.layouts.saved import is_saved_table, saved_document
from ..io.read_log import ReadLog, without_skip_notes
from ..io.sources import Source
from ..model.data import tolerated_notes
from ..model.facilities import FacilityParser
from ..model.flows import Flows
from ..model.mixed_units import check_gap
from ..model.problem import BaseProblem, check_origin, data_of
from .description import OPTIONS
from .inputs import Inputs, ReadFlows
from .move_costs import move_costs
from .values import Parts, has_no_unit, length_in

_MAX_VIOLATIONS = 10


class Builder(ABC):
    """Builds one kind of problem. Each argument comes from its option, or else from the plan."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.given, self.note = inputs, inputs.description, inputs.note
        #: The arguments of the saved plan's problem; empty if there is no plan.
        self.saved = inputs.plan.arguments if inputs.plan else {}
        self.current = LayoutFile()
        self._layout_files: dict[str, LayoutFile] = {}
        #: The facilities that --free names.
        self.freed: set[int] = set()

    @abstractmethod
    def make_problem(self, layout: str | None) -> BaseProblem:
        """The part of `problem` that is particular to this kind."""

    @abstractmethod
    def read_places(self, source: Source, facilities: Collection[str]) -> LayoutFile:
        """Reads a layout file as this kind of problem needs it."""

    def problem(self, layout: str | None = None) -> BaseProblem:
        """Builds the problem. A default hall is made large enough for the layout file `layout`."""
        self.inputs.other_tables |= {"layout"} if layout else set()
        project = files.about(self.given.projects[0].name) if self.given.projects else nullcontext()
        with project, self.inputs.blaming_encodings():
            problem = self.make_problem(layout)
        data, (_, transport_cost, horizon) = data_of(problem), self._move_costs
        fill(data, files=(*data.files, *(path.absolute() for path in self.given.paths())))
        fill(data, transport_cost=transport_cost, horizon=horizon)
        check_origin(self.current.layout, problem, is_current=True)
        self.note_violations(data.forced_moves(), "The current layout")
        self.inputs.note_each(tolerated_notes(data))
        return problem

    def layout(self, path: str, problem: BaseProblem) -> Layout:
        found = self.layout_file(path, problem.flows.names)
        with files.about(self.inputs.source(path).path), self.inputs.blaming_encodings():
            layout = data_of(problem).layout(self.completed(found), "the layout")
        check_origin(found.layout, problem)
        return layout

    def saved_layouts(self, problem: BaseProblem) -> list[Layout]:
        """The layouts of the saved plan, if the description has one."""
        data, plan = data_of(problem), self.inputs.plan
        if not plan:
            return []
        listed = self.layout(self.given.file, problem)
        first, *others = (data.layout(places, "the layout") for places in plan.layouts)
        # A workbook's sheet may have been edited. If it was not, the plan itself has more digits.
        return [listed if data.moved(listed, first).any() else first, *others]

    def layout_file(self, path: str, facilities: Collection[str]) -> LayoutFile:
        if path not in self._layout_files:
            source = self.inputs.source(path, "layout")
            # If today's layout is another file, the user's columns are not those of a saved plan.
            is_other = source.columns and self.given.current not in (None, path)
            if is_other and (saved_document(source) or is_saved_table(source)):
                source.columns = None
            self._layout_files[path] = self.read_places(source, facilities)
            self.inputs.note_each(self._layout_files[path].notes)
        return self._layout_files[path]

    def completed(self, found: LayoutFile) -> dict[Any, Any]:
        """Returns a file's places, plus any that the problem implies and the file leaves out."""
        return dict(found.layout)

    def note_flows(self, flows: Flows) -> None:
        for text in flows.notes:
            is_counted_once = self.given.undirected and text == BOTH_DIRECTIONS
            self.note("Each pair counts once." if is_counted_once else text)

    def note_log(self, log: ReadLog, read: ReadFlows) -> None:
        """Passes on the notes from reading another table, except those that the flows had too."""
        self.inputs.note_each(
            x for x in without_skip_notes(log.all_notes()) if x not in read.flows.notes
        )

    def note_violations(self, found: list[str], what: str) -> None:
        for violation in found[:_MAX_VIOLATIONS]:
            self.note(f"{what} breaks a constraint: {violation}.")
        if len(found) > _MAX_VIOLATIONS:
            self.note(f"{what} breaks {len(found) - _MAX_VIOLATIONS} more.")

    def shared_arguments(
        self,
        flows: Flows,
        facilities: FacilityParser,
        unit: str,
        parse_place: Callable[[Parts], Any],
    ) -> tuple[dict[str, Any], dict[int, Any]]:
        """The arguments that every kind takes, and the places that today's layout marks as fixed.

        `parse_place` reads the value of --fix, which overrides such a mark.
        """
        given, index = self.given, facilities.facilities.index
        pins: dict[int, Any] = {}
        for name, text in given.fixed or ():
            if pins.setdefault(index(name, "--fix"), parse_place(text)) != parse_place(text):
                raise InputError(f"'{name}' is fixed at two places")
        current = self.saved.get("current")
        if given.current is not None:
            self.current = self.layout_file(given.current, facilities.names)
            current = self.completed(self.current)
        marked = {index(name, "the current layout"): name for name in self.current.fixed}
        freed = self.freed = {index(name, "--free") for name in given.free or ()}
        marked = {k: name for k, name in marked.items() if k not in pins and k not in freed}
        if marked:
            self.note(f"The current layout fixes {listing(marked.values())}.")
        self._move_costs = move_costs(self.inputs, self.current, facilities, flows, unit)
        undirected = self.saved.get("undirected") if given.undirected is None else given.undirected
        arguments = {
            "undirected": undirected,
            "fixed": self.saved_by_facility("fixed", facilities) | pins,
            "current": current,
            "move_costs": self._move_costs.costs,
        }
        return arguments, {facility: self.current.layout[name] for facility, name in marked.items()}

    def saved_by_facility(self, argument: str, facilities: FacilityParser) -> dict[int, Any]:
        """A plan's constraints under this argument, without those that --free releases."""
        saved = facilities.once_each(self.saved.get(argument), argument)
        return {facility: x for facility, x in saved.items() if facility not in self.freed}

    def check_none_freed(self, on_map: Iterable[int], names: Sequence[str]) -> None:
        if held := self.freed.intersection(on_map):
            raise InputError(
                f"--free: the map fixes '{names[min(held)]}'; use a map that does not name it"
            )

    def gap(self, key: str, unit: str, smallest_side: float) -> float:
        """Reads --clearance or --row-gap. With sizes in mm, a plain 1 is refused as ambiguous."""
        if (text := getattr(self.given, key)) is None:
            return float(self.saved.get(key, 0))
        flag = OPTIONS[key].flag
        gap = length_in(text, flag, unit)
        if has_no_unit(text) and unit in SMALL_UNITS:
            remedy = f"write it as {text}m, or as {text}{unit} if that is meant"
            check_gap(f"{flag} {text}", gap, smallest_side, unit, remedy)
        return gap


def check_same_unit(saved: str, read: str) -> None:
    """A plan's gaps and places are in its own unit, so new sizes must be in that too."""
    if saved and read and saved != read:
        raise InputError(f"the plan is in {saved}, and --sizes is in {read}; convert the sizes")
