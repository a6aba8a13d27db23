"""A series before and after cleaning, and everything odd in it."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ...core.findings import Finding, Result
from ...methods.scan.method import Overview
from ...workflow.cleaning.treating import Cleaning
from .canvas import WHOLE, Canvas
from .normal import draw_explained
from .style import GREEN

_MOST_EXPLAINED = 500


def overview_figure(result: Result[Overview], span: slice = WHOLE) -> go.Figure:
    series, explanations = result.series, result.details.explained
    peaks = [each.peak for each in result.findings] + [each.peak for each in explanations[:_MOST_EXPLAINED]]
    canvas = Canvas(series.timeline, [series.name], [290], span)
    canvas.line(series.values, series.name, through=peaks)
    draw_explained(canvas, explanations, series.values)
    canvas.findings(result.findings, series.values)
    return canvas.figure()


def before_after_figure(cleaning: Cleaning, findings: Sequence[Finding], span: slice = WHOLE) -> go.Figure:
    series, points = cleaning.series, np.array([finding.index for finding in findings], np.int64)
    canvas = Canvas(series.timeline, ["Before", "After"], [190, 140], span)
    canvas.line(series.values, series.name, through=points, clickable=True)
    canvas.findings(findings, series.values)
    canvas.line(cleaning.cleaned, "Cleaned", GREEN, panel=1, through=points)
    return canvas.figure()
