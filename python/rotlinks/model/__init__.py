"""Flows, floors, problems, options and results. Only here do the kinds of problem differ."""
