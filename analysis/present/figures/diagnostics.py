"""Correlograms and the periodogram."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...signal.thinning import thinned
from .canvas import styled
from .style import BLUE, GREY, ORANGE, faded


def correlogram_figure(values: Floats, band: Floats, title: str) -> go.Figure:
    lags = np.arange(1, len(values) + 1)
    edge = {"x": lags, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    figure = go.Figure()
    figure.add_scatter(y=-band, showlegend=False, **edge)
    figure.add_scatter(y=band, fill="tonexty", fillcolor=faded(GREY, 0.25), name="Within chance", **edge)
    figure.add_bar(x=lags, y=values, name=title, marker={"color": BLUE, "line": {"width": 0}})
    return styled(figure, 260, xaxis_title="Lag in points", bargap=0.3)


def periodogram_figure(periods: Floats, shares: Floats, marked: Sequence[float]) -> go.Figure:
    # Long periods are few, and far apart on a logarithmic axis, so all of them are kept.
    kept = np.union1d(thinned(shares, 2000), np.arange(min(len(shares), 500)))
    figure = go.Figure(go.Scatter(x=periods[kept], y=shares[kept], mode="lines", line={"color": BLUE, "width": 1.2}))
    for period in marked:
        figure.add_vline(period, line={"color": ORANGE, "width": 1, "dash": "dash"}, layer="below")
    axes = {
        "xaxis": {"type": "log", "title": "Period in points"},
        "yaxis": {"title": "Share of variance", "tickformat": ".1~%"},
    }
    return styled(figure, 260, **axes)
