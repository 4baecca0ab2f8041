"""The package's exceptions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best layout found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names for a message, cut short if there are many."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def suggestion(wrong: object, choices: Iterable[str]) -> str:
    """The end of a message about a name that is not among `choices`."""
    import difflib

    choices = list(choices)
    close = difflib.get_close_matches(str(wrong), choices, n=1)
    close = close or [choice for choice in choices if wrong and choice.startswith(str(wrong))]
    return f"did you mean '{close[0]}'?" if close else f"choose from {listing(choices, 12)}"
