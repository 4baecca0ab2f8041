"""Tells a chart's facilities from the totals, sizes and remarks that stand among them."""

from __future__ import annotations

import re
from string import ascii_lowercase

import numpy as np

from ...basics.checks import Mask, Matrix
from ...basics.words import label_meanings, meanings, tokens, whole_meanings
from .means import drop_means
from .namesakes import keep_namesakes
from .side import Side
from .subtotals import subtotals

AREAS, ASKED, AFTER_TOTALS, _TOTAL = "areas", "as asked", "after the totals", "a total"
_SIZES = {"area": AREAS, "size": "sizes", "distance": "distances", "statistic": "a statistic"}
#: A facility may be called Truck or Line 2 too, so these count only over a full line.
_FACTS = {"identifier": "codes", "cost": "costs", "time": "times"}
#: A line without a partner is suspect if flows would fill all of it less often than this.
_CHANCE = 0.05
#: A line that agrees with the sums in this share of its entries may be a stale total.
_NEARLY = 0.6
_HEAVIER = 10


def sort_out(rows: Side, columns: Side) -> None:
    """Fills in what is dropped, doubtful and stale on both sides."""
    sides = (rows, columns), (columns, rows)
    for side, _ in sides:
        side.kept |= _named_as_facilities(side)
        _drop_asides(side, but=_SIZES["statistic"])
    keep_namesakes(rows, columns)
    for side, _ in sides:
        _drop_asides(side)
    _drop_counts(columns, rows)
    for side, other in sides:
        _drop_what_the_total_omits(side, other)
    for side, lines in subtotals(rows, columns).items():
        side.dropped |= dict.fromkeys(lines, _TOTAL)
    shares = {side: _sums(side, other) for side, other in sides}
    for side, other in sides:
        _drop_totals(side, shares[side], shares[other])
        _drop_after_the_end(side)
    drop_means(rows, columns)
    for side, other in sides:
        _doubt_full_lines(side, other)
        side.unproven = _dropped_for_a_word(side, other, has_total=1 in shares[side].values())


def _named_as_facilities(side: Side) -> set[int]:
    """Shipping is a facility, and so is Area 3 beside the facilities Area 1 and Area 2."""
    stems = [re.sub(r"\d+", "#", label.casefold()) for label in side.labels]
    series = {stem for stem, partner in zip(stems, side.partners, strict=True) if partner >= 0}
    series = {
        x for x in series if "#" in x and any(map(str.isalpha, x)) and "total" not in meanings(x)
    }
    return {k for k in side.singles() if stems[k] in series or _is_terminal(side.labels[k])}


def _is_terminal(label: str) -> bool:
    """Shipping, or Shipping area; but not Shipping cost."""
    said = [whole_meanings(word) for word in tokens(label)]
    is_area = len(said) == 2 and {"terminal", "area"} <= said[0] | said[1]
    return is_area or "terminal" in whole_meanings(label)


def _is_mostly_filled(numbers: Matrix) -> bool:
    return bool(4 * np.count_nonzero(numbers) >= 3 * len(numbers))


def _drop_asides(side: Side, but: str | None = None) -> None:
    reasons = {line: _aside(side, line) for line in side.singles()}
    side.dropped |= {line: why for line, why in reasons.items() if why and why != but}


def _aside(side: Side, line: int) -> str | None:
    label, numbers = side.labels[line], side.numbers[line]
    said = label_meanings(label)
    if "area" in meanings(label) and {"m2", "ft2", "sq", "sqm", "qm"} & set(tokens(label)):
        return AREAS
    for meaning, reason in (_SIZES | _FACTS if _is_mostly_filled(numbers) else _SIZES).items():
        if meaning == "identifier" and 2 * len(set(numbers.tolist())) <= len(numbers):
            continue
        if meaning in said or (meaning == "statistic" and label.startswith("%")):
            return reason
    is_remark = bool(said & {"remark", "name", "unit"}) and not numbers.any()
    return "remarks" if is_remark or (side.is_prose is not None and side.is_prose[line]) else None


