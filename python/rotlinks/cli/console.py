"""Notes and the progress bar, on standard error."""

from __future__ import annotations

import codecs
import contextlib
import functools
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.text import Text

from ..basics.errors import WARNING
from ..report.wording import printable

BAD_INPUT, INTERRUPTED = 2, 130
#: The width of output that goes to a file or a pipe.
_PIPED_WIDTH = 80
#: ASCII replacements for the characters that plans are drawn with, each one column wide.
_IN_ASCII = str.maketrans("─│┌┐└┘├┤┬┴┼▒◆·→…×²–", "-|+++++++++#*.>~x2-")


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """Replaces what the encoding lacks: drawing characters by ASCII, and others by escapes."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_IN_ASCII)
    return text.encode("ascii", "backslashreplace").decode(), error.end


def print_in_any_encoding() -> None:
    """Lets output fall back on ASCII, as Windows' code pages lack box-drawing characters."""
    codecs.register_error("rotlinks", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rotlinks")


def note(text: str) -> None:
    if text.startswith(WARNING) and sys.stderr.isatty():
        Console(stderr=True).print(Text(printable(text), "bold yellow"), soft_wrap=True)
        return
    try:
        print(printable(text), file=sys.stderr)
    except BrokenPipeError:
        # The pipe was closed. Discard further notes, so that the files are still written.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


@contextlib.contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Shows each warning once as a note, without the line of code that Python would add."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        # Python forgets what it has shown whenever a library changes the filters.
        once = functools.cache(note)
        warnings.showwarning = lambda message, *_, **__: once(f"{WARNING}{message}")
        yield


def output_console() -> Console:
    console = Console(highlight=False)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = _PIPED_WIDTH
    return console


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None]]:
    """Yields `show(share, text)`, which draws the bar if standard error is a terminal."""
    console = Console(stderr=True)
    remark = TextColumn("{task.description}", markup=False)
    columns = TextColumn(label), BarColumn(), TaskProgressColumn(), TimeRemainingColumn(), remark
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=1)

    def show(share: float, text: str) -> None:
        bar.start()
        bar.update(task, completed=share, description=printable(text))

    try:
        yield show
    finally:
        # Older versions of Rich print an empty line even for a bar that never showed.
        if bar.live.is_started:
            bar.stop()
