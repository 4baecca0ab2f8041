"""Builds a `Chart` from its corner. Each line is used, or logged with a reason, or refused."""

import difflib
import re

import numpy as np

from ...basics import limits
from ...basics.errors import InputError
from ...basics.names import column_letters, loose_key
from ...basics.words import meanings, tokens
from ..column_roles import ColumnRoles, column_name
from ..name_table import NameTable
from ..ratings import letters
from ..read_log import ReadLog
from ..sheets import DATE, ERROR, MARK, NUMBER, TEXT, Area, Cell, unusable
from .chart import Chart, short_row
from .corner import Corner, is_count
from .margins import ASKED, Axis, classify_lines

_MAX_COMPARED = 20


class LabelledChart:
    """The `rows` and `columns` under a corner, totals included, until `chart` sorts them out."""

    def __init__(self, corner: Corner) -> None:
        self.corner, self.table, self.log = corner, corner.table, ReadLog()
        self.rows: list[int] = []
        self.columns: list[int] = []
        self.area = corner.block.area._replace(top=corner.top, bottom=self._take_rows())
        self._take_columns()

    def above(self, column: int) -> Cell:
        return self.corner.top, column - self.corner.shift

    def beside(self, row: int) -> Cell:
        return row, self.corner.left

    def _take_rows(self) -> int:
        """Collects the rows up to another table's header, and returns the last row before that."""
        corner, table, bottom = self.corner, self.table, self.corner.top
        below = corner.block.rows[corner.block.rows > corner.top][: 2 * limits.LOCATIONS + 10]
        shared = corner.columns[[x in corner.partners or not corner.partners for x in corner.above]]
        inner, known = table.part(below, shared), set(corner.partners.values())
        words = ((table.values.kinds[inner] == TEXT) & (letters(table, inner) == "")).sum(axis=1)
        has_numbers = table.are_numbers(table.part(below, corner.columns)).sum(axis=1) > 0
        is_header = (inner == table.codes[corner.top, shared - corner.shift]).all(axis=1)
        for k, row in enumerate(below.tolist()):
            label = table.key(row, corner.left)
            has_data = has_numbers[k] or np.count_nonzero(inner[k]) > words[k]
            is_other_header = is_header[k] or (words[k] > 1 and not has_data)
            if self.rows and label not in known and is_other_header:
                break
            is_numbering = not self.rows and is_count([table.key(row, x) for x in shared[:9]])
            is_named = label and table.kind(row, corner.left) != MARK
            if label in known or (has_data and (is_named or has_numbers[k]) and not is_numbering):
                self.rows.append(row)
            else:
                self.log.skip_rows([row], "a remark" if self.rows else "units or headings")
            bottom = row
        return bottom

    def _take_columns(self) -> None:
        """Collects the columns with a label or with numbers. After a gap, they need a partner."""
        corner, table, columns = self.corner, self.table, self.columns
        filled = self.area.left + np.flatnonzero(table.codes[self.area.slices].any(axis=0))
        previous, is_past_gap, seen = corner.left, False, set[str]()
        for column in filled.tolist():
            label = table.key(*self.above(column))
            is_past_gap |= bool(columns) and column > previous + (columns[0] - corner.left)
            is_beside = is_past_gap and (label not in corner.partners or label in seen)
            has_content = label or table.are_numbers(table.codes[self.rows, column]).any()
            if column > corner.left and has_content and not is_beside:
                columns.append(column)
                seen.add(label)
            elif column != corner.left:
                self.log.skipped_columns[column] = "beside the table"
            previous = column

    def chart(self, roles: ColumnRoles) -> Chart:
        limits.check_size(max(len(self.rows), len(self.columns)) - 10, "facilities")
        rows, columns = self._facilities(roles) if self.rows and self.columns else ([], [])
        if not rows or not columns:
            raise self.table.error(self.beside(self.corner.top), "begins an empty chart")
        self._check_short_rows(rows, columns)
        names, column_names = self._names(rows, columns, roles)
        is_transposed = self._is_transposed()
        down = Area(*self.beside(rows[0]), *self.beside(rows[-1]))
        across = Area(*self.above(columns[0]), *self.above(columns[-1]))
        ends = ("to", "from") if is_transposed else ("from", "to")
        self.log.roles += zip((str(down), str(across)), ends, strict=True)
        at, to, named, headed = map(np.array, (rows, columns, range(len(rows)), column_names))
        return Chart(self.table, self.area, names, at, to, named, headed, is_transposed, self.log)

    def _axes(self) -> tuple[Axis, Axis]:
        table = self.table
        cells = list(map(self.beside, self.rows)), list(map(self.above, self.columns))
        row_keys = [table.key(*cell) for cell in cells[0]]
        column_keys = [self.corner.partners.get(table.key(*cell)) for cell in cells[1]]
        row_of, column_of = ({key: k for k, key in enumerate(x)} for x in (row_keys, column_keys))
        codes = table.part(self.rows, self.columns)
        labels, numbers = [[table.text(*cell) for cell in x] for x in cells], table.approx(codes)
        rows = Axis(labels[0], [column_of.get(key, -1) for key in row_keys], numbers)
        columns = Axis(labels[1], [row_of.get(key, -1) for key in column_keys], numbers.T)
        if (is_text := table.values.kinds[codes] == TEXT).any():
            is_rating, figures = letters(table, codes) != "", table.are_numbers(codes).sum(axis=0)
            is_prose = (is_text & ~is_rating).sum(axis=0) > figures.clip(1)
            columns.dropped |= {k: "remarks" for k in columns.unpaired() if is_prose[k]}
            # In a REL chart, a line that has numbers and no letters holds closeness scores.
            is_rel = (letters(table, codes)[is_rating] != "X").any()
            for axis, rated in ((rows, is_rating), (columns, is_rating.T)) if is_rel else ():
                for k in np.flatnonzero(axis.numbers.any(axis=1) & ~rated.any(axis=1)).tolist():
                    if axis.partners[k] < 0 or "total" in meanings(axis.labels[k]):
                        axis.dropped[k] = "scores"
        return rows, columns

    def _facilities(self, roles: ColumnRoles) -> tuple[list[int], list[int]]:
        """The sheet's rows and columns that are facilities, and not totals, sizes or remarks."""
        table, log, (rows, columns) = self.table, self.log, self._axes()
        headings = dict(zip(self.columns, columns.labels, strict=True))
        row_keys = list(map(loose_key, rows.labels))
        assigned = roles.resolve(headings, set(row_keys) - set(map(loose_key, columns.labels)))
        for role in ("keep", "skip"):
            # A column that the user names takes its row with it. A lone row goes by its label.
            across = {self.columns.index(column) for column in assigned.get(role, [])}
            named = roles.names(role)
            down = {k for k, key in enumerate(row_keys) if key in named and rows.partners[k] < 0}
            down |= {columns.partners[k] for k in across} - {-1}
            for axis, lines in ((columns, across), (rows, down)):
                axis.dropped = {k: why for k, why in axis.dropped.items() if k not in lines}
                axis.dropped |= dict.fromkeys(lines if role == "skip" else (), ASKED)
                axis.kept |= lines
        classify_lines(rows, columns)
        for row in (self.rows[k] for k in rows.remaining() if not rows.labels[k]):
            raise table.error(self.beside(row), "should name the facility that these flows leave")
        for column in (self.columns[k] for k in columns.remaining() if not columns.labels[k]):
            row = self.rows[int(table.are_numbers(table.codes[self.rows, column]).argmax())]
            raise table.error((row, column), f"has no label in {table.address(self.above(column))}")
        sides = (columns, self.columns, self.above), (rows, self.rows, self.beside)
        for axis, at, cell_of in sides:
            for line, doubt in axis.doubts.items():
                name = column_name(at[line], headings) if axis is columns else rows.labels[line]
                skip, keep = (roles.option(role, name) for role in ("skip", "keep"))
                advice = f"give {skip} to leave it out, or {keep} if it is a facility"
                raise table.error(cell_of(at[line]), f"{doubt}; {advice}")
            for line in axis.stale:
                log.warn(f"The totals at {table.quoted(cell_of(at[line]))} do not add up.")
        log.skipped_rows |= {self.rows[k]: why for k, why in rows.dropped.items()}
        log.skipped_columns |= {self.columns[k]: why for k, why in columns.dropped.items()}
        kept = [self.columns[k] for k in columns.remaining()]
        return [self.rows[k] for k in rows.remaining()], kept

    def _check_short_rows(self, rows: list[int], columns: list[int]) -> None:
        """Refuses a text file's row that lacks a cell, since that shifts the cells after it."""
        table = self.table
        filled = np.count_nonzero(table.part(rows, columns), axis=1)
        is_short = (table.lengths[rows] <= columns[-1]) & (filled > 0)
        if not table.separator or table.is_aligned or not is_short.any():
            return
        lengths, others = table.lengths[rows][filled > 0], filled[~is_short]
        is_triangle = len(lengths) > 1 and (np.diff(lengths) > 0).all()
        omits_diagonal = is_short.sum() == 1 and is_short[-1] and (others < len(columns)).all()
        are_full = len(others) > is_short.sum() and others.min() >= len(columns) - 1 > 1
        if (are_full or table.separator == " ") and not is_triangle and not omits_diagonal:
            raise short_row(rows[int(is_short.argmax())])

    def _names(
        self, rows: list[int], columns: list[int], roles: ColumnRoles
    ) -> tuple[list[str], list[int]]:
        """Returns the names, the rows' first, and the index among them of each column."""
        table, name_table = self.table, NameTable(self.log)
        beside, above = list(map(self.beside, rows)), list(map(self.above, columns))
        for axis in (beside, above):
            for cell in (cell for cell in axis if table.kind(*cell) in (DATE, ERROR)):
                raise unusable(table, cell, "a name")
            table.check_distinct(axis, "label")
        row_of = {table.key(*cell): k for k, cell in enumerate(beside)}
        partners = [row_of.get(self.corner.partners.get(table.key(*x), ""), -1) for x in above]
        names, texts = self._row_names(rows), [table.text(*cell) for cell in above]
        lone_rows = [k for k in range(len(rows)) if k not in set(partners)][:_MAX_COMPARED]
        may_be_slips = len(rows) == len(columns) > 1 and "keep" not in roles
        for k, (row, text) in enumerate(zip(partners, texts, strict=True)):
            if row >= 0:
                is_fuller = len(text) > len(names[row]) and loose_key(text) != loose_key(names[row])
                names[row] = text if is_fuller else names[row]
                continue
            is_facing = may_be_slips and k in lone_rows
            if is_facing and not table.approx(table.codes[rows, columns]).any():
                advice = f"spell them alike, or give {roles.option('keep', text)} if they differ"
                raise table.error(above[k], f"stands where '{names[k]}' should; {advice}")
            for close in difflib.get_close_matches(text, [names[x] for x in lone_rows], 1, 0.8):
                self.log.warn(f"'{close}' has only a row and '{text}' only a column; are they one?")
        if [name_table.add(name) for name in names] != list(range(len(rows))):
            raise InputError(f"two rows of {self.area} stand for the same name; make them differ")
        indices = [
            row if row >= 0 and loose_key(text) != loose_key(names[row]) else name_table.add(text)
            for row, text in zip(partners, texts, strict=True)
        ]
        return name_table.names, indices

    def _row_names(self, rows: list[int]) -> list[str]:
        """The rows' labels or, if those are numbers, the names in a column next to them."""
        table, left, log = self.table, self.corner.left, self.log
        for column in (x for x in (left + 1, left - 1) if x in log.skipped_columns):
            texts = [table.text(row, column) for row in rows]
            are_names = (table.kinds[rows, column] == TEXT).all() and len(set(texts)) == len(rows)
            if are_names and (table.kinds[rows, left] == NUMBER).all():
                del log.skipped_columns[column]
                log.roles.append((f"column {column_letters(column)}", "names"))
                return texts
        return [table.text(row, left) for row in rows]

    def _is_transposed(self) -> bool:
        """Whether labels say that flows go from the column to the row, as "From" above does."""
        corner, table = self.corner, self.table

        def says(end: str, cells: list[Cell]) -> bool:
            texts = {table.values.text(table.unmerged[cell]) for cell in cells if min(cell) >= 0}
            return any(meanings(x) & {"from", "to"} == {end} and len(tokens(x)) < 4 for x in texts)

        over = [(corner.top - 1, column) for column in self.columns[:50]]
        at_left = [(row, corner.left - 1) for row in self.rows[:50]]
        at_left += map(self.beside, [corner.top, *{corner.top + 1} & self.log.skipped_rows.keys()])
        if says("from", over) and not says("to", over) and says("to", at_left):
            return True
        for text in [corner.text, *corner.block.titles(corner.top)]:
            # This matches "From (columns), To (rows)" or "rows = to, columns = from".
            words = (meanings(word) for word in tokens(text) if len(word) > 1)
            said = [x for found in words for x in found & {"from", "to", "rows", "columns"}]
            if len(said) == len(set(said)) == 4:
                return set(said[:2]) in ({"from", "columns"}, {"to", "rows"})
        first, *rest = re.split(r"(\\+|[/／|↓▼→►\n])", corner.text)
        last = next((text for text in rest[1::2] if text.strip()), "")
        if "from" in meanings(first) and "to" in meanings(last):
            return rest[0] in "→►" and bool({"↓", "▼"} & set(rest))
        is_reversed = "to" in meanings(first) and "from" in meanings(last)
        if is_reversed and rest[0] in "/／|":
            doubt = "and flows were read from the row to the column; if they go the other way"
            self.log.warn(f"The corner says '{corner.text}', {doubt}, write To \\ From.")
        return is_reversed and rest[0][0] in "\\↓▼"
