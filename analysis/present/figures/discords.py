"""Discords in their series, and beside the stretches that they are compared with."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...core.findings import Result
from ...methods.discords.common import Profile
from ...methods.discords.sax import breakpoints, piecewise_means
from ...methods.discords.stretches import Stretches
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY


def profile_figure(result: Result[Profile | None], span: slice = WHOLE) -> go.Figure:
    series, profile = result.series, result.details
    scores = profile.scores if profile else None
    canvas = Canvas(
        series.timeline, *(([series.name], [330]) if scores is None else ([series.name, "Profile"], [220, 110])), span
    )
    canvas.line(series.values, series.name, width=1.1)
    if series.labels is not None:
        canvas.points(np.flatnonzero(series.labels), series.values, "Labelled", GREEN, "square-open", size=6)
    if profile and scores is not None:
        canvas.line(
            np.pad(scores.astype(float), (0, len(series) - len(scores)), constant_values=np.nan),
            profile.name,
            PURPLE,
            panel=1,
        )
    canvas.findings(result.findings, series.values)
    return canvas.figure()


def overlay_figure(shapes: Mapping[str, Floats], *, odd: bool = True) -> go.Figure:
    """Stretches on top of one another, the first in front."""
    figure = go.Figure()
    colours = [ORANGE if odd else BLUE, GREY, SKY, GREEN, PURPLE, BLUE]
    for number, (name, values) in reversed(list(enumerate(shapes.items()))):
        figure.add_scatter(
            y=values, name=name, mode="lines", line={"color": colours[number % 6], "width": 1.3 if number else 2.4}
        )
    return styled(figure, 280, xaxis_title="Points into the stretch", legend_traceorder="reversed")


def with_sax_word(figure: go.Figure, stretches: Stretches, start: int, size: int, alphabet: int) -> go.Figure:
    """Draws the stretch's PAA with its letters, and the borders between letters."""
    means, borders = piecewise_means(stretches, np.array([start]), size)[0], breakpoints(alphabet)
    word = [chr(97 + letter) for letter in np.searchsorted(borders, means)]
    edges = np.linspace(-0.5, stretches.m - 0.5, size + 1)
    if not stretches.normalise:
        spread = np.sqrt(stretches.squares[start] / stretches.m)
        means, borders = (each * spread + stretches.means[start] for each in (means, borders))
    x = np.column_stack([edges[:-1], (edges[:-1] + edges[1:]) / 2, edges[1:], np.full(size, np.nan)]).ravel()
    text = [mark for letter in word for mark in ("", f"<b>{letter}</b>", "", "")]
    figure.add_scatter(
        x=x,
        y=np.repeat(means, 4),
        text=text,
        mode="lines+text",
        textposition="top center",
        name=f"SAX word {''.join(word)}",
        line={"color": BLUE},
    )
    lines = [
        {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": y,
            "y1": y,
            "line": {"color": GREY, "width": 0.6, "dash": "dot"},
        }
        for y in borders
    ]
    return figure.update_layout(shapes=lines)
