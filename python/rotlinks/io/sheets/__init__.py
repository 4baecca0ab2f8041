"""Turns a file's bytes into sheets of cells, and cuts the sheets into blocks.

`text`, `workbook` and `json_sections` each make a `Table` from one kind of file. `blocks` finds the
separate tables on a sheet, and `numbers` reads cells as numbers.
"""

from .blocks import Block, find_blocks
from .numbers import is_same_unit, read_numbers, unusable
from .table import Area, Cell, Table, locator
from .values import BLANK, DATE, ERROR, MARK, MEASURE, NUMBER, TEXT

__all__ = ["BLANK", "DATE", "ERROR", "MARK", "MEASURE", "NUMBER", "TEXT", "Area", "Block", "Cell"]
__all__ += ["Table", "find_blocks", "is_same_unit", "locator", "read_numbers", "unusable"]
