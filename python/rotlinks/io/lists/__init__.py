"""Reads blocks that have a record in each row: edge lists, routings and coordinates.

`listing` splits a block into its header and columns, and `records` drops totals and remarks.
`edges`, `routings`, `operations` and `points` each read one shape of list.
"""
