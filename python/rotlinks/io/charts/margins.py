"""Separates a chart's facilities from the totals, sizes, codes and remarks around them.

Both a line's label and its numbers count: a column is a total if it is called Total, or if it is
the sum of the others. The findings are recorded in each `Axis`.
"""

from __future__ import annotations

import re
from string import ascii_lowercase

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.words import label_meanings, meanings, tokens, whole_meanings
from .axis import Axis
from .derived_lines import TOTAL, drop_means, drop_subtotals, keep_if_not_derived

AREAS, ASKED, AFTER_TOTALS = "areas", "as asked", "after the totals"
#: The reason for dropping a line, by the meaning of its label.
_SIZES = {"area": AREAS, "size": "sizes", "distance": "distances", "statistic": "a statistic"}
#: A facility could have such a name too, so these apply only to a line that is mostly filled.
_FACTS = {"identifier": "codes", "cost": "costs", "time": "times"}
#: A full line without a partner is doubted if its chance of being full is below this.
_CHANCE = 0.05
#: A line that equals the sums in this share of its entries may be a total that is out of date.
_NEARLY = 0.6
_HEAVIER = 10


def classify_lines(rows: Axis, columns: Axis) -> None:
    """Decides for each line whether it is a facility, is dropped, or is in doubt."""
    axes = (rows, columns), (columns, rows)
    for axis, _ in axes:
        axis.kept |= _named_as_facilities(axis)
        _drop_by_label(axis, but=_SIZES["statistic"])
    keep_if_not_derived(rows, columns)
    for axis, _ in axes:
        _drop_by_label(axis)
    _drop_counts(columns, rows)
    for axis, other in axes:
        _drop_what_the_total_omits(axis, other)
    drop_subtotals(rows, columns)
    shares = {axis: _sums(axis, other) for axis, other in axes}
    for axis, other in axes:
        _drop_totals(axis, shares[axis], shares[other])
        _drop_after_the_end(axis)
    drop_means(rows, columns)
    for axis, other in axes:
        _doubt_full_lines(axis, other)
        has_total = 1 in shares[axis].values()
        axis.dropped_by_label = _dropped_for_a_word(axis, other, has_total)


def _named_as_facilities(axis: Axis) -> set[int]:
    """The unpaired lines named like "Shipping", or like "Area 3" beside a facility "Area 1"."""
    stems = [re.sub(r"\d+", "#", label.casefold()) for label in axis.labels]
    paired = {stem for stem, partner in zip(stems, axis.partners, strict=True) if partner >= 0}
    numbered = {x for x in paired if "#" in x and any(map(str.isalpha, x))}
    series = {x for x in numbered if "total" not in meanings(x)}
    return {k for k in axis.unpaired() if stems[k] in series or _is_terminal(axis.labels[k])}


def _is_terminal(label: str) -> bool:
    """Whether the label is like "Shipping" or "Shipping area"; "Shipping cost" is not."""
    said = [whole_meanings(word) for word in tokens(label)]
    is_area = len(said) == 2 and {"terminal", "area"} <= said[0] | said[1]
    return is_area or "terminal" in whole_meanings(label)


def _is_mostly_filled(numbers: Matrix) -> bool:
    return bool(4 * np.count_nonzero(numbers) >= 3 * len(numbers))


def _drop_by_label(axis: Axis, but: str | None = None) -> None:
    reasons = {line: _reason_in_label(axis, line) for line in axis.unpaired()}
    axis.dropped |= {line: why for line, why in reasons.items() if why and why != but}


def _reason_in_label(axis: Axis, line: int) -> str | None:
    """Why a line with a label like "Area" or "Remarks" is not a facility; `None` if it may be."""
    label, numbers = axis.labels[line], axis.numbers[line]
    said = label_meanings(label)
    if "area" in meanings(label) and {"m2", "ft2", "sq", "sqm", "qm"} & set(tokens(label)):
        return AREAS
    for meaning, reason in (_SIZES | _FACTS if _is_mostly_filled(numbers) else _SIZES).items():
        if meaning == "identifier" and 2 * len(set(numbers.tolist())) <= len(numbers):
            continue
        if meaning in said or (meaning == "statistic" and label.startswith("%")):
            return reason
    is_remark = bool(said & {"remark", "name", "unit"}) and not numbers.any()
    return "remarks" if is_remark or (axis.is_prose is not None and axis.is_prose[line]) else None


