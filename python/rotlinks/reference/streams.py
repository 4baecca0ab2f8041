"""The random numbers that the core uses: xoshiro256++ seeded by SplitMix64 (Blackman and Vigna)."""

from __future__ import annotations

from collections.abc import Iterator

from .objective import Instance, free_locations, full_layout

_MASK = 2**64 - 1


def _splitmix(state: int) -> Iterator[int]:
    while True:
        state = (state + 0x9E3779B97F4A7C15) & _MASK
        mixed = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB & _MASK
        yield mixed ^ mixed >> 31


def _rotate(word: int, bits: int) -> int:
    return (word << bits | word >> 64 - bits) & _MASK


class Stream:
    """The random numbers that the core draws in run number `run` of a solve with this `seed`."""

    def __init__(self, seed: int, run: int = 0) -> None:
        words = _splitmix(next(_splitmix(seed)) ^ run)
        self._state = tuple(next(words) for _ in range(4))

    def _word(self) -> int:
        a, b, c, d = self._state
        c, d = c ^ a, d ^ b
        self._state = a ^ d, b ^ c, c ^ (b << 17 & _MASK), _rotate(d, 45)
        return (_rotate((a + (d ^ b)) & _MASK, 23) + a) & _MASK

    def below(self, count: int) -> int:
        """Returns a uniform random integer from 0 to `count - 1`."""
        return self._word() * count >> 64

    def unit(self) -> float:
        """Returns a uniform random number in [0, 1)."""
        return (self._word() >> 11) / 2**53


def random_layout(instance: Instance, stream: Stream) -> list[int]:
    """Returns a random layout of `instance`, by a Fisher-Yates shuffle that draws from `stream`."""
    places = free_locations(instance)
    for last in range(len(places) - 1, 0, -1):
        drawn = stream.below(last + 1)
        places[last], places[drawn] = places[drawn], places[last]
    return full_layout(instance, places)
