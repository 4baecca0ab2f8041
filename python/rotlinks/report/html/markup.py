"""The page's small pieces. Every user's text passes through `escaped`."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable
from typing import Any

from ...basics.units import number_text
from ..data import Listing
from ..wording import printable


def escaped(text: str) -> str:
    return html.escape(printable(text))


def embedded(name: str, content: Any) -> str:
    """With < escaped, no name can end the element."""
    text = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="{name}">{text}</script>\n'


def items(texts: Iterable[str]) -> str:
    return "".join(f"<li>{escaped(text)}</li>" for text in texts)


def figures(pairs: Iterable[tuple[str, str]], unit: str) -> str:
    """The unit is set smaller."""

    def figure(label: str, text: str) -> str:
        before, found, after = map(escaped, text.partition(f" {unit}") if unit else (text, "", ""))
        small = f"<small>{found}</small>" if found else ""
        return f"<div><dt>{label}</dt><dd>{before}{small}{after}</dd></div>"

    return f'<dl class="figures">{"".join(figure(*pair) for pair in pairs)}</dl>'


def table(listing: Listing, texts: int | None = None, name: str = "") -> str:
    """Without rows, the first so many columns are of `texts`."""
    sample = listing.rows[0] if listing.rows else [""] * (texts or 0) + [0] * len(listing.header)
    classes = ["" if isinstance(x, str) else ' class="number"' for x in sample]

    def line(tag: str, values: Iterable[object]) -> str:
        shown = (number_text(x) if isinstance(x, int | float) else escaped(str(x)) for x in values)
        cells = (f"<{tag}{kind}>{text}</{tag}>" for kind, text in zip(classes, shown, strict=False))
        return f"<tr>{''.join(cells)}</tr>\n"

    body = "".join(line("td", row) for row in listing.rows)
    return (
        f'<section class="{f"listing {name}".strip()}"><h3>{listing.title}</h3>'
        f'<div class="scrolls"><table><thead>{line("th", listing.header)}</thead>'
        f"<tbody>{body}</tbody></table></div></section>\n"
    )
