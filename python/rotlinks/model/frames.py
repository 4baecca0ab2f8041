"""DataFrames, which are matched by label or refused."""

from __future__ import annotations

import re
import warnings
from typing import Any

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing
from ..basics.names import checked_names, label_text, loose_key
from ..basics.words import meanings, whole_meanings


def flows_of_frame(frame: Any) -> tuple[Matrix, list[str] | None, list[str]]:
    """The matrix, the names, and notes on what was inferred."""
    if checks.is_series(frame):
        frame = frame.unstack(fill_value=0)
    elif checks.is_frame(frame) and frame.index.name is not None and frame.columns.name is not None:
        # A pivot table has NaN for the pairs that its list lacks.
        frame = frame.fillna(0)
    # A list that has been filtered or sorted keeps its rows' old numbers.
    is_numbered = (
        checks.is_frame(frame) and frame.index.dtype.kind == "i" and frame.index.name is None
    )
    if not checks.is_frame(frame) or is_numbered:
        if edges := _edge_list(frame):
            return *edges, ["A list of flows; repeated pairs were added."]
        if not checks.is_frame(frame):
            return frame, None, []
    values, rows, columns = _labelled(frame, "flows")
    notes = []
    while total := _margin(frame, values, rows, columns):
        notes.append(f"Left out '{total}', which holds totals or sizes.")
        if total != "All" and not meanings(total):
            warnings.warn(f"left out '{total}', whose flows are totals", UserWarning, stacklevel=4)
        kept = [[label != total for label in side] for side in (rows, columns)]
        values = values[np.ix_(*kept)]
        rows, columns = ([label for label in side if label != total] for side in (rows, columns))
    sides = [re.split(r"\\", str(axis.name))[0] for axis in (frame.index, frame.columns)]
    if "to" in meanings(sides[0]) and (
        "from" in meanings(sides[1]) or "\\" in str(frame.index.name)
    ):
        notes.append("The axes' names say that flows go from the column to the row.")
        values, rows, columns = values.T, columns, rows
    is_apart = not set(rows) & set(columns)
    if is_apart and is_numbered and not any(map(str.isdecimal, columns)):
        raise InputError(
            "the flows' rows have only numbers; set the index, or head a list from, to, flow"
        )
    if is_apart and len(rows) == len(columns) > 1 and not values.diagonal().any():
        raise InputError(
            "no row of the flows has a column's label; use the same names on both sides"
        )
    index = {name: position for position, name in enumerate(dict.fromkeys(rows + columns))}
    limits.check_size(len(index), "facilities")
    matrix = np.zeros((len(index), len(index)), values.dtype)
    matrix[np.ix_([index[row] for row in rows], [index[column] for column in columns])] = values
    return matrix, list(index), notes


def distances_of_frame(frame: Any) -> tuple[Matrix, list[str]]:
    values, rows, columns = _labelled(frame, "distances")
    if odd := sorted(set(rows) ^ set(columns)):
        raise InputError(
            f"the distance table's rows and columns name different locations: {listing(odd)}"
        )
    position = {label: index for index, label in enumerate(columns)}
    values = values[:, [position[label] for label in rows]]
    if len(rows) > 2 and np.triu(values, 1).any() != np.tril(values, -1).any():
        raise InputError(
            "half of the distance table is 0; for both directions, pass d + d.T, or d.to_numpy() "
            "if those distances really are 0"
        )
    return values, rows


def points_of_frame(frame: Any) -> tuple[Any, list[str] | None]:
    """A column of names is no coordinate, even if the names are numbers."""
    for heading, dtype in frame.dtypes.items():
        if dtype.kind not in "biuf" or whole_meanings(str(heading)) & {"name", "location"}:
            return frame.drop(columns=heading), list(map(label_text, frame[heading]))
    return frame, None


def _is_default(axis: Any) -> bool:
    return axis.name is None and checks.is_default_index(axis)


def _labelled(frame: Any, what: str) -> tuple[Matrix, list[str], list[str]]:
    """The values, and labels that are equal exactly where they mean the same."""
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        frame = _flattened(frame, what)
    if _is_default(frame.index) and frame.shape[1] == frame.shape[0] + 1:
        first = {loose_key(label_text(label)) for label in frame.iloc[:, 0]}
        if first == {loose_key(label_text(label)) for label in frame.columns[1:]}:
            frame = frame.set_index(frame.columns[0])
    if frame.index.hasnans or frame.columns.hasnans:
        raise InputError(f"a label of the {what} is missing; was the header read as a row?")
    for row, column in np.argwhere(frame.isna().to_numpy())[:1].tolist():
        pair = f"{frame.index[row]} to {frame.columns[column]}"
        raise InputError(f"the {what} have NaN for {pair}; if that means none, use fillna(0)")
    values = checks.matrix(frame.to_numpy(), what)
    rows, columns = ([label_text(label) for label in axis] for axis in (frame.index, frame.columns))
    checked_names(rows, len(rows), "row")
    checked_names(columns, len(columns), "column")
    spelt = {loose_key(label): label for label in rows}
    if len(spelt) == len(rows) and len(set(map(loose_key, columns))) == len(columns):
        columns = [spelt.get(loose_key(label), label) for label in columns]
    is_square = len(rows) == len(columns)
    # With header=None, the columns are numbered as in the file, and the index is named 0.
    is_numbered = (
        columns == [str(k + 1) for k in range(len(columns))] and frame.columns.name is None
    )
    if (
        is_numbered
        and is_square
        and (frame.index.name == 0 or not set(rows) & set(columns))
        and not _is_default(frame.index)
    ):
        return values, rows, rows
    if set(rows) == set(columns):
        return values, rows, columns
    for axis, labels in ((frame.index, columns), (frame.columns, rows)):
        if _is_default(axis):
            if not is_square:
                raise InputError(
                    f"the {what} have {len(rows)} rows and {len(columns)} columns, and labels on "
                    "one side only; set the index, or head a list from, to, flow"
                )
            return values, labels, labels
    return values, rows, columns


