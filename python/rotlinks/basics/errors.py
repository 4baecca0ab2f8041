"""The errors for bad input, and the phrases that their messages share."""

from __future__ import annotations

from collections.abc import Iterable

#: A reader's note that begins with this prefix is a warning about the input.
WARNING = "Warning: "


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError` whose message names the cause and place."""


class NoLayoutError(InputError):
    """A search ended without finding a valid layout, although one may exist."""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Joins names for a message, and cuts a long list short: "a, b and 3 more"."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    """Puts a count before a noun: "1 row", "2 rows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def suggestion(wrong: object, choices: Iterable[str]) -> str:
    """Ends a message about an unknown name: "did you mean 'x'?" or "choose from x, y"."""
    import difflib

    choices = list(choices)
    close = difflib.get_close_matches(str(wrong), choices, n=1)
    close = close or [choice for choice in choices if wrong and choice.startswith(str(wrong))]
    return f"did you mean '{close[0]}'?" if close else f"choose from {listing(choices, 12)}"


def memory_error_text(error: MemoryError) -> str:
    """Describes a `MemoryError`, with the amount needed if NumPy or the core has stated it."""
    return "there is not enough memory" + (f": {error}" if str(error) else " for this problem")


def import_error_text(error: ImportError) -> str:
    """Describes an `ImportError`. Libraries load on first use, when memory may be short."""
    cause = (
        "there is not enough memory for a library"
        if "failed to map" in str(error)
        else "a library did not load"
    )
    return f"{cause}: " + str(error).strip().rpartition("\n")[2]
