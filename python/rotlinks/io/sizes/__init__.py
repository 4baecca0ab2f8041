"""Reads each facility's size or length, and the hall if the same file gives it.

`schemas` declares the columns, `reading` finds the table, and `measures` turns its rows into sizes.
"""
