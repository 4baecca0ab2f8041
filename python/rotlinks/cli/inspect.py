"""`rotlinks inspect`."""

from ..basics.errors import WARNING, InputError, listing
from ..io.block_problems import matched_sizes
from ..io.readings import NoTableError
from ..report import inspection
from . import flags
from .console import note, output_console
from .inputs import FlowInputs


def inspect(
    file: flags.File,
    sheet: flags.Sheet = None,
    cell_range: flags.Range = None,
    column: flags.Column = None,
    unit_costs: flags.UnitCosts = None,
    rel_scale: flags.RelScale = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    flow_matrix: flags.FlowMatrix = None,
    sizes: flags.Sizes = None,
) -> None:
    """Show what was read from a file of flows or of sizes, and from where."""
    inputs, console = FlowInputs.among(locals()), output_console()
    try:
        read = inputs.flows(has_sizes=True)
    except InputError as no_flows:
        # With no flows in it, the file may be one of sizes.
        if sizes is not None or not isinstance(no_flows, NoTableError):
            raise
        try:
            found, account = inputs.size_list(None)
        except NoTableError:
            raise no_flows from None
        inspection.show_sizes(file, found, account, console)
        note(f"{file} has sizes, but no flows.")
        return
    inspection.show(file, read.flows, read.account, console)
    try:
        found, account = inputs.size_list(read)
    except InputError:
        # Unless they were asked for, the flows' file need have no sizes.
        if sizes is None:
            return
        raise
    console.print()
    inspection.show_sizes(sizes or file, found, account, console)
    matched, notes = matched_sizes(read.flows, found.names, found.sizes)
    if missing := [name for name in read.flows.names if name not in matched]:
        notes.append(f"{WARNING}There is no size for {listing(missing)}; give one, or use --fix.")
    for text in notes:
        note(text)
