"""Tables with a record in each row."""
