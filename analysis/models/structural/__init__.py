"""The Bayesian structural time series model, and its sampler."""
