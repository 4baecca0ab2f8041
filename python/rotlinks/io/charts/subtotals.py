"""Finds a chart's subtotals by their sums alone, whatever they are called."""

from __future__ import annotations

import numpy as np

from .side import Side


def subtotals(rows: Side, columns: Side) -> dict[Side, list[int]]:
    """A line with a partner is one only if the partner is one too."""
    found = {rows: _sums_of_neighbours(rows, columns), columns: _sums_of_neighbours(columns, rows)}
    return {
        side: [line for line in found[side] if side.partners[line] in (-1, *found[other])]
        for side, other in ((rows, columns), (columns, rows))
    }


def _sums_of_neighbours(side: Side, other: Side) -> list[int]:
    """The lines that add up two or more of those just before them."""
    lines, across = side.open_lines(), other.open_lines()
    weights = np.abs(side.numbers[:, across]).sum(axis=1).tolist()
    leaves: list[int] = []
    found: list[int] = []
    partial, running, starts = 0, 0.0, {0.0: 0}
    for line in lines:
        # Comparing whole lines would be slow, so their sums pick the candidates.
        parts = leaves[starts.get(round(running - weights[line], 6), len(leaves)) :]
        numbers = side.numbers[np.ix_(parts, across)] if len(parts) > 1 else None
        if (
            numbers is not None
            and line not in side.kept
            and np.allclose(numbers.sum(axis=0), side.numbers[line, across])
            # Single flows that are handed on whole agree too.
            and np.count_nonzero(np.count_nonzero(numbers, axis=0) > 1) > 1
        ):
            found.append(line)
            partial = len(found) if len(parts) < len(leaves) else partial
        else:
            leaves.append(line)
            running += weights[line]
            starts[round(running, 6)] = len(leaves)
    # After the last partial sum comes only the grand total.
    return found[:partial]
