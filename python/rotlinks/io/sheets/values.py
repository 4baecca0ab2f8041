"""Classifies and parses the values of a sheet, each different value once."""

import datetime
import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import compress
from typing import Any

import numpy as np

from ...basics.checks import Cost, Indices, Matrix
from ...basics.names import loose_key
from ...basics.units import unit_symbol

#: The kinds of value. A measure is a number with a unit, such as "4 kg", or a name like 2B. A mark
#: is a dash or a bullet, which means "none".
BLANK, NUMBER, MEASURE, MARK, TEXT, DATE, ERROR = range(7)

#: A byte table that turns either decimal mark into ".", and anything but "-" and NUL into "?".
_PUNCTUATION = bytes(ord(".") if x in b".," else x if x in b"-\0" else ord("?") for x in range(256))
_MAX_EXACT_DIGITS, _LONGEST_PLAIN = 15, 40
_GROUP_MARKS = " '’"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other}{_GROUP_MARKS}]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_MEASURE = re.compile(
    r"(R?[$€£¥₹])? ?([+-]?[\d.,][\d.,'’ ]*?) ?([%$€£¥₹]|[^\W\d_]{1,12}\.?[23]?(?: ?/ ?[^\W\d_]+)?)?"
)
_FEET_AND_INCHES = re.compile(
    r"(?:(\d+(?:\.\d+)?) ?(?:['’′]|ft))?[ -]*(?:(\d+(?:\.\d+)?) ?(?:[\"”]|['′]{2}|in))?"
)
_WITH_UNIT = re.compile(r"(\d[\d.,'’ ]*?) ?([^\W\d_].*)")
_MARK = re.compile(r"[-–—−―ー_:=]*[-–—−―ー_][-–—−―ー_:=]*|[·•]")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DAY, _YEAR = r"(0?[1-9]|[12]\d|3[01])", r"(19|20)\d\d"
_DATE = re.compile(
    rf"({_YEAR}[-/.年]{_DAY}([-/.月]{_DAY}日?)?|{_DAY}[-/.]{_DAY}[-/.]{_YEAR}"
    rf"|{_DAY}[-. ]({_MONTHS})([-. ]\d+)?|\d\d?:\d\d(:\d\d)?)([ T]\d\d?:[\d:.+Z]+( ?[AP]M)?)?",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/]*[!?]|#N/[ADB]|#NV|#N/V|Err:\d+")
_LARGEST_WHOLE_FLOAT = 2**53


class Failure(str):
    """The text of a cell that has no usable value."""


def parsed(text: str, mark: str) -> Cost | None:
    """Parses a number like 1250.5, 1,250.5, 1.250,5 or 1 250,5, given the decimal `mark`."""
    if len(text) > 100 or not _FORMS[mark].fullmatch(text):
        return None
    plain = re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, ".")
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain)


