"""Reads users' files into flows, floors, sizes, halls and layouts, and writes output files.

A table passes through these steps:
    1. `sources` opens the file, and `sheets` turns it into cells and cuts those into blocks, which
        are rectangles of cells set apart by blank rows or columns.
    2. `charts`, `lists` and `sizes` propose readings of each block. A reading is one way to
        understand it, such as "a list from column A to column B", with a score.
    3. `readings` takes the best reading, or refuses the file if two are about equally good.
    4. That reading is built, and records in a `ReadLog` what it used, skipped and guessed.

Headings are understood through `basics.words`: the "meanings" of "Trips per week" are trips, per
and period. The public functions are exported by `rotlinks` itself.
"""
