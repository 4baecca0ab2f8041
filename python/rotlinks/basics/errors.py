"""The error for bad input, and the wording that its messages share."""

from __future__ import annotations

from collections.abc import Iterable

#: A note that begins so is a doubt about the input.
WARNING = "Warning: "


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""


class NoLayoutError(InputError):
    """A search ended without a valid layout, though there may be one."""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names for a message, cut short if there are many."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def suggestion(wrong: object, choices: Iterable[str]) -> str:
    """The end of a message about a name that is not among `choices`."""
    import difflib

    choices = list(choices)
    close = difflib.get_close_matches(str(wrong), choices, n=1)
    close = close or [choice for choice in choices if wrong and choice.startswith(str(wrong))]
    return f"did you mean '{close[0]}'?" if close else f"choose from {listing(choices, 12)}"


def memory_complaint(error: MemoryError) -> str:
    """NumPy and the core say how much they needed."""
    return "there is not enough memory" + (f": {error}" if str(error) else " for this problem")


def import_complaint(error: ImportError) -> str:
    """Libraries are loaded when first needed, and by then memory may be short."""
    cause = (
        "there is not enough memory for a library"
        if "failed to map" in str(error)
        else "a library did not load"
    )
    return f"{cause}: " + str(error).strip().rpartition("\n")[2]
