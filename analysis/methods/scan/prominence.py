"""How large each part of a series looks beside the rest, as one measure for findings of all kinds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.arrays import Floats, bridge_gaps, moving_mean, runs, usual_step
from ...core.findings import Finding, Kind
from ...core.series import Series
from ...core.spread import INVISIBLE, centre_and_scale
from ...signal.decomposition.fourier import fourier_season

_WIDTHS = (1, 4, 16, 64)
_BLOCKS = 20
# An excursion is a finding in itself at this many standard deviations, and this many times the usual peak.
_FAR, _ABOVE_PEAKS = 5.0, 1.2


@dataclass(frozen=True, eq=False)
class Prominence:
    departures: Floats
    """From the season and the local level, in the series' units."""
    adjusted: Floats
    heights: Floats
    """At each point, the largest departure of a mean over some width, in standard deviations of such means."""
    excess: Floats
    """The same as a multiple of what it takes to be a finding."""
    slow_spread: float
    """The standard deviation of the widest means."""

    @property
    def _reach(self) -> int:
        return max(5, len(self.heights) // _BLOCKS)

    @cached_property
    def _trend_step(self) -> float:
        return usual_step(self.adjusted, self._reach)

    def of(self, finding: Finding) -> float:
        at = finding.index
        if not finding.kind.lasts:
            # A stretch can be odd without being large.
            least = _FAR * (finding.kind in (Kind.DISCORD, Kind.FLATLINE))
            return max(least, float(self.heights[at : at + finding.length].max()))
        reach = self._reach
        step = np.median(self.adjusted[at : at + reach]) - np.median(self.adjusted[max(0, at - reach) : max(1, at)])
        # A shift stands for the spikes at its edge too.
        edge = float(self.heights[at : at + 2].max()) * (finding.kind == Kind.LS)
        return max(1.0, edge, abs(float(step) - self._trend_step) / self.slow_spread)


def prominence(series: Series) -> Prominence:
    seen = _on_its_scale(series)
    level = seen.adjusted - seen.departures + np.nanmedian(series.values)
    start, end = np.median(level[: len(level) // 5 + 1]), np.median(level[-len(level) // 5 :])
    if np.nanmin(series.values) <= 0 or max(start, end) < 2 * min(start, end):
        return seen
    # Swings that have grown with the level are no excursions, so one has to stand out as a factor too.
    return replace(
        seen, excess=np.minimum(seen.excess, _on_its_scale(replace(series, values=np.log(series.values))).excess)
    )


def _on_its_scale(series: Series) -> Prominence:
    centre, scale = centre_and_scale(series.values)
    values, n = (series.values - centre) / scale, len(series)
    adjusted = bridge_gaps(values - fourier_season(values, series.periods, rounds=2).at(n))
    departures = np.where(series.gaps, 0, adjusted - _local_level(adjusted))
    heights, excess, spread = np.zeros(n), np.zeros(n), 1.0
    for width in (width for width in _WIDTHS if width == 1 or width <= series.observed / 50):
        sizes = np.abs(moving_mean(departures[~series.gaps], width))
        spread = max(float(np.sqrt(np.mean(sizes**2))), INVISIBLE)
        usual_peak = np.quantile([block.max() for block in np.array_split(sizes, min(_BLOCKS, len(sizes)))], 0.75)
        heights[~series.gaps] = np.maximum(heights[~series.gaps], sizes / spread)
        excess[~series.gaps] = np.maximum(excess[~series.gaps], sizes / max(_FAR * spread, _ABOVE_PEAKS * usual_peak))
    return Prominence(departures * scale, adjusted * scale, heights, excess, spread * scale)


def _local_level(values: Floats) -> Floats:
    """A running median over a tenth of the series, which follows trends and steps but no shorter excursion."""
    stride = len(values) // 20_000 + 1
    sample = values[::stride]
    half = max(2, len(sample) // 20)
    # A window that is cut off at an end lags behind a trend, so the trend is taken out first.
    trend = usual_step(sample, half) / half * np.arange(len(sample))
    level = trend + pd.Series(sample - trend).rolling(2 * half + 1, center=True, min_periods=1).median().to_numpy()
    return np.asarray(np.interp(np.arange(len(values)), np.arange(0, len(values), stride), level))


def excursions(seen: Prominence, threshold: float) -> list[Finding]:
    """Departures that dwarf the others. A model of the noise can excuse them; the eye does not."""
    found = []
    for start, stop in zip(*runs(seen.excess > threshold), strict=True):
        sizes = np.abs(seen.departures[start:stop])
        first, last = start + np.flatnonzero(sizes >= sizes.max() / 2)[[0, -1]]
        size, length = float(seen.departures[start + sizes.argmax()]), int(last - first + 1)
        found.append(
            Finding(
                kind=Kind.AO,
                index=int(first),
                length=length,
                size=size,
                score=_FAR * float(seen.excess[start:stop].max()),
            )
        )
    return found
