"""Grubbs' test, Rosner's generalised ESD, and Twitter's seasonal forms of it."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.arrays import Floats, Ints, bridge_gaps
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.settings import Choice, Number, setting
from ...core.spread import as_unit, centre_and_scale, rounding_noise
from ...prepare.settings import DetectorSettings
from ...signal.decomposition.stl import stl, usable_periods
from ...signal.interpolation import fill_seasonal
from ..method import Method
from .banded import flagged_result

special = lazy_import("scipy.special")


@dataclass(frozen=True, kw_only=True)
class GrubbsSettings(DetectorSettings):
    alpha: float = setting(
        0.05,
        Number(0.001, 0.5, 0.001),
        "Significance level",
        "The chance of any flag in normal data. Higher flags more.",
        refits=False,
    )
    direction: str = setting(
        "both",
        Choice({"both": "High and low", "up": "High only", "down": "Low only"}),
        "Direction",
        "Which outliers to look for.",
    )


@dataclass(frozen=True, kw_only=True)
class EsdSettings(GrubbsSettings):
    max_share: float = setting(0.1, Number(0.001, 0.49, 0.001), "Most to flag", "As a share of the points.")


@dataclass(frozen=True, kw_only=True)
class SeasonalEsdSettings(EsdSettings):
    long_term_period: int | None = setting(
        None,
        Number(8, 10**8, 1),
        "Long-term period",
        "Tests each stretch of this many points apart, for a series with a trend.",
    )


@dataclass(frozen=True, eq=False)
class Removals:
    """The most extreme points of a sample, in the order in which they were taken out."""

    points: Ints
    statistics: Floats
    size: int

    def critical_values(self, alpha: float, direction: str) -> Floats:
        left = self.size - np.arange(len(self.points))
        t = special.stdtrit(left - 2, alpha / left / (2 if direction == "both" else 1))
        return np.asarray((left - 1) * -t / np.sqrt((left - 2 + t**2) * left))


@dataclass(frozen=True, eq=False)
class _Fit:
    expected: Floats
    scores: Floats
    windows: list[Removals]
    notes: tuple[str, ...]


def remove_extremes(values: Floats, most: int, direction: str, *, robust: bool, noise: float = 0.0) -> Removals:
    """Centre and spread are renewed after each removal, in logarithmic time since the rest stays sorted."""
    known = np.flatnonzero(~np.isnan(values))
    order = known[np.argsort(values[known], kind="stable")]
    middle = len(order) // 2
    ranked = values[order] - values[order[middle]]
    # Summed outward from the middle, so that the extremes cost the rest no digits.
    sums = [
        np.concatenate((-np.cumsum(x[:middle][::-1])[::-1], [0], np.cumsum(x[middle:]))) for x in (ranked, ranked**2)
    ]
    listed, low, high = ranked.tolist(), 0, len(order)
    points, statistics = [], []
    for _ in range(min(most, len(order) - 2)):
        count = high - low
        if robust:
            centre = (listed[(low + high - 1) // 2] + listed[(low + high) // 2]) / 2
            spread = (
                1.4826
                * sum(_distance_ranked(listed, low, high, centre, k) for k in ((count + 1) // 2, count // 2 + 1))
                / 2
            )
        else:
            centre = (sums[0][high] - sums[0][low]) / count
            spread = np.sqrt(max(sums[1][high] - sums[1][low] - count * centre**2, 0) / (count - 1))
        if spread <= noise:
            break
        above, below = listed[high - 1] - centre, centre - listed[low]
        upward = direction == "up" or (direction == "both" and above >= below)
        points.append(order[high - 1 if upward else low])
        statistics.append((above if upward else below) / spread)
        low, high = low + (not upward), high - upward
    return Removals(np.array(points, dtype=np.int64), np.array(statistics), len(order))


def _distance_ranked(ranked: list[float], low: int, high: int, centre: float, k: int) -> float:
    """The k-th smallest distance from `centre`: the k nearest values are neighbours in the sorted list."""
    starts = range(low, high - k + 1)
    best = bisect_left(starts, True, key=lambda start: ranked[start + k - 1] - centre >= centre - ranked[start])
    return min(max(centre - ranked[s], ranked[s + k - 1] - centre) for s in starts[max(0, best - 1) : best + 1])


def _fit(series: Series, settings: GrubbsSettings, progress: Progress, *, robust: bool = False) -> _Fit:
    n, seasonal = len(series), isinstance(settings, SeasonalEsdSettings)
    length = min(n, getattr(settings, "long_term_period", None) or n)
    periods = usable_periods(series.periods, length)[-1:] if seasonal else []
    centre, scale = centre_and_scale(series.values)
    values = (series.values - centre) / scale
    expected, scores, windows = np.full(n, np.nan), np.zeros(n), []
    # The last stretch is moved back to be of full length.
    for start in (min(first, n - length) for first in range(0, n, length)):
        span = slice(start, start + length)
        if np.isfinite(values[span]).sum() < 3:
            continue
        season = (
            stl(fill_seasonal(values[span], periods), periods[0], window=None, robust=True).season if periods else 0.0
        )
        rest = values[span] - season
        most = max(1, int(getattr(settings, "max_share", 0) * np.isfinite(rest).sum()))
        removed = remove_extremes(
            rest, most, settings.direction, robust=robust, noise=rounding_noise(series.values) / scale
        )
        expected[span] = season + np.nanmedian(rest)
        scores[span] = np.abs(rest - np.nanmedian(rest)) / as_unit(np.nanstd(np.delete(rest, removed.points)))
        windows.append(Removals(start + removed.points, removed.statistics, removed.size))
        progress((start + length) / n)
    notes = ("There is no season to remove, so this is the test on the series itself.",) * (seasonal and not periods)
    return _Fit(bridge_gaps(expected) * scale + centre if windows else np.full(n, centre), scores, windows, notes)


def _decide(series: Series, fit: _Fit, settings: GrubbsSettings, progress: Progress) -> Result:
    flagged = np.zeros(len(series), bool)
    for removed in fit.windows:
        # The last significant removal vouches for all before it, however they masked each other.
        significant = np.flatnonzero(removed.statistics > removed.critical_values(settings.alpha, settings.direction))
        flagged[removed.points[: significant.max(initial=-1) + 1]] = True
    return flagged_result(series, flagged, fit.scores, fit.expected, notes=fit.notes)


METHODS = [
    Method(
        name=name,
        title=title,
        summary=summary,
        settings=settings,
        fit=partial(_fit, robust=name == "s-h-esd"),
        decide=_decide,
        least_points=5,
        threshold="alpha",
    )
    for name, title, settings, summary in (
        ("grubbs", "Grubbs' test", GrubbsSettings, "Whether the one most extreme value is an outlier. Ignores time."),
        ("esd", "Generalised ESD", EsdSettings, "Rosner's test for several extreme values. Ignores time."),
        ("s-esd", "Seasonal ESD", SeasonalEsdSettings, "Rosner's test after a fixed season is removed."),
        ("s-h-esd", "Seasonal hybrid ESD", SeasonalEsdSettings, "Twitter's seasonal ESD with the median and MAD."),
    )
]
