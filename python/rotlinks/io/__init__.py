"""Files in: bytes, then sheets of cells, then their blocks, then the best reading of one.

`sheets` makes the cells and finds the blocks. `charts` and `lists` propose readings of a block,
and `readings` weighs them. The public functions are exported by `rotlinks` itself.
"""
