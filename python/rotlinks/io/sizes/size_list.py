"""The sizes that one table gives."""

from __future__ import annotations

import dataclasses
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ...basics import checks
from ...basics.errors import InputError, counted, listing
from ...basics.names import cell_address, loose_key
from ...kinds.blocks.hall import Hall
from ...kinds.rows.lengths import Length
from ...model.sizes import Size
from ..read_log import ReadLog
from .fields import Field, unit_in
from .lengths import Lengths
from .measures import Measures
from .roles import Roles

Measure = TypeVar("Measure", Size, Length)


@dataclass
class SizeList(Generic[Measure]):
    #: `None` if the file gives the sizes by position alone.
    names: list[str] | None
    #: `None` for a facility that is listed without one.
    sizes: list[Measure | None]
    unit: str = ""
    hall: Hall | None = None
    #: Whether its format means "any shape" by no limit.
    is_complete: bool = False
    #: How many rows the file says there are.
    rows: int | None = None

    def with_usual_aspect(self: SizeList[Size], max_aspect: float | None) -> list[Size | None]:
        """For each area that has no limit at all."""
        if self.is_complete:
            return self.sizes
        return [x if x and x.min_side else _limited(x, max_aspect) for x in self.sizes]

    def with_aspect(self: SizeList[Size], max_aspect: float) -> list[Size | None]:
        """For each area that has no aspect of its own."""
        return [_limited(size, max_aspect) for size in self.sizes]


def _limited(size: Size | None, max_aspect: float | None) -> Size | None:
    if max_aspect is not None:
        checks.real_number(max_aspect, "the greatest aspect", 1)
    if size is None or size.area is None or size.max_aspect:
        return size
    return dataclasses.replace(size, max_aspect=max_aspect)


def size_list(names: Field | None, roles: Roles, titles: list[str], log: ReadLog) -> SizeList[Any]:
    """A title may name the unit, as "Machines (all in mm)" does."""
    if not roles.gives_sizes:
        raise InputError("the rows that have names have no sizes")
    for doubt in roles.doubts:
        log.warn(doubt)
    stated = (
        unit_in(x) or unit_in(x.rstrip(")]"))
        for x in (unicodedata.normalize("NFKC", title) for title in titles)
        if re.search(r"(?i)[(\[:]|\b(in|en|w) \w", x)
    )
    named_unit, noun = next(filter(None, stated), ""), "length" if roles.is_along else "size"
    measures: Any = (
        Lengths(roles, named_unit, names, log)
        if roles.is_along
        else Measures(roles, named_unit, log)
    )
    first = roles.area or roles.pair or roles.sides[0]
    sizes = [measures.size(at) for at in range(len(first.cells))]
    if not any(sizes):
        raise first.table.error(first.head, f"heads no {noun} but 0")
    unit = f", in {measures.unit}" * bool(measures.unit)
    log.notes.append(f"{counted(len(list(filter(None, sizes))), noun)}{unit}.")
    if names is None:
        for cell in (cell for cell, size in zip(first.cells, sizes, strict=True) if size is None):
            raise first.table.error(cell, f"must be filled in, as the {noun}s go by position")
        return SizeList(None, sizes, measures.unit)
    seen: dict[str, tuple[int, int]] = {}
    for cell, name in zip(names.cells, names.texts, strict=True):
        if (earlier := seen.setdefault(loose_key(name), cell)) != cell:
            complaint = f"repeats the facility in {cell_address(*earlier)}"
            raise names.table.error(cell, f"{complaint}; list each once, with its whole {noun}")
    texts = [" ".join(name.split()) for name in names.texts]
    if blank := [name for name, size in zip(texts, sizes, strict=True) if size is None]:
        log.warn(f"No {noun} is given for {listing(blank)}.")
    return SizeList(texts, sizes, measures.unit)
