"""Files in: bytes, then a `Table` of cells, then flows, a floor or a layout.

The public functions are exported by `rotlinks` itself.
"""
