"""The names of the formats that plans and layouts are saved in.

Every later release must read each of these. Add a new number only together with its reader.
"""

#: A whole problem and its layouts.
PLAN_FORMAT = "rotlinks-plan/1"
#: Lists of places without their problem, as in a CSV file or the output of --json.
CELL_FORMAT, BLOCK_FORMAT, ROW_FORMAT = "rotlinks-layout/1", "rotlinks-blocks/1", "rotlinks-rows/1"
#: Rows with gaps, in which each facility's x counts.
SPACED_ROW_FORMAT = "rotlinks-spaced-rows/1"
#: The hidden sheet of a workbook that holds the plan's JSON, in pieces down its first column.
PLAN_SHEET = "rotlinks plan"
