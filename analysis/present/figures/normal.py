"""The parts of what is normal, the size of each effect, and each driver's curve."""

import re
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ...core.arrays import Floats
from ...models.normal.effects import Curve
from ...models.normal.explaining import EffectSize, Explained, curve_in_units
from ...models.normal.model import LEVEL, Normal
from .canvas import WHOLE, Canvas, styled
from .style import BLUE, GREEN, GREY, PURPLE, chart_text, faded

_MOST_EFFECTS = 25
_ROW_HEIGHT = 22


def normal_figure(normal: Normal, explanations: Sequence[Explained], span: slice = WHOLE) -> go.Figure:
    """The series over the sum of the parts; below, what each adds, and what is left."""
    series, parts = normal.series, normal.parts_in_units()
    titles = [re.sub(r"^(?:Season|Driver) \((.*)\)$", r"\1", name, flags=re.DOTALL) for name in parts]
    titles = [series.name, *(title[:1].upper() + title[1:] for title in titles), "Remainder"]
    canvas = Canvas(series.timeline, titles, [190] + [85] * (len(titles) - 1), span)
    total, peaks = normal.in_units(normal.baseline), [each.peak for each in explanations]
    canvas.line(total, "Sum of the parts", GREEN, through=peaks, width=1)
    canvas.line(series.values, series.name, through=peaks, width=1.2)
    draw_explained(canvas, explanations, series.values)
    for panel, (name, part) in enumerate(parts.items(), start=1):
        canvas.line(part, name, GREEN if name == LEVEL else PURPLE, panel=panel, legend=False, width=1.1)
    canvas.line(series.values - total, "Remainder", GREY, panel=len(parts) + 1, legend=False, width=1.1)
    return canvas.figure()


def draw_explained(canvas: Canvas, explanations: Sequence[Explained], values: Floats) -> None:
    canvas.named_points([each.peak for each in explanations], values, [each.name for each in explanations], "Explained")


def effects_figure(sizes: Sequence[EffectSize]) -> go.Figure:
    """The largest effects with their 95% intervals."""
    shown = sizes[:_MOST_EFFECTS]
    rows = list(range(len(shown)))
    errors = {
        "array": [each.high - each.size for each in shown],
        "arrayminus": [each.size - each.low for each in shown],
    }
    figure = go.Figure(
        go.Scatter(
            x=[each.size for each in shown],
            y=rows,
            mode="markers",
            marker={"color": BLUE, "size": 8},
            error_x={"symmetric": False, "color": BLUE, "thickness": 1.2, "width": 3, **errors},
            hovertemplate="%{x:,.4~g}<extra></extra>",
        )
    )
    figure.add_vline(0, line={"color": GREY, "width": 1})
    names = {"tickvals": rows, "ticktext": [chart_text(each.name, 38) for each in shown]}
    axis = {"range": [len(shown) - 0.5, -0.5], "zeroline": False, "automargin": True, **names}
    return styled(figure, 100 + _ROW_HEIGHT * len(shown), yaxis=axis, xaxis_title="Effect, with its 95% interval")


def curve_figure(normal: Normal, curve: Curve) -> go.Figure:
    size, low, high = curve_in_units(normal, curve)
    area = {"mode": "none", "fill": "toself", "fillcolor": faded(PURPLE, 0.25), "hoverinfo": "skip"}
    figure = go.Figure(
        go.Scatter(x=np.append(curve.at, curve.at[::-1]), y=np.append(low, high[::-1]), name="95% interval", **area)
    )
    figure.add_scatter(x=curve.at, y=size, mode="lines", name="Effect", line={"color": PURPLE})
    return styled(
        figure, 280, xaxis_title=chart_text(curve.name), yaxis_title=f"Added to {chart_text(normal.series.name, 24)}"
    )
