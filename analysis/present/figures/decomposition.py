"""Components, seasonal subseries, and the workings of SSA."""

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...core.findings import spikes
from ...methods.decomposition.decompose import Decomposition, season_name
from ...prepare.gaps import Filled
from ...prepare.transforms import View
from ...signal.calendar_periods import period_words
from ...signal.decomposition.ssa import Ssa
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREEN, GREY, ORANGE, PURPLE

_MOST_PHASES = 48
_PHASE_FORMATS = {"yearly": "%b", "weekly": "%a", "daily": "%H:%M", "hourly": ":%M"}


def components_figure(parts: Decomposition, span: slice = WHOLE) -> go.Figure:
    series, names = parts.series, list(parts.components)
    titles = [series.name, *(name.removeprefix("Season (").removesuffix(")").capitalize() for name in names)]
    canvas = Canvas(series.timeline, titles, [150] + [110] * (len(names) - 1) + [140], span)
    canvas.line(series.values, series.name)
    canvas.points(np.flatnonzero(series.gaps), parts.filled, "Filled gap", GREY, "circle-open", size=5)
    for panel, name in enumerate(names[:-1], start=1):
        canvas.line(parts.components[name], name, GREEN if name == "Trend" else PURPLE, panel=panel, legend=False)
    outside, last = parts.band.excludes(parts.remainder), len(names)
    canvas.band(parts.band.low, parts.band.high, "Normal range", panel=last)
    canvas.line(parts.remainder, "Remainder", panel=last, legend=False, through=np.flatnonzero(outside))
    sizes = parts.remainder - parts.band.expected
    canvas.findings(spikes(outside, sizes, np.abs(sizes)), parts.remainder, panel=last)
    return canvas.figure()


def subseries_figure(parts: Decomposition, period: float) -> go.Figure:
    """Each position in the cycle as a small series of its own, with its mean. The other parts are taken out."""
    series, length = parts.series, round(period)
    season = parts.components.get(season_name(period, series), parts.band.expected)
    detrended = season * parts.remainder if parts.multiplicative else season + parts.remainder
    starts = np.round(np.arange((len(series) - length) // period + 1) * period).astype(int)[-80:]
    phases = np.arange(0, length, -(-length // _MOST_PHASES))
    table = detrended[np.minimum(starts + phases[:, None], len(series) - 1)]
    means = np.nansum(table, axis=1) / np.maximum(np.isfinite(table).sum(axis=1), 1)

    def broken(rows: Floats) -> Floats:
        return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()

    slots = np.arange(len(phases))[:, None]
    figure = go.Figure()
    figure.add_scatter(
        x=broken(slots + np.linspace(-0.4, 0.4, len(starts))),
        y=broken(table),
        name="Cycle by cycle",
        line={"color": BLUE, "width": 1},
    )
    figure.add_scatter(
        x=broken(slots + np.array([-0.4, 0.4])),
        y=broken(np.column_stack([means, means])),
        name="Mean",
        line={"color": ORANGE},
    )
    figure.update_traces(mode="lines", hovertemplate="%{y:,.4~g}")
    form = _PHASE_FORMATS.get(period_words(period, series.timeline)) if series.timeline.dated else None
    labels = series.timeline.local(starts[0] + phases).strftime(form) if form else phases + 1
    stride = len(phases) // 16 + 1
    return styled(
        figure,
        340,
        xaxis={"tickvals": slots[::stride, 0], "ticktext": list(labels[::stride])},
        yaxis_title="Season and remainder",
    )


def spectrum_figure(decomposed: Ssa) -> go.Figure:
    numbers = np.arange(1, len(decomposed.singular_values) + 1)
    figure = go.Figure(go.Scatter(x=numbers, y=decomposed.singular_values, mode="lines+markers", line={"color": BLUE}))
    return styled(figure, 340, xaxis_title="Component", yaxis={"type": "log", "title": "Singular value"})


def w_correlation_figure(decomposed: Ssa) -> go.Figure:
    matrix = np.abs(decomposed.w_correlations())
    numbers = np.arange(1, len(matrix) + 1)
    figure = go.Figure(go.Heatmap(x=numbers, y=numbers, z=matrix, zmin=0, zmax=1, colorscale="Cividis"))
    return styled(figure, 340, xaxis_title="Component", yaxis={"title": "Component", "autorange": "reversed"})


def fill_figure(view: View, filled: Filled, span: slice = WHOLE) -> go.Figure:
    """`filled` is on the view's transformed scale."""
    series = view.shown
    gaps = np.flatnonzero(series.gaps)
    canvas = Canvas(series.timeline, [series.name], [280], span)
    if interval := filled.interval():
        canvas.band(view.back(interval[0]), view.back(interval[1]), "95% interval", ORANGE, through=gaps[:2000])
    canvas.line(series.values, series.name)
    canvas.points(gaps, view.back(filled.values), "Filled gap", ORANGE, "circle-open", size=6)
    return canvas.figure()
