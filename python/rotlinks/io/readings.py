"""Chooses among a file's blocks the one that holds the wanted table.

A block has at most one reading: the first form of table that fits it. If two blocks are about
equally good and give different results, the user is warned or asked.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter, eq
from typing import Any, Generic, TypeVar

import numpy as np

from ..basics.errors import InputError, listing
from ..basics.names import loose_key
from ..basics.words import meanings
from .read_log import ReadLog
from .sheets import TEXT, Area, Block

T = TypeVar("T")

#: The score of a table whose form is a guess, and of one whose form is evident. Two tables are
#: equally good if their scores differ by less than 1.
GUESS, SURE = 1.5, 3.0
#: What a title or a sheet's name adds to a score, or takes from it.
_TITLE = 2.0
_MAX_RIVALS = 5
#: Rows up to this far above and below a table are checked for being more of it.
_ROWS_NEAR = 200


class NoTableError(InputError):
    """The file holds nothing of the kind that was looked for."""


@dataclass
class Reading(Generic[T]):
    """A block as one form of table. Proposing it is cheap; `build` does the real reading."""

    block: Block
    #: The cells that the reading covers.
    area: Area
    #: Its form in words, such as "a chart".
    what: str
    build: Callable[[ReadLog], T]
    score: float = SURE
    #: The texts that may describe the table, nearest first.
    titles: list[str] = field(default_factory=list)
    #: Whether the headings name what is wanted, as "Trips" does for flows. Titles then cannot count
    #: against the reading.
    is_named: bool = False
    #: Why the table is not what is wanted. It is then read only if its sheet or range is given.
    rejection: str | None = None
    #: A title that calls the table something else, such as "Distances" when flows are wanted.
    other_title: str = ""
    #: Whether it only serves to explain a refusal, if the file has nothing better.
    is_hint: bool = False

    @cached_property
    def built(self) -> tuple[T, ReadLog]:
        log = ReadLog(self.area, self.block.table.name)
        return self.build(log), log


def refusal(block: Block, error: InputError, is_hint: bool = False) -> Reading[Any]:
    """A reading that raises `error` if it is chosen."""

    def build(_: ReadLog) -> None:
        raise error

    return Reading(block, block.area, "a table with a fault", build, is_hint=is_hint)


@dataclass(frozen=True)
class TableKind(Generic[T]):
    """What a reader looks for, such as flows or sizes, and how to recognise it."""

    name: str
    #: Gives a block's reading. An `InputError` from it becomes a hint.
    propose: Callable[[Block], Reading[T] | None]
    #: The meanings of title words that speak for a table, and those that speak against it.
    words_for: Set[str]
    words_against: Set[str]
    #: The error message for a file without such a table.
    missing: str
    #: Whether two results are equal, so that the choice between their tables does not matter.
    is_same: Callable[[T, T], bool] = eq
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

    def readings(self, blocks: Iterable[Block]) -> Iterator[Reading[T]]:
        """Yields each block's reading. What that leaves of its block is tried too."""
        for block in blocks:
            try:
                reading = self.propose(block)
            except InputError as error:
                reading = refusal(block, error, is_hint=True)
                reading.score = min(len(block.rows), 3)
            if reading:
                vote, title = self.title_vote([*reading.titles, block.table.name or ""])
                reading.other_title = title if vote < 0 and not reading.is_named else ""
                reading.score += _TITLE * (max(vote, 0) if reading.is_named else vote)
                yield reading
                yield from self.readings(block.without(reading.area))


def choose(
    readings: list[Reading[T]],
    subject: TableKind[T],
    is_selected: bool,
    selector: Callable[..., str],
) -> Reading[T]:
    """Returns the best reading, built and with its log complete. Of equal sheets, the first wins.

    `is_selected` says that the user gave a sheet or a range, which overrules a rejection.
    `selector` gives what a user types to choose a reading's table, such as "--range A1:C9".
    """
    best, *rest = sorted(readings, key=lambda x: (x.is_hint, bool(x.rejection), -x.score))
    try:
        if best.rejection and not is_selected and not best.is_hint:
            advice = f"to read it all the same, give {selector(best)}"
            raise NoTableError(f"found no {subject.name}: {best.area} {best.rejection}; {advice}")
        log = best.built[1]
        if best.rejection:
            log.warn(f"{best.area} {best.rejection}.")
        others = [reading for reading in rest if not reading.is_hint]
        _check_coverage(best, others, subject, selector)
        _check_other_tables(best, others, subject, selector)
    except InputError as error:
        if best.block.table.name is not None:
            error.args = (f"sheet '{best.block.table.name}': {error}",)
        raise
    return best


