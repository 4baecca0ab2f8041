"""The result of reading a table of sizes or lengths, and the last step in making it."""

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
from .lengths import LengthBuilder
from .measures import SizeBuilder
from .roles import SizeRoles

Measure = TypeVar("Measure", Size, Length)


@dataclass
class SizeList(Generic[Measure]):
    #: `None` if the file gives the sizes by position alone.
    names: list[str] | None
    #: Each facility's size; `None` for one that is listed without a size.
    sizes: list[Measure | None]
    unit: str = ""
    hall: Hall | None = None
    #: Whether a missing shape limit means "any shape", as in the benchmark format.
    allows_any_shape: bool = False
    #: The number of rows in the layout, if the file states it.
    rows: int | None = None

    def with_default_aspect(self: SizeList[Size], max_aspect: float | None) -> list[Size | None]:
        """The sizes, with this limit for each area that has neither an aspect nor a least side."""
        if self.allows_any_shape:
            return self.sizes
        return [x if x and x.min_side else _limited(x, max_aspect) for x in self.sizes]

    def with_aspect(self: SizeList[Size], max_aspect: float) -> list[Size | None]:
        """The sizes, with this limit for each area that has no aspect of its own."""
        return [_limited(size, max_aspect) for size in self.sizes]


def _limited(size: Size | None, max_aspect: float | None) -> Size | None:
    if max_aspect is not None:
        checks.real_number(max_aspect, "the greatest aspect", 1)
    if size is None or size.area is None or size.max_aspect:
        return size
    return dataclasses.replace(size, max_aspect=max_aspect)


def size_list(
    names: Field | None, roles: SizeRoles, titles: list[str], log: ReadLog
) -> SizeList[Any]:
    """Reads every facility's size. The `titles` may name the unit, as "Machines (in mm)" does."""
    if not roles.gives_sizes:
        raise InputError("the rows that have names have no sizes")
    for doubt in roles.doubts:
        log.warn(doubt)
    titles = [unicodedata.normalize("NFKC", title) for title in titles]
    titles = [x for x in titles if re.search(r"(?i)[(\[:]|\b(in|en|w) \w", x)]
    stated = (unit_in(x) or unit_in(x.rstrip(")]")) for x in titles)
    named_unit, noun = next(filter(None, stated), ""), "length" if roles.is_along else "size"
    measures: LengthBuilder | SizeBuilder
    if roles.is_along:
        measures = LengthBuilder(roles, named_unit, names, log)
    else:
        measures = SizeBuilder(roles, named_unit, log)
    first = roles.area or roles.pair or roles.sides[0]
    sizes: list[Any] = [measures.size(at) for at in range(len(first.cells))]
    if not any(sizes):
        raise first.table.error(first.head, f"heads no {noun} but 0")
    unit = f", in {measures.unit}" if measures.unit else ""
    log.notes.append(f"{counted(len(list(filter(None, sizes))), noun)}{unit}.")
    if names is None:
        if None in sizes:
            complaint = f"must be filled in, as the {noun}s go by position"
            raise first.table.error(first.cells[sizes.index(None)], complaint)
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
