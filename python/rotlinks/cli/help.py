"""`--help`: examples first, and then the options in their groups."""

from __future__ import annotations

import inspect
import textwrap
from typing import Any

from typer.core import TyperCommand, TyperGroup

_WIDTH, _FLAG_WIDTH = 80, 30


def _help(command: Any, context: Any, usage: str, groups: dict[str, list[tuple[str, str]]]) -> str:
    """Formats the help. The command's docstring gives the summary, and then the examples."""
    summary, _, examples = inspect.cleandoc(command.help or "").partition("\n\n")
    for parameter in command.get_params(context):
        is_option = parameter.opts[0].startswith("-")
        names = ", ".join(parameter.opts) if is_option else ""
        flag = f"{names} {parameter.metavar or ''}".strip()
        group = getattr(parameter, "rich_help_panel", None) or (
            "Options" if is_option else "Arguments"
        )
        groups.setdefault(group, []).append((flag, parameter.help or ""))
    groups["Options"] = groups.pop("Options", [])  # Moves this group to the end.
    parts = [
        summary,
        "Examples:\n" + textwrap.indent(examples, "  "),
        f"Usage: {context.command_path} {usage}",
    ]
    for title, entries in groups.items():
        parts.append("\n".join([f"{title}:", *(_entry(*x) for x in entries)]))
    return "\n\n".join(parts) + "\n"


def _entry(flag: str, text: str) -> str:
    margin, head = " " * _FLAG_WIDTH, f"  {flag}  ".ljust(_FLAG_WIDTH)
    body = textwrap.fill(text, _WIDTH, initial_indent=margin, subsequent_indent=margin)
    return f"{head.rstrip()}\n{body}" if len(head) > _FLAG_WIDTH else head + body.lstrip()


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        arguments = [str(x.metavar) for x in self.params if not x.opts[0].startswith("-")]
        formatter.write(_help(self, ctx, " ".join([*arguments, "[OPTIONS]"]), {}))


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [(name, (x.help or "").partition("\n")[0]) for name, x in self.commands.items()]
        formatter.write(_help(self, ctx, "COMMAND [OPTIONS]", {"Commands": commands}))
