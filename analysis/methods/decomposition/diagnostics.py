"""All diagnostics of one series."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.errors import UnsuitableSeriesError
from ...core.series import Series, require_points
from ...core.spread import is_straight
from ...prepare.gaps import fill_gaps
from ...signal.decomposition.fourier import fourier_season
from ...signal.diagnostics.correlation import Correlogram, correlogram, periodogram
from ...signal.diagnostics.hurst import hurst_by_lags, hurst_by_rescaled_range
from ...signal.diagnostics.stationarity import DIFFERENCING_TESTS, Stationarity, differences_needed, stationarity

# Seasonal differences over longer periods are not used in any model here.
_LONGEST_DIFFERENCED = 60


@dataclass(frozen=True, eq=False)
class Diagnostics:
    correlogram: Correlogram
    periodogram: tuple[Floats, Floats]
    stationarity: Stationarity
    differences: dict[str, tuple[int, int]]
    """Ordinary and seasonal differences by each test."""
    hurst_by_range: float
    hurst_by_lags: float

    @property
    def memory(self) -> str:
        if np.isnan(self.hurst_by_lags):
            return "The series is too short or too regular for a Hurst exponent."
        if abs(self.hurst_by_lags - 0.5) < 0.1:
            return "Its moves are like those of a random walk: one says little about the next."
        return "Its moves tend to carry on." if self.hurst_by_lags > 0.5 else "Its moves tend to be reversed."


def diagnose(series: Series, fill: str | None) -> Diagnostics:
    require_points(series, 20, "a test of stationarity")
    known = np.flatnonzero(~series.gaps)
    values = fill_gaps(series, fill).values[known[0] : known[-1] + 1]
    if is_straight(values):
        raise UnsuitableSeriesError("The series is a constant or a straight line, so there is nothing left to test.")
    period = round(min((p for p in series.periods if p <= _LONGEST_DIFFERENCED), default=1))
    # A season would pass for moves that reverse.
    adjusted = values - fourier_season(values, series.periods).at(len(values))
    return Diagnostics(
        correlogram(values, series.periods),
        periodogram(values),
        stationarity(values),
        {test: differences_needed(values, period, test) for test in DIFFERENCING_TESTS},
        hurst_by_rescaled_range(adjusted),
        hurst_by_lags(adjusted),
    )
