"""The `rotlinks` command. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import os
import sys
from typing import Annotated

import typer

from ..basics.errors import InputError, import_error_text, memory_error_text
from ..basics.native import __version__, simd_level
from . import help, inspect, layouts, sweeps, template
from .console import BAD_INPUT, INTERRUPTED, note, print_in_any_encoding

app = typer.Typer(
    cls=help.Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS = layouts.solve, layouts.evaluate, inspect.inspect, template.template
for _command in (*_COMMANDS, sweeps.sweep, sweeps.paper):
    app.command(cls=help.Command)(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rotlinks {__version__} ({simd_level()})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Places facilities so that flow × distance is least.

    rotlinks template plant.xlsx
    rotlinks solve plant.xlsx --out plan.html
    rotlinks inspect flows.csv
    rotlinks solve --help
    """


def main(arguments: list[str] | None = None) -> None:
    print_in_any_encoding()
    # Pictures need no backend, and Matplotlib fails on one that is not installed.
    os.environ.pop("MPLBACKEND", None)
    try:
        app(arguments, prog_name="rotlinks")
    except InputError as error:
        note(f"Error: {error}")
        sys.exit(BAD_INPUT)
    except MemoryError as error:
        note(f"Error: {memory_error_text(error)}")
        sys.exit(BAD_INPUT)
    except ImportError as error:
        note(f"Error: {import_error_text(error)}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
