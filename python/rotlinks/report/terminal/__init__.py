"""Layouts and tables as text in the terminal."""