def _flattened(frame: Any, what: str) -> Any:
    """Without the level that `pivot_table` adds for its one column of values."""
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis=1)
    if frame.index.nlevels != frame.columns.nlevels:
        raise InputError(f"the {what} have several levels of labels; keep one on each side")
    return frame


def _margin(frame: Any, values: Matrix, rows: list[str], columns: list[str]) -> str | None:
    """The label of a last row or column that holds totals, or a pivot table's means."""
    if min(values.shape) < 2:
        return None
    body = values.astype(np.float64)
    is_sum = [
        bool(
            np.allclose(x[-1], x[:-1].sum(axis=0))
            and min(np.count_nonzero(x[-1]), np.count_nonzero(x[:-1].any(axis=1))) > 1
        )
        for x in (body, body.T)
    ]
    if rows[-1] == columns[-1]:
        is_called_so = rows[-1] == "All" or "total" in whole_meanings(rows[-1])
        is_pivot = frame.index.name is not None and frame.columns.name is not None
        is_mean = (
            is_pivot
            and all(_is_within(x) for x in (body, body.T))
            and not _has_loops(body, rows, columns)
        )
        return rows[-1] if body[-1, -1] and (all(is_sum) or is_called_so or is_mean) else None
    for labels, others, found in ((rows, columns, is_sum[0]), (columns, rows, is_sum[1])):
        if labels[-1] not in others and (
            found or whole_meanings(labels[-1]) & {"total", "area", "size"}
        ):
            return labels[-1]
    return None


def _is_within(body: Matrix) -> bool:
    """Whether the last row lies between each column's least and greatest flow, as a mean does."""
    flows = np.ma.masked_equal(body[:-1], 0)
    low, high = flows.min(axis=0).filled(0), flows.max(axis=0).filled(0)
    return bool(((body[-1] >= low - 1e-9) & (body[-1] <= high + 1e-9)).all())


def _has_loops(body: Matrix, rows: list[str], columns: list[str]) -> bool:
    position = {label: index for index, label in enumerate(columns)}
    return any(body[k, position[label]] for k, label in enumerate(rows[:-1]) if label in position)


def _edge_list(frame: Any) -> tuple[Matrix, list[str]] | None:
    """The flows of a frame with a row for each, if that is what it is."""
    headings = list(frame.columns)
    if not 2 <= len(headings) <= 20:
        return None
    said = [meanings(str(heading)) for heading in headings]
    ends = [[k for k, found in enumerate(said) if end in found] for end in ("from", "to")]
    cells = frame.to_numpy()
    is_chart = cells.shape[0] == cells.shape[1] and not any(cells.diagonal().tolist())
    amounts = [k for k, found in enumerate(said) if found & {"trips", "quantity", "weight"}]
    if len(ends[0]) != 1 or len(ends[1]) != 1 or ends[0] == ends[1] or (is_chart and not amounts):
        if (
            cells.shape == (3, 3)
            and _looks_like_edges(cells)
            and not all(isinstance(x, int) for x in headings)
        ):
            raise InputError(
                "the frame could be a 3 x 3 chart or a list of three flows; head a list from, to, "
                "flow, or give a chart the same labels on both sides"
            )
        return None
    others = [k for k in range(len(headings)) if [k] not in ends]
    amounts = (
        others
        if len(others) < 2
        and not any(said[k] & {"distance", "identifier", "period"} for k in others)
        else amounts
    )
    if len(amounts) != min(1, len(others)) or any(
        said[k] & {"cost", "batch"} for k in others if k not in amounts
    ):
        raise InputError(
            f"work out one column for the flow, and drop the rest of "
            f"{listing(headings[k] for k in others)}"
        )
    pairs = [frame[headings[k]].to_list() for (k,) in ends]
    if any(x is None or x != x or x == "" for side in pairs for x in side):
        raise InputError("the list of flows has a row without a from or a to")
    spelt: dict[str, str] = {}
    labels = [
        spelt.setdefault(loose_key(label_text(x)), label_text(x))
        for pair in zip(*pairs, strict=True)
        for x in pair
    ]
    names = list(spelt.values())
    if all(name.isdecimal() and len(name) < 19 for name in names):
        names.sort(key=int)
    limits.check_size(len(names), "facilities")
    index = {name: position for position, name in enumerate(names)}
    given = frame[headings[amounts[0]]].to_list() if amounts else [1] * len(pairs[0])
    flows = checks.matrix([given], "the flow column", limited=False)[0]
    if np.abs(flows).sum(dtype=np.float64) >= 2.0**63:
        flows = flows.astype(np.float64)
    matrix, at = np.zeros((len(names), len(names)), flows.dtype), [index[label] for label in labels]
    np.add.at(matrix, (at[::2], at[1::2]), flows)
    return matrix, names


def _looks_like_edges(cells: Matrix) -> bool:
    sources, targets = cells[:, 0].tolist(), cells[:, 1].tolist()
    has_loops = any(a == b for a, b in zip(sources, targets, strict=True))
    return any(cells.diagonal().tolist()) and not has_loops and bool(set(sources) & set(targets))
