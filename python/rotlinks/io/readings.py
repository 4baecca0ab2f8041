"""Weighs the readings of a file's blocks, and takes the best only if nothing else is as good."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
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

#: How well a reading fits its block. Below `POSSIBLE` it serves only to explain a refusal.
HINT, POSSIBLE, LIKELY, PLAIN, CERTAIN = 0.0, 1.0, 3.0, 7.0, 9.0
#: Readings nearer than this in weight are too close to call.
MARGIN = 1.0
#: What a title or a sheet's name counts for.
_TITLE = 2.0
_MOST_RIVALS = 5
_ROWS_NEAR = 200


class NoTableError(InputError):
    """The file holds nothing of the kind that was looked for."""


@dataclass
class Reading(Generic[T]):
    """One way to understand a block. It is proposed on evidence, and built only if it is wanted."""

    block: Block
    #: Such as "a list from column A to column B".
    what: str
    #: How well the cells suit this shape of table.
    fit: float
    build: Callable[[ReadLog], T]
    #: The option that picks it from the other readings of its block.
    option: str = ""
    #: The cells that it covers, if not the whole block.
    part: Area | None = None
    #: What the table says of itself, nearest first.
    titles: list[str] = field(default_factory=list)
    #: Whether its own headings say that it is what is wanted, whatever any title says.
    is_named: bool = False
    #: Evidence from its numbers, for or against being what is wanted.
    merit: float = 0.0
    #: Why it is something else. It is then read only if the user points at it.
    objection: str | None = None
    #: A title that calls it something else.
    other_title: str = ""

    @property
    def area(self) -> Area:
        return self.part or self.block.area

    @cached_property
    def built(self) -> tuple[T, ReadLog]:
        log = ReadLog(self.area, self.block.table.name)
        return self.build(log), log

    @property
    def weight(self) -> float:
        """Against other blocks. Among tables that are clearly tables, only the content counts."""
        return min(self.fit, LIKELY) + self.merit


#: The option, or the name of the file, with which a user asks for a table.
Pointer = Callable[[Reading[Any]], str]


def refusal(block: Block, error: InputError, fit: float = HINT) -> Reading[T]:
    """For a block that looks like a table of some shape, but cannot be read as one."""

    def build(_: ReadLog) -> T:
        raise error

    return Reading(block, "a table with a fault", fit, build)


@dataclass(frozen=True)
class Subject(Generic[T]):
    """What a reader looks for."""

    name: str
    propose: Callable[[Block], Iterable[Reading[T]]]
    #: The meanings of title words for it, and against it.
    liked: frozenset[str]
    disliked: frozenset[str]
    #: The message if there is nothing.
    missing: str
    #: Whether two results come to the same.
    is_same: Callable[[T, T], bool]
    names: Callable[[T], Iterable[str]] = attrgetter("names")

    def verdict(self, titles: Iterable[str]) -> tuple[int, str]:
        """1 for, -1 against or 0, by the nearest title that says either; and that title."""
        said = [(meanings(title), title) for title in titles]
        # "From/To" heads distances as well, so it counts only if nothing else does.
        for telling in ((self.liked | self.disliked) - {"from_to"}, self.liked):
            for found, title in (entry for entry in said if entry[0] & telling):
                return bool(found & self.liked & telling) - bool(found & self.disliked), title
        return 0, ""


def proposals(blocks: Iterable[Block], subject: Subject[T]) -> Iterator[list[Reading[T]]]:
    """For each table, its readings from the best down."""
    waiting = list(blocks)[::-1]
    while waiting:
        block = waiting.pop()
        readings = sorted(subject.propose(block), key=lambda reading: -reading.fit)
        if not readings:
            continue
        for reading in readings:
            verdict, title = subject.verdict([*reading.titles, block.table.name or ""])
            if verdict < 0 and not reading.is_named:
                reading.other_title = title
            reading.merit += _TITLE * (max(verdict, 0) if reading.is_named else verdict)
        yield readings
        waiting += block.without(readings[0].area)[::-1]


def choose(
    tables: list[list[Reading[T]]], subject: Subject[T], is_pointed_at: bool, pointer: Pointer
) -> Reading[T]:
    """The best reading, with its account completed. Of equal sheets, the first wins."""

    def rank(readings: list[Reading[T]]) -> tuple[bool, bool, float]:
        return readings[0].fit < POSSIBLE, bool(readings[0].objection), -readings[0].weight

    # A reading that has run on over a gap has made a part of itself of the next block.
    whole = [x for x in tables if not any(_swallows(other[0], x[0]) for other in tables)]
    (best, *others), *rest = sorted(whole, key=rank)
    try:
        if best.objection and not is_pointed_at:
            raise NoTableError(
                f"found no {subject.name}: {best.area} {best.objection}; "
                f"to read it all the same, give {pointer(best)}"
            )
        result, log = best.built
        if best.objection:
            log.warn(f"{best.area} {best.objection}.")
        close = [x for x in others if x.fit >= POSSIBLE and best.fit - x.fit < MARGIN]
        if rivals := _differing(close, result, subject):
            options = ", or as ".join(f"{x.what} ({x.option})" for x in [best, *rivals])
            raise InputError(f"{best.area} can be read as {options}; say which")
        _check_coverage(best, [readings[0] for readings in rest], subject)
        _weigh_other_tables(best, [readings[0] for readings in rest], subject, pointer)
    except InputError as error:
        if best.block.table.name is not None:
            error.args = (f"sheet '{best.block.table.name}': {error}",)
        raise
    return best


def _swallows(reading: Reading[T], other: Reading[T]) -> bool:
    outer, inner = reading.area, other.area
    is_inside = outer.top < inner.top <= outer.bottom and outer.left <= inner.left <= outer.right
    return is_inside and reading.fit >= LIKELY and reading.block.table is other.block.table


def _check_coverage(best: Reading[T], others: list[Reading[T]], subject: Subject[T]) -> None:
    """A few cells among many may fit a shape by chance, and a table may go on past its ends."""
    table, area, (result, log) = best.block.table, best.area, best.built
    own, every = (np.count_nonzero(x) for x in (table.codes[area.slices], table.codes))
    if best.fit < PLAIN - 1 and best.merit <= 0 and own < 12 and own < every / 5:
        log.warn(f"{area} is a small part of the sheet; check that it is the table.")
    rows = np.arange(max(0, area.top - _ROWS_NEAR), area.top)
    rows = np.r_[rows, area.bottom + 1 : min(len(table.codes), area.bottom + _ROWS_NEAR)]
    for other in (x.area for x in others if x.block.table is table and x.fit >= LIKELY):
        rows = rows[(rows < other.top) | (rows > other.bottom)]
    codes, names = table.codes[rows, area.slices[1]], set(map(loose_key, subject.names(result)))
    words = np.unique(codes[table.values.kinds[codes] == TEXT]).tolist()
    is_named = np.isin(codes, [x for x in words if loose_key(table.values.text(x)) in names])
    has_numbers = np.any(table.are_numbers(codes), axis=1)
    is_like = is_named.sum(axis=1) > 1
    # The very next row is suspect if it is about as wide as the table and has no header of its own.
    for k in np.flatnonzero(codes.any(axis=1) & (rows > area.bottom))[:1].tolist():
        is_total = any("total" in meanings(table.values.text(code)) for code in codes[k, :3])
        is_next = not table.codes[area.bottom + 1 : rows[k], area.slices[1]].any()
        is_like[k] |= (
            is_next and not is_total and np.count_nonzero(codes[k]) > max(2, codes.shape[1] / 2)
        )
    for row in rows[is_like & has_numbers][:1]:
        doubt = f"{row + 1} looks like more of the table, but is not part of {area}"
        # Without known headings, nothing says that the table is complete without that row.
        is_filled = table.codes[[row, area.top], area.slices[1]] != 0
        if best.fit < PLAIN and np.array_equal(*is_filled):
            raise InputError(f"row {doubt}; close the gap, or give the range to read")
        log.warn(f"Row {doubt}.")


def _differing(readings: list[Reading[T]], result: T, subject: Subject[T]) -> list[Reading[T]]:
    found = []
    for reading in readings[:_MOST_RIVALS]:
        try:
            if not subject.is_same(reading.built[0], result):
                found.append(reading)
        except InputError:
            found.append(reading)
    return found


def _is_caption(reading: Reading[T]) -> bool:
    """A line or two of words, such as Sender and Receiver, may look like the head of a list."""
    table = reading.block.table
    return (
        len(reading.block.rows) < 3
        and not table.are_numbers(table.codes[reading.area.slices]).any()
    )


def _weigh_other_tables(
    best: Reading[T], others: list[Reading[T]], subject: Subject[T], pointer: Pointer
) -> None:
    result, log = best.built
    table = best.block.table

    def place(reading: Reading[T]) -> str:
        is_here = reading.block.table is table
        return str(reading.area) if is_here else f"sheet '{reading.block.table.name}'"

    def is_close(reading: Reading[T]) -> bool:
        return best.weight - reading.weight < MARGIN

    usable = [x for x in others if x.fit >= POSSIBLE and not x.objection and not _is_caption(x)]
    beside = [x for x in usable if x.block.table is table and x.weight >= LIKELY]
    rivals = _differing([x for x in usable if is_close(x) or x in beside], result, subject)
    names = set(subject.names(result))
    for rival in (x for x in rivals if is_close(x) and x.block.table is table):
        try:
            shared = names.intersection(subject.names(rival.built[0]))
        except InputError:
            continue
        if 2 * len(shared) > len(names):
            raise InputError(
                f"the {subject.name} could be {best.what} ({pointer(best)}) or "
                f"{rival.what} ({pointer(rival)}); say which"
            )
    if rivals:
        log.warn(
            f"The {subject.name} could also be in {listing(dict.fromkeys(map(place, rivals)))}. "
            f"Only {best.area} was read; for another give {pointer(rivals[0])}."
        )
    for other in (x for x in others if x.fit >= POSSIBLE):
        reason = other.objection or f"is {other.what}" + (", not read" if other in rivals else "")
        log.elsewhere.append((place(other), reason))
