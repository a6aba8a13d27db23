"""Results for people: words, figures, exported tables and the report."""
