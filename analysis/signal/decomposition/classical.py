"""The classical decomposition by moving averages."""

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import
from .parts import Parts

tsa_seasonal = lazy_import("statsmodels.tsa.seasonal")


def classical(values: Floats, periods: list[float], *, logs: bool) -> Parts:
    """Moving averages and fixed seasonal means. With `logs`, the values are logarithms and the means are of ratios."""
    rest, seasons = np.exp(values) if logs else values, {}
    for period in periods:
        fit = tsa_seasonal.seasonal_decompose(rest, "multiplicative" if logs else "additive", period=round(period))
        rest = rest / fit.seasonal if logs else rest - fit.seasonal
        seasons[period] = np.log(fit.seasonal) if logs else fit.seasonal
    trend = _extended(np.log(fit.trend) if logs else fit.trend)
    return Parts(trend, seasons, values - trend - sum(seasons.values()))


def _extended(trend: Floats) -> Floats:
    """A moving average has no ends; they continue its slope."""
    half = int(np.isnan(trend).sum()) // 2
    return np.pad(trend[half:-half], half, mode="reflect", reflect_type="odd")
