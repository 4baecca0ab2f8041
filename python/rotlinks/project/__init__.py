"""The one description of a problem, and the code that builds the problem from it."""
