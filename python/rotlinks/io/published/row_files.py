"""Reads the text format of the public benchmarks for layouts in rows.

A file has n, the n lengths and an n × n matrix, separated by commas or spaces. A problem with
several rows begins with their number. The matrix is symmetric or triangular, and each pair counts
once.
"""

import re
from typing import NamedTuple

import numpy as np

from ...basics import checks, limits
from ...basics.errors import WARNING, InputError
from ...basics.frozen import replaced
from ...kinds.rows.lengths import Length
from ...model.flows import Flows, each_pair_once
from .numbers import lines_of_numbers

_SEPARATORS = re.compile(r"[\s,;]+")
_ONLY_NUMBERS = re.compile(r"\s*\d[-+.\deE\s,;]*$")
#: Matches the header: n, or the number of rows and n, followed by a line of numbers.
_HEAD = re.compile(r"\s*(\d{1,9})(?:[\s,;]+(\d{1,9}))?[ \t,;]*\n(?=\s*[-+.\d][-+.\deE \t,;]*\n)")


class RowParts(NamedTuple):
    flows: Flows
    lengths: list[Length]
    #: The number of rows; `None` if the file does not say.
    rows: int | None


def _words(text: str) -> list[str]:
    return _SEPARATORS.split(text.strip(" \t\n,;"))


def _head_length(words: list[str]) -> int:
    """How many numbers stand before the lengths; 0 if the count fits neither format."""
    counts = [int(word) if re.fullmatch(r"\d{1,9}", word) else -1 for word in words[:2]]
    return next((k for k, n in enumerate(counts, 1) if n > 0 and len(words) == k + n + n * n), 0)


def is_row_text(text: str) -> bool:
    """Whether the text has as many numbers as this format needs."""
    return bool(_ONLY_NUMBERS.match(text[:200]) and _head_length(_words(text)))


def begins_like_rows(text: str) -> bool:
    """Whether a header is followed by a line of about n lengths. A chart's first row has a 0."""
    head = _HEAD.match(text)
    lengths = _words(text[head.end() :].lstrip().partition("\n")[0]) if head else []
    is_as_long = head and len(lengths) > 2 and abs(len(lengths) - int(head[2] or head[1])) < 2
    return bool(is_as_long and lengths[0].strip("0."))


def parse_row_text(text: str) -> RowParts:
    words = _words(text)
    numbers = np.concatenate([[], *(x for _, x in lines_of_numbers(text))])
    head = _head_length(words) if len(words) == len(numbers) else 0
    if not head:
        stated = [int(x) for x in match.groups() if x] if (match := _HEAD.match(text)) else [1]
        raise InputError(
            f"{stated[-1]} facilities need their lengths and a square matrix, which is "
            f"{stated[-1] * (stated[-1] + 1):,} numbers, but {len(words) - len(stated):,} follow"
        )
    n = checks.whole_number(int(numbers[head - 1]), "the number of facilities", 1, limits.IN_ROWS)
    rows = None
    if head > 1:
        rows = checks.whole_number(int(numbers[0]), "the number of rows", 1, limits.ROWS)
    lengths = numbers[head : head + n].tolist()
    for k, length in enumerate(lengths, 1):
        if length <= 0:
            raise InputError(f"the length of facility '{k}' is {length:g}; it must be more than 0")
    flows = Flows(checks.as_integers(numbers[head + n :].reshape(n, n)))
    try:
        flows = Flows(each_pair_once(flows), None, ["Each pair counts once."])
        flows = replaced(flows, undirected=True)
    except InputError:
        doubt = "The matrix is neither symmetric nor triangular, so both directions count."
        flows = Flows(flows, None, [WARNING + doubt])
    return RowParts(flows, list(map(Length, lengths)), rows)
