"""From cells to a table with names, with time down the rows."""
