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
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    columns = list(zip(widths, is_text, strict=True))
    cells.insert(1, ["-" * (width - 1) + ("-" if left else ":") for width, left in columns])
    padded = (
        [x.ljust(w) if left else x.rjust(w) for x, (w, left) in zip(row, columns, strict=True)]
        for row in cells
    )
    return "".join(f"| {' | '.join(row)} |\n" for row in padded)


def _latex(texts: list[list[str]], is_text: list[bool]) -> str:
    escapes = str.maketrans(_LATEX)
    head, *body = (" & ".join(text.translate(escapes) for text in row) + r" \\" for row in texts)
    columns = "".join("l" if left else "r" for left in is_text)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