def _dropped_for_a_word(side: Side, other: Side, has_total: bool) -> list[int]:
    """A department may be called Media or Max. Facts about all have no gaps, or follow a sum."""
    across = other.open_lines()
    found = []
    for line, why in side.dropped.items():
        numbers = side.numbers[line, across]
        is_sparse = numbers.any() and not _is_mostly_filled(numbers)
        is_by_word = why in (*_SIZES.values(), _TOTAL) and line not in side.stale
        if why in (_FACTS["cost"], _FACTS["time"]) or (is_by_word and is_sparse and not has_total):
            found.append(line)
    return found


def _drop_totals(side: Side, shares: dict[int, float], across: dict[int, float]) -> None:
    """A line with a partner is a total only if the partner is one too."""
    for line, share in shares.items():
        partner, label = side.partners[line], side.labels[line]
        both = share if partner < 0 else min(share, across.get(partner, 0.0))
        # Total assembly may be a facility, and Total for 2026 adds up.
        said = meanings(label) if both > 0.5 or "%" in label else whole_meanings(label)
        if line in side.kept:
            continue
        if both == 1 or "total" in said:
            side.dropped[line] = _TOTAL
            side.stale += [line] * (0 < share < 1)
        elif both >= _NEARLY and not _goes_on_counting(side, line):
            side.doubts[line] = "is nearly the sum of the others"


def _goes_on_counting(side: Side, line: int) -> bool:
    """As D does after A, B, C, and B1 after A1, A2: a total would be called otherwise."""
    labels = [label.casefold() for label in side.labels[: line + 1]]
    shapes = {re.sub(r"\d+", "0", re.sub(r"^[a-z]{1,3}(?=\W?\d)", "a", x)) for x in labels}
    return labels == list(ascii_lowercase[: line + 1]) or (len(shapes) == 1 and line > 1)


def _drop_counts(side: Side, other: Side) -> None:
    """Numbers that rise evenly from each facility to the next are codes."""
    across = other.open_lines()
    has_gaps = not side.numbers.all() or max(side.partners) >= 0
    for line in side.singles() if len(across) > 2 and has_gaps else ():
        numbers = side.numbers[line, across[: max(3, len(across) - 1)]]
        steps = np.diff(numbers)
        is_even = numbers[0] > 0 and steps[0] > 0 and (steps == steps[0]).all()
        if is_even and (len(numbers) > 3 or line == 0):
            side.dropped[line] = "a count"


def _drop_what_the_total_omits(side: Side, other: Side) -> None:
    """If the last line is the sum of all others but one, that one holds no flows."""
    lines, across = side.open_lines(), _mask(len(other.labels), other.open_lines()[:-1])
    for line in [line for line in side.singles() if line != lines[-1]][:5]:
        parts = _Parts(side.numbers[[x for x in lines[:-1] if x != line]])
        is_shown = np.count_nonzero(side.numbers[line, across]) > 2
        if is_shown and parts.share(side.numbers[lines[-1]], side.labels[lines[-1]], across) == 1:
            side.dropped[line] = "not part of the totals"


class _Parts:
    """Lines that a total may be the sum of, added up as they come."""

    def __init__(self, lines: Matrix) -> None:
        self.sums, self.counts = lines.sum(axis=0), np.count_nonzero(lines, axis=0)
        self.filled, self.is_rounded = np.count_nonzero(lines.any(axis=1)), bool((lines % 1).any())

    def add(self, line: Matrix) -> None:
        self.sums, self.counts = self.sums + line, self.counts + (line != 0)
        self.filled += bool(line.any())
        self.is_rounded = self.is_rounded or bool((line % 1).any())

    def share(self, total: Matrix, label: str, among: Mask) -> float:
        """Of the entries of a line, those that are the sums."""
        counted = among & ((total != 0) | (self.sums != 0))
        # One flow may well equal another, so a sum must show itself in more than one place.
        if min(counted.sum(), self.filled) < 2 and label and "total" not in whole_meanings(label):
            return 0.0
        agrees = np.abs(total - self.sums) <= 0.01 * self.is_rounded * np.abs(self.sums)
        share = float(agrees[counted].mean()) if counted.any() else 1.0
        # Single flows that are handed on whole agree too, so "nearly" takes a real sum.
        return (
            share
            if share == 1 or (agrees & counted & (self.counts > 1)).sum() > 1
            else min(0.5, share)
        )


