"""What goes into the workbook of `rotlinks template`: an example, or what a description gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..basics.errors import WARNING, listing
from ..io.sizes.matching import matched_sizes
from ..model.facilities import FacilityParser
from ..model.flows import Flows, each_pair_once
from ..model.rectangles import Aisle, entries_of
from ..model.sizes import DefaultAspect, Size
from .blocks import BlockBuilder
from .builder import Builder
from .building import builder_for
from .description import OPTIONS, READING, Description
from .inputs import Inputs, ReadFlows
from .rows import RowBuilder
from .values import lengths_in

#: The options, and a saved plan's arguments, whose effect the workbook holds.
_HELD = {"sizes", "hall", "blocked", "max_aspect", "flows", "lengths", "undirected"}
_HELD |= {key for key, option in OPTIONS.items() if option.group == READING}
#: Stands for "any shape", since an empty cell would get the default limit.
_ANY_ASPECT = 1000


@dataclass
class TemplateData:
    """The rows of each sheet. A cell is a text, a number, or `None` if it is empty."""

    flow_unit: str
    length_unit: str
    #: From, to and flow.
    flows: list[Sequence[Any]]
    #: Name, area, width, depth, rotate, max aspect, min side, fixed x and fixed y.
    facilities: list[Sequence[Any]]
    #: Name, x, y, width and depth.
    hall: list[Sequence[Any]] = field(default_factory=lambda: [["Hall"]])
    #: From, to and REL letter.
    closeness: list[Sequence[Any]] = field(default_factory=list)
    rel_weight: float = 1


def example() -> TemplateData:
    return TemplateData(
        "trips per week",
        "m",
        [
            ["Dock", "Stores", 60],
            ["Stores", "Press", 45],
            ["Press", "Paint", 40],
            ["Paint", "Dock", 40],
        ],
        [
            ["Dock", None, None, None, None, None, None, 0, 8],
            ["Stores", 120, None, None, None, 3],
            ["Press", None, 8, 5, "no"],
            ["Paint", 80, None, None, None, None, 6],
            ["Office", 45],
        ],
        [["Hall", None, None, 24, 16], ["Pillar", 12, 8, 0.5, 0.5]],
        [["Office", "Stores", "E"], ["Office", "Press", "X"]],
    )


def filled(description: Description, note: Callable[[str], object]) -> TemplateData:
    """Reads the inputs without building the problem, so that the user can mend what is missing."""
    builder = builder_for(description, note)
    with builder.inputs.blaming_encodings():
        read = builder.inputs.flows()
        builder.note_flows(flows := read.flows)
        data, held = _with_flows(builder, read), set(_HELD)
        if isinstance(builder, BlockBuilder):
            _add_sizes(data, builder, read)
            held |= {"fixed", "cell_size"}
        elif isinstance(builder, RowBuilder):
            found = builder.lengths(read)
            lengths = matched_sizes(flows, found.names, found.sizes)[0]
            rows = (
                [x, None, lengths.get(x), getattr(lengths.get(x), "depth", None)]
                for x in _names(flows, lengths)
            )
            data.length_unit, data.facilities = found.unit, list(rows)
            description = description.overridden_by(Description(rows=description.rows or 1))
    saved = [key for key, x in builder.saved.items() if isinstance(x, np.ndarray) or x]
    if lost := [key for key in (*description.given(), *saved) if key not in held]:
        flags = (OPTIONS[key].flag if key in OPTIONS else key for key in dict.fromkeys(lost))
        note(f"{WARNING}The workbook does not hold {listing(flags)}; give that when you solve it.")
    return data


def _with_flows(builder: Builder, read: ReadFlows) -> TemplateData:
    """REL letters stay letters, unless they have a scale of their own or several weights."""
    given, flows, log = builder.given, read.flows, read.log
    data = TemplateData(flows.unit, "", [], [[name] for name in flows.names])
    if log.ratings and not given.rel_scale and len(set(log.rel_weights)) < 2:
        data.closeness, data.rel_weight = list(log.ratings), next(iter(log.rel_weights), 1)
        if not log.rel_weights:
            return data
        unrated = given.overridden_by(Description(rel_weight=0))
        flows = Inputs(unrated, lambda _: None).flows().flows
    is_undirected = (
        builder.saved.get("undirected") if given.undirected is None else given.undirected
    )
    matrix, names = each_pair_once(flows) if is_undirected else flows.matrix, flows.names
    data.flows = [(names[i], names[j], matrix[i, j].item()) for i, j in np.argwhere(matrix)]
    return data


def _names(flows: Flows, others: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*flows.names, *others]))


def _add_sizes(data: TemplateData, builder: BlockBuilder, read: ReadFlows) -> None:
    sizes, found = builder.sizes(read)
    hall = builder.hall(found)
    unit = data.length_unit = found.unit or (hall.unit if hall else "")
    facilities = FacilityParser(_names(read.flows, [*sizes, *found.fixed]))
    fixed = [*found.fixed.items(), *(builder.saved.get("fixed") or {}).items()]
    if hall:
        hall = builder.with_blocked(hall, unit)
        named = [
            (name, x)
            for name, x in hall.fixed.items()
            if facilities.facilities.find(name) is not None
        ]
        empty = [x for name, x in hall.fixed.items() if (name, x) not in named]
        areas = [
            ["Aisle" if isinstance(x, Aisle) else "Obstacle", *x] for x in (*hall.blocked, *empty)
        ]
        data.hall, fixed = [["Hall", None, None, hall.width, hall.depth], *areas], fixed + named
    fixed += [(name, lengths_in(x, "--fix", unit, (2, 4))) for name, x in builder.given.fixed or ()]
    places = {facilities.facilities.index(name, "--fix"): entries_of(x) or [] for name, x in fixed}
    data.facilities = []
    for index, name in enumerate(facilities.names):
        size, place = sizes.get(name), places.get(index, [])
        if any(place[2:]):
            size = Size(width=place[2], depth=place[3])
        data.facilities.append([name, *_size_cells(size), *place[:2]])


def _size_cells(size: Size | None) -> list[Any]:
    if size is None:
        return [None] * 6
    if size.area is None:
        return [None, size.width, size.depth, "yes" if size.rotate else "no", None, None]
    aspect = size.max_aspect or (None if size.min_side else _ANY_ASPECT)
    return [
        size.area,
        None,
        None,
        None,
        None if isinstance(aspect, DefaultAspect) else aspect,
        size.min_side,
    ]
