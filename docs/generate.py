"""Writes command.md and api.md from the code. Run `python docs/generate.py` after changing either
an option or a public docstring; a test fails while the pages are out of date.

The API is read from the source text, because reprs differ between versions of Python.
"""

from __future__ import annotations

import ast
import copy
import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rotlinks
import typer
from rotlinks.cli import app
from rotlinks.project.description import OPTIONS

PACKAGES = ("rotlinks", "rotlinks.datasets", "rotlinks.experiments", "rotlinks.reference")
KINDS = {"cells": "cells", "blocks": "hall", "rows": "rows"}
NOTICE = "<!-- Written by docs/generate.py from the code. Do not edit. -->"
COMMAND_INTRODUCTION = """\
The options that describe a problem have two more columns. **Key** is the option's name in a
[project file](projects.md) or a [sweep](sweeps.md). **For** names the kinds of problem that take
it: [equal cells](planning.md), [a hall](halls.md) or [rows](rows.md).

`rotlinks COMMAND --help` prints the same options, and `rotlinks --version` prints the version."""
API_INTRODUCTION = "Every public name. [Using rotlinks from Python](python.md) has examples."

Definition = ast.FunctionDef | ast.ClassDef


def command_page() -> str:
    group: Any = typer.main.get_command(app)
    parts = [NOTICE, "# Command reference", COMMAND_INTRODUCTION]
    # An option that several commands share is described under the first of them.
    described: dict[tuple[str, str], str] = {}
    for name, command in group.commands.items():
        summary, _, examples = inspect.cleandoc(command.help).partition("\n\n")
        arguments = [x for x in command.params if not x.opts[0].startswith("-")]
        usage = " ".join(["rotlinks", name, *(x.metavar for x in arguments), "[OPTIONS]"])
        parts += [f"## {name}", summary, f"    {usage}"]
        parts.append(
            "\n".join(f"- `{x.metavar}`: {argument_help(name, x.name)}" for x in arguments)
        )
        parts += ["Examples:", textwrap.indent(examples, "    ")]
        panels: dict[str, list[Any]] = {}
        shared: dict[str, list[str]] = {}
        for option in (x for x in command.params if x not in arguments):
            owner = described.setdefault((option.opts[0], option.help), name)
            if owner == name:
                panels.setdefault(option.rich_help_panel or "Options", []).append(option)
            else:
                shared.setdefault(owner, []).append(f"`{option.opts[0]}`")
        for owner, flags in shared.items():
            parts.append(wrapped(f"Options shared with [{owner}](#{owner}): {', '.join(flags)}."))
        for title, options in panels.items():
            parts += [f"### {title}", option_table(options)]
    return "\n\n".join(parts) + "\n"


def argument_help(command: str, argument: str) -> str:
    """It is taken from the annotation, since older versions of Typer lose it on the way."""
    functions: list[Any] = [x.callback for x in app.registered_commands]
    function = next(x for x in functions if x.__name__ == command)
    return str(inspect.signature(function).parameters[argument].annotation.__metadata__[0].help)


def option_table(options: list[Any]) -> str:
    has_keys = options[0].name in OPTIONS
    header = ["Option", "Key", "For", "Meaning"] if has_keys else ["Option", "Meaning"]
    rows = [header, ["---"] * len(header)]
    for option in options:
        usage = f"{option.opts[0]} {option.metavar or ''}".strip()
        row = [f"`{usage}`"]
        if has_keys:
            kinds = ", ".join(KINDS[kind] for kind in OPTIONS[option.name].kinds)
            row += [f"`{option.name}`", kinds or "all"]
        rows.append([*row, option.help])
    return "\n".join("| " + " | ".join(x.replace("|", "\\|") for x in row) + " |" for row in rows)


def api_page() -> str:
    parts = [NOTICE, "# API reference", API_INTRODUCTION]
    for package in PACKAGES:
        module = importlib.import_module(package)
        parts += [f"## {package}", *docstring(parsed(package)[0])]
        # Modules and the version number have no definition to show.
        for name in (x for x in module.__all__ if callable(getattr(module, x))):
            home, node = definition(package, name)
            parts.append(f"### {package}.{name}")
            if isinstance(node, ast.ClassDef):
                parts += class_entry(home, node)
            else:
                parts += [code(with_constants(call(name, node), home)), *docstring(node)]
    return "\n\n".join(parts) + "\n"


@functools.cache
def parsed(module: str) -> tuple[ast.Module, str]:
    """A module's syntax tree, and the package that its relative imports start from."""
    path = Path(rotlinks.__file__).parent.parent.joinpath(*module.split("."))
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return ast.parse(file.read_text("utf-8")), module if path.is_dir() else module.rsplit(".", 1)[0]


