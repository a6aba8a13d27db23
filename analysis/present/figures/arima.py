"""Effects, residuals and forecasts of an ARIMA model."""

from collections.abc import Mapping
from functools import partial
from operator import eq

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...core.findings import Result
from ...core.lazy import lazy_import
from ...core.series import Series
from ...methods.arima_outliers.holdout import Forecast
from ...models.arima.setup import Modelled
from ...models.arima.terms import Disturbance
from ...prepare.transforms import View
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREEN, GREY, MARKERS, ORANGE, PALETTE

special = lazy_import("scipy.special")

_MOST_SINGLE_EFFECTS = 12


def effects_figure(result: Result[Modelled], view: View, span: slice = WHOLE) -> go.Figure:
    """The series with and without its outliers; below, what they add, together and each alone."""
    modelled = result.details
    series, found = result.series, [finding.index for finding in result.findings]
    filled = modelled.expectation(spread=False)[0]
    effect = modelled.effect(lambda term: isinstance(term, Disturbance))
    without = view.back(filled - effect)
    added = view.back(filled) - without
    canvas = Canvas(series.timeline, [series.name, "Effects"], [290, 120], span)
    canvas.line(series.values - added, "Adjusted", GREEN)
    canvas.line(series.values, "Original", through=found)
    canvas.findings(result.findings, series.values)
    canvas.line(added, "All effects", GREY, panel=1, through=found, width=3)
    events = {term.index + modelled.first: term for term in modelled.fit.terms if isinstance(term, Disturbance)}
    for event in [events[index] for index in found][: _MOST_SINGLE_EFFECTS if len(series) < 2000 else 4]:
        alone = view.back(filled - effect + modelled.effect(partial(eq, event))) - without
        name = f"{event.kind.words} {series.timeline.when(event.index + modelled.first)}"
        canvas.line(alone, name, MARKERS[event.kind][0], panel=1, legend=False, width=1)
    return canvas.figure()


def residuals_figure(modelled: Modelled, span: slice = WHOLE) -> go.Figure:
    canvas = Canvas(modelled.series.timeline, ["Residual"], [170], span)
    canvas.line(modelled.residuals, "Residuals")
    return canvas.figure()


def histogram_figure(residuals: Floats) -> go.Figure:
    heights, edges = np.histogram(
        residuals / residuals.std(), int(np.clip(np.sqrt(len(residuals)), 8, 60)), density=True
    )
    grid = np.linspace(min(edges[0], -3), max(edges[-1], 3), 200)
    figure = go.Figure(go.Bar(x=(edges[1:] + edges[:-1]) / 2, y=heights, name="Residuals", marker_color=BLUE))
    figure.add_scatter(x=grid, y=np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), name="Normal", line={"color": ORANGE})
    return styled(figure, 260, xaxis_title="Standard deviations", bargap=0.05)


def quantile_figure(residuals: Floats) -> go.Figure:
    n = len(residuals)
    normal, ordered = special.ndtri((np.arange(n) + 0.5) / n), np.sort(residuals) / residuals.std()
    # Even steps along the normal axis keep the tails, where the chart is read.
    kept = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], 600)).clip(max=n - 1))
    figure = go.Figure(
        go.Scatter(x=normal[kept], y=ordered[kept], mode="markers", name="Residuals", marker={"color": BLUE, "size": 5})
    )
    figure.add_scatter(x=normal[[0, -1]], y=normal[[0, -1]], mode="lines", name="Normal", line={"color": ORANGE})
    return styled(figure, 260, xaxis_title="Normal quantile", yaxis_title="Observed quantile")


def forecast_figure(series: Series, forecast: Forecast) -> go.Figure:
    horizon = len(forecast.middle)
    canvas = Canvas(series.timeline.extended(horizon), [series.name], [300], _recent(series, horizon))
    for level, (low, high) in forecast.intervals.items():
        canvas.band(_after(series, low), _after(series, high), f"{level}% interval", ORANGE)
    canvas.line(np.pad(series.values, (0, horizon), constant_values=np.nan), series.name)
    canvas.line(_after(series, forecast.middle), "Forecast", ORANGE, width=2)
    return canvas.figure()


def holdout_figure(series: Series, forecasts: Mapping[str, Floats]) -> go.Figure:
    horizon = len(next(iter(forecasts.values())))
    canvas = Canvas(series.timeline, [series.name], [280], slice(max(0, len(series) - 4 * horizon), None))
    canvas.line(series.values, series.name, width=2.5)
    for number, (name, values) in enumerate(forecasts.items()):
        padded = np.pad(values, (len(series) - horizon, 0), constant_values=np.nan)
        canvas.line(padded, name, PALETTE[1 + number % (len(PALETTE) - 1)], dash=("solid", "dash", "dot")[number % 3])
    return canvas.figure()


def _after(series: Series, values: Floats) -> Floats:
    return np.pad(values, (len(series), 0), constant_values=np.nan)


def _recent(series: Series, horizon: int) -> slice:
    return slice(max(0, len(series) - max(150, 5 * horizon)), None)
