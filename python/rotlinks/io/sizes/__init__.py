"""Reads each facility's size or length, and the hall if the same file gives it.

`reading` has the entry points. `vertical` and `horizontal` find the table, and split it into
`Field`s. `roles` and `lengths` decide which field is the area, the width and so on, and `size_list`
turns those into sizes.
"""
