"""Facilities on equal locations: the quadratic assignment problem."""
