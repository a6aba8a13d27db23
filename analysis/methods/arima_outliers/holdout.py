"""Forecasts of an ARIMA model, and how models do on the series' last points when those are hidden from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, bridge_gaps
from ...core.errors import OddscopeError
from ...core.hooks import Memo, Progress, part_of
from ...core.series import Series, fingerprint, require_points
from ...models.arima.interventions import Intervention
from ...models.arima.setup import LONGEST_HORIZON, Modelled
from ...models.baselines import fit_ets, naive, seasonal_lag
from ...prepare.transforms import View, transformed
from .chen_liu import METHOD, ChenLiuSettings

_LEAST_TRAINING = 16


@dataclass(frozen=True, eq=False)
class Forecast:
    """Over the points after the series, with 80% and 95% intervals."""

    middle: Floats
    intervals: dict[int, tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Comparison:
    forecasts: dict[str, Floats]
    errors: pd.DataFrame
    """RMSE, MAPE and MASE by model, best first."""
    notes: tuple[str, ...]


def forecast(modelled: Modelled, view: View, horizon: int) -> Forecast:
    """Every effect is carried forward by its own shape: a shift stays, a temporary change goes on fading."""
    means, errors = (part[-horizon:] for part in modelled.expectation(horizon))
    intervals = {
        level: (view.back(means - z * errors), view.back(means + z * errors)) for level, z in ((95, 1.96), (80, 1.2816))
    }
    return Forecast(view.back(means), intervals)


def horizons(series: Series) -> tuple[int, int]:
    """How many points to forecast by default, which is one cycle or twelve, and the most to offer."""
    usual = int(min(max(12, *series.periods, 0), len(series) // 4))
    return max(usual, 1), min(LONGEST_HORIZON, max(3 * usual, 2))


def can_compare(series: Series, horizon: int) -> bool:
    """Whether enough values are left to learn from once the last `horizon` points are hidden."""
    return int((~series.gaps[:-horizon]).sum()) >= _LEAST_TRAINING


def compare(
    series: Series,
    models: Mapping[str, Mapping[str, Any]],
    preparation: Mapping[str, Any],
    horizon: int,
    memo: Memo,
    progress: Progress,
) -> Comparison:
    """Each model is fitted anew, outliers and all, without the last `horizon` points."""
    plain = {"types": (), "criterion": "aicc", "drift": True, "controls": (), **preparation}
    shown = transformed(series, ChenLiuSettings.from_values(plain)).shown
    training = replace(
        shown, values=shown.values[:-horizon], timeline=shown.timeline[:-horizon], labels=None, source=None
    )
    require_points(training, _LEAST_TRAINING, "a comparison on held-out points")
    forecasts, notes = {}, []
    for done, (name, chosen) in enumerate({**models, "Plain ARIMA": plain}.items()):
        settings = ChenLiuSettings.from_values(chosen)
        # Whatever cannot be undone has been applied above, the same for every model.
        settings = replace(
            settings, transform=settings.transform if settings.transform in ("log", "box-cox") else "none"
        )
        events, ignored = (_before(each, shown, horizon) for each in (settings.interventions, settings.ignore))
        settings = replace(settings, interventions=events, ignore=ignored, after_normal=False)
        try:
            forecasts[name] = forecast(
                METHOD.run(training, settings, memo=memo, progress=part_of(progress, done, len(models) + 2)).details,
                transformed(training, settings),
                horizon,
            ).middle
        except OddscopeError as error:
            notes.append(f"{name} is left out: {error}")
    history, lag = bridge_gaps(training.values), seasonal_lag(training)
    forecasts["ETS"] = memo(("ets", fingerprint(training)), lambda: fit_ets(training)).forecast(horizon)
    forecasts |= {"Naive": naive(history, 1, horizon)} | (
        {"Seasonal naive": naive(history, lag, horizon)} if lag > 1 else {}
    )
    actual = pd.Series(shown.values[-horizon:])
    misses = pd.DataFrame(forecasts).sub(actual, axis=0).abs()
    measures = {
        "RMSE": (misses**2).mean() ** 0.5,
        "MAPE": 100 * misses.div(actual.abs(), axis=0).mean() if (actual != 0).all() else np.nan,
        "MASE": misses.mean() / (np.abs(history[lag:] - history[:-lag]).mean() or np.nan),
    }
    return Comparison(
        forecasts, pd.DataFrame(measures).sort_values("RMSE").rename_axis("Model").reset_index(), tuple(notes)
    )


def _before(events: tuple[str, ...], series: Series, horizon: int) -> tuple[str, ...]:
    """The events, or plain times, that lie before the held-out points."""
    positions = (series.timeline.locate(each.time) + int(each.delay) for each in map(Intervention.parse, events))
    return tuple(text for text, position in zip(events, positions, strict=True) if position < len(series) - horizon)
