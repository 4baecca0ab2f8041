"""Reads flows, distances and points from DataFrames, matching rows and columns by label.

Flows come as a chart, with a row and a column for each facility, or as an edge list, with a row for
each flow and columns such as from, to and trips.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from ..basics import checks, limits
from ..basics.checks import Matrix
from ..basics.errors import InputError, listing
from ..basics.names import checked_names, label_text, loose_key
from ..basics.words import meanings, whole_meanings


def flows_of_frame(frame: Any) -> tuple[Matrix, list[str] | None, list[str]]:
    """Returns the flow matrix, the names if the frame has any, and notes on what was inferred."""
    if checks.is_series(frame):
        frame = frame.unstack(fill_value=0)
    elif checks.is_frame(frame) and _is_pivot_table(frame):
        # A pivot table has NaN for each pair that has no flow.
        frame = frame.fillna(0)
    # Any unnamed integer index counts, since a filtered or sorted list keeps its old row numbers.
    is_pandas = checks.is_frame(frame)
    is_numbered = is_pandas and frame.index.dtype.kind == "i" and frame.index.name is None
    if (is_numbered or not is_pandas) and (edges := _edge_list(frame)):
        return *edges, ["A list of flows; repeated pairs were added."]
    if not is_pandas:
        return frame, None, []
    values, rows, columns = _labelled(frame, "flows")
    notes = []
    while total := _totals_label(frame, values, rows, columns):
        notes.append(f"Left out '{total}', which holds totals or sizes.")
        if total != "All" and not meanings(total):
            warnings.warn(f"left out '{total}', whose flows are totals", UserWarning, stacklevel=4)
        kept = [[label != total for label in side] for side in (rows, columns)]
        values = values[np.ix_(*kept)]
        rows, columns = ([label for label in side if label != total] for side in (rows, columns))
    # The chart is transposed if its axes are named "to" and "from", or its corner is "To\From".
    down, across = (str(axis.name).split("\\")[0] for axis in (frame.index, frame.columns))
    if "to" in meanings(down) and ("from" in meanings(across) or "\\" in str(frame.index.name)):
        notes.append("The axes' names say that flows go from the column to the row.")
        values, rows, columns = values.T, columns, rows
    is_disjoint = not set(rows) & set(columns)
    if is_disjoint and is_numbered and not any(map(str.isdecimal, columns)):
        raise InputError(
            "the flows' rows have only numbers; set the index, or head a list from, to, flow"
        )
    if is_disjoint and len(rows) == len(columns) > 1 and not values.diagonal().any():
        raise InputError(
            "no row of the flows has a column's label; use the same names on both sides"
        )
    index = {name: position for position, name in enumerate(dict.fromkeys(rows + columns))}
    limits.check_size(len(index), "facilities")
    matrix = np.zeros((len(index), len(index)), values.dtype)
    matrix[np.ix_([index[row] for row in rows], [index[column] for column in columns])] = values
    return matrix, list(index), notes


def distances_of_frame(frame: Any) -> tuple[Matrix, list[str]]:
    """Returns the distance matrix, with its columns in the order of its rows, and the names."""
    values, rows, columns = _labelled(frame, "distances")
    if unmatched := sorted(set(rows) ^ set(columns)):
        raise InputError(
            f"the distance table's rows and columns name different locations: {listing(unmatched)}"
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
    """Splits a frame into its coordinates and its column of names, if it has one."""
    for heading, dtype in frame.dtypes.items():
        if dtype.kind not in "biuf" or whole_meanings(str(heading)) & {"name", "location"}:
            return frame.drop(columns=heading), list(map(label_text, frame[heading]))
    return frame, None


def _is_unlabelled(axis: Any) -> bool:
    return axis.name is None and checks.is_default_index(axis)


def _is_pivot_table(frame: Any) -> bool:
    return frame.index.name is not None and frame.columns.name is not None


def _labelled(frame: Any, what: str) -> tuple[Matrix, list[str], list[str]]:
    """Returns a chart's values, row labels and column labels. A name is spelt alike in both."""
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        frame = _flattened(frame, what)
    # A first column that repeats the headings holds the row labels.
    if _is_unlabelled(frame.index) and frame.shape[1] == frame.shape[0] + 1:
        first = {loose_key(label_text(label)) for label in frame.iloc[:, 0]}
        if first == {loose_key(label_text(label)) for label in frame.columns[1:]}:
            frame = frame.set_index(frame.columns[0])
    if frame.index.hasnans or frame.columns.hasnans:
        raise InputError(f"a label of the {what} is missing; was the header read as a row?")
    if (is_missing := frame.isna().to_numpy()).any():
        row, column = np.argwhere(is_missing)[0]
        pair = f"{frame.index[row]} to {frame.columns[column]}"
        raise InputError(f"the {what} have NaN for {pair}; if that means none, use fillna(0)")
    values = checks.matrix(frame.to_numpy(), what)
    rows, columns = ([label_text(label) for label in axis] for axis in (frame.index, frame.columns))
    checked_names(rows, len(rows), "row")
    checked_names(columns, len(columns), "column")
    spellings = {loose_key(label): label for label in rows}
    if len(spellings) == len(rows) and len(set(map(loose_key, columns))) == len(columns):
        columns = [spellings.get(loose_key(label), label) for label in columns]
    is_square = len(rows) == len(columns)
    # `read_csv(header=None, index_col=0)` numbers the columns from 1, and names the index 0.
    # The row labels then serve the columns too.
    is_numbered = columns == [str(k + 1) for k in range(len(columns))]
    has_no_header = is_numbered and frame.columns.name is None and not _is_unlabelled(frame.index)
    if has_no_header and is_square and (frame.index.name == 0 or not set(rows) & set(columns)):
        return values, rows, rows
    if set(rows) == set(columns):
        return values, rows, columns
    for axis, labels in ((frame.index, columns), (frame.columns, rows)):
        if _is_unlabelled(axis):
            if not is_square:
                raise InputError(
                    f"the {what} have {len(rows)} rows and {len(columns)} columns, and labels on "
                    "one side only; set the index, or head a list from, to, flow"
                )
            return values, labels, labels
    return values, rows, columns


