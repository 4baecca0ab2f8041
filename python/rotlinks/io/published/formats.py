"""Recognises a published problem's file, so that no reader takes it for a table."""

from pathlib import Path

from ...basics.errors import InputError
from ..sources import Source
from .block_files import is_block_text
from .row_files import begins_like_rows, is_row_text

_FORMATS = {
    "cells": "a QAPLIB problem, which has flows and distances",
    "blocks": "a published problem in a hall, which has flows, areas and the hall",
    "rows": "a published problem in rows, which has flows and lengths",
}


def is_qaplib(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".dat", ".qap")


def published_kind(source: Source) -> str:
    """Returns "cells", "blocks" or "rows"; or "" for any other file, or if a range is chosen."""
    if source.cell_range is not None:
        return ""
    if is_qaplib(source.path):
        return "cells"
    text = source.text or ""
    # A list of numbered flows may have as many numbers as rows need, but no line of lengths.
    is_rows = begins_like_rows(text) and is_row_text(text)
    return "blocks" if is_block_text(text) else "rows" if is_rows else ""


def checked_kind(source: Source, wanted: str, *kinds: str) -> str:
    """The `published_kind`. Only these `kinds` have what is `wanted`, so any other is refused."""
    if kind := published_kind(source):
        if kind not in kinds:
            raise InputError(f"this is {_FORMATS[kind]}, but no {wanted}")
        source.check_whole("a published problem")
    return kind
