"""Chooses among the readings that were proposed for a file's blocks.

A reading is one way to understand a block. The best one is taken, unless another with a different
result scores about as well: then the file is refused, with the options that would settle it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np

from ..basics.errors import InputError, listing
from ..basics.names import loose_key
from ..basics.words import meanings
from .read_log import ReadLog
from .sheets.blocks import Block
from .sheets.table import Area
from .sheets.values import TEXT

T = TypeVar("T")

#: Levels of a reading's score. Below `POSSIBLE`, a reading only serves to explain a refusal.
HINT, POSSIBLE, LIKELY, PLAIN, CERTAIN = 0.0, 1.0, 3.0, 7.0, 9.0
#: Two readings whose scores differ by less than this are equally good.
MARGIN = 1.0
#: The bonus or penalty for a title or a sheet's name that says what the table is.
_TITLE = 2.0
_MAX_RIVALS = 5
#: Rows up to this far above and below a table are checked for being more of it.
_ROWS_NEAR = 200


class NoTableError(InputError):
    """The file holds nothing of the kind that was looked for."""


@dataclass
class Reading(Generic[T]):
    """One way to understand a block. Proposing it is cheap; `build` does the real reading."""

    block: Block
    #: A description for messages, such as "a list from column A to column B".
    what: str
    #: How well the cells suit this shape of table, from `HINT` to `CERTAIN`.
    score: float
    build: Callable[[ReadLog], T]
    #: What the user can do to choose this reading, such as "--column from=A".
    option: str = ""
    #: The cells that the reading covers, if they are not the whole block.
    part: Area | None = None
    #: The texts that may describe the table, nearest first.
    titles: list[str] = field(default_factory=list)
    #: Whether the headings name what is wanted, as "Trips" does for flows. Titles then cannot count
    #: against the reading.
    is_named: bool = False
    #: A bonus or penalty for the content and the titles, used only to compare different blocks.
    bonus: float = 0.0
    #: Why the table is not what is wanted. It is then read only if its sheet or range is given.
    rejection: str | None = None
    #: A title that calls the table something else, such as "Distances" when flows are wanted.
    other_title: str = ""

    @property
    def area(self) -> Area:
        return self.part or self.block.area

    @cached_property
    def built(self) -> tuple[T, ReadLog]:
        log = ReadLog(self.area, self.block.table.name)
        return self.build(log), log

    @property
    def table_score(self) -> float:
        """The score by which blocks are compared. From `LIKELY` up, only the content counts."""
        return min(self.score, LIKELY) + self.bonus


#: Gives the options or the path that select a reading's table, such as "--range A1:C9".
Selector = Callable[[Reading[Any]], str]


def refusal(block: Block, error: InputError, score: float = HINT) -> Reading[T]:
    """A reading that raises `error` if it is chosen, for a table that was recognised as faulty."""

    def build(_: ReadLog) -> T:
        raise error

    return Reading(block, "a table with a fault", score, build)


@dataclass(frozen=True)
class TableKind(Generic[T]):
    """What a reader looks for, such as flows or sizes, and how to recognise it."""

    name: str
    propose: Callable[[Block], Iterable[Reading[T]]]
    #: The meanings of title words that speak for a table, and those that speak against it.
    words_for: Set[str]
    words_against: Set[str]
    #: The error message for a file without such a table.
    missing: str
    #: Whether two results are equal, so that the choice between their readings does not matter.
    is_same: Callable[[T, T], bool]
    names: Callable[[T], Iterable[str]] = attrgetter("names")

    def title_vote(self, titles: Iterable[str]) -> tuple[int, str]:
        """Finds the nearest title that says what a table is.

        Returns 1 if it speaks for the subject, -1 if against, or 0 if neither; and that title.
        """
        said = [(meanings(title), title) for title in titles]
        # "From/To" heads charts of distances too, so it counts only if no other word decides.
        for decisive in ((self.words_for | self.words_against) - {"from_to"}, self.words_for):
            for found, title in said:
                if words := found & decisive:
                    return bool(words & self.words_for) - bool(words & self.words_against), title
        return 0, ""


def proposals(blocks: Iterable[Block], subject: TableKind[T]) -> Iterator[list[Reading[T]]]:
    """Yields each table's readings, best first.

    What the best one leaves of its block is tried too.
    """
    waiting = list(blocks)[::-1]
    while waiting:
        block = waiting.pop()
        readings = sorted(subject.propose(block), key=lambda reading: -reading.score)
        if not readings:
            continue
        for reading in readings:
            vote, title = subject.title_vote([*reading.titles, block.table.name or ""])
            if vote < 0 and not reading.is_named:
                reading.other_title = title
            reading.bonus += _TITLE * (max(vote, 0) if reading.is_named else vote)
        yield readings
        waiting += block.without(readings[0].area)[::-1]


def choose(
    tables: list[list[Reading[T]]], subject: TableKind[T], is_selected: bool, selector: Selector
) -> Reading[T]:
    """Returns the best reading, built and with its log complete. Of equal sheets, the first wins.

    `is_selected` says that the user gave a sheet or a range, which overrules a rejection.
    """

    def rank(readings: list[Reading[T]]) -> tuple[bool, bool, float]:
        return readings[0].score < POSSIBLE, bool(readings[0].rejection), -readings[0].table_score

    # A chart may continue past a gap. The block after that gap is then no table of its own.
    whole = [x for x in tables if not any(_contains(other[0], x[0]) for other in tables)]
    (best, *others), *rest = sorted(whole, key=rank)
    try:
        if best.rejection and not is_selected:
            raise NoTableError(
                f"found no {subject.name}: {best.area} {best.rejection}; "
                f"to read it all the same, give {selector(best)}"
            )
        result, log = best.built
        if best.rejection:
            log.warn(f"{best.area} {best.rejection}.")
        close = [x for x in others if x.score >= POSSIBLE and best.score - x.score < MARGIN]
        if rivals := _differing(close, result, subject):
            options = ", or as ".join(f"{x.what} ({x.option})" for x in [best, *rivals])
            raise InputError(f"{best.area} can be read as {options}; say which")
        _check_coverage(best, [readings[0] for readings in rest], subject)
        _check_other_tables(best, [readings[0] for readings in rest], subject, selector)
    except InputError as error:
        if best.block.table.name is not None:
            error.args = (f"sheet '{best.block.table.name}': {error}",)
        raise
    return best


def _contains(reading: Reading[T], other: Reading[T]) -> bool:
    outer, inner = reading.area, other.area
    is_inside = outer.top < inner.top <= outer.bottom and outer.left <= inner.left <= outer.right
    return is_inside and reading.score >= LIKELY and reading.block.table is other.block.table


def _check_coverage(best: Reading[T], others: list[Reading[T]], subject: TableKind[T]) -> None:
    """Warns if the table is a tiny part of its sheet, or if a row nearby seems to be its own."""
    table, area, (result, log) = best.block.table, best.area, best.built
    own, every = (np.count_nonzero(x) for x in (table.codes[area.slices], table.codes))
    if best.score < PLAIN - 1 and best.bonus <= 0 and own < 12 and own < every / 5:
        log.warn(f"{area} is a small part of the sheet; check that it is the table.")
    rows = np.arange(max(0, area.top - _ROWS_NEAR), area.top)
    rows = np.r_[rows, area.bottom + 1 : min(len(table.codes), area.bottom + _ROWS_NEAR)]
    for other in (x.area for x in others if x.block.table is table and x.score >= LIKELY):
        rows = rows[(rows < other.top) | (rows > other.bottom)]
    codes, names = table.codes[rows, area.slices[1]], set(map(loose_key, subject.names(result)))
    words = np.unique(codes[table.values.kinds[codes] == TEXT]).tolist()
    is_named = np.isin(codes, [x for x in words if loose_key(table.values.text(x)) in names])
    has_numbers = np.any(table.are_numbers(codes), axis=1)
    is_like = is_named.sum(axis=1) > 1
    # The first row below is suspect if more than half of it is filled and it is not a total.
    if len(below := np.flatnonzero(codes.any(axis=1) & (rows > area.bottom))):
        k = below[0]
        is_total = any("total" in meanings(table.values.text(code)) for code in codes[k, :3])
        is_next = not table.codes[area.bottom + 1 : rows[k], area.slices[1]].any()
        is_wide = np.count_nonzero(codes[k]) > max(2, codes.shape[1] / 2)
        is_like[k] |= is_next and is_wide and not is_total
    if len(suspects := rows[is_like & has_numbers]):
        row = suspects[0]
        doubt = f"{row + 1} looks like more of the table, but is not part of {area}"
        # Without known headings, the table may well be incomplete, so this is an error.
        is_filled = table.codes[[row, area.top], area.slices[1]] != 0
        if best.score < PLAIN and np.array_equal(*is_filled):
            raise InputError(f"row {doubt}; close the gap, or give the range to read")
        log.warn(f"Row {doubt}.")


def _differing(readings: list[Reading[T]], result: T, subject: TableKind[T]) -> list[Reading[T]]:
    """The readings that give another result, or that fail."""
    found = []
    for reading in readings[:_MAX_RIVALS]:
        try:
            if not subject.is_same(reading.built[0], result):
                found.append(reading)
        except InputError:
            found.append(reading)
    return found


def _is_caption(reading: Reading[T]) -> bool:
    """Whether the block is only a line or two of words, such as "Sender" and "Receiver"."""
    table, is_short = reading.block.table, len(reading.block.rows) < 3
    return is_short and not table.are_numbers(table.codes[reading.area.slices]).any()


def _check_other_tables(
    best: Reading[T], others: list[Reading[T]], subject: TableKind[T], selector: Selector
) -> None:
    """Logs the file's other tables, and warns of any that could be meant instead.

    An equally good table on the same sheet, with mostly the same names, is an error.
    """
    result, log = best.built
    table = best.block.table

    def place(reading: Reading[T]) -> str:
        is_here = reading.block.table is table
        return str(reading.area) if is_here else f"sheet '{reading.block.table.name}'"

    def is_close(reading: Reading[T]) -> bool:
        return best.table_score - reading.table_score < MARGIN

    usable = [x for x in others if x.score >= POSSIBLE and not x.rejection and not _is_caption(x)]
    beside = [x for x in usable if x.block.table is table and x.table_score >= LIKELY]
    rivals = _differing([x for x in usable if is_close(x) or x in beside], result, subject)
    names = set(subject.names(result))
    for rival in (x for x in rivals if is_close(x) and x.block.table is table):
        try:
            shared = names.intersection(subject.names(rival.built[0]))
        except InputError:
            continue
        if 2 * len(shared) > len(names):
            raise InputError(
                f"the {subject.name} could be {best.what} ({selector(best)}) or "
                f"{rival.what} ({selector(rival)}); say which"
            )
    if rivals:
        log.warn(
            f"The {subject.name} could also be in {listing(dict.fromkeys(map(place, rivals)))}. "
            f"Only {best.area} was read; for another give {selector(rivals[0])}."
        )
    for other in (x for x in others if x.score >= POSSIBLE):
        reason = other.rejection or f"is {other.what}" + (", not read" if other in rivals else "")
        log.elsewhere.append((place(other), reason))
