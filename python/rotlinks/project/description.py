"""Every option that describes a problem, each declared once.

The command's flags, a project file's keys, a sweep's keys and the manual's table come from here.
"""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from ..basics.errors import InputError
from ..basics.names import name_key
from ..io import files
from ..io.sources import Source
from ..model.flows import Flows
from . import options as forms
from .options import Option, option
from .values import Pairs, Parts, as_text, is_list

READING, FLOOR, SIZES, MOVES = "Reading the flows", "Floor and constraints", "Real sizes", "Moves"
CELLS, BLOCKS, ROWS = ("cells",), ("blocks",), ("rows",)
_KEYS_HINT = (
    "the keys are file, for the flows, and the options that describe a problem (see rotlinks "
    "solve --help), but not those for the search or the output"
)
#: Other spellings of keys: the flag's, and those of the Python arguments.
_SPELLINGS = {"fix": "fixed", "allowed": "allow", "forbidden": "forbid"}
_SPELLINGS |= {"move_costs": "move_cost", "columns": "column", "cell_range": "range"}


@dataclass(frozen=True)
class Description:
    """A problem's options as the user gave them. No file has been read for them yet."""

    #: The flows, a published problem or a saved plan.
    file: str = ""
    #: Flows that are in memory already, in place of a file.
    flows: Flows | None = None
    #: The project files that these options came from.
    projects: tuple[Path, ...] = ()

    sheet: str | None = option(READING, forms.TEXT, "NAME", "The sheet that holds the flows.")
    range: str | None = option(READING, forms.TEXT, "B4:H10", "The cells to read, labels included.")
    column: Pairs | None = option(
        READING, forms.COLUMNS, "ROLE=COLUMN", "What a column holds, as in flow=C or floor.x=East."
    )
    unit_costs: str | None = option(READING, forms.PATH, "FILE", "The unit cost of each flow.")
    rel: str | None = option(READING, forms.PATH, "FILE", "REL letters to add to the flows.")
    rel_weight: float | None = option(READING, forms.NUMBER, "W", "The factor for those letters.")
    rel_scale: Pairs | None = option(READING, forms.SCALE, "A=81,X=-81", "Values of REL letters.")
    decimal: str | None = option(READING, forms.TEXT, "MARK", "The decimal mark, '.' or ','.")
    encoding: str | None = option(READING, forms.TEXT, "NAME", "A text encoding, such as cp1250.")
    flow_matrix: str | None = option(
        READING, forms.TEXT, "first|second", "Which matrix of a QAPLIB file is the flow."
    )
    undirected: bool | None = option(READING, forms.SWITCH, None, "Count each linked pair once.")

    floor: str | None = option(
        FLOOR,
        forms.FLOOR,
        "5x6|row|ring|FILE",
        "The locations. 5x6 is rows × columns. By default, a near-square grid that fits.",
        CELLS,
    )
    cell_size: str | None = option(
        FLOOR, forms.TEXT, "6|6x4", "A cell's width and depth, as in 6x4m.", CELLS + BLOCKS
    )
    distance: str | None = option(
        FLOOR, forms.TEXT, "KIND", "rectilinear, euclidean or walk.", CELLS + BLOCKS
    )
    fixed: Pairs | None = option(
        FLOOR,
        forms.PAIRS,
        "NAME=LOCATION",
        "Fix a facility in a cell; in a hall, at X,Y or X,Y,WIDTH,DEPTH; in rows, at ROW,POSITION.",
        flag="--fix",
    )
    free: tuple[str, ...] | None = option(
        FLOOR,
        forms.NAMES,
        "NAME",
        "Release a facility that a plan or a project file holds in place.",
    )
    allow: Pairs | None = option(
        FLOOR, forms.PAIRS, "NAME=A1,B2:C4", "A facility may stand only on these locations.", CELLS
    )
    forbid: Pairs | None = option(
        FLOOR, forms.PAIRS, "NAME=A1,B2:C4", "Keep a facility off these locations.", CELLS
    )

    sizes: str | None = option(
        SIZES,
        forms.PATH,
        "FILE",
        "The facilities' areas, sides or lengths. It may be the flows' file.",
        BLOCKS + ROWS,
    )
    hall: str | None = option(
        SIZES,
        forms.HALL,
        "60x40|FILE",
        "The hall's width × depth, or a map. By default, a near-square hall that fits.",
        BLOCKS,
    )
    blocked: tuple[Parts, ...] | None = option(
        SIZES, forms.RECTANGLES, "X,Y,WIDTH,DEPTH", "An area where nothing may stand.", BLOCKS
    )
    clearance: str | None = option(
        SIZES, forms.TEXT, "LENGTH", "The least gap between facilities.", BLOCKS + ROWS
    )
    max_aspect: float | None = option(
        SIZES, forms.NUMBER, "R", "An area may be at most R times as long as it is wide.", BLOCKS
    )
    rows: int | str | None = option(
        SIZES, forms.ROW_COUNT, "K", "Place facilities side by side in K rows, not in a hall.", ROWS
    )
    row_gap: str | None = option(
        SIZES, forms.TEXT, "LENGTH", "The distance from one row to the next.", ROWS
    )
    first: tuple[str, ...] | None = option(
        SIZES, forms.NAMES, "NAME", "A facility that must begin a row.", ROWS
    )
    last: tuple[str, ...] | None = option(
        SIZES, forms.NAMES, "NAME", "A facility that must end a row.", ROWS
    )

    current: str | None = option(MOVES, forms.PATH, "FILE", "Today's layout.")
    move_cost: Pairs | None = option(
        MOVES, forms.COSTS, "[NAME=]COST", "The cost of moving any facility, or the one named."
    )
    transport_cost: str | None = option(
        MOVES,
        forms.TEXT,
        "MONEY",
        "The price of a unit of flow × distance, as in 0.03 or 0.03/m. Move costs are then money.",
    )
    horizon: float | None = option(
        MOVES, forms.NUMBER, "PERIODS", "The periods within which a move must pay; by default 1."
    )

    @classmethod
    def of(cls, table: Mapping[str, Any], folder: Path = Path()) -> Description:
        """Checks the values of a TOML table or a command. Its paths are relative to `folder`."""
        values: dict[str, Any] = {}
        for spelling, value in table.items():
            if (key := key_of(spelling)) in values:
                raise InputError(f"{key} is given twice, once as {spelling}")
            form, usage = (forms.PATH, "") if key == "file" else (OPTIONS[key].form, usage_of(key))
            with files.about(spelling):
                if is_list(value) and form.argument != list[str]:
                    example = "FILE" if key == "file" else OPTIONS[key].metavar or "true"
                    raise InputError(f"give one value ({example}), and not a list")
                value = form.convert(value, usage)
            values[key] = str(folder / value) if form.is_path(value) and folder != Path() else value
        return cls(**values)

    def given(self) -> dict[str, Any]:
        """The options that have a value, by key."""
        return {key: value for key in OPTIONS if (value := getattr(self, key)) not in (None, ())}

    def overridden_by(self, other: Description) -> Description:
        """Applies the options of `other`. NAME=VALUE options change only the names it gives."""
        changes = {key: x for key in OPTIONS if (x := getattr(other, key)) is not None}
        base = self._without(other.free or ())
        for key in (key for key in changes if OPTIONS[key].form.has_names):
            named = {name_key(name) for name, _ in changes[key]}
            kept = (pair for pair in getattr(base, key) or () if name_key(pair[0]) not in named)
            changes[key] = (*kept, *changes[key])
        return replace(base, **changes)

    def _without(self, names: Iterable[str]) -> Description:
        """Drops the options that hold these facilities in place."""
        freed, kept = set(map(name_key, names)), dict[str, Any]()
        for key in self.given().keys() & {"fixed", "allow", "forbid"}:
            kept[key] = tuple(x for x in getattr(self, key) if name_key(x[0]) not in freed)
        for key in self.given().keys() & {"first", "last"}:
            kept[key] = tuple(x for x in getattr(self, key) if name_key(x) not in freed)
        return replace(self, **kept)

    def paths(self) -> list[Path]:
        """Every file that the problem is read from."""
        given = ({"file": self.file} if self.file else {}) | self.given()
        return [*self.projects, *(Source.at(given[key]).path for key in path_keys(given))]


