"""Seasonal ARIMA with regressors, by exact likelihood."""
