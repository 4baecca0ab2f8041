"""Splits a text file into cells: at a separator, at spaces, or by aligned columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, groupby, islice

from ...basics.errors import InputError
from .table import Table

_SEPARATORS = "\t;|,；，"
#: Matches a comment after a line of numbers. Lines with names are spared, as names may hold #.
_TRAILING_COMMENT = re.compile(r"^([-+\d.,;\t ]*\d[,;]?)[ \t]*(?://|[ \t]# ).*", re.MULTILINE)
_NUMBERS_APART = re.compile(r"(?:^| )[-\d.,]*\d(?:[eE][-+]?\d+)? +[-\d.,]*\d(?: |$|[eE][-+\d])")
_ONLY_NUMBERS = re.compile(r"^ *[-\d.,]+(?: +[-\d.,]+){2,} *$", re.MULTILINE)
#: Matches a line like "Saw -> Mill: 40".
_ARROW_LINE = r"([^:：]{1,200}[>→][^:：>→]{1,100}?)(?:[:：]| =) *([\d.,]+ ?\w*) *"
#: Matches the header of a CSV that rotlinks saved. Its separator is known, and is not guessed.
_SAVED_LAYOUT = re.compile(r"Facility,.*,Format\n")
_LARGEST_ALIGNED_TEXT = 1 << 20


def text_table(text: str) -> Table:
    if _SAVED_LAYOUT.match(text):
        return Table(_rows(text, ","), separator=",")
    if "\f" in text.strip():
        row = text.count("\n", 0, text.lstrip().index("\f")) + 1
        raise InputError(f"row {row} begins a new page; delete each page's break, title and header")
    if "//" in text or "# " in text:
        text = _TRAILING_COMMENT.sub(r"\1", text)
        text = re.sub(r"^ *//.*", lambda line: _as_one_cell(line[0]), text, flags=re.MULTILINE)
    lines = [line for line in text[:10_000].split("\n") if line.strip() and line[0] != "#"]
    if 2 * sum(bool(re.fullmatch(_ARROW_LINE, line)) for line in lines) > len(lines):
        matches = ((re.fullmatch(_ARROW_LINE, line), line) for line in text.split("\n"))
        return Table((x.groups() if x else [line] for x, line in matches), separator=":")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    if separator == " ":
        text = re.sub(r"^ *[#%] *[^\W\d].*", lambda x: _as_one_cell(x[0]), text, flags=re.MULTILINE)
    elif separator == "\t" and " " in text:
        # Typed numbers may be set apart by tabs in some lines and by spaces in others.
        text = _ONLY_NUMBERS.sub(lambda line: "\t".join(line[0].split()), text)
    rows, is_aligned = _rows(text, separator), False
    if separator == " " and len(text) < _LARGEST_ALIGNED_TEXT:
        rows, is_aligned = _aligned_rows(text)
    table = Table(rows, separator=separator)
    table.is_aligned = is_aligned
    return table


def _as_one_cell(line: str) -> str:
    return '"' + line.replace('"', '""') + '"'


def _rows(text: str, separator: str, first_row: int = 0) -> Iterator[list[str]]:
    # The text is held as bytes, since StringIO would take four bytes for each character.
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
    """The separator that splits the most lines. A comma loses ties, as it may be a decimal mark."""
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
    """Splits text at spaces, or by position where it is printed in aligned columns.

    Position is what keeps "Paint shop" in one cell. Also returns whether it was used.
    """
    done: list[list[str]] = []
    is_aligned = False
    paragraphs = [list(x) for _, x in groupby(text.split("\n"), lambda line: bool(line.strip()))]
    has_columns = any(len(lines) > 2 and _in_columns(lines) for lines in paragraphs[1:9])
    for lines in paragraphs:
        if has_columns and all(map(_is_a_sentence, lines)):
            done += [[line.strip()] for line in lines]
            continue
        rows = list(_rows("\n".join(line.rstrip() for line in lines) + "\n", " ", len(done)))
        # A program's input may begin with counts and sizes, in lines of other lengths.
        body = dropwhile(lambda row: all(cell[-1:].isdigit() for cell in row), rows)
        is_even = len({len(row) for row in list(body) or rows if len(row) > 1}) < 2
        in_columns = _in_columns(lines)
        if is_even and in_columns:
            # Spaces suffice, unless they cut as many cells in other places: "Grand total 180".
            is_as_long = [*map(len, in_columns)] == [*map(len, rows)]
            if in_columns == rows or not is_as_long:
                in_columns = None
        done += in_columns or rows
        is_aligned |= bool(in_columns)
    return iter(done), is_aligned


def _is_a_sentence(line: str) -> bool:
    words = line.split()
    is_wordy = 2 * sum(any(map(str.isalpha, word)) for word in words) >= len(words) > 2
    return is_wordy and "  " not in line.strip()


def _in_columns(lines: list[str]) -> list[list[str]] | None:
    """Cuts the lines at positions that are blank in all of them; `None` if they are not aligned."""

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
