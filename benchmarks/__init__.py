"""Speed, memory and accuracy, each beside its peer or target. Run with `make bench`, or `make bench ONLY=reading`."""
