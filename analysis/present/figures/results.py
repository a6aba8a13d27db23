"""A series, and what a method found in it."""

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import runs
from ...core.findings import Result
from ...core.series import Series, changed_points
from .canvas import WHOLE, Canvas
from .style import GREEN, GREY, ORANGE


def series_figure(series: Series, span: slice = WHOLE) -> go.Figure:
    canvas = Canvas(series.timeline, [series.name], [280], span)
    canvas.line(series.values, series.name)
    starts, ends = runs(series.gaps)
    for longest in np.argsort(starts - ends)[:30]:
        canvas.shade(starts[longest] - 1, ends[longest] + 1, GREY)
    if series.labels is not None:
        canvas.points(np.flatnonzero(series.labels), series.values, "Labelled", ORANGE, "circle-open", size=11)
    return canvas.figure()


def result_figure(result: Result, span: slice = WHOLE) -> go.Figure:
    """The series with its band, its findings and what would replace them."""
    series = result.series
    canvas = Canvas(series.timeline, [series.name], [360], span)
    found = [finding.peak for finding in result.findings]
    if result.band:
        canvas.band(result.band.low, result.band.high, "Normal range", through=found)
    canvas.line(series.values, series.name, through=found)
    if result.cleaned is not None:
        replaced = np.flatnonzero(changed_points(series, result.cleaned))
        canvas.points(replaced, result.cleaned, "Replacement", GREEN, "diamond-open")
        canvas.points(np.flatnonzero(series.gaps), result.cleaned, "Filled gap", GREY, "circle-open", size=5)
    canvas.findings(result.findings, series.values)
    return canvas.figure()