def _check_coverage(
    best: Reading[T], others: list[Reading[T]], subject: TableKind[T], selector: Callable[..., str]
) -> None:
    """Refuses or warns of a row that seems to belong to the table, but was cut off by a gap."""
    table, area, (result, log) = best.block.table, best.area, best.built
    rows = np.arange(len(table.codes))[max(0, area.top - _ROWS_NEAR) : area.bottom + _ROWS_NEAR]
    rows = np.setdiff1d(rows[(rows < area.top) | (rows > area.bottom)], list(log.skipped_rows))
    # Another table that has no header may be more of this one.
    for other in (x.area for x in others if x.block.table is table):
        if not table.are_numbers(table.codes[other.slices][0]).any():
            rows = rows[(rows < other.top) | (rows > other.bottom)]
    codes, names = table.codes[rows, area.slices[1]], set(map(loose_key, subject.names(result)))
    words = np.unique(codes[table.values.kinds[codes] == TEXT]).tolist()
    is_named = np.isin(codes, [x for x in words if loose_key(table.values.text(x)) in names])
    # Sizes and places name each facility once. More than that is a table that was not understood.
    is_like = is_named.sum(axis=1) > (is_named.sum() <= 2 * len(names))
    # The first row below is suspect if more than half of it is filled and it is not a total.
    for k in np.flatnonzero(codes.any(axis=1) & (rows > area.bottom))[:1].tolist():
        is_total = any("total" in meanings(table.values.text(code)) for code in codes[k, :3])
        is_next = not table.codes[area.bottom + 1 : rows[k], area.slices[1]].any()
        is_wide = np.count_nonzero(codes[k]) > max(2, codes.shape[1] / 2)
        is_like[k] |= is_next and (is_wide or is_named[k:, 0].any()) and not is_total
    for row in rows[is_like & table.are_numbers(codes).any(axis=1)][:1].tolist():
        doubt = f"{row + 1} looks like more of the table, but is not part of {area}"
        if np.array_equal(*(table.codes[[row, area.top], area.slices[1]] != 0)):
            advice = f"close the gap, or give {selector(best)} to leave it out"
            raise InputError(f"row {doubt}; {advice}")
        log.warn(f"Row {doubt}.")


def _check_other_tables(
    best: Reading[T], others: list[Reading[T]], subject: TableKind[T], selector: Callable[..., str]
) -> None:
    """Logs the other tables, and warns of any that may be meant, or refuses a close call."""
    (result, log), table = best.built, best.block.table
    names, rivals = set(subject.names(result)), dict[str, Reading[T]]()
    for other in others:
        own, is_close = other.block.table, best.score - other.score < 1
        place = str(other.area) if own is table else f"sheet '{own.name}'"
        log.elsewhere.append((place, other.rejection or f"is {other.what}, not read"))
        # A line or two of words, such as "Sender" and "Receiver", is only a caption.
        is_table = own.are_numbers(own.codes[other.area.slices]).any() or len(other.block.rows) > 2
        is_rival = is_close or (own is table and other.score >= SURE)
        if is_table and is_rival and not other.rejection and len(rivals) < _MAX_RIVALS:
            try:
                if subject.is_same(other.built[0], result):
                    continue
                shared = names.intersection(subject.names(other.built[0]))
            except InputError:
                shared = set()
            if own is table and is_close and 2 * len(shared) > len(names):
                both = " or ".join(f"{x.what} ({selector(x)})" for x in (best, other))
                raise InputError(f"the {subject.name} could be {both}; say which")
            rivals[place] = other
    if rivals:
        doubt = f"The {subject.name} could also be in {listing(rivals)}. Only {best.area} was read"
        log.warn(f"{doubt}; for another give {selector(next(iter(rivals.values())))}.")
