"""Signal processing on plain arrays and series: periods, decompositions and statistical tests."""
