"""Single points that do not belong, and the series without them."""

from functools import partial
from pathlib import Path

import streamlit as st

from analysis import cleaned_table
from analysis.export.tables import csv_bytes
from analysis.figures.results import result_figure
from analysis.findings import headline
from analysis.registry import method_named
from components.charts import time_chart
from components.controls import Controls
from components.shell import page
from components.state import Workspace
from components.tables import findings_list
from components.text import answer, notes
from components.work import run_method


def render(space: Workspace) -> None:
    st.title("Outliers", anchor=False)
    series = space.reading().series
    controls = Controls(method_named("tsoutliers").settings, space.chosen("tsoutliers"), "tsoutliers")
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        controls.show("fence")
        with st.expander("More settings"):
            controls.show("passes")
    with picture:
        result = run_method("tsoutliers", series, space)
        time_chart(series.timeline, partial(result_figure, result), "outliers")
        notes(result.notes)
    with top:
        answer(headline(result.series, result.findings))
    choices.download_button(
        "Download cleaned series",
        lambda: csv_bytes(cleaned_table(result)),
        f"{Path(space.upload.name).stem}_cleaned.csv",
        "text/csv",
        type="primary",
        icon=":material/download:",
        on_click="ignore",
        width="stretch",
    )
    findings_list(result)


if __name__ == "__main__":
    page(render)
