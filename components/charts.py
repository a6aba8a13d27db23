"""Charts on a page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from analysis.core.timeline import Timeline
from analysis.present.figures.canvas import WHOLE
from analysis.signal.thinning import MOST_DRAWN

# Plotly's own buttons include links to its web services; these stay on the machine.
_CONFIG = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]]}
_DRAG, _CLICK = "Drag a range", "Click a point"


def chart(figure: go.Figure, key: str, **arguments: Any) -> None:
    st.plotly_chart(figure, key=key, config=_CONFIG, **arguments)


def time_chart(
    timeline: Timeline,
    draw: Callable[[slice], go.Figure],
    key: str,
    *,
    on_point: Callable[[int], None] | None = None,
    on_range: Callable[[slice], None] | None = None,
) -> None:
    """A chart over time. On a long series, which is drawn thinned, dragging across it shows that range in full.

    `on_point` is told a point that was clicked, and `on_range` a range that was dragged over in full detail.
    """
    zoom_key = f"zoom-{len(timeline)}-{timeline.label(0)}"
    span: slice = st.session_state.get(zoom_key, WHOLE)
    thinned = len(timeline[span]) > MOST_DRAWN
    # A chart reports either clicks or drags, so where both have a use the analyst switches between them.
    drags = bool(on_range) or len(timeline) > MOST_DRAWN
    switchable, mode_key = bool(on_point) and drags, f"mouse-{key.partition('-')[0]}"
    drags &= not (switchable and st.session_state.get(mode_key) == _CLICK)
    # A new key for each range drops the selection box, which has done its job.
    chart_key = f"{key}-{span.start}-{span.stop}-{drags}"

    def selected() -> None:
        selection = st.session_state[chart_key]["selection"]
        if selection["box"]:
            first, last = sorted(_position(timeline, x) for x in selection["box"][0]["x"])
            if on_range and not thinned and last > first:
                on_range(slice(first, last))
            elif last - first >= 5 and len(timeline) > MOST_DRAWN:
                st.session_state[zoom_key] = slice(first, last)
        elif selection["points"] and on_point:
            on_point(min(_position(timeline, selection["points"][0]["x"]), len(timeline) - 1))

    if len(timeline) <= MOST_DRAWN and not on_point and not on_range:
        chart(draw(WHOLE), key)
        return
    figure = draw(span)
    if drags:
        figure.update_layout(dragmode="select", selectdirection="h")
    chart(figure, chart_key, on_select=selected, selection_mode="box" if drags else "points")
    with st.container(horizontal=True, vertical_alignment="center"):
        if switchable:
            st.segmented_control(
                "Mouse", [_DRAG, _CLICK], default=_DRAG, key=mode_key, required=True, label_visibility="collapsed"
            )
        if thinned:
            st.caption("Thinned for speed; extremes and findings are all there. Drag across it for full detail.")
        if span != WHOLE:
            st.button(
                "Show all", f"{key}-all", icon=":material/zoom_out:", on_click=lambda: st.session_state.pop(zoom_key)
            )


def _position(timeline: Timeline, x: Any) -> int:
    """The first point at or after a place on a chart's time axis."""
    if not timeline.dated:
        return int(timeline.local().searchsorted(float(x)))
    time = pd.Timestamp(x) if isinstance(x, str) else pd.Timestamp(round(x * 1000), unit="us")
    return int(timeline.local().searchsorted(time.as_unit("us")))
