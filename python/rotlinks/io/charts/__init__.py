"""Reads from-to charts: tables with a facility for each row and for each column.

`corner` finds the labels, and `labelled` the rows and columns under them, of which `margins` drops
the totals and remarks. `square` reads a matrix that lacks labels.

A "line" is a row or a column. Its "partner" is the line with the same name on the other axis.
"""
