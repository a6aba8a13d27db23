"""Autocorrelations with their bands, and the periodogram."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import
from ...core.spread import as_unit, centre_and_scale

scipy_signal = lazy_import("scipy.signal")
stattools = lazy_import("statsmodels.tsa.stattools")

_MOST_LAGS = 400


@dataclass(frozen=True, eq=False)
class Correlogram:
    """From lag 1 on. A value outside its band is significant at 5%."""

    acf: Floats
    acf_band: Floats
    """Bartlett's, which widens with the correlations before it."""
    pacf: Floats
    pacf_band: Floats


def correlogram(values: Floats, periods: Sequence[float]) -> Correlogram:
    n = len(values)
    lags = min(max(int(10 * np.log10(n)), int(2.2 * max(periods, default=0))), n // 2 - 1, _MOST_LAGS)
    centre, scale = centre_and_scale(values)
    correlations = np.asarray(stattools.acf((values - centre) / scale, nlags=lags, fft=True))
    variances = (2 * np.cumsum(correlations[:-1] ** 2) - 1) / n
    partial = stattools.levinson_durbin(correlations, nlags=lags, isacov=True)[2]
    return Correlogram(correlations[1:], 1.96 * np.sqrt(variances), partial[1:], np.full(lags, 1.96 / np.sqrt(n)))


def periodogram(values: Floats) -> tuple[Floats, Floats]:
    """Periods in points, and the share of the detrended series' variance at each."""
    frequencies, power = scipy_signal.periodogram(values - np.median(values), detrend="linear")
    return 1 / frequencies[1:], power[1:] / as_unit(power[1:].sum())
