"""Shows layouts in the terminal and saves them as files. It draws a `Scene`, and knows no kind."""
