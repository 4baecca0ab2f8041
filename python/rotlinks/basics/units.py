"""Units of length and money, and numbers as people write them."""

from __future__ import annotations

import math
import re
import unicodedata

from .errors import InputError

_METRES = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
_SPELLINGS = {
    "mm": r"mm|millimet\w+|мм|毫米",
    "cm": r"cm|[cz]entimet\w+|см|厘米",
    "dm": r"dm",
    "m": r"m|mtrs?|met(?:er|re|ro)[sn]?|м|米",
    "in": r"in|inch(?:es)?|\"",
    "ft": r"ft|feet|foot|'",
    "yd": r"yds?|yards?",
}
#: Abbreviations for a square metre or a square foot, each with its unit of length.
_SQUARES = {"qm": "m", "mq": "m", "sf": "ft", "平方米": "m", "кв.м": "m", "кв. м": "m"}
#: Net, gross and assignable square feet, as American space programmes write them.
_SQUARES |= dict.fromkeys(("nsf", "gsf", "dgsf", "bgsf", "asf", "nasf"), "ft")
#: In these units, a number that was meant in metres gives an implausibly small length.
SMALL_UNITS = ("mm", "cm", "dm")
#: The unit of flows that have been multiplied by unit costs, and so are amounts of money.
PRICED = "priced"
#: Windows-1250 shows £ as Ł and ² as ˛, and a short English file is often taken to be in it.
_SQUARE = re.compile(r"[2²˛㎡]|sq|qm|mq|sf|кв|平方", re.IGNORECASE)
_CURRENCY = re.compile(
    r"(?i)(?<![^\W\d_])(?:[kmt]?(?:eur|usd|gbp|chf)|pln|czk|sek|nok|dkk|huf|ron|bgn|try|rub|uah|jpy"
    r"|cny|rmb|krw|inr|idr|vnd|thb|myr|sgd|hkd|twd|brl|mxn|cad|aud|nzd|zar|aed|sar|ils|zł|zl|kč|kr"
    r"|ł|lei|rs|rp|tl|euros?|dollars?|pounds?|francs?|yen|yuan|rupees?|pesos?|reais|руб\w*|грн)"
    r"(?![^\W\d_])|[元円원]"
)
#: Money in thousands or millions, as in kEUR, k€, $20k, (€ '000) and "in 1000 €".
_MULTIPLE = re.compile(
    r"(?i)(?<![^\W\d_])(?:[kmt] ?(?:eur|usd|gbp|chf|[€$£])|thousand|million|tsd|mio)"
    r"|[€$£][\d., ]*[km]\b|(?:\bin 1[., ]?|[('’€$£] ?)000s?\b"
)
#: The multiplication sign in "60x40". The last two letters are Cyrillic.
TIMES = "[xX×*хХ]"
_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
_UNIT = r"\s*((?:(?![xX×хХ])[^\W\d_])*|['\"])\s*"


def unit_named(text: str) -> str:
    """The unit of length that a text names: "metres" and "m²" give "m", and other text ""."""
    text = unicodedata.normalize("NFKC", text.replace("˛", "²")).casefold().strip(" .")
    bare = re.sub(r"^(square|sq)[. _]*|\s*\^?2$", "", text)
    known = (unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, bare))
    return _SQUARES.get(text) or next(known, "")


def unit_symbol(text: str) -> str:
    """Like `unit_named`, but keeps areas apart: "sq ft" gives "ft²"."""
    unit = unit_named(text)
    return unit + "²" if unit and _SQUARE.search(text) else unit


def names_money(text: str) -> bool:
    """Whether a heading or a value has a currency's sign, code or name in it."""
    return bool(_CURRENCY.search(text)) or any(unicodedata.category(x) == "Sc" for x in text)


def names_multiple(text: str) -> bool:
    """Whether a heading or a value counts money in thousands or millions."""
    return bool(_MULTIPLE.search(text))


def may_be_thousands(money: str) -> bool:
    """Whether a dot may separate thousands, as in "1.500 €". Money seldom has three decimals."""
    return bool(re.search(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?!\d)", money))


def factor(unit: str, wanted: str) -> float:
    """The factor that converts lengths from `unit` to `wanted`; 1 if either unit is unknown."""
    if unit not in _METRES or wanted not in _METRES:
        return 1.0
    return float(f"{_METRES[unit] / _METRES[wanted]:.14g}")


def parse_lengths(text: str, count: int) -> tuple[list[float], str] | None:
    """Reads "1.5 m", "60x40m" or "4 m × 2 m" as `count` numbers and their unit, or as `None`."""
    match = re.fullmatch(f"{TIMES}\\s*".join([_NUMBER + _UNIT] * count), text.strip())
    if not match:
        return None
    numbers, names = match.groups()[::2], [name for name in match.groups()[1::2] if name]
    units = set(map(unit_named, names))
    if "" in units or len(units) > 1:
        return None
    if any(re.fullmatch(r"[1-9]\d{0,2},\d{3}", number) for number in numbers):
        raise InputError(f"the comma in '{text}' may mark thousands or decimals; write it without")
    return [float(number.replace(",", ".")) for number in numbers], "".join(units)


def length_text(length: float) -> str:
    """Formats a length to about four digits. Large lengths are written without an exponent."""
    return f"{length:.0f}" if 1000 <= abs(length) < 1e15 else f"{length + 0.0:.4g}"


def round_length(most: float) -> float:
    """Rounds down to 1, 2 or 5 times a power of ten: 37 gives 20, and 0.7 gives 0.5."""
    power = 10.0 ** math.floor(math.log10(most))
    return power * max(x for x in (0.5, 1, 2, 5) if x * power <= most)


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def area_unit(unit: str) -> tuple[float, str]:
    """The factor and the unit in which to show an area: 120 m² rather than 120000000 mm²."""
    shown = "m" if unit in SMALL_UNITS else unit
    return factor(unit, shown) ** 2, f"{shown}²" if shown else ""


def area_text(area: float, unit: str, digits: int = 6) -> str:
    scale, shown = area_unit(unit)
    return with_unit(f"{float(f'{area * scale:.{digits}g}'):.15g}", shown)


def number_text(number: float) -> str:
    """Formats an integer in full and a float to about six digits, with thousands separators."""
    if isinstance(number, int):
        return f"{number:,}"
    is_large = 1e5 <= abs(number) < 1e15
    return f"{number:,.1f}".removesuffix(".0") if is_large else f"{number + 0.0:,.6g}"
