"""From the typed columns of a table to a list of calls or a move log."""
