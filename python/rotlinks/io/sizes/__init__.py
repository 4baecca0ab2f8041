"""Reads how much room each facility needs, and the hall if the same file gives it."""
