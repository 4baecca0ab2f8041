"""How an option is declared, and the forms that its value may take."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import field
from typing import Any, NamedTuple

from ..basics import checks, limits
from ..basics.errors import InputError
from ..basics.units import parse_lengths
from ..io.floors import names_a_shape
from .values import Pairs, as_pairs, as_rectangles, as_text, as_texts, is_list, split

#: This value of `rows` means the number in a published problem's file, or else one.
ROWS_OF_FILE = "file"


class Form(NamedTuple):
    """The type of an option's value, such as a number, a path or NAME=VALUE pairs."""

    #: What the command line gives: `str`, `float`, `int`, `bool`, or `list[str]` if it repeats.
    argument: Any
    #: Checks a value from the command line or from TOML. Its second argument is the usage text.
    convert: Callable[[Any, str], Any]
    #: Whether a value names a file.
    is_path: Callable[[str], bool] = lambda _: False
    #: Whether a list is a single value. A sweep tries each entry of any other list in turn.
    is_one_value: Callable[[Any], bool] = lambda _: False
    #: Whether it is NAME=VALUE pairs, which override one another name by name.
    has_names: bool = False


class Option(NamedTuple):
    #: The heading under which --help lists it.
    group: str
    form: Form
    metavar: str | None
    help: str
    #: The kinds of problem that take it; empty for all.
    kinds: tuple[str, ...] = ()
    #: The flag on the command line. By default, the key `row_gap` has the flag `--row-gap`.
    flag: str = ""


def option(*declaration: Any, **more: Any) -> Any:
    """A field of `Description`, with the arguments of `Option`. It is `None` unless given."""
    return field(default=None, metadata={"option": Option(*declaration, **more)})


def _switch(value: Any, _: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, not {value!r:.60}")
    return value


def _row_count(value: Any, _: str) -> Any:
    return value if value == ROWS_OF_FILE else checks.whole_number(value, "--rows", 1, limits.ROWS)


def _columns(value: Any, _: str) -> Pairs:
    """Reads ROLE=COLUMN pairs. Each is split at its first =, since a header may contain one."""
    if isinstance(value, Mapping):
        return tuple((as_text(role), x) for role, names in value.items() for x in as_texts(names))
    pairs = [tuple(map(str.strip, text.partition("="))) for text in as_texts(value)]
    for role, mark, name in pairs:
        if not role or not name:
            raise InputError(f"cannot read '{role}{mark}{name}'; write it as --column flow=C")
    return tuple((role, name) for role, _, name in pairs)


def _rel_scale(value: Any, usage: str) -> Pairs:
    is_table = isinstance(value, Mapping)
    return as_pairs(
        value if is_table else [x for text in as_texts(value) for x in split(text)], usage
    )


def _costs(value: Any, usage: str) -> Pairs:
    """Reads [NAME=]COST. A cost without a name is for every facility, and gets the name ""."""
    pairs: Pairs = ()
    for item in value if is_list(value) else [value]:
        is_named = isinstance(item, Mapping) or "=" in as_text(item)
        pairs += as_pairs(item, usage) if is_named else (("", as_text(item)),)
    if len({cost for name, cost in pairs if not name}) > 1:
        raise InputError("give one cost for all, and the others as NAME=COST")
    return pairs


def is_hall_outline(text: str) -> bool:
    """Whether a hall is given like 60x40. An ambiguous 1,200x40 counts, and is refused later."""
    try:
        return bool(parse_lengths(text, 2))
    except InputError:
        return True


def _has_assignment(items: Any) -> bool:
    return any(isinstance(item, str) and "=" in item for item in items)


def _holds_rectangles(items: Any) -> bool:
    """Whether a list holds rectangles, and not several lists of rectangles."""
    inner = (x for item in items if is_list(item) for x in item or [[]])
    return not any(is_list(x) or (isinstance(x, str) and "," in x) for x in inner)


TEXT = Form(str, lambda value, _: as_text(value))
PATH = TEXT._replace(is_path=lambda _: True)
FLOOR = TEXT._replace(is_path=lambda text: not names_a_shape(text))
HALL = TEXT._replace(is_path=lambda text: not is_hall_outline(text))
SWITCH = Form(bool, _switch)
NUMBER = Form(float, lambda value, usage: checks.real_number(value, usage.split()[0]))
ROW_COUNT = Form(int, _row_count)
NAMES = Form(list[str], lambda value, _: as_texts(value))
RECTANGLES = Form(list[str], lambda value, _: as_rectangles(value), is_one_value=_holds_rectangles)
PAIRS = Form(list[str], as_pairs, is_one_value=_has_assignment, has_names=True)
COLUMNS, SCALE, COSTS = (PAIRS._replace(convert=x) for x in (_columns, _rel_scale, _costs))
