"""Several detectors side by side, and one against its labels."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...core.arrays import Mask
from ...core.series import Series
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREEN, GREY, ORANGE, VERMILION


def votes_figure(series: Series, flags: Mapping[str, Mask], needed: int, span: slice = WHOLE) -> go.Figure:
    """The series with the points that enough detectors flag, and a strip of who flagged what."""
    votes = np.sum(list(flags.values()), axis=0)
    canvas = Canvas(series.timeline, [series.name, ""], [260, 22 * len(flags) + 10], span)
    canvas.line(series.values, series.name, through=np.flatnonzero(votes >= needed)[:2000])
    canvas.points(
        np.flatnonzero((votes > 0) & (votes < needed)), series.values, "Too few votes", GREY, "circle-open", size=7
    )
    canvas.points(
        np.flatnonzero(votes >= needed),
        series.values,
        f"At least {needed} of {len(flags)}",
        VERMILION,
        "circle",
        size=10,
    )
    for row, (title, flagged) in enumerate(flags.items()):
        canvas.points(
            np.flatnonzero(flagged),
            np.full(len(series), -row, float),
            title,
            VERMILION,
            "line-ns-open",
            panel=1,
            size=13,
        )
    figure = canvas.figure().update_traces(showlegend=False, hovertemplate="%{x}", selector={"yaxis": "y2"})
    strip = {"tickvals": [-row for row in range(len(flags))], "ticktext": list(flags), "range": [0.5 - len(flags), 0.5]}
    return figure.update_layout(yaxis2=strip)


def agreement_figure(shares: pd.DataFrame) -> go.Figure:
    names = list(shares.index)
    figure = go.Figure(
        go.Heatmap(
            z=shares, x=names, y=names, zmin=0, zmax=1, colorscale="Cividis", texttemplate="%{z:.0%}", showscale=False
        )
    )
    return styled(figure, 130 + 34 * len(names), yaxis={"autorange": "reversed"})


def labels_figure(series: Series, truth: Mask, flagged: Mask, span: slice = WHOLE) -> go.Figure:
    canvas = Canvas(series.timeline, [series.name], [300], span)
    canvas.line(series.values, series.name, through=np.flatnonzero(truth | flagged)[:2000], clickable=True)
    canvas.points(np.flatnonzero(flagged), series.values, "Flagged", VERMILION, "circle")
    canvas.points(np.flatnonzero(truth), series.values, "Labelled", GREEN, "square-open", size=14)
    return canvas.figure()


def sweep_figure(swept: pd.DataFrame, label: str, current: float) -> go.Figure:
    figure = go.Figure()
    for column, name, line in (
        ("f1", "F1", (BLUE, "solid")),
        ("precision", "Precision", (ORANGE, "dash")),
        ("recall", "Recall", (GREEN, "dot")),
    ):
        figure.add_scatter(
            x=swept["threshold"], y=swept[column], name=name, mode="lines", line={"color": line[0], "dash": line[1]}
        )
    figure.add_vline(current, line={"color": GREY, "width": 1})
    return styled(figure, 260, xaxis_title=label, yaxis={"range": [-0.03, 1.03], "title": "Point-wise"})
