"""Results out: a `Plan` of facts, shown in the terminal, as a picture, a page or a data file."""
