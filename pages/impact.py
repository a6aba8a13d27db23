"""What an intervention changed."""

from functools import partial

import pandas as pd
import streamlit as st

from analysis import Series, SettingError
from analysis.core.series import fingerprint, require_points
from analysis.methods.defaults import DEFAULT_BREAKS
from analysis.methods.impact.dates import default_start, possible_starts
from analysis.methods.impact.method import METHOD as IMPACT
from analysis.methods.impact.method import Impact
from analysis.methods.impact.settings import ImpactSettings
from analysis.methods.registry import method_named
from analysis.present.figures import impact as figures
from analysis.present.impact_words import checks_table, effect_table, paragraph, verdict
from components.charts import chart, time_chart
from components.controls import Controls
from components.normal_controls import driver_controls
from components.shell import page
from components.state import Workspace
from components.tables import table
from components.text import answer, notes, plain, warn
from components.work import remembered, run_method

_SLIDER_STOPS = 400


def render(space: Workspace) -> None:
    series = space.reading().series
    require_points(series, IMPACT.least_points, "a study of impact")
    top = st.container()
    controls = Controls(ImpactSettings, space.chosen(IMPACT.name), IMPACT.name, {"controls": tuple(series.controls)})

    def set_date(position: int) -> None:
        controls.chosen["start"] = series.timeline.key(position)

    picture, choices = st.columns([3, 1])
    with choices:
        _date_controls(space, series, controls)
        controls.text("end", placeholder="the end")
        driver_controls(space, "impact-reading")
        controls.show("model", "confidence")
        with st.expander("More settings"):
            controls.text("train_end", placeholder="the intervention")
            controls.show(
                *("trend", "season", "autoregressive", "drifting") * (controls.current("model") == "structural"),
            )
            controls.show("draws", "seed")
    with picture:
        result = run_method(IMPACT, series, space)
        impact = result.details
        draw = partial(figures.impact_figure, impact, result.settings["confidence"])
        time_chart(series.timeline, draw, f"impact-{impact.study.start}", on_point=set_date)
        notes(["A click on the series moves the date.", *impact.study.notes])
    with top:
        answer(verdict(impact))
        for warning in impact.warnings:
            warn(warning)
    st.markdown(plain(paragraph(impact, result.settings["confidence"])))
    _tables(impact)


def _date_controls(space: Workspace, series: Series, controls: Controls) -> None:
    timeline, chosen = series.timeline, controls.chosen
    try:
        start = timeline.locate(chosen["start"]) if "start" in chosen else None
    except SettingError:
        start = None  # The study says so below, and these controls are the way to mend it.
    seen = space.view().series
    start = start or remembered("Looking for a break", ("start", fingerprint(seen)), lambda _: default_start(seen))
    stops = sorted({start, *possible_starts(seen, _SLIDER_STOPS)})
    labels = dict(zip(stops, timeline.labels(stops), strict=True))

    def take(key: str) -> None:
        if st.session_state[key] is not None:
            chosen["start"] = timeline.key(st.session_state[key])

    st.session_state["impact-date"], st.session_state["impact-break"] = start, None
    st.select_slider(
        "Intervention",
        stops,
        format_func=labels.__getitem__,
        help=ImpactSettings.specs()["start"].help,
        key="impact-date",
        on_change=take,
        args=("impact-date",),
    )
    found = run_method(method_named(DEFAULT_BREAKS), series, space, listed=False)
    if breaks := [each.index for each in found.findings[:50]]:
        st.selectbox(
            "Or a detected break",
            breaks,
            None,
            timeline.when,
            "impact-break",
            on_change=take,
            args=("impact-break",),
            placeholder="choose one",
        )


def _tables(impact: Impact) -> None:
    numbers, checks = st.columns(2)
    with numbers:
        st.markdown("**In numbers**")
        table(effect_table(impact))
    with checks:
        st.markdown("**Checks**")
        table(checks_table(impact))
    prediction = impact.study.prediction
    if prediction.components:
        parts, inclusion = st.columns([3, 2])
        with parts:
            st.markdown("**What the prediction is made of**")
            chart(figures.parts_figure(impact.study), "parts")
        if prediction.inclusion:
            with inclusion:
                st.markdown("**Controls**", help="The probability that each control belongs in the model.")
                bar = {"Inclusion": st.column_config.ProgressColumn(min_value=0, max_value=1, format="percent")}
                table(pd.DataFrame(prediction.inclusion.items(), columns=["Control", "Inclusion"]), column_config=bar)


if __name__ == "__main__":
    page("Impact of an intervention", render)
