"""Reads the cells that a reading has chosen as numbers, and refuses any that are not.

All the cells must share one decimal mark and one unit. The mark is inferred from them all: "2,5" in
one cell shows that "1.250" in another is 1250.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...basics import checks
from ...basics.checks import Mask, Matrix
from ...basics.errors import WARNING, InputError
from ...basics.names import cell_address
from .table import Cell, Table
from .values import BLANK, DATE, ERROR, MARK, MEASURE, NUMBER

#: A numeric cell over this many times the largest number in a text cell has lost its comma.
_LOST_COMMA_RATIO = 20


def read_numbers(
    table: Table,
    codes: Matrix,
    locate: Callable[..., Cell],
    notes: list[str],
    by_column: bool = False,
) -> Matrix:
    """Returns the cells' numbers, with 0 for blanks and dashes; as integers if all are whole.

    `locate` turns a position in `codes` into the sheet's cell, for error messages. With
    `by_column`, each column may have a unit of its own.
    """
    whole = _Numbers(table, codes, locate, notes)
    mark = whole.decimal_mark()
    if not by_column or codes.shape[1] == 1:
        return whole.read(mark)
    columns = (
        _Numbers(table, codes[:, k], lambda row, k=k: locate(row, k), notes)
        for k in range(codes.shape[1])
    )
    return np.column_stack([column.read(mark) for column in columns])


def unusable(table: Table, cell: Cell, wanted: str) -> InputError:
    """The error for a cell that does not hold what is `wanted`, such as "a number"."""
    advice = {
        ERROR: "it is an error or has no calculated value; mend it, recalculate and save again",
        DATE: "a spreadsheet may have turned it into a date; format it as text and type it again",
    }
    usual = "write it in digits" if wanted == "a number" else "fill it in, or delete its row"
    return table.error(cell, f"is not {wanted}; {advice.get(table.kind(*cell), usual)}")


class _Numbers:
    """Checks and converts some cells. Its masks have an entry for each value, not for each cell."""

    def __init__(
        self, table: Table, codes: Matrix, locate: Callable[..., Cell], notes: list[str]
    ) -> None:
        self.table, self.codes, self.locate, self.notes = table, codes, locate, notes
        self.values = table.values
        self.used = np.zeros(len(self.values.kinds), np.bool_)
        self.used[codes] = True
        self.used &= (self.values.kinds != BLANK) & (self.values.kinds != MARK)

    def first(self, among: Mask) -> Cell | None:
        """The first cell with one of these values."""
        if not (among & self.used).any():
            return None
        hits = (among & self.used)[self.codes]
        row, column = self.locate(*np.unravel_index(hits.argmax(), hits.shape))
        return int(row), int(column)

    def decimal_mark(self) -> str:
        kinds = self.values.kinds
        if cell := self.first((kinds != NUMBER) & (kinds != MEASURE)):
            raise unusable(self.table, cell, "a number")
        return self.table.decimal or self._evident_mark()

    def read(self, mark: str) -> Matrix:
        numbers = np.where(self.used, self.values.numbers[mark], 0.0)
        if cell := self.first(np.isnan(numbers)):
            raise self.table.error(cell, f"is not a number with '{mark}' as the decimal mark")
        exact = {code: x for code, x in self.values.exact.items() if self.used[code]}
        too_large = np.isinf(numbers)
        too_large[[code for code, x in exact.items() if abs(x) >= 2**63]] = True
        if cell := self.first(too_large):
            raise self.table.error(cell, "is too large; scale the numbers down")
        if mark == "," and not self.table.decimal:
            self._check_lost_commas(numbers)
        if self._unit(numbers) == "%":
            numbers = numbers / 100
        small = numbers.copy()
        small[list(exact)] = 0
        # Integers too large for floats are put in afterwards, so that they keep all their digits.
        whole = checks.as_integers(small)
        if whole.dtype.kind != "i":
            return numbers[self.codes]
        whole[list(exact)] = list(exact.values())
        return whole[self.codes]

    def _evident_mark(self) -> str:
        table, dot, comma = self.table, self.values.numbers["."], self.values.numbers[","]
        needs_dot, needs_comma = self.first(np.isnan(comma)), self.first(np.isnan(dot))
        if needs_dot and needs_comma:
            raise InputError(
                f"cell {table.quoted(needs_dot)} has a decimal point but cell "
                f"{table.quoted(needs_comma)} a decimal comma; use one"
            )
        if needs_comma:
            self.notes.append("The decimal mark is a comma.")
            return ","
        # Only ambiguous numbers are left, such as 1,250 or 1.250.
        cell = None if needs_dot else self.first(np.abs(dot) > np.abs(comma))
        has_comma = cell is not None
        if not needs_dot and (cell := cell or self.first(dot != comma)):
            readings = [f"{x[table.code(*cell)]:.15g}" for x in (dot, comma)]
            if table.separator != "," and not has_comma and self._shows_thousands():
                self.notes.append(
                    f"{WARNING}Read '{table.text(*cell)}' as {readings[1]}; if that is wrong, give "
                    "--decimal '.'."
                )
                return ","
            # A comma-separated file is taken to have decimal points. In others, the user must say.
            if table.separator == ";" or (table.separator != "," and has_comma):
                advice = "name the decimal mark with --decimal"
                raise table.error(cell, f"could be {' or '.join(readings)}; {advice}")
            text = table.text(*cell)
            # "1.250" is more suspect than "1.253", since a fraction seldom ends in 0.
            level = WARNING if table.separator != "," and text.endswith("0") else ""
            self.notes.append(
                f"{level}Read '{text}' as {readings[0]}; if that is wrong, give --decimal ','."
            )
        return "."

    def _shows_thousands(self) -> bool:
        """Whether the points separate thousands, as in 540 beside 1.980 (and not 1.98)."""
        dot, comma = (self.values.numbers[mark][self.used] for mark in ".,")
        grouped, plain = comma[dot != comma], comma[(dot == comma) & (comma != 0)]
        is_evident = len(grouped) > 1 or np.count_nonzero(plain >= 100) > 1
        return bool(is_evident and (grouped % 10 == 0).any() and (plain >= 100).any())

    def _check_lost_commas(self, numbers: Matrix) -> None:
        """Refuses numbers that a spreadsheet has probably misread.

        If it is set to decimal points, it leaves "2,5" as text, but turns "7,125" into 7125.
        """
        stored, sizes = self.values.is_stored_number, np.abs(numbers)
        least = max(1000, _LOST_COMMA_RATIO * sizes[~stored].max())
        if cell := self.first(stored & (sizes > least) & (sizes < 1e6) & (numbers % 1 == 0)):
            text = self.table.text(*cell)
            raise self.table.error(
                cell,
                f"stands among texts with decimal commas, so a spreadsheet may have made it of "
                f"{text[:-3]},{text[-3:]}; type it again, or give --decimal ',' if it is right",
            )

    def _unit(self, numbers: Matrix) -> str:
        """The unit of all the numbers other than 0. Mixed units are refused."""
        units = {code: unit for code, unit in self.values.units.items() if self.used[code]}
        if not units:
            return ""
        unit = min(units.values(), key=len)
        has_it = numbers == 0
        has_it[[code for code, own in units.items() if is_same_unit(own, unit)]] = True
        if odd := self.first(~has_it):
            if self.table.kind(*odd) == NUMBER:
                measure = self.first(self.values.kinds == MEASURE) or odd
                complaint = f"is not a number like that in {cell_address(*odd)}; give all one unit"
                raise self.table.error(measure, f"{complaint}, or none")
            raise self.table.error(odd, f"is not in '{unit}' like the others; give all one unit")
        self.notes.append(
            "Percentages are read as shares of 1." if unit == "%" else f"The numbers are in {unit}."
        )
        return unit


def is_same_unit(one: str, other: str) -> bool:
    """Whether two units are equal, or one is the other's plural, as "pallet" and "pallets"."""
    short, long = sorted((one, other), key=len)
    return short == long or (
        len(short) > 2 and long.startswith(short[:-1]) and len(long) - len(short) < 3
    )
