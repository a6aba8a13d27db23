"""Hyndman's `tsoutliers` and `tsclean`: remove season and trend, then apply Tukey's fences.

The passes that estimate season and trend always use Tukey's fence of 3, as R does. The `fence` setting
then only widens or narrows the band, so a slider refits nothing and a lower fence never unflags a point.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Mask
from ...core.findings import Band, Result, spikes
from ...core.hooks import Progress, part_of
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.wording import counted
from ...prepare.settings import DetectorSettings
from ...signal.decomposition.stl import mstl, unusable_period_notes, usable_periods
from ...signal.decomposition.supersmoother import super_smooth
from ...signal.interpolation import fill_around, fill_seasonal, season_despite_gaps
from ...signal.stuck import without_stuck_stretches
from ..method import Method

_TUKEY_FENCE = 3.0
_STRONG_SEASON = 0.6


@dataclass(frozen=True, kw_only=True)
class TsoutliersSettings(DetectorSettings):
    fence: float = setting(
        _TUKEY_FENCE,
        Number(0.5, 10, 0.1),
        "Fence",
        "How far from normal a point must lie to be flagged, in interquartile ranges. Lower flags more.",
        refits=False,
    )
    passes: int = setting(
        2, Number(1, 2, 1), "Passes", "A second pass looks again after the first pass's outliers are replaced."
    )


@dataclass(frozen=True, eq=False)
class _Quartiles:
    """At each point: trend plus season, and the quartiles of the data around that."""

    expected: Floats
    lower: Floats
    upper: Floats

    def band(self, fence: float) -> Band:
        reach = fence * (self.upper - self.lower)
        return Band(self.expected, self.expected + (self.lower - reach), self.expected + (self.upper + reach))

    def scores(self, values: Floats) -> Floats:
        """The fence at which each point would lie on the edge of the band."""
        remainder = values - self.expected
        beyond = np.maximum(self.lower - remainder, remainder - self.upper)
        return np.maximum(beyond, 0) / (self.upper - self.lower)

    def except_at(self, points: Mask, other: "_Quartiles") -> "_Quartiles":
        return _Quartiles(
            np.where(points, other.expected, self.expected),
            np.where(points, other.lower, self.lower),
            np.where(points, other.upper, self.upper),
        )


@dataclass(frozen=True, eq=False)
class _Fit:
    quartiles: _Quartiles
    strength: float | None
    outlier_season: Floats
    gap_season: Floats


def _one_pass(filled: Floats, series: Series, progress: Progress) -> tuple[_Quartiles, float | None]:
    season, strength = np.zeros(len(filled)), None
    if usable_periods(series.periods, len(filled)):
        parts = mstl(filled, series.periods, robust=True, progress=progress)
        strength = parts.strength(parts.season)
        if strength >= _STRONG_SEASON:
            season = parts.season
    expected = super_smooth(filled - season) + season
    uninformative, least_spread = without_stuck_stretches(series.values)
    lower, upper = np.quantile((filled - expected)[~uninformative], [0.25, 0.75])
    # An exact fit, or a majority of equal values, leaves a band of no width that anything would cross.
    slack = max(0.0, (least_spread - (upper - lower)) / 2)
    return _Quartiles(expected, np.full(len(filled), lower - slack), np.full(len(filled), upper + slack)), strength


def _fit(series: Series, settings: TsoutliersSettings, progress: Progress) -> _Fit:
    values, periods = series.values, series.periods
    quartiles, strength = _one_pass(fill_seasonal(values, periods), series, part_of(progress, 0, 4))
    progress(0.25)
    flagged = quartiles.band(_TUKEY_FENCE).excludes(values)
    holed = np.where(flagged, np.nan, values)
    season = season_despite_gaps(holed, periods)
    filled = fill_around(holed, season)
    progress(0.5)
    if settings.passes > 1 and flagged.any():
        # A point keeps the band of the pass that flagged it, so one rule gives both flags and band.
        quartiles = _one_pass(filled, series, part_of(progress, 2, 4))[0].except_at(flagged, quartiles)
        progress(0.75)
        both = quartiles.band(_TUKEY_FENCE).excludes(values)
        if (both != flagged).any():
            holed = np.where(both, np.nan, filled)
            season = season_despite_gaps(holed, periods)
            filled = fill_around(holed, season)
    progress(0.9)
    gap_season = season_despite_gaps(np.where(series.gaps, np.nan, filled), periods) if series.gaps.any() else season
    return _Fit(quartiles, strength, season, gap_season)


def _decide(series: Series, fit: _Fit, settings: TsoutliersSettings, progress: Progress) -> Result:
    values = series.values
    band = fit.quartiles.band(settings.fence)
    flagged = band.excludes(values)
    replaced = fill_around(np.where(flagged, np.nan, values), fit.outlier_season)
    cleaned = fill_around(np.where(flagged, replaced, values), fit.gap_season)
    scores = fit.quartiles.scores(values)
    return Result(
        series=series,
        findings=spikes(flagged, values - cleaned, scores),
        cleaned=cleaned,
        band=band,
        scores=scores,
        notes=_notes(series, fit.strength, flagged),
        summary={"seasonal_strength": fit.strength},
    )


def _notes(series: Series, strength: float | None, flagged: Mask) -> tuple[str, ...]:
    notes = unusable_period_notes(series.periods, len(series))
    if strength is not None:
        verdict = "removed first" if strength >= _STRONG_SEASON else f"too weak to remove (below {_STRONG_SEASON})"
        notes.append(f"The seasonal pattern has strength {strength:.2f} and was {verdict}.")
    if flagged.sum() > max(5, 0.05 * series.observed):
        notes.append(
            f"{counted(int(flagged.sum()), 'flag')} is more than one point in twenty. If they are normal for this "
            "series, raise the fence, check the seasonal periods or try a logarithm."
        )
    return tuple(notes)


METHOD = Method(
    name="tsoutliers",
    title="Tukey fences (tsoutliers)",
    threshold="fence",
    summary="Spikes outside Tukey's fences once season and trend are removed (Hyndman).",
    settings=TsoutliersSettings,
    fit=_fit,
    decide=_decide,
    least_points=8,
)
