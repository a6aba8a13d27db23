"""Seasonal interpolation: bridge the seasonally adjusted series, then put the season back."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, bridge_gaps
from ..core.hooks import Progress, no_progress
from ..core.series import Series
from ..core.spread import centre_and_scale
from .decomposition.parts import Parts
from .decomposition.stl import mstl, usable_periods

# Robust STL makes 15 passes where the plain one makes 2.
_MOST_FOR_ROBUST = 20_000


def fill_seasonal(values: Floats, periods: Sequence[float]) -> Floats:
    if not np.isnan(values).any():
        return values.copy()
    return fill_around(values, season_despite_gaps(values, periods))


def decompose_despite_gaps(
    series: Series, *, robust: bool | None = None, progress: Progress = no_progress
) -> tuple[Floats, Parts]:
    """The series with its gaps filled seasonally, and the MSTL of that: by default robust where that is quick."""
    if robust is None:
        robust = len(series) <= _MOST_FOR_ROBUST
    filled = fill_seasonal(series.values, series.periods)
    return filled, mstl(filled, series.periods, robust=robust, progress=progress)


def fill_around(values: Floats, season: Floats) -> Floats:
    """Fill gaps given the season. Falls back to straight lines if that leaves the data's range by half of it."""
    filled = np.where(np.isnan(values), bridge_gaps(values - season) + season, values)
    low, high = np.nanmin(values), np.nanmax(values)
    slack = (high - low) / 2
    return bridge_gaps(values) if filled.min() < low - slack or filled.max() > high + slack else filled


def season_despite_gaps(values: Floats, periods: Sequence[float]) -> Floats:
    """The summed seasons by robust MSTL; zero when too few values are left to see any."""
    gaps = np.isnan(values)
    usable = usable_periods(periods, int((~gaps).sum()))
    if not usable:
        return np.zeros(len(values))
    prefilled = np.where(gaps, _regression_fit(values, usable), values) if gaps.any() else values
    return mstl(prefilled, usable, robust=True).season


def _regression_fit(values: Floats, periods: Sequence[float]) -> Floats:
    """A rough fit by Fourier terms and a polynomial, which STL needs in place of the gaps."""
    n = len(values)
    harmonics = 5 if len(periods) == 1 else 20
    frequencies = np.unique([k / period for period in periods for k in range(1, min(int(period) // 2, harmonics) + 1)])
    degree = min(max(n // 10, 1), 6)

    def design(positions: Floats) -> Floats:
        angles = 2 * np.pi * np.outer(positions, frequencies)
        polynomial = np.polynomial.legendre.legvander(2 * positions / (n - 1) - 1, degree)
        return np.hstack([polynomial, np.cos(angles), np.sin(angles[:, frequencies < 0.5])])

    centre, scale = centre_and_scale(values)
    known, gaps = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    if len(known) > 50_000:
        # A rough fit gains nothing from more rows, and the design would not fit in memory.
        known = np.random.default_rng(0).choice(known, 50_000, replace=False)
    weights = np.linalg.lstsq(design(known.astype(float)), (values[known] - centre) / scale, rcond=1e-8)[0]
    fit = values.copy()
    for chunk in np.array_split(gaps, len(gaps) // 50_000 + 1):
        fit[chunk] = design(chunk.astype(float)) @ weights * scale + centre
    return fit
