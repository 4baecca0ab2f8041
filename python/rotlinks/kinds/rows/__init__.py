"""Facilities of their own length side by side: single-row and multi-row layout."""
