"""Points outside the band of a forecast that was made without them."""

import logging
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.errors import SettingError
from ...core.hooks import Progress
from ...core.lazy import lazy_import
from ...core.series import Series
from ...core.settings import Choice, Number, setting
from ...core.spread import MAD_TO_SIGMA, centre_and_scale
from ...signal.decomposition.fourier import fourier_season
from ...signal.decomposition.stl import usable_periods
from ..method import Method
from .banded import Expectation, SigmaSettings, decide_by_sigmas

prophet = lazy_import("prophet")

_BLOCKS = 6
_KNOTS = 8


@dataclass(frozen=True, kw_only=True)
class ForecastSettings(SigmaSettings):
    forecaster: str = setting(
        "built-in",
        Choice({"built-in": "Built-in", "prophet": "Prophet"}),
        "Forecaster",
        "Both fit a bending trend and Fourier seasons. Prophet is an optional install.",
    )
    training: float = setting(
        0.5,
        Number(0.2, 1, 0.05),
        "Share to learn from",
        "These first points are fitted; the rest are forecast in six stretches.",
    )


def _built_in(past: Floats, total: int, periods: list[float]) -> Floats:
    season, known = fourier_season(past, periods).at(total), np.flatnonzero(~np.isnan(past))
    time = np.arange(total) / len(past)
    # No bend in the last fifth, where there would be too little to judge it by.
    columns = np.column_stack(
        [np.ones(total), np.maximum(time[:, None] - np.linspace(0, 0.8, min(_KNOTS, len(known) // 15 + 1)), 0)]
    )
    return np.asarray(
        season + columns @ np.linalg.lstsq(columns[known], (past - season[: len(past)])[known], rcond=1e-6)[0]
    )


def _prophet(past: Floats, total: int, periods: list[float]) -> Floats:
    for name in ("prophet", "cmdstanpy"):
        logging.getLogger(name).disabled = True
    model = prophet.Prophet(
        yearly_seasonality=False, weekly_seasonality=False, daily_seasonality=False, uncertainty_samples=0
    )
    # Prophet wants dates, so each point stands for a minute.
    for period in periods:
        model.add_seasonality(f"every {period}", period / 1440, min(10, int(period / 2)))
    times = pd.DataFrame({"ds": pd.date_range("2000", periods=total, freq="min")})
    return np.asarray(model.fit(times[: len(past)].assign(y=past), seed=0).predict(times)["yhat"])


def _fit(series: Series, settings: ForecastSettings, progress: Progress) -> Expectation:
    if settings.forecaster == "prophet" and not find_spec("prophet"):
        raise SettingError("Prophet is not installed. Run `pip install prophet`, or use the built-in forecaster.")
    centre, scale = centre_and_scale(series.values)
    values, n = (series.values - centre) / scale, len(series)
    forecaster = _prophet if settings.forecaster == "prophet" else _built_in
    learnt = int(np.flatnonzero(~series.gaps)[max(10, round(settings.training * series.observed)) - 1]) + 1
    expected, spread = np.zeros(n), np.zeros(n)
    for start, stop in (
        pairwise(np.unique(np.linspace(learnt, n, _BLOCKS + 1).astype(int)).tolist()) if learnt < n else [(n, n)]
    ):
        curve = forecaster(values[:start], stop, usable_periods(series.periods, start))
        misses = (values - expected)[learnt:start] if start > learnt else np.zeros(0)
        misses = misses[np.isfinite(misses)]
        # Forecasts miss by more than a fit does, so earlier misses widen the band.
        width = max(
            float(np.nanstd(values[:start] - curve[:start])),
            MAD_TO_SIGMA * float(np.median(np.abs(misses))) if len(misses) else 0,
        )
        first = start if start > learnt else 0
        expected[first:stop], spread[first:stop] = curve[first:], width
        progress(stop / n)
    return Expectation(expected * scale + centre, spread * scale)


METHOD = Method(
    name="forecast-band",
    title="Forecast band",
    summary="Points outside the band of a forecast from the points before them.",
    settings=ForecastSettings,
    fit=_fit,
    decide=decide_by_sigmas,
    least_points=20,
    threshold="sigmas",
)