def _dropped_for_a_word(axis: Axis, other: Axis, has_total: bool) -> list[int]:
    """The lines that were dropped for their label alone, and deserve a warning.

    A department may be called Max. A real statistic would have few blanks, or go with a total.
    """
    across = other.remaining()
    found = []
    for line, why in axis.dropped.items():
        numbers = axis.numbers[line, across]
        is_sparse = numbers.any() and not _is_mostly_filled(numbers)
        is_by_word = why in (*_SIZES.values(), TOTAL) and line not in axis.stale
        if why in (_FACTS["cost"], _FACTS["time"]) or (is_by_word and is_sparse and not has_total):
            found.append(line)
    return found


def _drop_totals(axis: Axis, shares: dict[int, float], across: dict[int, float]) -> None:
    """Drops the totals. A line with a partner is a total by its sums only if the partner is too.

    `shares` and `across` are the results of `_sums` for this axis and for the other.
    """
    for line, share in shares.items():
        partner, label = axis.partners[line], axis.labels[line]
        both = share if partner < 0 else min(share, across.get(partner, 0.0))
        # A label that merely contains "total", like "Total assembly", counts only if the sums
        # agree.
        said = meanings(label) if both > 0.5 or "%" in label else whole_meanings(label)
        if line in axis.kept:
            continue
        if both == 1 or "total" in said:
            axis.dropped[line] = TOTAL
            if 0 < share < 1:
                axis.stale.append(line)
        elif both >= _NEARLY and not _continues_a_series(axis, line):
            axis.doubts[line] = "is nearly the sum of the others"


def _continues_a_series(axis: Axis, line: int) -> bool:
    """Whether the label continues a series, as D does after A, B, C, or B1 after A1, A2."""
    labels = [label.casefold() for label in axis.labels[: line + 1]]
    shapes = {re.sub(r"\d+", "0", re.sub(r"^[a-z]{1,3}(?=\W?\d)", "a", x)) for x in labels}
    return labels == list(ascii_lowercase[: line + 1]) or (len(shapes) == 1 and line > 1)


def _drop_counts(axis: Axis, other: Axis) -> None:
    """Drops unpaired lines whose numbers rise evenly, such as 10, 20, 30, since they are codes."""
    across = other.remaining()
    has_gaps = not axis.numbers.all() or max(axis.partners) >= 0
    for line in axis.unpaired() if len(across) > 2 and has_gaps else ():
        numbers = axis.numbers[line, across[: max(3, len(across) - 1)]]
        steps = np.diff(numbers)
        is_even = numbers[0] > 0 and steps[0] > 0 and (steps == steps[0]).all()
        if is_even and (len(numbers) > 3 or line == 0):
            axis.dropped[line] = "a count"


def _drop_what_the_total_omits(axis: Axis, other: Axis) -> None:
    """If the last line is the sum of all the others but one, drops that one: it holds no flows."""
    lines, across = axis.remaining(), _mask(len(other.labels), other.remaining()[:-1])
    for line in [line for line in axis.unpaired() if line != lines[-1]][:5]:
        parts = _RunningSums(axis.numbers[[x for x in lines[:-1] if x != line]])
        is_evident = np.count_nonzero(axis.numbers[line, across]) > 2
        if is_evident and parts.share(axis.numbers[lines[-1]], axis.labels[lines[-1]], across) == 1:
            axis.dropped[line] = "not part of the totals"


class _RunningSums:
    """The running sums of some lines, with which a possible total is compared."""

    def __init__(self, lines: Matrix) -> None:
        self.sums, self.counts = lines.sum(axis=0), np.count_nonzero(lines, axis=0)
        self.filled, self.is_rounded = np.count_nonzero(lines.any(axis=1)), bool((lines % 1).any())

    def add(self, line: Matrix) -> None:
        self.sums, self.counts = self.sums + line, self.counts + (line != 0)
        self.filled += bool(line.any())
        self.is_rounded = self.is_rounded or bool((line % 1).any())

    def share(self, total: Matrix, label: str, among: Mask) -> float:
        """The share of the entries of `total`, within the mask `among`, that equal the sums."""
        counted = among & ((total != 0) | (self.sums != 0))
        # One flow may equal another by chance, so a line not called Total needs two entries.
        if min(counted.sum(), self.filled) < 2 and label and "total" not in whole_meanings(label):
            return 0.0
        agrees = np.abs(total - self.sums) <= 0.01 * self.is_rounded * np.abs(self.sums)
        share = float(agrees[counted].mean()) if counted.any() else 1.0
        # An entry with only one term proves little, so a near match needs two that are real sums.
        real_sums = (agrees & counted & (self.counts > 1)).sum()
        return share if share == 1 or real_sums > 1 else min(0.5, share)


