"""Parses the numbers of a published problem's file."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ...basics.checks import Matrix
from ...basics.errors import InputError


def lines_of_numbers(text: str, first: int = 1) -> Iterator[tuple[int, Matrix]]:
    """Each filled line's number, counted from `first`, and its numbers. Comments are left out."""
    for line, own in enumerate(text.replace(",", " ").replace(";", " ").split("\n"), first):
        if words := re.split("#|//|%", own)[0].split():
            try:
                yield line, np.array(words, np.int64)
            except (ValueError, OverflowError):
                yield line, np.array([_fraction(word, line) for word in words])


def _fraction(word: str, line: int) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if abs(value) >= 2**63 and word.lstrip("+-").isdigit():
        raise InputError(f"line {line}: {word[:40]} does not fit a 64-bit integer")
    if not math.isfinite(value):
        raise InputError(f"line {line}: '{word[:40]}' is not a number")
    return value
