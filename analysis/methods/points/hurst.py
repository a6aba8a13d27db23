"""Ohyr's (2022) idea: a point is odd when it jolts the Hurst exponent of the series so far."""

import math

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.spread import TINY, as_unit, centre_and_scale, is_straight, robust_spread, rounding_noise
from ..method import Method
from .banded import SigmaSettings, flagged_result
from .online import MEMORY, OnlineSettings, WarmUp, real_time_method

scipy_signal = lazy_import("scipy.signal")

_LAGS = np.arange(1, 10)
# The least-squares slope of log spread against log lag is this weighting of the log variances.
_SLOPE = (np.log(_LAGS) - np.log(_LAGS).mean()) / np.var(np.log(_LAGS)) / len(_LAGS) / 2
# The variances forget at this rate, so that a late point can move the exponent as much as an early one.
_RATE = 1 / 100


def _jolts(path: Floats, least: float) -> tuple[Floats, Floats]:
    """How much each point changes the exponent, and the variances by lag at the end."""
    squares = np.array([np.pad(path[lag:] - path[:-lag], (lag, 0)) ** 2 for lag in _LAGS.tolist()]) + least**2
    start = np.array([row[lag:100].mean() for lag, row in zip(_LAGS, squares, strict=True)])
    variances = scipy_signal.lfilter([_RATE], [1, _RATE - 1], squares, zi=(1 - _RATE) * start[:, None])[0]
    jolts = np.diff(_SLOPE @ np.log(variances), prepend=0)
    jolts[: len(_LAGS)] = 0
    return jolts, variances[:, -1]


def _fit(series: Series, settings: SigmaSettings, progress: Progress) -> tuple[Floats, Floats]:
    centre, scale = centre_and_scale(series.values)
    filled = bridge_gaps(series.values)
    jolts = _jolts((filled - centre) / scale, rounding_noise(filled) / scale)[0]
    scores = (
        np.zeros(len(series)) if is_straight(series.values) else np.abs(jolts - jolts.mean()) / as_unit(jolts.std())
    )
    return scores, np.concatenate((filled[:1], filled[:-1]))


def _decide(series: Series, fit: tuple[Floats, Floats], settings: SigmaSettings, progress: Progress) -> Result:
    flagged = fit[0] > settings.sigmas
    kept = np.where(flagged & ~flagged[~series.gaps].all(), np.nan, series.values)
    notes = ("A spike goes on moving the exponent for nine points, so those after it may be flagged too.",)
    return flagged_result(series, flagged, *fit, bridge_gaps(kept), notes=notes)


def _replay(series: Series, start: WarmUp, settings: OnlineSettings, progress: Progress) -> Result:
    least = max(rounding_noise(series.values[start.first : start.stop]) * bool(np.ptp(start.values)), TINY)
    jolts, variances = _jolts(np.array(start.values), least)
    variance, count = max(robust_spread(jolts), float(jolts.std()), _RATE / 4) ** 2, len(jolts)
    recent, run = np.array(start.values[::-1][: len(_LAGS)]), 0
    expected, scores = np.full(len(series), np.nan), np.zeros(len(series))
    for time, raw in enumerate(series.values[start.stop :].tolist(), start.stop):
        expected[time], value = recent[0] + start.origin, recent[0]
        if not math.isnan(raw):
            renewed = (1 - _RATE) * variances + _RATE * ((raw - start.origin - recent) ** 2 + least**2)
            jolt = float(_SLOPE @ np.log(renewed / variances))
            # Where all lags grow alike the exponent stays put, so a jump in the variances counts as well.
            scores[time] = max(abs(jolt), 0.05 * math.log(renewed[0] / variances[0])) / math.sqrt(variance)
            run = run + 1 if scores[time] > settings.sigmas else 0
            if run >= settings.patience:
                recent, value, run = recent + (raw - start.origin - recent[0]), raw - start.origin, 0
                variances = renewed if variances[0] <= 4 * least**2 else variances
            elif not run:
                variances, value = renewed, raw - start.origin
            count = min(count + 1, MEMORY)
            variance += (min(jolt**2, settings.sigmas**2 * variance) - variance) / count
            variance = max(variance, (_RATE / 10) ** 2)
        recent = np.concatenate(([value], recent[:-1]))
        if time % 2000 == 0:
            progress(time / len(series))
    return flagged_result(series, scores > settings.sigmas, scores, expected)


METHODS = [
    Method(
        name="hurst",
        title="Hurst exponent",
        summary="Points that change the running Hurst exponent far more than others do.",
        settings=SigmaSettings,
        fit=_fit,
        decide=_decide,
        least_points=20,
        threshold="sigmas",
    ),
    real_time_method(
        "hurst", "Hurst exponent", "Whether each new point would jolt the Hurst exponent of those before it.", _replay
    ),
]
