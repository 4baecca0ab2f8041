"""Errors, limits, argument checks, names and immutability. Nothing here knows about problems."""
