"""Fonts for names in scripts that Matplotlib's own font lacks.

Matplotlib falls back through a list of families, but a list of all of them makes drawing slow.
"""

from __future__ import annotations

import functools
import logging
import unicodedata
import warnings
from collections.abc import Iterable

from matplotlib import font_manager, ft2font

from ...basics.errors import listing

_DEFAULT = "DejaVu Sans"


@functools.cache
def _letters(path: str) -> frozenset[int]:
    """The code points of a font; empty if it cannot be read or scaled, or only draws boxes."""
    try:
        font = ft2font.FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    is_usable = font.scalable and "lastresort" not in font.family_name.lower().replace(" ", "")
    return frozenset(font.get_charmap() if is_usable else ())


def _installed() -> list[str]:
    """Searches for font files, as Matplotlib's cached list may be old. Plain styles come first."""

    def plainness(path: str) -> tuple[bool, ...]:
        name = path.lower()
        return tuple(word in name for word in ("bold", "italic", "oblique", "mono", "serif"))

    return sorted(sorted(font_manager.findSystemFonts()), key=plainness)


def _is_not_about_weight(record: logging.LogRecord) -> bool:
    """Drops the log's complaints that an added font has no bold face; the plain one will do."""
    return "font weight" not in str(record.msg)


def families_for(names: Iterable[str], *, warns: bool = True) -> list[str]:
    """Matplotlib's default font family, followed by families that have the letters it lacks."""
    texts = list(names)
    shown = {ord(x) for text in texts for x in text if unicodedata.category(x)[0] not in "CZ"}
    shown -= set(range(0xFE00, 0xFE10))  # Variation selectors need no glyph.
    lacking, families = shown - _letters(str(font_manager.findfont(_DEFAULT))), [_DEFAULT]
    paths = _installed() if lacking else []
    while lacking and paths:
        best = max(paths, key=lambda path: len(lacking & _letters(path)))
        if not lacking & _letters(best):
            break
        paths.remove(best)
        try:
            font_manager.fontManager.addfont(best)
        except (OSError, RuntimeError, NotImplementedError):
            continue
        families.append(ft2font.FT2Font(best).family_name)
        logging.getLogger(font_manager.__name__).addFilter(_is_not_about_weight)
        lacking -= _letters(best)
    if lacking and warns:
        lost = listing((text for text in texts if lacking & set(map(ord, text))), 3)
        warnings.warn(
            f"No installed font has the letters of {lost}, so PNG and PDF show boxes for them. "
            "Install one, such as Noto, or save as SVG or HTML.",
            stacklevel=1,
        )
    return families
