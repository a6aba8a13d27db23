"""Columns that explain a series from outside it, such as the calendar."""
