"""STL and MSTL on statsmodels' loess, with the windows and jumps that R uses."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.hooks import Progress, no_progress
from ...core.lazy import lazy_import
from ...core.spread import centre_and_scale
from ...core.wording import listed
from .parts import Parts
from .supersmoother import super_smooth

interpolate = lazy_import("scipy.interpolate")
tsa_seasonal = lazy_import("statsmodels.tsa.seasonal")


def usable_periods(periods: Sequence[float], n: int) -> list[float]:
    """Those that repeat more than twice."""
    return sorted(period for period in periods if n > 2 * math.ceil(period))


def unusable_period_notes(periods: Sequence[float], n: int) -> list[str]:
    """One sentence about those that `usable_periods` leaves out, or none."""
    too_long = [f"{period:g}" for period in periods if not usable_periods([period], n)]
    return [f"A season must repeat more than twice, so the period {listed(too_long)} was left out."] if too_long else []


def stl(values: Floats, period: float, *, window: int | None, robust: bool) -> Parts:
    """One season, smoothed over `window` cycles; None keeps it the same in every cycle. No gaps allowed."""
    if period != int(period):
        return _stretched_stl(values, period, window=window, robust=robust)
    n, period = len(values), int(period)
    seasonal = 10 * n + 1 if window is None else _odd(window)
    trend = _odd(math.ceil(1.5 * period / (1 - 1.5 / seasonal)))
    low_pass = _odd(period)
    # Loess is evaluated at every tenth of a window and interpolated between: nearly the same, far faster.
    model = tsa_seasonal.STL(
        values,
        period=period,
        seasonal=seasonal,
        trend=trend,
        low_pass=_odd(period + 1),
        seasonal_deg=0,
        robust=robust,
        seasonal_jump=math.ceil(seasonal / 10),
        trend_jump=math.ceil(trend / 10),
        low_pass_jump=math.ceil(low_pass / 10),
    )
    fit = model.fit(inner_iter=1, outer_iter=15) if robust else model.fit(inner_iter=2, outer_iter=0)
    season = np.asarray(fit.seasonal)
    if window is None:
        phase = np.arange(n) % period
        season = (np.bincount(phase, season) / np.bincount(phase))[phase]
    return Parts(np.asarray(fit.trend), {period: season}, values - fit.trend - season)


def _stretched_stl(values: Floats, period: float, *, window: int | None, robust: bool) -> Parts:
    """STL needs a whole period, so time is stretched until it is one, and the parts are shrunk back."""
    points, whole = np.arange(len(values)), math.ceil(period)
    finer = np.arange(math.ceil(points[-1] * whole / period) + 1) * (period / whole)
    parts = stl(interpolate.CubicSpline(points, values)(finer), whole, window=window, robust=robust)
    trend, season = (interpolate.CubicSpline(finer, part)(points) for part in (parts.trend, parts.season))
    return Parts(trend, {period: season}, values - trend - season)


def mstl(
    values: Floats, periods: Sequence[float], *, robust: bool, window: int | None = 11, progress: Progress = no_progress
) -> Parts:
    """STL for each period in turn, twice over (Bandara, Hyndman and Bergmeir). No gaps allowed.

    Each longer period's window is 4 cycles wider. Without a usable period the trend is the super smoother's.
    statsmodels' own MSTL class cannot give each period its own jumps, hence this loop.
    """
    centre, scale = centre_and_scale(values)
    adjusted = (values - centre) / scale
    seasons = {period: np.zeros(len(values)) for period in usable_periods(periods, len(values))}
    trend = adjusted if seasons else super_smooth(adjusted)
    rounds = 2 if len(seasons) > 1 else 1
    for done in range(rounds):
        for rank, period in enumerate(seasons):
            progress((done + rank / len(seasons)) / rounds)
            adjusted = adjusted + seasons[period]
            parts = stl(adjusted, period, window=window and window + 4 * rank, robust=robust)
            seasons[period], trend = parts.season, parts.trend
            adjusted = adjusted - seasons[period]
    rescaled = {period: season * scale for period, season in seasons.items()}
    return Parts(trend * scale + centre, rescaled, (adjusted - trend) * scale)


def _odd(number: int) -> int:
    return number | 1
