"""Reads the cells that a reading has chosen as numbers, and refuses any that are not.

All the cells must share one decimal mark. It is inferred from them all: "2,5" in one cell shows
that "1.250" in another is 1250.
"""

from collections.abc import Callable

import numpy as np

from ...basics import checks
from ...basics.checks import Mask, Matrix
from ...basics.errors import WARNING, InputError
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

    `locate` turns a position in `codes` into the sheet's cell, for error messages. The cells must
    have one unit or, with `by_column`, one in each column.
    """
    values, used = table.values, np.zeros(len(table.values.kinds), np.bool_)
    used[codes] = True
    used &= (values.kinds != BLANK) & (values.kinds != MARK)

    def first(among: Mask) -> Cell | None:
        hits = (among & used)[codes] if (among & used).any() else None
        return None if hits is None else locate(*np.unravel_index(hits.argmax(), hits.shape))

    if cell := first((values.kinds != NUMBER) & (values.kinds != MEASURE)):
        raise unusable(table, cell, "a number")
    mark = table.decimal or _decimal_mark(table, first, notes)
    numbers = np.where(used, values.numbers[mark], 0.0)
    if cell := first(np.isnan(numbers)):
        raise table.error(cell, f"is not a number with '{mark}' as the decimal mark")
    if cell := first(np.isinf(numbers)):
        raise table.error(cell, "is too large; scale the numbers down")
    if mark == "," and not table.decimal:
        # A spreadsheet that expects decimal points leaves "2,5" as text, but makes 7125 of "7,125".
        sizes, is_stored = np.abs(numbers), values.is_stored_number
        is_large = sizes > max(1000, _LOST_COMMA_RATIO * sizes[~is_stored].max())
        if cell := first(is_stored & is_large & (sizes < 1e6) & (numbers % 1 == 0)):
            advice = "type it again, or give --decimal , if it is right"
            raise table.error(cell, f"may have lost a decimal comma like the others'; {advice}")
    units = {code: unit for code, unit in values.units.items() if used[code]}
    for k, group in enumerate((codes.T if by_column else [codes.ravel()]) if units else ()):
        own = set(np.unique(group).tolist())
        unit = min((units[code] for code in own & units.keys()), key=len, default="")
        odd = [x for x in own if numbers[x] and not is_same_unit(units.get(x, ""), unit)]
        for at in np.flatnonzero(np.isin(group, odd))[:1].tolist():
            cell = locate(at, k) if by_column else locate(*np.unravel_index(at, codes.shape))
            raise table.error(cell, f"is not in '{unit}' like others; give all one unit, or none")
    if percentages := [code for code, unit in units.items() if unit == "%"]:
        numbers[percentages] /= 100
        notes.append("Percentages are read as shares of 1.")
    return checks.as_integers(numbers)[codes]


def _decimal_mark(table: Table, first: Callable[[Mask], Cell | None], notes: list[str]) -> str:
    """`first` finds the first cell whose value is marked in a mask."""
    dot, comma = table.values.numbers["."], table.values.numbers[","]
    needs_dot, needs_comma = first(np.isnan(comma)), first(np.isnan(dot))
    if needs_dot and needs_comma:
        complaint = f"has a decimal point but cell {table.quoted(needs_comma)} a decimal comma"
        raise table.error(needs_dot, f"{complaint}; use one")
    if needs_dot or needs_comma or not (cell := first(dot != comma)):
        return "," if needs_comma else "."
    # Only numbers like 1,250 or 1.250 are left. A fraction seldom ends in 0, or stands beside 540.
    text, code, has_comma = table.text(*cell), table.code(*cell), first(abs(dot) > abs(comma))
    is_round = first((dot != comma) & (comma % 10 == 0))
    if table.separator == "," or not (table.separator == ";" or has_comma or is_round):
        notes.append(f"Read '{text}' as {dot[code]:.15g}; if that is wrong, give --decimal ,")
        return "."
    if is_round and not has_comma and first((dot == comma) & (comma >= 100)):
        notes.append(f"{WARNING}Read '{text}' as {comma[code]:.15g}; if not, give --decimal .")
        return ","
    advice = "give --decimal . for the first, or --decimal , for the second"
    raise table.error(cell, f"could be {dot[code]:.15g} or {comma[code]:.15g}; {advice}")


def unusable(table: Table, cell: Cell, wanted: str) -> InputError:
    """The error for a cell that does not hold what is `wanted`, such as "a number"."""
    advice = {
        ERROR: "it is an error or has no calculated value; mend it, recalculate and save again",
        DATE: "a spreadsheet may have turned it into a date; format it as text and type it again",
    }
    usual = "write it in digits" if wanted == "a number" else "fill it in, or delete its row"
    return table.error(cell, f"is not {wanted}; {advice.get(table.kind(*cell), usual)}")


def is_same_unit(one: str, other: str) -> bool:
    """Whether two units are equal, or one is the other's plural, as "pallet" and "pallets"."""
    short, long = sorted((one, other), key=len)
    is_plural = len(short) > 2 and long.startswith(short[:-1]) and len(long) - len(short) < 3
    return short == long or is_plural
