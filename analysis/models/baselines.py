"""Simple forecasters to measure others against. Each takes a series without gaps."""

import warnings
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Floats, bridge_gaps
from ..core.lazy import lazy_import
from ..core.series import Series
from ..core.spread import centre_and_scale
from ..signal.decomposition.fourier import FourierSeason, fourier_season

ets_models = lazy_import("statsmodels.tsa.exponential_smoothing.ets")
sm_exceptions = lazy_import("statsmodels.tools.sm_exceptions")

_LONGEST_SMOOTHED = 12
# Smoothing forgets the distant past, so its weights are estimated on the recent one.
_RECENT = 1000


def seasonal_lag(series: Series) -> int:
    """The longest period that the series holds at least twice, or 1."""
    return round(max((period for period in series.periods if len(series) >= 2 * period + 2), default=1))


def naive(values: Floats, lag: int, horizon: int) -> Floats:
    """Repeats the last `lag` values."""
    return np.resize(values[-lag:], horizon)


@dataclass(frozen=True, eq=False)
class Ets:
    """Additive exponential smoothing, with long seasons taken out as Fourier terms."""

    values: Floats
    centre: float
    scale: float
    season: FourierSeason
    fit: Any

    def forecast(self, horizon: int) -> Floats:
        return self._restored(np.asarray(self.fit.forecast(horizon)))

    def paths(self, horizon: int, count: int, random: np.random.Generator) -> Floats:
        errors = random.normal(0, np.sqrt(self.fit.mse), (horizon, count))
        return self._restored(
            np.asarray(self.fit.simulate(horizon, anchor="end", repetitions=count, random_errors=errors)).T
        )

    def one_step(self) -> Floats:
        """The forecast of each point from those before it."""
        model, adjusted = self.fit.model, (self.values - self.season.at(len(self.values)) - self.centre) / self.scale
        whole = (
            self.fit
            if len(adjusted) <= _RECENT
            else _ets_model(adjusted, model.has_trend, model.seasonal_periods or 1).smooth(self.fit.params)
        )
        return np.asarray(whole.fittedvalues * self.scale + self.centre + self.season.at(len(adjusted)))

    def _restored(self, standard: Floats) -> Floats:
        return (
            standard * self.scale
            + self.centre
            + self.season.at(len(self.values) + standard.shape[-1])[len(self.values) :]
        )


def fit_ets(series: Series) -> Ets:
    """With or without a damped trend and a season, whichever has the lowest AICc."""
    smoothed = [int(p) for p in series.periods if p == int(p) and p <= _LONGEST_SMOOTHED and len(series) >= 2 * p + 12][
        :1
    ]
    season = fourier_season(series.values, [period for period in series.periods if period not in smoothed])
    adjusted = bridge_gaps(series.values - season.at(len(series)))
    centre, scale = centre_and_scale(adjusted)
    # A trace of noise keeps the likelihood finite on a series that can be fitted exactly.
    recent = ((adjusted - centre) / scale + np.random.default_rng(0).normal(0, 1e-7, len(adjusted)))[-_RECENT:]
    with warnings.catch_warnings(action="ignore", category=sm_exceptions.ConvergenceWarning):
        fits = [_ets_model(recent, *form).fit(disp=False) for form in product((False, True), (1, *smoothed))]
    return Ets(adjusted + season.at(len(series)), centre, scale, season, min(fits, key=lambda fit: fit.aicc))


def _ets_model(values: Floats, trend: bool, period: int) -> Any:
    seasonal = {"seasonal": "add", "seasonal_periods": period} if period > 1 else {}
    form = {"trend": "add" if trend else None, "damped_trend": trend, **seasonal}
    return ets_models.ETSModel(pd.Series(values), initialization_method="heuristic", **form)
