"""What the command line and sweep specs share: sizes for the flows, and a hall for both."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ..basics.errors import WARNING, InputError, counted, listing
from ..basics.names import loose_key
from ..model.block_problem import BlockProblem
from ..model.flows import Flows
from ..model.hall import Hall, altered, in_unit
from ..model.sizes import Size, area_of
from .block_files import read_block_file
from .sizes.size_list import SizeList


def matched_sizes(
    flows: Flows, names: Sequence[str] | None, sizes: Sequence[Size | None]
) -> tuple[dict[str, Size], list[str]]:
    """By the names that the flows use, and notes. If either side has no names, they go in order."""
    spelt = {loose_key(name): name for name in flows.names}
    is_numbered = flows.names == tuple(str(k + 1) for k in range(len(flows.names)))
    is_apart = names is not None and not spelt.keys() & set(map(loose_key, names))
    notes = []
    if names is None or (is_numbered and is_apart and len(sizes) == len(flows.names)):
        if len(sizes) != len(flows.names):
            raise InputError(
                f"the {counted(len(sizes), 'size')} have no names, and there are "
                f"{len(flows.names)} facilities; add a column of names"
            )
        names = flows.names
        level = WARNING * (not is_numbered)
        notes.append(f"{level}The sizes are matched by position: {listing(names)}.")
    # An exact name wins over one that only looks the same.
    own = [x if x in flows.names else spelt.get(loose_key(x), x) for x in names]
    matched = {name: size for name, size in zip(own, sizes, strict=True) if size is not None}
    if idle := [name for name in matched if name not in flows.names]:
        notes.append(f"With no flows, but given space: {listing(idle)}.")
    whole = sum(map(area_of, matched.values()))
    for name in (x for x in idle if 2 * area_of(matched[x]) >= 0.99 * whole and len(matched) > 3):
        notes.append(
            f"{WARNING}'{name}' has no flows, and is as large as all the others together. If it is "
            "the hall or a total, head its row Hall or Total."
        )
    return matched, notes


def with_stated_terms(outline: Hall, found: SizeList, distance: str | None = None) -> Hall:
    """A new width and depth keep the blocked areas and the distance that came with the sizes."""
    if found.hall is None:
        return outline
    stated = in_unit(found.hall, outline.unit or found.unit)
    inside = [x for x in stated.blocked if x.x < outline.width and x.y < outline.depth]
    return altered(outline, blocked=inside, distance=distance or stated.distance)


def read_block_problem(path: Path) -> BlockProblem:
    parts = read_block_file(path)
    return BlockProblem(parts.flows, parts.sizes, parts.hall)
