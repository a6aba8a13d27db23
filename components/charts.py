"""Charts on a page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from analysis.figures.canvas import MOST_POINTS, WHOLE
from analysis.timeline import Timeline

# Plotly's own buttons include links to its web services; these stay on the machine.
_CONFIG = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]]}


def chart(figure: go.Figure, key: str, **arguments: Any) -> None:
    st.plotly_chart(figure, key=key, config=_CONFIG, **arguments)


def time_chart(timeline: Timeline, draw: Callable[[slice], go.Figure], key: str) -> None:
    """A chart over time. On a long series, which is drawn thinned, dragging across it shows that range in full."""
    if len(timeline) <= MOST_POINTS:
        chart(draw(WHOLE), key)
        return
    zoom_key = f"zoom-{len(timeline)}-{timeline.label(0)}"
    span: slice = st.session_state.get(zoom_key, WHOLE)
    # A new key for each range drops the selection box, which has done its job.
    chart_key = f"{key}-{span.start}-{span.stop}"

    def zoom() -> None:
        chosen = selected_span(timeline, chart_key)
        if chosen and chosen.stop - chosen.start >= 5:
            st.session_state[zoom_key] = chosen

    figure = draw(span).update_layout(dragmode="select", selectdirection="h")
    chart(figure, chart_key, on_select=zoom, selection_mode="box")
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(timeline[span]) > MOST_POINTS:
            st.caption("Thinned for speed; extremes and findings are all there. Drag across the chart for full detail.")
        if span != WHOLE:
            st.button(
                "Show all",
                key=f"{key}-all",
                icon=":material/zoom_out:",
                on_click=st.session_state.pop,
                args=(zoom_key,),
            )


def selected_span(timeline: Timeline, chart_key: str) -> slice | None:
    """The points within the box that was dragged on a chart."""
    boxes = st.session_state[chart_key]["selection"]["box"]
    if not boxes:
        return None
    edges = sorted(pd.Timestamp(x).as_unit("us") if timeline.dated else float(x) for x in boxes[0]["x"])
    times = timeline.local()
    return slice(int(times.searchsorted(edges[0])), int(times.searchsorted(edges[1], side="right")))
