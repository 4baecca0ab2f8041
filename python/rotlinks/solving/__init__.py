"""The public calls that search: `solve`, `alternatives`, `quadratic_assignment` and more."""
