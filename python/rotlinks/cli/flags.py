"""The command's options. Those that describe a problem are made from `Description`."""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..problems import describe
from ..project.description import OPTIONS
from .console import warnings_as_notes


def _option(panel: str, name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


def search_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Search", name, metavar, text)


def output_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Output", name, metavar, text)


Text = str | None
Threads = Annotated[int | None, search_option("--threads", "N", "By default, one for each core.")]
Out = Annotated[
    list[Path] | None,
    output_option("--out", "FILE", "Save as .html, .xlsx, .json, .csv, .dxf or .sln."),
]
Plot = Annotated[list[Path] | None, output_option("--plot", "FILE", "Draw as .png, .svg or .pdf.")]
Json = Annotated[bool, output_option("--json", None, "Print the layout and its cost as JSON.")]
_FILE = typer.Argument(
    metavar="FILE",
    help="Flows (CSV, text, xlsx, xls, ods or JSON), a project file (.toml), a saved plan or a "
    "published problem.",
)


def with_description(keys: Iterable[str] = OPTIONS) -> Callable[[Any], Any]:
    """Replaces a command's first parameter, a `Description`, with FILE and these options."""
    wanted = {key: OPTIONS[key] for key in keys}
    parameters = [_parameter("file", Annotated[str, _FILE], inspect.Parameter.empty)]
    for key, option in wanted.items():
        text = option.help + (" May be repeated." if option.form.argument == list[str] else "")
        declared = _option(option.group, option.flag, option.metavar, text)
        parameters.append(_parameter(key, Annotated[option.form.argument | None, declared], None))

    def decorate(command: Any) -> Any:
        @functools.wraps(command)
        def run(file: str, **arguments: Any) -> None:
            given = {key: arguments.pop(key) for key in wanted}
            # Options that were left out come as None, or as an empty list.
            table = {wanted[key].flag: x for key, x in given.items() if x not in (None, [], ())}
            with warnings_as_notes():
                command(describe({"file": file, **table}), **arguments)

        # Typer makes a command's options from its signature.
        others = list(inspect.signature(command).parameters.values())[1:]
        vars(run)["__signature__"] = inspect.Signature(parameters + others)
        run.__annotations__ = {x.name: x.annotation for x in parameters + others}
        return run

    return decorate


def _parameter(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Parameter(name, kind, default=default, annotation=annotation)
