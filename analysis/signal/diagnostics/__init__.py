"""Tests and measures that describe a series or the residuals of a model."""
