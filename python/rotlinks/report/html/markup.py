"""Small pieces of HTML. All text that comes from the user passes through `escaped`."""

from __future__ import annotations

import html
from collections.abc import Iterable

from ...basics.units import number_text
from ..tables import Table
from ..wording import printable


def escaped(text: str) -> str:
    return html.escape(printable(text))


def items(texts: Iterable[str]) -> str:
    return "".join(f"<li>{escaped(text)}</li>" for text in texts)


def figures(texts: dict[str, str], unit: str) -> str:
    """The key figures, with this unit in smaller type."""

    def figure(label: str, text: str) -> str:
        before, found, after = map(escaped, text.partition(f" {unit}") if unit else (text, "", ""))
        small = f"<small>{found}</small>" if found else ""
        return f"<div><dt>{label}</dt><dd>{before}{small}{after}</dd></div>"

    return f'<dl class="figures">{"".join(map(figure, texts, texts.values()))}</dl>'


def table(content: Table, name: str = "") -> str:
    """The first row shows which columns hold numbers. A named table is left for the script."""
    classes = ["" if isinstance(x, str) else ' class="number"' for x in content.rows[0]]

    def line(tag: str, values: Iterable[object]) -> str:
        shown = (number_text(x) if isinstance(x, int | float) else escaped(str(x)) for x in values)
        cells = (f"<{tag}{x}>{text}</{tag}>" for x, text in zip(classes, shown, strict=False))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(line("td", row) for row in content.rows if not name)
    return (
        f'<section class="{f"listing {name}".strip()}"><h3>{content.title}</h3>'
        f'<div class="scrolls"><table><thead>{line("th", content.header)}</thead>'
        f"<tbody>{body}</tbody></table></div></section>\n"
    )
