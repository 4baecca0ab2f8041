"""What the kinds of problem share: flows, options, results, and the interfaces of a kind."""
