"""Ohyr's (2022) seasonal test: find the positions in the cycle that vary too much, then the culprit in each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.errors import UnsuitableSeriesError
from ...core.findings import Result
from ...core.hooks import Progress
from ...core.series import Series
from ...core.settings import Number, setting
from ...core.spread import rounding_noise
from ...prepare.settings import DetectorSettings
from ..method import Method
from .banded import flagged_result
from .online import MOST_POINTS

_LEAST_CYCLES = 4
# In real time only recent cycles count, which keeps the cost per season constant.
_REMEMBERED_CYCLES = 8


@dataclass(frozen=True, kw_only=True)
class SeasonalIqrSettings(DetectorSettings):
    fence: float = setting(
        3.0,
        Number(0.5, 10, 0.1),
        "Fence",
        "In interquartile ranges of the positions' spreads. Lower flags more.",
        refits=False,
    )


def _cycles(series: Series) -> Floats:
    """One row for each cycle of the shortest season, the last one padded."""
    period = next((round(each) for each in series.periods if each >= 4), 0)
    if not period or len(series) < _LEAST_CYCLES * period:
        raise UnsuitableSeriesError(
            f"This test needs a season of at least 4 points that repeats {_LEAST_CYCLES} times. "
            "Set one, or use another detector."
        )
    return np.pad(series.values, (0, -len(series) % period), constant_values=np.nan).reshape(-1, period)


def _judge(cycles: Floats, noise: float) -> tuple[Floats, Floats]:
    """Each value's expectation and score. Only the furthest value of each position gets a score."""
    known, table = np.ma.masked_invalid(cycles), pd.DataFrame(cycles)
    # Each cycle's own level is taken out, so that a trend or a shift does not count as spread.
    levels = np.ma.masked_invalid(table.sub(table.median()).median(axis=1).to_numpy())[:, None]
    level_free = known - levels
    distances = np.ma.abs(level_free - level_free.mean(axis=0)).filled(0)
    spreads = level_free.std(axis=0).filled(0)
    lower, upper = np.quantile(spreads, [0.25, 0.75])
    scores = np.zeros(cycles.shape)
    scores[distances.argmax(axis=0), np.arange(len(spreads))] = np.maximum(spreads - upper, 0) / max(
        upper - lower, 0.1 * upper, noise
    )
    others = (level_free.sum(axis=0) - level_free.filled(0)) / np.maximum(
        level_free.count(axis=0) - ~np.isnan(cycles), 1
    )
    return np.asarray((others + levels).filled(np.nan)), scores


def _fit(series: Series, settings: SeasonalIqrSettings, progress: Progress) -> tuple[Floats, Floats]:
    return _judge(_cycles(series), rounding_noise(series.values))


def _decide(series: Series, fit: tuple[Floats, Floats], settings: SeasonalIqrSettings, progress: Progress) -> Result:
    expected, scores = (part.ravel()[: len(series)] for part in fit)
    return flagged_result(series, (scores > settings.fence) & np.isfinite(expected), scores, expected)


def _replay(series: Series, cycles: Floats, settings: SeasonalIqrSettings, progress: Progress) -> Result:
    repaired, expected, scores = cycles.copy(), np.full(cycles.shape, np.nan), np.zeros(cycles.shape)
    odd_before = np.zeros(cycles.shape[1], bool)
    for now in range(_LEAST_CYCLES - 1, len(series) // cycles.shape[1]):
        recent = repaired[max(0, now + 1 - _REMEMBERED_CYCLES) : now + 1]
        if np.isfinite(recent).any():
            expected[now], scores[now] = (part[-1] for part in _judge(recent, rounding_noise(recent)))
        odd = (scores[now] > settings.fence) & np.isfinite(expected[now])
        # What is odd twice in a row is the new pattern, and stays.
        repaired[now], odd_before = np.where(odd & ~odd_before, expected[now], repaired[now]), odd
        progress(now / len(cycles))
    return _decide(series, (expected, scores), settings, progress)


METHODS = [
    Method(
        name="seasonal-iqr",
        title="Seasonal IQR",
        summary="Positions in the cycle that vary far more than the others; flags at most one point in each.",
        settings=SeasonalIqrSettings,
        fit=_fit,
        decide=_decide,
        least_points=16,
        threshold="fence",
    ),
    Method(
        name="seasonal-iqr-online",
        title="Seasonal IQR, real time",
        summary="The seasonal test on the latest cycles, decided at the end of each.",
        settings=SeasonalIqrSettings,
        fit=lambda series, settings, progress: _cycles(series),
        decide=_replay,
        least_points=16,
        threshold="fence",
        real_time=True,
        judges_whole_cycles=True,
        costly_decision=True,
        most_points=MOST_POINTS,
    ),
]
