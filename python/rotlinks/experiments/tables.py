"""Writes a table as CSV, Markdown and LaTeX, escaping whatever would be read as markup."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..basics.units import number_text
from ..io import outputs
from ..report.export.tables import csv_file
from ..report.wording import printable

_LATEX = {char: "\\" + char for char in "&%$#_{}"} | {"[": "{[}", "*": "{*}"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


def write_table(stem: Path, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Writes the files `stem`.csv, .md and .tex.

    The CSV has numbers in full, and the other two round them. `None` and NaN are left blank.
    """
    rows = [[None if isinstance(x, float) and math.isnan(x) else x for x in row] for row in rows]
    is_text = [any(isinstance(row[c], str) for row in rows) for c in range(len(header))]
    texts = [list(header), *([_cell_text(value) for value in row] for row in rows)]
    contents: dict[str, bytes | str] = {"csv": csv_file([header, *rows])}
    contents |= {"md": markdown(texts, is_text), "tex": _latex(texts, is_text)}
    outputs.write_each(
        partial(outputs.write_atomically, stem.with_name(f"{stem.name}.{suffix}"), content)
        for suffix, content in contents.items()
    )


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 10 else number_text(round(value, 1)).replace(",", "")
    return "" if value is None else printable(str(value))


def markdown(texts: list[list[str]], is_text: list[bool]) -> str:
    """Formats a header and its rows. Columns of text align left, and the others right."""
    # An underscore inside a word is not markup.
    markup = r"[\\`*<>\[\]|$&~]|(?<![^\W_])_|_(?![^\W_])"
    cells = [[re.sub(markup, r"\\\g<0>", text) for text in row] for row in texts]
    return _tabulated(cells, is_text, "pipe")


def _latex(texts: list[list[str]], is_text: list[bool]) -> str:
    # The escapes of tabulate miss "|", and a "[" or "*" that LaTeX joins to the line break above.
    escapes = str.maketrans(_LATEX)
    return _tabulated([[x.translate(escapes) for x in row] for row in texts], is_text, "latex_raw")


def _tabulated(cells: list[list[str]], is_text: list[bool], style: str) -> str:
    from tabulate import tabulate

    sides = ["left" if left else "right" for left in is_text]
    return tabulate(cells, "firstrow", style, disable_numparse=True, colalign=sides) + "\n"
