"""Names of facilities and locations. They match whatever their case and spacing."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping

from .errors import InputError, suggestion


def name_key(name: str) -> str:
    """The form in which names are compared: " Paint  Shop" becomes "paint shop"."""
    return " ".join(unicodedata.normalize("NFC", name).split()).casefold()


def loose_key(name: str) -> str:
    """Like `name_key`, but also ignores a trailing dot, full-width letters, and ".0" as in 10.0."""
    if not name.isascii():
        name = re.sub("[\u00ad\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", name))
    key = " ".join(name.split()).casefold()
    if key.endswith(".0") and key[:-2].isdecimal():
        return key[:-2]
    return key.rstrip(".。 ") or key


def label_text(label: object) -> str:
    """Converts a pandas label to a name. 10.0 is "10", as pandas turns integers into floats."""
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)


def column_letters(column: int) -> str:
    """The spreadsheet letters of a zero-based column: 0 is A, and 26 is AA."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def cell_address(row: int, column: int) -> str:
    """The spreadsheet address of a zero-based position: (1, 3) is D2."""
    return f"{column_letters(column)}{row + 1}"


def checked_names(names: Iterable[object] | None, count: int, kind: str) -> tuple[str, ...]:
    """Checks that there are `count` different names. The default is "1", "2" and so on."""
    if names is not None and not isinstance(names, Iterable):
        raise InputError(f"{kind} names must be a list, not {names!r}")
    texts = tuple(map(str, range(1, count + 1) if names is None else names))
    if len(texts) != count:
        raise InputError(f"there are {len(texts)} {kind} names, but {count} are needed")
    seen: set[str] = set()
    for text in texts:
        if text in seen:
            raise InputError(f"the {kind} name '{text}' is used twice")
        seen.add(text)
    return texts


class NameIndex:
    """Finds an index from a name (a string) or from a zero-based index (an integer)."""

    def __init__(
        self, names: tuple[str, ...], kind: str, aliases: Mapping[str, str] | None = None
    ) -> None:
        """`kind` is the noun for messages. `aliases` maps further spellings to the names."""
        self._names, self._kind = names, kind
        self._exact = {name: index for index, name in enumerate(names)}
        # A key that two names share, such as "a" for "A" and "a", finds neither.
        self._loose: dict[str, int | None] = {}
        for index, key in enumerate(map(name_key, names)):
            self._loose[key] = None if key in self._loose else index
        for alias, name in (aliases or {}).items():
            self._loose.setdefault(name_key(alias), self._exact[name])

    def find(self, name: str) -> int | None:
        """Returns the index of a name, or `None` if there is no such name."""
        return self._exact.get(name, self._loose.get(name_key(name)))

    def index(self, key: object, place: str) -> int:
        """Returns the index of a name or an index. An error names `place` as the key's source."""
        if isinstance(key, tuple):  # The nodes of a NetworkX graph may be tuples.
            key = str(key)
        if isinstance(key, str):
            found = self.find(key)
            if found is None:
                hint = suggestion(key, self._names)
                raise InputError(f"{place}: there is no {self._kind} '{key}'; {hint}")
            return found
        if isinstance(key, float) and key.is_integer():
            key = int(key)
        if isinstance(key, bool) or not isinstance(key, numbers.Integral):
            raise InputError(f"{place}: {key!r} is neither a {self._kind}'s name nor its index")
        if not 0 <= int(key) < len(self._names):
            last = len(self._names) - 1
            raise InputError(f"{place}: {self._kind} index {key} is outside 0 to {last}")
        return int(key)
