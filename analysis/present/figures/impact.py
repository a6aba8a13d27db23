"""The three panels of an impact study, and the parts of its model."""

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...methods.impact.effects import interval
from ...methods.impact.method import Impact
from ...methods.impact.study import Study
from .canvas import WHOLE, Canvas
from .style import BLUE, GREEN, GREY, ORANGE, PURPLE, faded

_SAMPLE_PATHS, _ROOMY_POINTS = 4, 800


def impact_figure(impact: Impact, confidence: float, span: slice = WHOLE) -> go.Figure:
    study, series = impact.study, impact.study.series
    canvas = Canvas(series.timeline, [series.name, "Effect", "Cumulative"], [230, 120, 120], span)
    canvas.line(series.values, series.name, clickable=True)
    # Where points crowd, dots and sample paths merge into a blot that hides the series and is slow to draw.
    roomy = len(series.timeline[span]) <= _ROOMY_POINTS
    for path in study.prediction.paths[: _SAMPLE_PATHS * roomy]:
        canvas.line(_placed(study, path, study.learnt), "Sample path", faded(ORANGE, 0.5), legend=False, width=0.6)
    panels = zip(study.sorted_draws, (study.learnt, study.start, study.start), strict=True)
    for panel, (draws, start) in enumerate(panels):
        low, high = (_placed(study, edge, start) for edge in interval(draws, confidence, is_sorted=True))
        middle = _placed(study, draws[len(draws) // 2], start)
        canvas.band(low, high, f"{confidence:.0%} interval", ORANGE, panel=panel, legend=not panel)
        if panel < 2:
            fitted = study.prediction.fitted
            middle[study.first : study.learnt] = series.values[study.first : study.learnt] - fitted if panel else fitted
        if panel:
            canvas.line(middle, "Effect", ORANGE, panel=panel, legend=False)
            canvas.level(0, "No effect", panel=panel, legend=False)
        else:
            canvas.line(
                middle,
                "Without the intervention",
                ORANGE,
                dash="dot" if roomy else "solid",
                width=1.4 if roomy else 0.6,
            )
    canvas.rule(study.start, GREY)
    return canvas.figure()


def parts_figure(study: Study) -> go.Figure:
    parts = study.prediction.components
    canvas = Canvas(study.series.timeline, list(parts), [90] * len(parts), slice(study.first, study.stop))
    for panel, (name, part) in enumerate(parts.items()):
        canvas.line(_placed(study, part, study.first), name, (GREEN, BLUE, PURPLE)[panel], panel=panel, legend=False)
    canvas.rule(study.start, GREY)
    return canvas.figure()


def _placed(study: Study, values: Floats, start: int) -> Floats:
    return np.pad(values, (start, len(study.series) - start - len(values)), constant_values=np.nan)
