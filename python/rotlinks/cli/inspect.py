"""`rotlinks inspect`."""

from ..report import inspection
from . import flags
from .console import output_console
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
) -> None:
    """Show what was read from a file of flows, and from where."""
    read = FlowInputs.among(locals()).flows()
    inspection.show(file, read.flows, read.account, output_console())
