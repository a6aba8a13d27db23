"""Seasonal ARIMA by exact likelihood, and the outliers and interventions in it."""