def _flattened(frame: Any, what: str) -> Any:
    """Drops the extra level of column labels that `pivot_table` adds for its values."""
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis=1)
    if frame.index.nlevels != frame.columns.nlevels:
        raise InputError(f"the {what} have several levels of labels; keep one on each side")
    return frame


def _totals_label(frame: Any, values: Matrix, rows: list[str], columns: list[str]) -> str | None:
    """The label of a last row or column that holds totals, sizes or a pivot table's means."""
    if min(values.shape) < 2:
        return None
    body = values.astype(np.float64)
    if rows[-1] == columns[-1]:
        is_named_total = rows[-1] == "All" or "total" in whole_meanings(rows[-1])
        is_sum = _ends_with_sums(body) and _ends_with_sums(body.T)
        is_mean = _is_pivot_table(frame) and not _has_self_flows(body, rows, columns)
        is_mean = is_mean and _may_end_with_means(body) and _may_end_with_means(body.T)
        return rows[-1] if body[-1, -1] and (is_named_total or is_sum or is_mean) else None
    for label, others, lines in ((rows[-1], columns, body), (columns[-1], rows, body.T)):
        is_named_total = bool(whole_meanings(label) & {"total", "area", "size"})
        if label not in others and (is_named_total or _ends_with_sums(lines)):
            return label
    return None


def _ends_with_sums(body: Matrix) -> bool:
    """Whether the last row is the sum of the others, with too many entries for mere chance."""
    entries = min(np.count_nonzero(body[-1]), np.count_nonzero(body[:-1].any(axis=1)))
    return bool(entries > 1 and np.allclose(body[-1], body[:-1].sum(axis=0)))


def _may_end_with_means(body: Matrix) -> bool:
    """Whether the last row lies between each column's least and greatest flow, as a mean does."""
    flows = np.ma.masked_equal(body[:-1], 0)
    low, high = flows.min(axis=0).filled(0), flows.max(axis=0).filled(0)
    return bool(((body[-1] >= low - 1e-9) & (body[-1] <= high + 1e-9)).all())


def _has_self_flows(body: Matrix, rows: list[str], columns: list[str]) -> bool:
    """Whether any facility but the last has a flow to itself."""
    position = {label: index for index, label in enumerate(columns)}
    return any(body[k, position[label]] for k, label in enumerate(rows[:-1]) if label in position)


def _edge_list(frame: Any) -> tuple[Matrix, list[str]] | None:
    """Returns the flow matrix and the names of an edge list, or `None` if the frame is not one."""
    headings = list(frame.columns)
    if not 2 <= len(headings) <= 20:
        return None
    meant = [meanings(str(heading)) for heading in headings]

    def columns_for(*wanted: str) -> list[int]:
        return [k for k, found in enumerate(meant) if found.intersection(wanted)]

    sources, targets = columns_for("from"), columns_for("to")
    amounts, cells = columns_for("trips", "quantity", "weight"), frame.to_numpy()
    is_chart = cells.shape[0] == cells.shape[1] and not any(cells.diagonal().tolist())
    if len(sources) != 1 or len(targets) != 1 or sources == targets or (is_chart and not amounts):
        has_headings = not all(isinstance(x, int) for x in headings)
        if cells.shape == (3, 3) and has_headings and _looks_like_edges(cells):
            raise InputError(
                "the frame could be a 3 x 3 chart or a list of three flows; head a list from, to, "
                "flow, or give a chart the same labels on both sides"
            )
        return None
    # A single further column is the flow, unless its heading says that it is something else.
    others = [k for k in range(len(headings)) if k not in sources + targets]
    if len(others) < 2 and set(others).isdisjoint(columns_for("distance", "identifier", "period")):
        amounts = others
    has_factors = any(k in others and k not in amounts for k in columns_for("cost", "batch"))
    if len(amounts) != min(1, len(others)) or has_factors:
        rest = listing(headings[k] for k in others)
        raise InputError(f"work out one column for the flow, and drop the rest of {rest}")
    pairs = [frame[headings[k]].to_list() for k in sources + targets]
    if any(x is None or x != x or x == "" for side in pairs for x in side):
        raise InputError("the list of flows has a row without a from or a to")
    spellings: dict[str, str] = {}
    texts = [label_text(x) for pair in zip(*pairs, strict=True) for x in pair]
    labels = [spellings.setdefault(loose_key(text), text) for text in texts]
    names = list(spellings.values())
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
    """Whether the first two columns could be the sources and the targets of connected flows."""
    sources, targets = cells[:, 0].tolist(), cells[:, 1].tolist()
    has_self_flows = any(a == b for a, b in zip(sources, targets, strict=True))
    return (
        any(cells.diagonal().tolist()) and not has_self_flows and bool(set(sources) & set(targets))
    )
