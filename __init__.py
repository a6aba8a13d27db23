"""Oddscope: exploratory outlier analysis of time series. The library is `oddscope.analysis`."""
