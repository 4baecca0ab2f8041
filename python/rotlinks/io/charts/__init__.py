"""Reads from-to charts: tables with a facility for each row and for each column.

`corner` finds the labels, and `extent` how far the chart reaches. `labelled` then has `margins`
drop the totals and remarks, and `naming` match the rows with the columns. `square` reads a matrix
that lacks labels. `proposals` offers the results as readings.

A "line" is a row or a column. Its "partner" is the line with the same name on the other axis.
"""
