"""Segments, the effect of the penalty, and the heterogeneity of SSA."""

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...core.findings import Kind, Result
from ...core.timeline import Timeline
from ...methods.breaks.describing import Segments
from ...methods.breaks.heterogeneity import FUNCTIONS, Windows
from ...methods.breaks.structure import Structure
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREY, MARKERS, ORANGE, PURPLE, SKY, VERMILION

_MOST_RANGES = 40


def segments_figure(result: Result[Segments | None], span: slice = WHOLE) -> go.Figure:
    """The values that were searched with their fitted segments; shading shows where each break could lie."""
    series, segments = result.series, result.details
    canvas = Canvas(series.timeline, [series.name], [340], span)
    if segments is None:
        canvas.line(series.values, series.name)
        return canvas.figure()
    power = result.settings.get("power")
    searched, fitted = segments.searched, segments.fitted()
    same = power is None and np.allclose(searched, series.values, equal_nan=True)
    if power is None and not same and result.settings.get("component") != "remainder":
        canvas.line(series.values, series.name, GREY, width=0.7)
    canvas.line(searched, series.name if same else "What was searched", BLUE, width=1.1)
    ends = [point for part in segments.parts[:500] for point in (part.start, part.stop - 1)]
    canvas.line(fitted, "Segments", ORANGE, through=ends, width=2.6)
    canvas.findings(result.findings, fitted)
    for first, last in list(segments.ranges.values())[:_MOST_RANGES]:
        canvas.shade(first, last + 1, MARKERS[Kind.CHANGEPOINT][0])
    return canvas.figure()


def penalty_figure(penalties: Floats, counts: list[int], current: float) -> go.Figure:
    figure = go.Figure(go.Scatter(x=penalties, y=counts, mode="lines+markers", line={"color": BLUE, "shape": "hvh"}))
    figure.add_vline(current, line={"color": ORANGE, "width": 1.5})
    return styled(
        figure, 230, xaxis={"type": "log", "title": "Penalty"}, yaxis={"title": "Breaks", "rangemode": "tozero"}
    )


def detection_figure(result: Result[Structure], span: slice = WHOLE) -> go.Figure:
    series, chosen = result.series, result.settings["function"]
    structure = result.details
    canvas = Canvas(series.timeline, [series.name, "Heterogeneity"], [150, 210], span)
    canvas.line(series.values, series.name, width=1)
    for (name, title), colour in zip(FUNCTIONS.items(), (PURPLE, SKY, ORANGE, GREY), strict=True):
        curve = structure.functions[name]
        known = np.flatnonzero(np.isfinite(curve))
        joined = np.interp(np.arange(len(curve)), known, curve[known], left=np.nan, right=np.nan)
        canvas.line(joined, title, colour, panel=1, width=2.6 if name == chosen else 1)
    canvas.level(structure.thresholds[chosen][result.settings["limit"]], "Threshold", VERMILION, panel=1)
    canvas.findings(result.findings, series.values)
    return canvas.figure()


def matrix_figure(matrix: Floats, timeline: Timeline, windows: Windows, stride: int = 1) -> go.Figure:
    """Each stretch is placed at its last point."""
    bases, tests = (
        timeline.local(np.arange(count) * stride + length - 1)
        for count, length in zip(matrix.shape, (windows.base, windows.test), strict=True)
    )
    figure = go.Figure(go.Heatmap(z=matrix.astype(np.float32), x=tests, y=bases, colorscale="Cividis", zmin=0))
    return styled(figure, 420, xaxis_title="End of the test stretch", yaxis_title="End of the base stretch")
