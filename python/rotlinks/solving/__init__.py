"""The calls that search: `solve`, `alternatives`, the paper's pieces and SciPy's call."""
