"""Known events, and pinning or removing what was detected."""

from typing import Any

import streamlit as st

from analysis import Result, SettingError
from analysis.core.timeline import Timeline
from analysis.methods.arima_outliers.chen_liu import detected
from analysis.models.arima.interventions import Intervention
from analysis.models.arima.setup import Modelled
from analysis.present.arima_words import intervention_words

from .text import plain

_SHAPES = {
    "step": "Step: a lasting change",
    "pulse": "Pulse: one point",
    "decay": "Decaying pulse: fades at an estimated rate",
    "gradual": "Gradual step: builds up at an estimated rate",
}


def add_intervention(chosen: dict[str, Any], text: str, key: str = "interventions") -> None:
    chosen[key] = tuple(dict.fromkeys((*chosen.get(key, ()), text)))


def pin_or_remove(result: Result[Modelled], chosen: dict[str, Any]) -> None:
    timeline = result.series.timeline
    offered = {
        str(
            Intervention(each.kind, timeline.key(each.index))
        ): f"{each.kind.words.capitalize()} {timeline.when(each.index)}"
        for each in detected(result)[:200]
    }
    if offered:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            picked = st.selectbox("Outlier", list(offered), format_func=offered.__getitem__, width=320)
            keep, drop = "Keep it, whatever the critical value.", "Never treat this point as an outlier."
            st.button("Pin", icon=":material/keep:", help=keep, on_click=add_intervention, args=(chosen, picked))
            st.button(
                "Remove",
                icon=":material/block:",
                help=drop,
                on_click=add_intervention,
                args=(chosen, Intervention.parse(picked).time, "ignore"),
            )


def known_interventions(timeline: Timeline, chosen: dict[str, Any]) -> None:
    def add() -> None:
        shape, time, delay = (st.session_state[f"event-{part}"] for part in ("shape", "time", "delay"))
        try:
            key = timeline.key(timeline.locate(time, as_time=True))
            add_intervention(chosen, str(Intervention(shape, key, str(delay))))
        except SettingError as error:
            st.toast(plain(str(error)), icon=":material/error:", duration="long")

    def forget(key: str, text: str) -> None:
        chosen[key] = tuple(each for each in chosen[key] if each != text)

    with st.container(horizontal=True):
        for key in ("interventions", "ignore"):
            for text in chosen.get(key, ()):
                label = plain(intervention_words(text, timeline))
                st.button(label, f"{key}-{text}", "Take this back.", forget, (key, text), icon=":material/close:")
    with st.expander("Add an event that you know of"), st.form("event", border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        row.text_input("When", key="event-time", placeholder=timeline.label(len(timeline) // 2))
        row.selectbox("Shape", list(_SHAPES), format_func=_SHAPES.__getitem__, key="event-shape")
        row.number_input("Delay in points", min_value=0, key="event-delay", width=140)
        row.form_submit_button("Add and refit", on_click=add)
