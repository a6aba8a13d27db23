"""Statistical models that several methods fit."""
