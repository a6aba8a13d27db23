"""The three-sigma rule on what a model leaves over."""

from dataclasses import dataclass

import numpy as np

from ...core.hooks import Progress
from ...core.series import Series, require_at_most
from ...core.settings import Choice, setting
from ...models.arima.settings import ModelSettings
from ...models.arima.setup import MOST_POINTS, model_series
from ...models.baselines import fit_ets
from ...signal.interpolation import decompose_despite_gaps
from ..method import Method
from .banded import Expectation, SigmaSettings, decide_by_sigmas


@dataclass(frozen=True, kw_only=True)
class ResidualSettings(SigmaSettings):
    model: str = setting(
        "stl", Choice({"stl": "STL", "arima": "ARIMA", "ets": "ETS"}), "Model", "Whose residuals are tested."
    )


def _fit(series: Series, settings: ResidualSettings, progress: Progress) -> Expectation:
    if settings.model == "stl":
        _, parts = decompose_despite_gaps(series, robust=False, progress=progress)
        expected = parts.trend + parts.season
    elif settings.model == "arima":
        require_at_most(series, MOST_POINTS, "an ARIMA model")
        modelled = model_series(series, ModelSettings(drift=True, controls=()))
        expected = modelled.expectation(spread=False)[0] - np.nan_to_num(modelled.residuals)
    else:
        expected = fit_ets(series).one_step()
    residuals = series.values - expected
    return Expectation(expected + np.nanmean(residuals), float(np.nanstd(residuals, ddof=1)))


METHOD = Method(
    name="three-sigma",
    title="Three sigma on residuals",
    summary="Residuals of STL, ARIMA or ETS more than three standard deviations from their mean.",
    settings=ResidualSettings,
    fit=_fit,
    decide=decide_by_sigmas,
    least_points=12,
    threshold="sigmas",
)
