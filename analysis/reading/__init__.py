"""From a file to a regular series.

bytes -> `Cells` (text) -> `Table` (names and rows) -> times and numbers -> a regular grid -> `Reading`
"""
