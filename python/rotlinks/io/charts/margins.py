"""Separates a chart's facilities from the totals, sizes, codes and remarks around them.

A line is dropped if its label says what it is, or if it is the sum of other lines. One that may or
may not be a facility is put in doubt, and the user must then say which.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.words import label_meanings, meanings, tokens, whole_meanings
from ..lists import unit_in

ASKED, TOTAL = "as asked", "a total"
#: The reason for dropping a line, by the meaning of its label.
_REASONS = {"area": "areas", "size": "sizes", "distance": "distances", "statistic": "a statistic"}
_REASONS |= {"identifier": "codes", "cost": "costs", "time": "times"}
#: A full line without a partner is doubted if its chance of being full is below this.
_CHANCE = 0.05


@dataclass(eq=False)
class Axis:
    """The rows or the columns of a chart, with what has been found out about each line."""

    labels: list[str]
    #: The index of each line's partner on the other axis, or -1.
    partners: list[int]
    #: The approximate numbers, with a row for each line of this axis.
    numbers: Matrix
    #: The lines known to be facilities, from the user or from a name such as "Shipping".
    kept: set[int] = field(default_factory=set)
    #: The lines that are not facilities, and those that may not be, with the reason.
    dropped: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    #: The totals that do not add up.
    stale: list[int] = field(default_factory=list)

    def remaining(self) -> list[int]:
        return [line for line in range(len(self.labels)) if line not in self.dropped]

    def unpaired(self) -> list[int]:
        """The remaining lines that have no partner, and are not known to be facilities."""
        return [k for k in self.remaining() if self.partners[k] < 0 and k not in self.kept]


def classify_lines(rows: Axis, columns: Axis) -> None:
    """Decides for each line whether it is a facility, is dropped, or is in doubt."""
    axes = (rows, columns), (columns, rows)
    _drop_by_label(rows, columns)
    _drop_by_label(columns, rows)
    _drop_counts(columns, rows)
    shares = {axis: _sums(axis, other) for axis, other in axes}
    for axis, other in axes:
        _drop_totals(axis, shares[axis], shares[other])
    for axis, other in axes:
        _doubt_margins(axis, other)


def _drop_by_label(axis: Axis, other: Axis) -> None:
    stems = [re.sub(r"\d+", "#", label.casefold()) for label in axis.labels]
    series = {x for x, partner in zip(stems, axis.partners, strict=True) if partner >= 0}
    for line in axis.unpaired():
        label, numbers = axis.labels[line], axis.numbers[line]
        said = label_meanings(label) | ({"statistic"} if "%" in label else set())
        words = set[str]().union(*map(whole_meanings, tokens(label)))
        # "Area 3" beside a facility "Area 1" is one too, and so is "Shipping area".
        is_next = stems[line] in series and stems[line] != "#" and "total" not in words
        if is_next or "terminal" in said or (words >= {"terminal", "area"} and not unit_in(label)):
            axis.kept.add(line)
        elif unit_in(label).endswith("²") and label != "M2":  # M2 is a machine.
            axis.dropped[line] = "areas"
        elif said & {"remark", "name", "unit"} and not numbers.any():
            axis.dropped[line] = "remarks"
        elif reason := next((why for meaning, why in _REASONS.items() if meaning in said), None):
            # Real sizes and statistics have few blanks. A department may be called Max or Truck.
            has_flows = axis.numbers[np.array(axis.partners) >= 0].any(axis=0)
            own = numbers[has_flows & (np.array(other.partners) >= 0)]
            if not numbers.any() or 4 * np.count_nonzero(own) >= 3 * len(own):
                axis.dropped[line] = reason
            elif reason != "codes":
                axis.doubts[line] = f"is named like {reason}, but has gaps"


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


def _sums(axis: Axis, other: Axis) -> dict[int, float]:
    """For each line, the share of its entries that add up a run of the lines before it.

    The first line is compared with all those after it.
    """
    lines, across = axis.remaining(), other.remaining()
    last = max((k for k in across if other.partners[k] >= 0), default=len(other.labels))
    # Means and shares may follow the other axis's last facility, and these do not add up.
    numbers = axis.numbers[:, [k for k in across if k <= last] if last > 0 else across]
    weights = numbers.sum(axis=1).tolist()
    shares: dict[int, float] = {}
    leaves: list[int] = []
    running, starts = 0.0, {0.0: 0}
    for line in lines:
        # Comparing with every run would be slow, so the lines' own sums pick the one to try.
        start = starts.get(round(running - weights[line], 6))
        runs = [lines[1:]] if line == lines[0] else [] if start is None else [leaves[start:]]
        runs += [leaves] * (axis.partners[line] < 0 or line == lines[-1])
        is_called_so = not axis.labels[line] or "total" in meanings(axis.labels[line])
        found = (_share(numbers[line], numbers[run], is_called_so) for run in runs if run)
        shares[line] = max(found, default=0.0)
        if shares[line] < 1 or not (is_called_so or axis.partners[line] < 0 or len(runs[0]) > 1):
            leaves.append(line)
            starts[round(running := running + weights[line], 6)] = len(leaves)
    return shares


def _share(total: Matrix, parts: Matrix, is_called_so: bool) -> float:
    sums, terms = parts.sum(axis=0), np.count_nonzero(parts, axis=0)
    counted: Mask = (total != 0) | (sums != 0)
    # One flow may equal another by chance, so a line not called Total needs two entries.
    if min(counted.sum(), np.count_nonzero(parts.any(axis=1))) < 2 and not is_called_so:
        return 0.0
    agrees = np.abs(total - sums) <= 0.01 * bool((parts % 1).any()) * np.abs(sums)
    share = float(agrees[counted].mean()) if counted.any() else 1.0
    # An entry with only one term proves little, so a near match needs two that are real sums.
    return share if share == 1 or (agrees & (terms > 1)).sum() > 1 else min(0.5, share)


def _drop_totals(axis: Axis, shares: dict[int, float], across: dict[int, float]) -> None:
    """A line with a partner is a total by its sums only if the partner is too."""
    paired = [line for line in shares if axis.partners[line] >= 0]
    for line in (line for line in shares if line not in axis.kept):
        partner, label = axis.partners[line], axis.labels[line]
        share = min(shares[line], across.get(partner, 0.0) if partner >= 0 else 1)
        # A label that merely contains "total", like "Total assembly", needs the sums to agree.
        is_called_so = "total" in (meanings(label) if share > 0.5 else whole_meanings(label))
        is_last = line >= max(paired, default=0)
        if share == 1 and (partner < 0 or is_called_so or is_last or line == 0):
            axis.dropped[line] = TOTAL
        elif is_called_so and is_last:
            axis.dropped[line] = TOTAL
            axis.stale += [line] * (shares[line] < 1 and bool(axis.numbers[paired].any()))
        elif is_called_so or share > 0.5:
            axis.doubts[line] = "may be a total"


def _doubt_margins(axis: Axis, other: Axis) -> None:
    """Doubts the lines that stand after the totals, or that look like means, sizes or codes."""
    lines, across, unpaired = axis.remaining(), other.remaining(), axis.unpaired()
    paired = [line for line in lines if axis.partners[line] >= 0]
    ends = [k for k, why in axis.dropped.items() if k > max(paired, default=0) and why != ASKED]
    ends = [k for k in ends if paired or axis.dropped[k] == TOTAL]
    after = (line for line in unpaired if line > min(ends, default=line))
    axis.doubts |= dict.fromkeys(after, "stands after the chart's totals or sizes")
    if len(across) < 3 or len(lines) < 3:
        return
    last = lines[-1]
    inner = [k for k in across if k != axis.partners[last]]
    is_named = "statistic" in label_meanings(axis.labels[last])
    if last not in axis.kept and (is_named or _ends_in_means(axis.numbers[np.ix_(lines, inner)])):
        axis.doubts[last] = "may hold means or shares"
    if len(paired) < 2 or not unpaired:
        return
    core = axis.numbers[np.ix_(paired, across)]
    offsets = np.subtract.outer([axis.partners[line] for line in paired], across)
    density = max(float((core[x] != 0).mean()) for x in (offsets > 0, offsets < 0) if x.any())
    is_complete = all(other.partners[k] >= 0 for k in across)
    for line in (line for line in unpaired if axis.numbers[line, across].all()):
        # The longest line of a full triangle is full too, so it must be far larger to be suspect.
        factor = 1 if is_complete or density < 1 else 10
        is_heavy = np.abs(axis.numbers[line, across]).min() > factor * np.abs(core).max()
        if density ** len(across) < _CHANCE or is_heavy or (is_complete and line < paired[0]):
            axis.doubts.setdefault(line, "has a number for every facility, as sizes or codes would")


def _ends_in_means(numbers: Matrix) -> bool:
    """Whether the last line has the means of all cells, of all but one, or of the filled ones."""
    # The last entry may belong to the other axis's means, and be blank.
    numbers = numbers if numbers[-1, -1:].any() else numbers[:, :-1]
    own, flows = numbers[-1], numbers[:-1]
    counts = len(flows), len(flows) - 1, np.count_nonzero(flows, axis=0).clip(1)
    is_evident = bool(((own != 0) & (own != flows).all(axis=0)).sum() > 2)
    return is_evident and any(np.allclose(own, flows.sum(axis=0) / n, atol=0.05) for n in counts)
