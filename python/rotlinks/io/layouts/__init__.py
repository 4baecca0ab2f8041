"""Reads layouts: on equal locations, in a hall, or in rows.

`reading` has the entry points. A layout is a file that rotlinks `saved`, one of the `lists`, or one
of the `drawings` in a sheet's cells.
"""
