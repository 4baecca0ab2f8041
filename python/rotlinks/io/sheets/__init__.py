"""Bytes → sheets of cells → blocks. Nothing here knows what a table means."""
