"""From findings and the analyst's decisions to a cleaned series."""
