"""Reads users' files into flows, floors, sizes, halls and layouts, and writes output files.

1. `sources` opens a file. `sheets` turns it into cells, and cuts those into blocks at blank lines.
2. Each block gets a reading, as one of the `charts` or as one of the `lists` that fits a schema.
3. `readings` takes the best one, or refuses the file if two are about equally good.
4. That reading is built, and records in a `ReadLog` what it used, skipped and guessed.

Headings are understood through `basics.words`: the "meanings" of "Trips per week" are trips, per
and period. The public functions are exported by `rotlinks` itself.
"""
