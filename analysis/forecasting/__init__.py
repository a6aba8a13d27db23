"""Forecasts, and their comparison on data that was held out."""
