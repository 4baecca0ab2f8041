"""Tables with a facility for each row and for each column."""
