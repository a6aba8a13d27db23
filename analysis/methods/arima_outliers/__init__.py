"""Outliers and known interventions within an ARIMA model, and forecasts from it."""