def _mask(size: int, lines: list[int]) -> Mask:
    return np.isin(np.arange(size), lines)


def _sums(axis: Axis, other: Axis) -> dict[int, float]:
    """For each line that may be a total or a subtotal, the share of its entries that are sums."""
    lines, across, numbers = axis.remaining(), other.remaining(), axis.numbers
    paired = [k for k in across if other.partners[k] >= 0]
    # Averages and shares after the other axis's last facility do not add up, so `inner` omits them.
    inner = [k for k in across if len(paired) < 2 or k <= paired[-1]]
    masks = [_mask(len(other.labels), x) for x in (across, inner)]
    last = max((line for line in lines if axis.partners[line] >= 0), default=-1)
    shares: dict[int, float] = {}
    every, latest = _RunningSums(numbers[:0]), _RunningSums(numbers[:0])
    for line in lines:
        is_first, label = line == lines[0], axis.labels[line]
        may_be_total = axis.partners[line] < 0 or is_first or "total" in meanings(label)
        if may_be_total or line == last:
            groups = [_RunningSums(numbers[lines[1:]])] if is_first else [every, latest]
            shares[line] = max(x.share(numbers[line], label, m) for x in groups for m in masks)
        if may_be_total and shares[line] == 1:
            latest = _RunningSums(numbers[:0])
        else:
            every.add(numbers[line])
            latest.add(numbers[line])
    return shares


def _drop_after_the_end(axis: Axis) -> None:
    """Drops the unpaired lines that come after the chart's closing totals or sizes."""
    unpaired = axis.unpaired()
    totals = axis.dropped_as(TOTAL)
    # If no line has a partner, the last total may be only a subtotal, with facilities after it.
    is_unpaired = all(axis.partners[line] < 0 for line in axis.remaining())
    if is_unpaired and totals and any(line < max(totals) for line in unpaired):
        after = [line for line in unpaired if line > max(totals)]
        if len(totals) == 1 and len(after) < totals[0]:
            axis.dropped |= dict.fromkeys(after, AFTER_TOTALS)
        else:
            axis.doubts |= dict.fromkeys(after, "stands after the totals")
    last = max(set(axis.remaining()) - set(unpaired), default=len(axis.labels))
    if ends := [line for line, why in axis.dropped.items() if line > last and why != ASKED]:
        axis.dropped |= {k: "after the end of the chart" for k in unpaired if k > min(ends)}
        axis.doubts = {line: why for line, why in axis.doubts.items() if line not in axis.dropped}


def _doubt_full_lines(axis: Axis, other: Axis) -> None:
    """Doubts a line that is full while the others are sparse, since it may hold sizes or codes."""
    across, suspects = other.remaining(), axis.unpaired()
    paired = [line for line in axis.remaining() if axis.partners[line] >= 0]
    if len(across) < 3 or len(paired) < 2:
        return
    # A pivot table's line of means has a partner, and is the only one with a diagonal entry.
    own = axis.numbers[paired, [axis.partners[line] for line in paired]]
    is_alone = own[-1] and not own[:-1].any() and len(paired) > 3
    if is_alone and paired[-1] not in axis.kept and not _continues_a_series(axis, paired[-1]):
        suspects.append(paired.pop())
    if not suspects:
        return
    core = axis.numbers[np.ix_(paired, across)]
    offsets = np.subtract.outer([axis.partners[line] for line in paired], across)
    density = max(float((core[x] != 0).mean()) for x in (offsets > 0, offsets < 0) if x.any())
    allows_any_shape = all(other.partners[k] >= 0 for k in across)
    for line in suspects:
        numbers, is_margin = axis.numbers[line, across], axis.partners[line] >= 0
        is_full = numbers.all() or (is_margin and numbers[core.any(axis=0)].all())
        # The longest line of a full triangle is full too, so it must be far larger to be suspect.
        factor = 1 if allows_any_shape or density < 1 else _HEAVIER
        is_heavy = np.abs(numbers).min() > factor * np.abs(core).max()
        is_unlikely = density ** len(across) < _CHANCE or is_heavy
        if is_full and (is_unlikely or is_margin or (allows_any_shape and line < paired[0])):
            axis.doubts.setdefault(line, "has a number for every facility, as sizes or codes would")
