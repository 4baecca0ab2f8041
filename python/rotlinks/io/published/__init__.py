"""The file formats of published benchmark problems: QAPLIB, unequal areas, and rows."""
