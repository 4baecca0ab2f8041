"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _option(panel: str, name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


def flows_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Reading the flows", name, metavar, text)


def floor_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Floor and constraints", name, metavar, text)


def sizes_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Real sizes", name, metavar, text)


def search_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Search", name, metavar, text)


def output_option(name: str, metavar: str | None, text: str) -> Any:
    return _option("Output", name, metavar, text)


Text = str | None
Texts = list[str] | None

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="Flows as CSV, text, xlsx, xls, ods or JSON; or QAPLIB .dat."
    ),
]
Sheet = Annotated[Text, flows_option("--sheet", "NAME", "The sheet that holds the flows.")]
Range = Annotated[Text, flows_option("--range", "B4:H10", "The cells to read, labels included.")]
Column = Annotated[
    Texts,
    flows_option("--column", "ROLE=COLUMN", "Such as flow=Trips or area=D; may be repeated."),
]
UnitCosts = Annotated[Text, flows_option("--unit-costs", "FILE", "A chart to multiply flows by.")]
RelScale = Annotated[Texts, flows_option("--rel-scale", "A=81,X=-81", "Values of REL letters.")]
Decimal = Annotated[Text, flows_option("--decimal", "MARK", "The decimal mark: . or ,")]
Encoding = Annotated[Text, flows_option("--encoding", "NAME", "Such as cp1250 or shift_jis.")]
Undirected = Annotated[bool, flows_option("--undirected", None, "Count each linked pair once.")]
FlowMatrix = Annotated[
    Text, flows_option("--flow-matrix", "first|second", "Which matrix of a .dat is the flow.")
]
Floor = Annotated[
    Text,
    floor_option(
        "--floor",
        "5x6|row|ring|FILE",
        "5x6 is rows × columns: 5 rows of 6 cells. By default, a near-square grid that fits.",
    ),
]
CellSize = Annotated[
    Text, floor_option("--cell-size", "6|6x4", "A cell's width and depth, as in 6x4m.")
]
Distance = Annotated[Text, floor_option("--distance", "KIND", "rectilinear, euclidean or walk.")]
Fix = Annotated[
    Texts,
    floor_option(
        "--fix",
        "NAME=LOCATION",
        "Keep a facility there; in a hall, at X,Y or X,Y,WIDTH,DEPTH; in rows, at ROW,POSITION.",
    ),
]
Sizes = Annotated[
    Text, sizes_option("--sizes", "FILE", "Areas, sides or lengths. It may be the flows' file.")
]
Hall = Annotated[
    Text,
    sizes_option(
        "--hall", "60x40|FILE", "60x40 is width × depth. By default, a near-square one that fits."
    ),
]
Blocked = Annotated[
    Texts, sizes_option("--blocked", "X,Y,WIDTH,DEPTH", "An aisle or a pillar; may be repeated.")
]
Clearance = Annotated[
    Text, sizes_option("--clearance", "LENGTH", "The least gap between facilities.")
]
MaxAspect = Annotated[
    float | None,
    sizes_option("--max-aspect", "R", "The most that an area's length may be over its width."),
]
Rows = Annotated[
    int | None, sizes_option("--rows", "K", "Stand side by side in K rows, not in a hall.")
]
RowGap = Annotated[Text, sizes_option("--row-gap", "LENGTH", "The way from one row to the next.")]
First = Annotated[Texts, sizes_option("--first", "NAME", "It begins a row; may be repeated.")]
Last = Annotated[Texts, sizes_option("--last", "NAME", "It ends a row; may be repeated.")]
Allow = Annotated[Texts, floor_option("--allow", "NAME=A1,B2:C4", "Only these locations.")]
Forbid = Annotated[Texts, floor_option("--forbid", "NAME=A1,B2:C4", "None of these locations.")]
Current = Annotated[Text, floor_option("--current", "FILE", "Today's layout.")]
MoveCost = Annotated[
    Texts, floor_option("--move-cost", "[NAME=]COST", "The cost of moving any facility, or one.")
]
TransportCost = Annotated[
    Text,
    floor_option(
        "--transport-cost",
        "MONEY",
        "For one unit of flow × distance, as in 0.03 or 0.03/m. Move costs are then money.",
    ),
]
Horizon = Annotated[
    float | None,
    floor_option(
        "--horizon", "PERIODS", "The periods of flow within which a move must pay; by default 1."
    ),
]
Threads = Annotated[int | None, search_option("--threads", "N", "By default, one for each core.")]
Out = Annotated[
    list[Path] | None,
    output_option("--out", "FILE", "Save as .html, .xlsx, .dxf, .csv, .json or .sln."),
]
Plot = Annotated[list[Path] | None, output_option("--plot", "FILE", "Draw as .png, .svg or .pdf.")]
Json = Annotated[bool, output_option("--json", None, "Print one JSON object.")]
