"""Everything odd in a series, as one ranked list."""
