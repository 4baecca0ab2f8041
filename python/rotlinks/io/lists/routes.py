"""Splits a route that is written in one cell, such as "Saw > Mill > Paint", into its steps."""

import re
import unicodedata
from collections.abc import Iterable

from ...basics.errors import InputError
from ...basics.names import loose_key

ARROW = r"[-=—]*>+|[→⇒➔➜➡⟶►»]"
SPACED_DASH, DASH = r"\s[-–—]+\s", "[-–—]+"
SLASH, SPACE = "/", r"\s+"
#: The separators are tried in this order. The later ones are more often part of a name.
_SEPARATORS = (ARROW, ";", r"\|", "[,、]", SPACED_DASH, SLASH, DASH, SPACE)
#: Matches a step with a time or a count after its name: "Saw (5 min)" or "Saw: 2".
_WITH_FIGURE = re.compile(r"(.+?)\s*(?:\(\s*\d[^()]*\)|:\s*\d[\d.,]*\s*\w*)")


class Routes:
    """Splits the routes of one column, using the separator and the names found in all of them."""

    def __init__(self, texts: Iterable[str]) -> None:
        plain = [unicodedata.normalize("NFKC", text) for text in texts]
        plain = [text.strip("[]{} ") for text in plain]
        found = (s for s in _SEPARATORS if any(re.search(s, text) for text in plain))
        self.separator = next(found, ARROW)
        parted = [text for text in plain if re.search(self.separator, text)]
        stops = {stop for text in parted for stop in _split(self.separator, text)}
        self._known, self._bare = set(map(loose_key, stops)), without_figures(stops)

    def steps(self, text: str) -> list[str]:
        """The message of an error continues "cell B2 …"."""
        stops = _split(self.separator, unicodedata.normalize("NFKC", text).strip("[]{} "))
        if len(stops) == 1 and loose_key(stops[0]) not in self._known:
            stops = self._split_otherwise(stops[0])
        elif self.separator == SPACED_DASH:
            stops = [piece for stop in stops for piece in self._if_all_known(stop)]
        if self.separator == DASH and len({stop.isdecimal() for stop in stops}) > 1:
            raise InputError("may have dashes within its names; put > between the steps")
        return [self._bare.get(stop, stop) for stop in stops]

    def _if_all_known(self, stop: str) -> list[str]:
        pieces = _split(DASH, stop)
        return pieces if all(loose_key(piece) in self._known for piece in pieces) else [stop]

    def _split_otherwise(self, text: str) -> list[str]:
        """Splits a route that lacks the column's separator, if another one gives known names."""
        for separator in _SEPARATORS:
            pieces = _split(separator, text)
            known = sum(loose_key(piece) in self._known for piece in pieces)
            is_bare = separator != SPACE and not any(map(str.isdecimal, pieces))
            if len(pieces) > 1 and (known == len(pieces) or (known and is_bare)):
                return pieces
            if len(pieces) > 1 + (separator in (DASH, SLASH)) and separator != SPACE:
                raise InputError("parts its steps unlike the others; put > between them")
        return [text]


def without_figures(steps: Iterable[str]) -> dict[str, str]:
    """Maps each step to its name, if all have a figure after it, as in "Saw: 2" and "Mill: 1"."""
    found = {step: _WITH_FIGURE.fullmatch(step) for step in steps}
    bare = {step: match[1] for step, match in found.items() if match}
    return bare if len(bare) == len(found) and len(set(bare.values())) > 1 else {}


def _split(separator: str, text: str) -> list[str]:
    pieces = (piece.strip().strip("'\"") for piece in re.split(separator, text))
    return [piece for piece in pieces if piece.strip("-–—")]


def recurrence(texts: list[str]) -> float:
    """Scores how much the texts look like routes, by how often their steps recur; 0 is not at all.

    Codes such as AB-100-X repeat their pieces too, but each in a fixed position. So between dashes,
    only pieces that occur at several positions count.
    """
    routes = Routes(texts)
    if routes.separator in (SPACE, SLASH):
        return 0.0
    split = [[loose_key(stop) for stop in _split(routes.separator, text)] for text in texts]
    if 5 * sum(len(stops) > 1 for stops in split) < 3 * len(split):
        return 0.0
    if routes.separator == ARROW:
        return 1.0
    positions: dict[str, set[int]] = {}
    for stops in split:
        for position, stop in enumerate(stops):
            positions.setdefault(stop, set()).add(position)
    is_long = max(map(len, split)) > 2
    if is_long and routes.separator != DASH:
        return 1.5 * (1 - len(positions) / sum(map(len, split)))
    return sum(len(x) > 1 for x in positions.values()) / len(positions)