def definition(module: str, name: str) -> tuple[str, Definition]:
    """Follows relative imports to the module that defines `name`."""
    tree, package = parsed(module)
    for own in tree.body:
        if isinstance(own, Definition) and own.name == name:
            return module, own
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level and name in (x.name for x in node.names):
            return definition(f"{package.rsplit('.', node.level - 1)[0]}.{node.module}", name)
    raise LookupError(f"rotlinks does not define {name}")


def members(module: str, node: ast.ClassDef) -> dict[str, ast.FunctionDef | ast.AnnAssign]:
    """A class's methods and fields, with those that it inherits from rotlinks' own classes."""
    found: dict[str, ast.FunctionDef | ast.AnnAssign] = {}
    for base in node.bases:
        try:
            home, parent = definition(module, ast.unparse(base))
        except LookupError:
            continue
        assert isinstance(parent, ast.ClassDef)
        found |= members(home, parent)
    for own in node.body:
        if isinstance(own, ast.FunctionDef):
            found[own.name] = own
        elif isinstance(own, ast.AnnAssign):
            found[ast.unparse(own.target)] = own
    return found


def class_entry(module: str, node: ast.ClassDef) -> Iterator[str]:
    own = members(module, node)
    public = {name: member for name, member in own.items() if not name.startswith("_")}
    constructor = own.get("__init__")
    decorators = " ".join(map(ast.unparse, node.decorator_list))
    if isinstance(constructor, ast.FunctionDef):
        # Users do not construct a class whose constructor only raises an error.
        if not isinstance(constructor.body[-1], ast.Raise):
            yield code(call(node.name, constructor))
    elif "dataclass" in decorators:
        fields = [field(x) for x in public.values() if isinstance(x, ast.AnnAssign)]
        star = ["*"] if "kw_only=True" in decorators else []
        yield code(f"{node.name}({', '.join(star + fields)})")
    yield from docstring(node)
    bare = []
    for name, member in public.items():
        if not isinstance(member, ast.FunctionDef):
            continue
        is_property = any("property" in ast.unparse(x) for x in member.decorator_list)
        qualified = f"{node.name}.{name}"
        if is_property and not ast.get_docstring(member):
            bare.append(f"`{name}`")
        else:
            yield f"**`{qualified if is_property else call(qualified, member)}`**"
            yield from docstring(member)
    if bare:
        yield wrapped(f"Other read-only attributes: {', '.join(bare)}.")


def field(node: ast.AnnAssign) -> str:
    """A dataclass's field as a parameter. Its default may stand inside `field(...)`."""
    name, default = ast.unparse(node.target), node.value
    if isinstance(default, ast.Call):
        given = {x.arg: x.value for x in default.keywords}
        factory = given.get("default_factory")
        default = ast.Call(factory, [], []) if factory else given.get("default")
    return f"{name}={ast.unparse(default)}" if default else name


def call(name: str, node: ast.FunctionDef) -> str:
    """A signature without `self`, and without annotations, which name internal types."""
    arguments = copy.deepcopy(node.args)
    arguments.args = [x for x in arguments.args if x.arg not in ("self", "cls")]
    for own in ast.walk(arguments):
        if isinstance(own, ast.arg):
            own.annotation = None
    return f"{name}({ast.unparse(arguments)})"


def with_constants(signature: str, module: str) -> str:
    """Replaces each default that is an internal constant's name with its number."""
    values = vars(importlib.import_module(module))
    return re.sub(r"=([A-Z_]{2,})\b", lambda match: f"={values[match[1]]:g}", signature)


def docstring(node: Definition | ast.Module) -> Iterator[str]:
    """A docstring's paragraphs as Markdown. A section such as `Args:` becomes a list."""
    for paragraph in filter(None, (ast.get_docstring(node) or "").split("\n\n")):
        title, _, rest = paragraph.partition("\n")
        if title not in ("Args:", "Attributes:", "Raises:", "Returns:"):
            yield paragraph
        elif title == "Returns:":
            yield wrapped(f"Returns: {rest}")
        else:
            entries = re.split(r"\n(?=\S)", textwrap.dedent(rest))
            items = (wrapped(re.sub(r"^([^:]+):", r"- `\1`:", x), "  ") for x in entries)
            yield "\n".join([title.replace("Args", "Arguments"), "", *items])


def code(signature: str) -> str:
    return "    " + wrapped(signature, " " * 8)


def wrapped(text: str, indent: str = "") -> str:
    words = " ".join(text.split())
    return textwrap.fill(words, 96, subsequent_indent=indent, break_on_hyphens=False)


PAGES = {"command.md": command_page, "api.md": api_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        Path(__file__).with_name(file_name).write_text(page(), "utf-8", newline="\n")