class Values:
    """A sheet's different values. Each array is indexed by a value's code, and 0 is the blank."""

    def __init__(self, raw: list[Any]) -> None:
        self._raw = raw
        self.kinds = np.zeros(len(raw), np.uint8)
        #: The numbers under each decimal mark; NaN where the value is not a number with that mark.
        self.numbers = {mark: np.full(len(raw), np.nan) for mark in ".,"}
        #: Whether a workbook stored the value as a number, and not as text.
        self.is_stored_number = np.zeros(len(raw), np.bool_)
        self.units: dict[int, str] = {}
        self._keys: dict[str, int] = {"": 0}
        self._key_ids = np.full(len(raw), -1, np.int32)
        stored, texts = self.is_stored_number, raw
        if set(map(type, raw)) != {str}:
            stored[:] = list(map(float.__instancecheck__, raw))
            self.kinds[stored] = NUMBER
            floats = list(compress(raw, stored.tolist()))
            self.numbers["."][stored] = self.numbers[","][stored] = floats
            texts = list(map(str, compress(raw, (~stored).tolist())))
        rest = np.flatnonzero(~stored)
        self._read_plain(rest, texts)
        for code in rest[self.kinds[rest] != NUMBER].tolist():
            self.kinds[code] = self._read(code)

    def _read_plain(self, codes: Indices, texts: list[str]) -> None:
        """Parses plain numbers such as -12.5 all at once, which is much faster than `_read`.

        The texts are joined with NULs, and array operations find those with only digits, a leading
        minus and at most one decimal mark.
        """
        joined = "\0".join([*texts, ""]).encode(errors="replace")
        characters = np.frombuffer(joined, np.uint8)
        ends = np.flatnonzero(characters == 0)
        if len(ends) != len(texts):
            return
        lengths = np.diff(ends, prepend=-1) - 1
        is_plain = (characters[ends - 1] - ord("0") < 10) & (lengths <= _LONGEST_PLAIN)
        punctuation = np.frombuffer(joined.translate(_PUNCTUATION, b"0123456789"), np.uint8)
        is_mark = punctuation == ord(".")
        is_odd = (punctuation == ord("?")) | (is_mark & np.roll(is_mark, 1))
        is_plain[np.cumsum(punctuation == 0, dtype=np.int32)[is_odd]] = False
        signs = np.flatnonzero(characters == ord("-"))
        is_plain[np.searchsorted(ends, signs[characters[signs - 1] != 0])] = False
        places = {mark: np.flatnonzero(characters == ord(mark)) for mark in ".,"}
        marked = {mark: np.searchsorted(ends, found) for mark, found in places.items()}
        is_short = lengths <= _MAX_EXACT_DIGITS
        is_short[marked["."]] = is_short[marked[","]] = True
        is_plain &= is_short
        dotted: list[Any] = joined.replace(b",", b".").split(b"\0") if b"," in joined else texts
        plain = compress(dotted, is_plain.tolist())
        numbers = np.full(len(texts), np.nan)
        numbers[is_plain] = np.fromiter(map(float, plain), np.float64)
        self.kinds[codes[is_plain]] = NUMBER
        self.numbers["."][codes] = self.numbers[","][codes] = numbers
        # With the other decimal mark, 1.250 is 1250, and 1.25 is not a number.
        for mark, other in (".,", ",."):
            own, end = numbers[marked[mark]], ends[marked[mark]]
            first = characters[end - lengths[marked[mark]] + (own < 0)]
            may_group = (end - places[mark] == 4) & (first > ord("0")) & (abs(own) < 1000)
            grouped = np.where(may_group, np.round(1000 * own), np.nan)
            self.numbers[other][codes[marked[mark]]] = grouped

    def _read(self, code: int) -> int:
        """Returns the kind of one value, and stores its number and its unit if it has them."""
        value = self._raw[code]
        if isinstance(value, Failure):
            return ERROR
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            return DATE
        text = str(value).strip()
        if not text.isascii():
            text = unicodedata.normalize("NFKC", text).replace("−", "-").strip("\u200b\ufeff ")
        if not text:
            return BLANK
        if text[0].isalpha() and not text.startswith(("R$", "Err:", "ー")):
            return TEXT
        if self._read_number(code, text):
            return NUMBER
        if _DATE.fullmatch(text):
            return DATE
        if len(text) >= _LONGEST_PLAIN:
            return MARK if _MARK.fullmatch(text) else TEXT
        measure = _WITH_UNIT.fullmatch(text)
        if measure and unit_symbol(measure[2]) and self._read_number(code, measure[1]):
            self.units[code] = unit_symbol(measure[2])
            return MEASURE
        if (sides := _FEET_AND_INCHES.fullmatch(text)) and text[0].isdigit():
            feet, inches = (float(x or 0) for x in sides.groups())
            self.numbers["."][code] = self.numbers[","][code] = feet + inches / 12
            self.units[code] = "ft"
            return MEASURE
        if (measure := _MEASURE.fullmatch(text)) and self._read_number(code, measure[2].strip()):
            self.units[code] = ((measure[1] or "") + (measure[3] or "")).casefold().rstrip(".")
            return MEASURE
        return MARK if _MARK.fullmatch(text) else ERROR if _ERROR.fullmatch(text) else TEXT

    def _read_number(self, code: int, text: str) -> bool:
        found = {mark: x for mark in ".," if (x := parsed(text, mark)) is not None}
        for mark, number in found.items():
            # An integer that a float cannot hold is refused later, and not rounded.
            is_too_large = isinstance(number, int) and abs(number) > _LARGEST_WHOLE_FLOAT
            self.numbers[mark][code] = math.inf if is_too_large else number
        return bool(found)

    def text(self, code: int) -> str:
        value = self._raw[code]
        if type(value) is float and value.is_integer() and abs(value) <= _LARGEST_WHOLE_FLOAT:
            value = int(value)
        return str(value).strip()

    def codes_of(self, texts: Collection[str]) -> list[int]:
        return [code for code, text in self.words() if text in texts]

    def words(self) -> Iterator[tuple[int, str]]:
        """The code and the text of each value of the kind `TEXT`."""
        return ((code, self.text(code)) for code in np.flatnonzero(self.kinds == TEXT).tolist())

    def key_ids(self, codes: Matrix) -> Matrix:
        """A number for each cell that is equal for equal names ("Saw" and "saw"); 0 for a blank."""
        for code in np.unique(codes[self._key_ids[codes] < 0]).tolist():
            self._key_ids[code] = self._keys.setdefault(loose_key(self.text(code)), len(self._keys))
        return self._key_ids[codes]
