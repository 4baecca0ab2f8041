"""Turns a file's bytes into sheets of cells, and cuts the sheets into blocks.

`text`, `workbook` and `json_sections` each make a `Table` from one kind of file. `blocks` finds the
separate tables on a sheet, and `numbers` reads cells as numbers. What a table means is decided
later, in `charts` and `lists`.
"""
