"""The first step of every reader: a file's bytes, its text and its JSON, with clear errors."""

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
#: Matches text that is unlikely in Windows-1252: a rare letter, or three accented ones in a row.
_NOT_WESTERN = r"[^\0-\x7fàáâãäåçèéêëíîïñóôõöúûüßºª²°€§×–—’“”\xa0]|[^\0-\x7f]{3}"


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's path, not {path!r}")
    return Path(path)


@contextlib.contextmanager
def about(place: object) -> Iterator[None]:
    """Starts the message of any `InputError` or `MemoryError` with the place, such as a path."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(str(place)):
            error.args = (f"{place}: {error}",)
        raise
    except MemoryError as error:
        # A MemoryError raised by Python itself has no message.
        size = os.path.getsize(place) >> 20 if isinstance(place, Path) and place.is_file() else 0
        need = f"its {size} MiB take many times that to work on"
        reason = str(error) or (need if size else "more was needed for it")
        raise MemoryError(f"{place}: {reason}") from None


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe or a device reports a size of 0, so it is read up to the limit.
            data = b"" if size > limit else file.read(size + 1 if size else limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit >> 20} MiB")
    if not data.strip():
        raise InputError(f"{path}: the file is empty")
    return data


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit))[0]


def first_text(path: Path, size: int) -> str:
    """The ASCII text in a file's first `size` bytes, to tell its format; empty if unreadable."""
    try:
        with path.open("rb") as file:
            head = file.read(size) if path.is_file() else b""
    except (OSError, ValueError):
        return ""
    return head.replace(b"\0", b"").decode("ascii", "ignore")


def checksum(path: Path) -> str:
    """The file's SHA-256."""
    return hashlib.sha256(read_bytes(path, limits.FILE_BYTES)).hexdigest()


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """Returns the text with Unix line ends, and a note if its encoding had to be guessed."""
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
    """Decodes text that is not Unicode, and names the code page that was used.

    Windows-1252 is tried first, because chardet often mistakes short Western texts.
    """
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
    """Whether text that was decoded as Windows-1252 is really Hungarian.

    Hungarian ő and ű then appear as õ and û, which Western languages do not combine with á.
    """
    has_other_letters = re.search(r"[^\0-\x7fáéíóöõúüû°–\xa0]", western, re.IGNORECASE)
    return not has_other_letters and "á" in western and bool(re.search("õ(?!e)|û", western))


def _evident_encoding(data: bytes) -> str | None:
    """The encoding shown by a byte order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 5:
            return encoding
    return None


def parse_json(text: str) -> Any:
    """Parses JSON. A repeated key is refused, since one of its values would be lost."""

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
        raise InputError(
            f'not valid TOML: {error}. Text needs quotes, as in hall = "60x40", and a path needs / '
            "between its folders"
        ) from None


def finite_number(word: str, line: int) -> float:
    """Parses one number of a benchmark file. `line` is for the error message."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"line {line}: '{word[:40]}' is not a number")
    return value