OPTIONS: dict[str, Option] = {
    x.name: declared._replace(flag=declared.flag or "--" + x.name.replace("_", "-"))
    for x in fields(Description)
    if (declared := x.metadata.get("option"))
}
#: The forms of the keys that take one text, which may be a path.
_TEXT_FORMS = {key: x.form for key, x in OPTIONS.items() if x.form.argument is str}
_TEXT_FORMS["file"] = forms.PATH


def usage_of(key: str) -> str:
    return f"{OPTIONS[key].flag} {OPTIONS[key].metavar}"


def key_of(spelling: object, others: Iterable[str] = ()) -> str:
    """The key that a table's entry stands for. `others` are further keys that are allowed."""
    key, known = str(spelling).lstrip("-").replace("-", "_"), ["file", *OPTIONS, *others]
    if (key := _SPELLINGS.get(key, key)) not in known:
        close = difflib.get_close_matches(key, known, 1, 0.75)
        hint = f"did you mean '{close[0]}'?" if close else _KEYS_HINT
        raise InputError(f"there is no key '{spelling}' here; {hint}")
    return key


def path_keys(table: Mapping[str, Any]) -> list[str]:
    """The keys of a table whose values name files."""
    return [
        key for key in table if key in _TEXT_FORMS and _TEXT_FORMS[key].is_path(as_text(table[key]))
    ]