def _mask(size: int, lines: list[int]) -> Mask:
    return np.isin(np.arange(size), lines)


def _sums(side: Side, other: Side) -> dict[int, float]:
    """For each line that may be a total or a subtotal, the share of its entries that are sums."""
    lines, across, numbers = side.open_lines(), other.open_lines(), side.numbers
    paired = [k for k in across if other.partners[k] >= 0]
    # Averages and shares come after the other side's last facility, and do not add up.
    inner = [k for k in across if len(paired) < 2 or k <= paired[-1]]
    masks = [_mask(len(other.labels), x) for x in (across, inner)]
    last = max((line for line in lines if side.partners[line] >= 0), default=-1)
    shares: dict[int, float] = {}
    every, latest = _Parts(numbers[:0]), _Parts(numbers[:0])
    for line in lines:
        is_first, label = line == lines[0], side.labels[line]
        if side.partners[line] < 0 or is_first or line == last or "total" in meanings(label):
            groups = [_Parts(numbers[lines[1:]])] if is_first else [every, latest]
            shares[line] = max(x.share(numbers[line], label, m) for x in groups for m in masks)
        if shares.get(line) == 1 and (
            side.partners[line] < 0 or is_first or "total" in meanings(label)
        ):
            latest = _Parts(numbers[:0])
        else:
            every.add(numbers[line])
            latest.add(numbers[line])
    return shares


def _drop_after_the_end(side: Side) -> None:
    """Once totals or sizes have followed the last facility with a partner, no more come."""
    singles = side.singles()
    totals = [line for line, why in side.dropped.items() if why == _TOTAL]
    # Without partners, nothing tells a last total from a subtotal.
    is_unpaired = all(side.partners[line] < 0 for line in side.open_lines())
    if is_unpaired and totals and any(line < max(totals) for line in singles):
        after = [line for line in singles if line > max(totals)]
        if len(totals) == 1 and len(after) < totals[0]:
            side.dropped |= dict.fromkeys(after, AFTER_TOTALS)
        else:
            side.doubts |= dict.fromkeys(after, "stands after the totals")
    last = max(set(side.open_lines()) - set(singles), default=len(side.labels))
    if ends := [line for line, why in side.dropped.items() if line > last and why != ASKED]:
        side.dropped |= {line: "after the end of the chart" for line in singles if line > min(ends)}
        side.doubts = {line: why for line, why in side.doubts.items() if line not in side.dropped}


def _doubt_full_lines(side: Side, other: Side) -> None:
    """A line with a number for every facility, where others have few, may be a fact about them."""
    across, suspects = other.open_lines(), side.singles()
    paired = [line for line in side.open_lines() if side.partners[line] >= 0]
    if len(across) < 3 or len(paired) < 2:
        return
    # A pivot table's margin of means has a partner, and is alone in having a flow to itself.
    own = side.numbers[paired, [side.partners[line] for line in paired]]
    is_alone = own[-1] and not own[:-1].any() and len(paired) > 3
    if is_alone and paired[-1] not in side.kept and not _goes_on_counting(side, paired[-1]):
        suspects.append(paired.pop())
    if not suspects:
        return
    core = side.numbers[np.ix_(paired, across)]
    offsets = np.subtract.outer([side.partners[line] for line in paired], across)
    density = max(float((core[x] != 0).mean()) for x in (offsets > 0, offsets < 0) if x.any())
    is_complete = all(other.partners[k] >= 0 for k in across)
    for line in suspects:
        numbers, is_margin = side.numbers[line, across], side.partners[line] >= 0
        is_full = numbers.all() or (is_margin and numbers[core.any(axis=0)].all())
        # The longest line of a triangle is full, and may well be the heaviest.
        is_heavy = np.abs(numbers).min() > np.abs(core).max() * (
            1 if is_complete or density < 1 else _HEAVIER
        )
        is_unlikely = density ** len(across) < _CHANCE or is_heavy
        if is_full and (is_unlikely or is_margin or (is_complete and line < paired[0])):
            side.doubts.setdefault(line, "has a number for every facility, as sizes or codes would")
