"""Notes and the progress bar, on standard error."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from ..report.plan import printable

BAD_INPUT, INTERRUPTED = 2, 130


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None]]:
    """Gives a function of the share done and a remark. The bar shows only in a terminal."""
    console = Console(stderr=True)
    remark = TextColumn("{task.description}", markup=False)
    columns = TextColumn(label), BarColumn(), TaskProgressColumn(), TimeRemainingColumn(), remark
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=printable(text))
