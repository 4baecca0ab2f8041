"""Text as a table: cells set apart by a separator, by spaces, or by standing in columns."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, groupby, islice

from ...basics.errors import InputError
from .table import Table

_SEPARATORS = "\t;|,；，"
#: Only after numbers, since names may hold these marks.
_TRAILING_COMMENT = re.compile(r"^([-+\d.,;\t ]*\d[,;]?)[ \t]*(?://|[ \t]# ).*", re.MULTILINE)
_NUMBERS_APART = re.compile(r"(?:^| )[-\d.,]*\d +[-\d.,]*\d(?: |$)")
#: "Saw -> Mill: 40"
_ARROW_LINE = r"([^:：]{1,200}[>→][^:：>→]{1,100}?)(?:[:：]| =) *([\d.,]+ ?\w*) *"
#: The header of a CSV that rotlinks saved. Its names may hold any mark, so none is looked at.
_SAVED_LAYOUT = re.compile(r"Facility,.*,Format\n")
_LARGEST_ALIGNED_TEXT = 1 << 20
_PAGE_HEAD = 10


def text_table(text: str) -> Table:
    if _SAVED_LAYOUT.match(text):
        table = Table(_rows(text, ","))
        table.separator = ","
        return table
    if "\f" in text:
        text = _with_page_titles_whole(text)
    if "//" in text or "# " in text:
        text = _TRAILING_COMMENT.sub(r"\1", text)
        text = re.sub(r"^ *//.*", lambda line: _as_one_cell(line[0]), text, flags=re.MULTILINE)
    lines = [line for line in text[:10_000].split("\n") if line.strip() and line[0] != "#"]
    if 2 * sum(bool(re.fullmatch(_ARROW_LINE, line)) for line in lines) > len(lines):
        table = Table(
            match.groups() if (match := re.fullmatch(_ARROW_LINE, line)) else [line]
            for line in text.split("\n")
        )
        table.separator = ":"
        return table
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    if separator == " ":
        text = re.sub(r"^ *[#%] *[^\W\d].*", lambda x: _as_one_cell(x[0]), text, flags=re.MULTILINE)
    rows, is_aligned = _rows(text, separator), False
    if separator == " " and len(text) < _LARGEST_ALIGNED_TEXT:
        rows, is_aligned = _aligned_rows(text)
    table = Table(rows)
    table.is_aligned = is_aligned
    table.separator = separator
    return table


def _with_page_titles_whole(text: str) -> str:
    """A printed report repeats its title and its header on each page. The title is no record."""
    first, *later = text.split("\f")
    head = [line for line in first.split("\n", _PAGE_HEAD)[:_PAGE_HEAD] if line.strip()]
    # Titles differ in their page numbers, and the header below them has no number at all.
    end = next((k for k, line in enumerate(head) if k and not re.search(r"\d", line)), 0)
    titles = {re.sub(r"[\d\s]", "", line) for line in head[:end]}
    for number, page in enumerate(later):
        before, header, rest = page.partition(head[end]) if end else ("", "", page)
        lines = before.split("\n")
        if header and all(re.sub(r"[\d\s]", "", line) in {*titles, ""} for line in lines):
            later[number] = "\n".join(x.strip() and _as_one_cell(x) for x in lines) + header + rest
    return "".join([first, *later])


def _as_one_cell(line: str) -> str:
    return '"' + line.replace('"', '""') + '"'


def _rows(text: str, separator: str, first_row: int = 0) -> Iterator[list[str]]:
    # As bytes, since StringIO would hold four for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows = first_row
    try:
        for row in reader:
            rows += 1
            yield row
    except csv.Error as error:
        raise InputError(f"row {rows + 1} has a stray quote or is too long: {error}") from None


def _separator(text: str) -> str:
    """The one that splits the most lines. A comma loses ties, as it may be a decimal mark."""
    unquoted = re.sub(r'"[^"]*"', "q", text[:500_000])
    lines = list(islice(filter(str.strip, unquoted.split("\n")), 200))
    split = Counter(mark for line in lines for mark in _SEPARATORS if mark in line)
    most = max(split.values(), default=0)
    spaced = sum(
        bool(_NUMBERS_APART.search(line[:200]))
        or ("  " in line.strip() and not any(mark in line for mark in split))
        for line in lines
    )
    if not most or spaced > most:
        return " "
    return next(mark for mark in _SEPARATORS if split[mark] == most)


def _aligned_rows(text: str) -> tuple[Iterator[list[str]], bool]:
    """Where words do not count out evenly, a printed table's columns say which cell each is in."""
    done: list[list[str]] = []
    is_aligned = False
    paragraphs = [list(x) for _, x in groupby(text.split("\n"), lambda line: bool(line.strip()))]
    has_columns = any(len(lines) > 2 and _in_columns(lines) for lines in paragraphs[1:9])
    for lines in paragraphs:
        if has_columns and all(map(_is_a_sentence, lines)):
            done += [[line.strip()] for line in lines]
            continue
        rows = list(_rows("\n".join(line.rstrip() for line in lines) + "\n", " ", len(done)))
        # Counts and sizes may come first, in lines of their own length.
        body = dropwhile(lambda row: all(cell[-1:].isdigit() for cell in row), rows)
        is_even = len({len(row) for row in list(body) or rows if len(row) > 1}) < 2
        in_columns = _in_columns(lines)
        # "Grand total 180" counts out as well as "Saw Mill 4" does.
        if (
            is_even
            and in_columns
            and (in_columns == rows or [*map(len, in_columns)] != [*map(len, rows)])
        ):
            in_columns = None
        done += in_columns or rows
        is_aligned |= bool(in_columns)
    return iter(done), is_aligned


def _is_a_sentence(line: str) -> bool:
    words = line.split()
    is_wordy = 2 * sum(any(map(str.isalpha, word)) for word in words) >= len(words) > 2
    return is_wordy and "  " not in line.strip()


def _in_columns(lines: list[str]) -> list[list[str]] | None:
    def is_spaced(line: str) -> bool:
        return "  " in line.rstrip() and not line.startswith('"') and bool(line.strip(" -=_+"))

    spaced = list(filter(is_spaced, lines))
    if len(spaced) < 2 or 2 * len(spaced) < len(lines):
        return None
    inked = {at for line in spaced for at, character in enumerate(line) if character != " "}
    outline = "".join("x" if at in inked else " " for at in range(max(inked) + 1))
    for column in (r"x+(?: x+)*", "x+"):
        spans = [match.span() for match in re.finditer(column, outline)]
        rows = [[line[start:end].strip() for start, end in spans] for line in spaced]
        if not any(re.search(r"  |^[-\d.,]+ [-\d.,]+", cell) for row in rows for cell in row):
            cells = iter(rows)
            return [next(cells) if is_spaced(line) else [line] for line in lines]
    return None
