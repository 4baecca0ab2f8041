"""Reading whole files, with errors that name them."""

from __future__ import annotations

import codecs
import contextlib
import hashlib
import json
import math
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from ..basics import limits
from ..basics.errors import InputError

PathArgument: TypeAlias = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "big5", "cp932", "cp949")
_NOT_WESTERN = r"[^\0-\x7fàáâãäåçèéêëíîïñóôõöúûüßºª²°€§×–—’“”\xa0]|[^\0-\x7f]{3}"


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's path, not {path!r}")
    return Path(path)


@contextlib.contextmanager
def about(place: object) -> Iterator[None]:
    """Puts the place before the message of any error about input."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(str(place)):
            error.args = (f"{place}: {error}",)
        raise
    except MemoryError as error:
        raise MemoryError(f"{place}: {str(error) or _lack_for(place)}") from None


def _lack_for(place: object) -> str:
    """Python's own shortages give no figure."""
    size = os.path.getsize(place) >> 20 if isinstance(place, Path) and place.is_file() else 0
    return f"its {size} MiB take many times that to work on" if size else "more was needed for it"


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe or a device claims no size, so it is read up to the limit.
            data = b"" if size > limit else file.read(size + 1 if size else limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit >> 20} MiB")
    if not data.strip():
        raise InputError(f"{path}: the file is empty")
    return data


def checksum(path: Path) -> str:
    """The file's SHA-256."""
    return hashlib.sha256(read_bytes(path, limits.FILE_BYTES)).hexdigest()


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed."""
    notes = []
    encoding = encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding '{encoding}'") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        text, guess = _guessed(data)
        notes.append(f"Read as {guess}; if names look wrong, give --encoding.")
    if "\0" in text:
        raise InputError("this is neither text nor a workbook (xlsx, xls or ods)")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), notes


def _guessed(data: bytes) -> tuple[str, str]:
    """The text, and the name of its code page. Detectors often miss on short Western text."""
    western = data[:200_000].decode("cp1252", "replace")
    encoding: str | None = "Windows-1252"
    if _is_hungarian(western):
        encoding = "Windows-1250"
    elif b"\0" not in data and re.search(_NOT_WESTERN, western, re.IGNORECASE):
        import chardet

        encoding = chardet.detect(data, include_encodings=_CODE_PAGES)["encoding"]
    try:
        return data.decode(encoding or "ascii"), str(encoding)
    except (UnicodeError, LookupError):
        raise InputError("unknown text encoding; name it with --encoding") from None


def _is_hungarian(western: str) -> bool:
    """Its ő and ű read as õ and û, which no Western language has beside á in that way."""
    has_other_letters = re.search(r"[^\0-\x7fáéíóöõúüû°–\xa0]", western, re.IGNORECASE)
    return not has_other_letters and "á" in western and bool(re.search("õ(?!e)|û", western))


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 5:
            return encoding
    return None


def parse_json(text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for key, value in pairs:
            if key in entries:
                raise InputError(f"the key '{key}' is given twice")
            entries[key] = value
        return entries

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None


def read_toml(path: Path) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    try:
        return tomllib.loads(decode(read_bytes(path, limits.TABLE_BYTES))[0])
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from None


def finite_number(word: str, line: int) -> float:
    """A word of a file that holds only plain numbers."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"line {line}: '{word[:40]}' is not a number")
    return value
