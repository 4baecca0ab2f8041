"""`rotlinks inspect`."""

from typing import Any

from ..basics.errors import WARNING, InputError, listing
from ..io.read_log import ReadLog
from ..io.readings import NoTableError
from ..io.sizes.matching import matched_sizes
from ..io.sizes.measures import SizeList
from ..project.description import OPTIONS, READING, Description
from ..project.inputs import Inputs, ReadFlows
from ..report.terminal import inspection
from .console import note, output_console
from .flags import with_description

_KEYS = [key for key, option in OPTIONS.items() if option.group == READING and key != "undirected"]


@with_description([*_KEYS, "sizes", "rows"])
def inspect(description: Description) -> None:
    """Show what was read from a file of flows or of sizes, and from where.

    rotlinks inspect flows.xlsx
    rotlinks inspect flows.csv --sizes rooms.csv
    """
    inputs, console = Inputs(description, note), output_console()
    file, sizes = description.file, description.sizes
    inputs.other_tables.add("sizes")
    try:
        read = inputs.flows()
    except InputError as no_flows:
        # With no flows in it, the file may be one of sizes.
        if sizes is not None or not isinstance(no_flows, NoTableError):
            raise
        try:
            found, log = _sizes_or_lengths(inputs, None)
        except NoTableError:
            raise no_flows from None
        inspection.show_sizes(file, found, log, console)
        inputs.note_each([*found.hall_doubts, f"{file} has sizes, but no flows."])
        return
    inspection.show(file, read.flows, read.log, console)
    if inputs.plan and sizes is None:
        return
    try:
        found, log = _sizes_or_lengths(inputs, read)
    except InputError:
        # A file without sizes is an error only if an option asks for them.
        if sizes is None and description.rows is None and not inputs.columns("sizes"):
            return
        raise
    console.print()
    inspection.show_sizes(sizes or file, found, log, console)
    matched, notes = matched_sizes(read.flows, found.names, found.sizes)
    placed = matched.keys() | found.fixed.keys()
    if missing := [name for name in read.flows.names if name not in placed]:
        remedy = "give one" if inputs.kind == "rows" else "give one, or a fixed place"
        notes.append(f"{WARNING}There is no size for {listing(missing)}; {remedy}.")
    notes += [f"{name} is fixed at {x:g}, {y:g}." for name, (x, y) in found.fixed.items()]
    for text in notes + found.hall_doubts:
        note(text)


def _sizes_or_lengths(inputs: Inputs, read: ReadFlows | None) -> tuple[SizeList[Any], ReadLog]:
    """Reads the sizes for a hall. With --rows, or if there are none, reads the lengths."""
    if inputs.kind == "rows":
        return inputs.lengths(read)
    try:
        return inputs.sizes(read)
    except InputError as no_sizes:
        try:
            found, log = inputs.lengths(read)
        except InputError:
            raise no_sizes from None
        has_depths = any(length.depth for length in found.sizes if length)
        if has_depths or (read and not inputs.description.sizes):
            raise
        log.notes.append("Lengths alone need --rows; a hall needs a second side or an area.")
        return found, log
