"""What the command line and sweep specs share: a hall for the sizes."""

from __future__ import annotations

from pathlib import Path

from ..kinds.blocks.hall import Hall, altered, in_unit
from ..kinds.blocks.problem import BlockProblem
from ..model.sizes import Size
from .block_files import read_block_file
from .sizes.size_list import SizeList


def with_stated_terms(outline: Hall, found: SizeList[Size], distance: str | None = None) -> Hall:
    """A new width and depth keep the blocked areas and the distance that came with the sizes."""
    if found.hall is None:
        return outline
    stated = in_unit(found.hall, outline.unit or found.unit)
    inside = [x for x in stated.blocked if x.x < outline.width and x.y < outline.depth]
    return altered(outline, blocked=inside, distance=distance or stated.distance)


def read_block_problem(path: Path) -> BlockProblem:
    parts = read_block_file(path)
    return BlockProblem(parts.flows, parts.sizes, parts.hall)
