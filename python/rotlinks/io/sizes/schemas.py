"""The roles of the columns in a table of sizes, and in one of lengths for rows."""

from ...basics.words import tokens
from ..lists import NAME, SIDES, Column, Role, Schema, measures, numbers

#: A heading with one of these meanings is about something else, as "Aisle width" is.
_OTHER = frozenset({"cost", "price", "trips", "batch", "weight", "clearance", "aspect"})
_NO_SIDE = _OTHER | {"obstacle", "least", "most"}
_NO_COUNT = frozenset({"period", "per", "time", "statistic", "part", "size", "cost", "weight"})
#: The space that is needed in all goes before the net size, and before today's.
_FIRST = "total", "needed"
_LAST = "allowance", "obstacle", "per", "unit", "most", "layout", "today"


def _counts(column: Column) -> bool:
    """Under "Number", 1, 2, 3 and 101, 102 are labels."""
    is_label = len(tokens(column.heading)) == 1 and "identifier" in column.meanings
    is_label = is_label and (column.is_serial or bool((column.numbers > 50).all()))
    return column.is_numeric and column.may_hold_names and not column.unit and not is_label


def _side(name: str, *words: str, weak: tuple[str, ...] = ()) -> Role:
    """A side, which goes by the first of these `words` that heads a column."""
    prefer = (*words, *_FIRST)
    return Role(name, measures, {*words}, set(), _NO_SIDE, prefer, _LAST, {*weak}, power=1)


WIDTH = _side("width", "width", "length")
DEPTH = _side("depth", "depth", "length", weak=("height",))
SIZE = Role("size", lambda c: c.has_pairs, {"size", "area"})
SIZE = SIZE._replace(shows=lambda column: not column.meanings & _OTHER)
_NO_AREA = _OTHER | SIDES | {"identifier", "hall", "side"}
_AREA = Role("area", measures, {"area"}, set(), _NO_AREA, _FIRST, _LAST, {"size"}, power=2)
_COUNT = Role("count", _counts, {"count"}, unless=_NO_COUNT, power=0)
_FLAT, _NO_LEAST = SIDES - {"height"} | {"side"}, _OTHER | {"obstacle"}
SIZES = Schema(
    (
        Role("rotate", lambda c: c.has_marks or c.is_text, {"rotate"}),
        Role("min_aspect", lambda c: bool(c.key_set), {"aspect"}, also={"least"}),
        Role("max_aspect", lambda c: bool(c.key_set), {"aspect"}, prefer=("most",)),
        *(SIZE, _COUNT, WIDTH, DEPTH, _AREA),
        Role("min_side", numbers, {"least"}, _FLAT, _NO_LEAST, ("side", "width"), power=1),
        Role("max_side", numbers, {"most"}, {"side", "length"}, _OTHER, ("side",), power=1),
        *(Role(f"fixed_{axis}", numbers, {"fixed"}, also={axis}, power=1) for axis in "xy"),
        NAME,
    ),
    needs=(("area",), ("width", "depth"), ("size",)),
)
_LENGTH = _side("length", "length", "width", weak=("depth", "size"))
LENGTHS = Schema(
    (SIZE, _COUNT, _LENGTH, _side("depth", "depth", "width"), NAME),
    needs=(("length",), ("size",), ("length", "depth")),
)
SIZE_ROLES = (*SIZES.role_names, "length")
