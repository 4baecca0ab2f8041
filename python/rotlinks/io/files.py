"""The first step of every reader: a file's bytes, its text and its JSON, with clear errors."""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from ..basics import limits
from ..basics.errors import InputError

PathArgument: TypeAlias = str | os.PathLike[str]

_NOT_TEXT = "this is neither text nor a workbook (xlsx, xls or ods)"
#: What spreadsheets and editors save. With fewer candidates, short files are guessed better.
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *(f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949)),
    *("gb18030", "big5"),
)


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


def checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path, limits.FILE_BYTES)).hexdigest()


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Returns the text with Unix line ends, and its encoding if that had to be guessed."""
    guess = ""
    # The detector takes a tenth of a second to load, so UTF-8 is read without it.
    if encoding is None and (b"\0" in data or data.decode(errors="ignore").encode() != data):
        import chardet

        found = chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS)
        if (encoding := found["encoding"]) is None:
            raise InputError(_NOT_TEXT)
        guess = "" if encoding.lower().startswith("utf") else encoding
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding '{encoding}'") from None
    except UnicodeError as error:
        raise InputError(f"the file is not valid {encoding} ({error}); see --encoding") from None
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), guess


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
        return tomllib.loads(read_text(path, limits.TABLE_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = 'Text needs quotes, as in hall = "60x40", and a path needs / between its folders'
        raise InputError(f"not valid TOML: {error}. {advice}") from None
