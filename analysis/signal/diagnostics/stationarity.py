"""Whether a series keeps to a level, and how often to difference it if not."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import
from ...core.spread import centre_and_scale, is_straight, rounding_noise
from ..decomposition.stl import mstl

pmdarima_arima = lazy_import("pmdarima.arima")
sm_exceptions = lazy_import("statsmodels.tools.sm_exceptions")
stattools = lazy_import("statsmodels.tsa.stattools")

# The tests cost more than linear time and have long since made up their mind at this length.
_ENOUGH_POINTS = 10_000
_KPSS_5_PERCENT = 0.463
_STRONG_SEASON = 0.64

DIFFERENCING_TESTS = {
    "standard": "KPSS, strength (as in R)",
    "kpss": "KPSS, OCSB (pmdarima)",
    "adf": "ADF, OCSB (pmdarima)",
    "pp": "PP, OCSB (pmdarima)",
}


@dataclass(frozen=True)
class Stationarity:
    adf_statistic: float
    adf_p: float
    kpss_statistic: float
    kpss_p: float
    """Read from a table, so never below 0.01 or above 0.1."""

    @property
    def kpss_words(self) -> str:
        if self.kpss_p <= 0.01:
            return "≤ 0.01"
        return "≥ 0.1" if self.kpss_p >= 0.1 else f"{self.kpss_p:.3f}"

    @property
    def verdict(self) -> str:
        returns, drifts = self.adf_p < 0.05, self.kpss_p < 0.05
        if returns and not drifts:
            return "The series keeps returning to one level: it is stationary."
        if drifts and not returns:
            return "The series wanders or trends, with no level to return to: it is not stationary."
        if drifts:
            return "The series is pulled back to a level, but that level moves: a slow trend or a shift."
        return "The series is too short or too slow to tell whether it returns to a level."


def stationarity(values: Floats) -> Stationarity:
    values = _prepared(values)
    dickey_fuller = stattools.adfuller(
        _dithered(values), maxlag=min(int(12 * (len(values) / 100) ** 0.25), len(values) // 4), result_object=True
    )
    return Stationarity(dickey_fuller[0], dickey_fuller[1], *kpss(values, int(4 * (len(values) / 100) ** 0.25)))


def kpss(values: Floats, lags: int) -> tuple[float, float]:
    with warnings.catch_warnings(action="ignore", category=sm_exceptions.InterpolationWarning):
        result = stattools.kpss(values, nlags=lags, result_object=True)
    return float(result[0]), float(result[1])


def kpss_statistic(values: Floats, lags: int) -> float:
    """The same as statsmodels gives, whose import would add a second to a model's first result."""
    centred, n = values - values.mean(), len(values)
    covariances = [(1 - lag / (lags + 1)) * (centred[lag:] @ centred[:-lag]) for lag in range(1, lags + 1)]
    return float(np.sum(np.cumsum(centred) ** 2) / n / (centred @ centred + 2 * sum(covariances)))


def differences_needed(values: Floats, period: int, test: str = "standard") -> tuple[int, int]:
    """Ordinary (at most 2) and seasonal (at most 1) differences, the seasonal one decided first. No gaps allowed."""
    values = values[-max(_ENOUGH_POINTS, 5 * period) :]
    seasonal = int(period > 1 and len(values) > 2 * period + 4 and _needs_seasonal_difference(values, period, test))
    noise = 4 * rounding_noise(values)
    if seasonal:
        values = values[period:] - values[:-period]
    for ordinary in range(2):
        if np.ptp(values) <= noise or not _needs_difference(values, test):
            return ordinary, seasonal
        values = np.diff(values)
    return 2, seasonal


def _needs_seasonal_difference(values: Floats, period: int, test: str) -> bool:
    if is_straight(values):
        return False
    if test == "standard":
        parts = mstl(values, [period], robust=False)
        return parts.strength(parts.season) > _STRONG_SEASON
    # The test regresses on several lags of seasonal differences, for which it needs three cycles.
    return len(values) > 3 * period + 6 and pmdarima_arima.nsdiffs(_dithered(values), m=period, max_D=1) > 0


def _needs_difference(values: Floats, test: str) -> bool:
    if test == "standard":
        # pmdarima's KPSS test looks at more lags than R's and cannot be told otherwise.
        return kpss_statistic(_prepared(values), int(3 * np.sqrt(len(values)) / 13)) > _KPSS_5_PERCENT
    return bool(is_straight(values) or pmdarima_arima.ndiffs(_dithered(values), test=test, max_d=1) > 0)


def _dithered(values: Floats) -> Floats:
    """A trace of noise keeps the tests' regressions regular on a series that repeats exactly."""
    prepared = _prepared(values)
    return prepared + np.random.default_rng(0).normal(0, 1e-4, len(prepared))


def _prepared(values: Floats) -> Floats:
    centre, scale = centre_and_scale(values[-_ENOUGH_POINTS:])
    return (values[-_ENOUGH_POINTS:] - centre) / scale
