"""Looks up what a table's headings mean, in several languages: "Von" means "from".

`words.csv` lists the words for each meaning, in lower case and without accents. A word matches
anywhere in a heading, and `*` stands for any beginning or ending of it. A word marked with `=` is
too short or too common for that: it must be the whole heading, apart from words for a place, as
"to" is in "To department". All languages apply at once, so a shared word is listed only once.
"""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from importlib import resources

#: Japanese, Chinese and Korean characters, whose words need not be separated by spaces.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_TOKEN = re.compile(
    rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+(?:(?:(?<=\bm)|(?<=ft))2(?!\d))?|\d+|[∑✓✔√○]"
)
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ı": "i", "ø": "o", "đ": "d"})
_LONGEST_TEXT, _LONGEST_PHRASE = 200, 3


def tokens(text: str) -> list[str]:
    """Splits a text into lower-case words: `From_WorkCell2` gives from, work, cell and 2."""
    # "M2" names a machine and is split, while "m2" and "M²" are units and stay whole.
    text = unicodedata.normalize("NFKC", text[:_LONGEST_TEXT].replace("M2", "M 2"))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", parted.casefold()))
    return _TOKEN.findall(unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS))


class _Vocabulary:
    """The entries of `words.csv`, by how they match.

    `phrases` has the plain words, `alone` has `=word`, `stems` has `word*`, `endings` has `*word`,
    and `parts` has `*word*` and the words of scripts without spaces.
    """

    def __init__(self) -> None:
        self.phrases: dict[str, set[str]] = defaultdict(set)
        self.alone: dict[str, set[str]] = defaultdict(set)
        self.stems: dict[str, set[str]] = defaultdict(set)
        self.endings: dict[str, set[str]] = defaultdict(set)
        self.parts: list[tuple[str, str]] = []
        self._parts_in = lru_cache(4096)(self._find_parts)
        lines = (resources.files(__package__) / "words.csv").read_text("utf-8").splitlines()
        for meaning, _, words in csv.reader(lines[1:]):
            for word in words.split("|"):
                self._add(word, meaning)

    def _add(self, word: str, meaning: str) -> None:
        plain = " ".join(tokens(word))
        if word[0] == "=":
            self.alone[plain].add(meaning)
        elif word[0] == word[-1] == "*" or re.search(f"[{_UNSPACED}]", word):
            self.parts.append((plain, meaning))
        elif word[0] == "*":
            self.endings[plain].add(meaning)
        else:
            (self.stems if word[-1] == "*" else self.phrases)[plain].add(meaning)

    def of_phrase(self, phrase: str) -> set[str]:
        """The meanings of a word, or of several words taken together."""
        found = set(self.phrases.get(phrase, ()))
        if phrase.isdigit():
            return found
        last_word = phrase.rfind(" ") + 1
        for cut in range(last_word + 1, len(phrase) + 1):
            found.update(self.stems.get(phrase[:cut], ()))
        if not last_word:
            for cut in range(len(phrase)):
                found.update(self.endings.get(phrase[cut:], ()))
            found.update(self._parts_in(phrase))
        return found

    def _find_parts(self, word: str) -> list[str]:
        return [meaning for part, meaning in self.parts if part in word]

    def without_places(self, words: list[str]) -> str:
        """Drops filler words and words for a place: "to department" becomes "to"."""
        text = " ".join(words)
        if any(self._parts_in(word) for word in words if not word.isdigit()):
            for part in (part for part, meaning in self.parts if meaning in ("place", "filler")):
                text = text.replace(part, " ")
        for size in range(_LONGEST_PHRASE, 0, -1):
            for phrase in _phrases(text.split(), size):
                if self.of_phrase(phrase) & {"place", "filler"}:
                    text = f" {text} ".replace(f" {phrase} ", " ")
        return " ".join(text.split())


_vocabulary = cache(_Vocabulary)


def _phrases(words: list[str], size: int) -> list[str]:
    """Every run of `size` consecutive words."""
    return [" ".join(words[first : first + size]) for first in range(len(words) - size + 1)]


def outside_brackets(text: str) -> str:
    return re.sub(r"[(\[（【].*?([)\]）】]|$)", " ", text, flags=re.DOTALL)


@lru_cache(maxsize=32768)
def meanings(text: str) -> frozenset[str]:
    """All the meanings that any word or phrase in the text may have."""
    known, words = _vocabulary(), tokens(text)
    found: set[str] = set()
    for size in range(1, _LONGEST_PHRASE + 1):
        found = found.union(*map(known.of_phrase, _phrases(words, size)))
    head = tokens(outside_brackets(text))
    for whole in (" ".join(head), known.without_places(head)):
        found.update(known.alone.get(whole, ()))
    return frozenset(found)


@lru_cache(maxsize=4096)
def whole_meanings(text: str) -> frozenset[str]:
    """What the whole text means, ignoring brackets: "Area (m²)" is an area, "Paint area" is not."""
    known, words = _vocabulary(), tokens(outside_brackets(text))
    whole = " ".join(words)
    found = known.alone.get(whole, set()) | known.phrases.get(whole, set())
    if re.search(f"[{_UNSPACED}]", whole):
        return frozenset(found | {meaning for part, meaning in known.parts if part == whole})
    if words:
        found |= set.intersection(*map(known.of_phrase, words))
    return frozenset(found)


def label_meanings(label: str) -> frozenset[str]:
    """Like `whole_meanings`, but for a chart's label, where a single letter is only a name."""
    return whole_meanings(label) if len(label) > 1 else frozenset()
