"""Paths that a series could have taken, given its first part and its controls."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.hooks import Progress
from ...core.series import Series
from ...core.spread import INVISIBLE, as_unit, centre_and_scale
from ...models.arima.model import expand
from ...models.arima.settings import ModelSettings
from ...models.arima.setup import model_series
from ...models.baselines import fit_ets, naive, seasonal_lag
from ...models.structural.sampler import Design, sample
from ...signal.decomposition.stl import usable_periods
from ...signal.diagnostics.stationarity import differences_needed
from .settings import ImpactSettings

_MOST_HARMONICS, _MOST_DUMMIES = 10, 60


@dataclass(frozen=True, eq=False)
class Counterfactual:
    paths: Floats
    """Draws by points after those learnt from."""
    fitted: Floats
    """Over the points learnt from."""
    components: dict[str, Floats] = field(default_factory=dict)
    inclusion: dict[str, float] = field(default_factory=dict)
    traces: Floats | None = None


def counterfactual(
    past: Series, horizon: int, settings: ImpactSettings, draws: int, progress: Progress
) -> Counterfactual:
    """The controls of `past` run on over the horizon, and have no gaps."""
    random = np.random.default_rng(settings.seed)
    if settings.model == "arima":
        modelled = model_series(past, ModelSettings(criterion="aicc", drift=True))
        means, model = modelled.expectation(horizon, spread=False)[0], modelled.fit.model
        shocks = random.normal(0, np.sqrt(modelled.fit.variance) * modelled.scale, (draws, horizon))
        weights = np.fft.rfft(expand(model.ma, model.integrated_ar, horizon), 2 * horizon)
        paths = means[-horizon:] + np.fft.irfft(np.fft.rfft(shocks, 2 * horizon) * weights)[:, :horizon]
        return Counterfactual(paths, means[:-horizon] - modelled.residuals)
    if settings.model == "ets":
        ets = fit_ets(past)
        return Counterfactual(ets.paths(horizon, draws, random), ets.one_step())
    if settings.model == "seasonal-naive":
        values, lag = bridge_gaps(past.values), seasonal_lag(past)
        changes = random.choice(values[lag:] - values[:-lag], (draws, -(-horizon // lag), lag))
        walks = (changes * random.choice([-1, 1], changes.shape)).cumsum(axis=1).reshape(draws, -1)[:, :horizon]
        return Counterfactual(
            naive(values, lag, horizon) + walks, np.pad(values[:-lag], (lag, 0), constant_values=np.nan)
        )
    return _structural(past, horizon, settings, draws, random, progress)


def _structural(
    past: Series, horizon: int, settings: ImpactSettings, draws: int, random: np.random.Generator, progress: Progress
) -> Counterfactual:
    n, total, as_in_r = len(past), len(past) + horizon, settings.model == "causalimpact"
    if as_in_r:
        settings = replace(
            settings, trend="level", season=settings.season or "none", autoregressive=False, drifting=False
        )
    centre = centre_and_scale(past.values)[0]
    scale = float(np.nanstd(past.values - centre, ddof=1))
    values = (past.values - centre) / scale
    controls = {name: _standardised(column[:total], n) for name, column in past.controls.items()}
    blocks = {
        "Controls": np.array(list(controls.values())).reshape(len(controls), total).T,
        "Season": _seasonal_columns(past, total, settings.season),
    }
    rest = _unexplained(values, np.hstack([*blocks.values()])[:n])
    slope = settings.trend == "linear" or (settings.trend is None and differences_needed(rest, 1)[0] == 2)
    blocks["Trend"] = _standardised(np.arange(total, dtype=np.float64), n)[:, None][:, : not (slope or as_in_r)]
    chances = {"Controls": min(0.999 if as_in_r else 0.5, 3 / (len(controls) + 1)), "Season": 1.0, "Trend": 0.5}
    design = Design(
        values,
        np.hstack([*blocks.values()]),
        np.concatenate([np.full(block.shape[1], chances[name]) for name, block in blocks.items()]),
        blocks["Controls"][:, : len(controls) * settings.drifting],
        max(float(np.std(np.diff(rest))) / np.sqrt(2), INVISIBLE),
        slope,
        settings.autoregressive,
        as_in_r,
    )
    posterior = sample(design, draws, random, progress)
    weights = np.split(posterior.coefficients, np.cumsum([block.shape[1] for block in blocks.values()])[:-1])
    parts = {name: block @ weight * scale for (name, block), weight in zip(blocks.items(), weights, strict=True)}
    parts = {"Trend": parts.pop("Trend") + posterior.trend * scale + centre} | {
        name: part for name, part in parts.items() if blocks[name].size
    }
    inclusion = dict(zip(controls, posterior.inclusion.tolist(), strict=False))
    return Counterfactual(
        posterior.paths * scale + centre, np.sum(list(parts.values()), axis=0)[:n], parts, inclusion, posterior.traces
    )


def _standardised(column: Floats, n: int) -> Floats:
    centred = column - np.median(column[:n])
    return np.asarray((centred - centred[:n].mean()) / as_unit(centred[:n].std()))


def _seasonal_columns(past: Series, total: int, form: str | None) -> Floats:
    columns, time = [np.empty((total, 0))], np.arange(total)
    for period in usable_periods(past.periods, past.observed) if form != "none" else ():
        if period == int(period) and period <= (_MOST_DUMMIES if form == "dummies" else 12) and form != "fourier":
            columns.append((time[:, None] % period == np.arange(period)) - 1 / period)
        else:
            angles = 2 * np.pi * np.outer(time, np.arange(1, min(int(period / 2), _MOST_HARMONICS) + 1)) / period
            columns += [np.cos(angles), np.sin(angles)]
    return np.hstack(columns)


def _unexplained(values: Floats, regressors: Floats) -> Floats:
    """By least squares; only to set the scale of the priors and to choose the kind of trend."""
    known = ~np.isnan(values)
    columns = np.column_stack([np.ones(len(values)), regressors[:, : known.sum() // 2]])[known]
    return np.asarray(values[known] - columns @ np.linalg.lstsq(columns, values[known], rcond=1e-8)[0])
