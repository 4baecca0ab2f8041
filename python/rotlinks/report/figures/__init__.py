"""Layouts as Matplotlib figures."""
