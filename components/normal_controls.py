"""The controls that tell the model of normal what the analyst knows: holidays, drivers, events and limits."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from analysis import OddscopeError
from analysis.core.context import NO_CALENDAR
from analysis.core.series import fingerprint
from analysis.core.wording import quoted
from analysis.models.normal.model import Normal
from analysis.reading.context_options import ContextOptions
from analysis.reading.event_files import read_events
from analysis.reading.options import ReadOptions
from analysis.regressors.events import event_points
from analysis.regressors.holidays import countries, regions
from analysis.workflow.drivers import other_columns, suggested_drivers

from .controls import Controls, forget
from .state import Workspace
from .text import explain, plain
from .work import remembered

_AUTOMATIC = "Automatic"
_EVENT_COLUMNS = ["Name", "Start", "End"]


def calendar_controls(space: Workspace, normal: Normal) -> None:
    chosen = space.chosen("reading")
    given, detected = chosen.get("holidays"), normal.calendar.code
    country = given.partition("-")[0] if given else _AUTOMATIC
    automatic = f"Automatic: {detected or 'none'}" if given is None else _AUTOMATIC
    names = {_AUTOMATIC: automatic, NO_CALENDAR: "None"} | dict(sorted(countries().items(), key=lambda item: item[1]))

    def take(key: str) -> None:
        if st.session_state[key] == _AUTOMATIC:
            chosen.pop("holidays", None)
        else:
            chosen["holidays"] = st.session_state[key]

    st.session_state["holidays"] = country
    st.selectbox(
        "Holidays",
        list(names),
        format_func=names.__getitem__,
        key="holidays",
        help="Public holidays are then expected to differ, and are neither listed nor cleaned away.",
        on_change=take,
        args=("holidays",),
    )
    if country in countries() and regions(country):
        offered = {country: "The whole country"} | regions(country)
        st.session_state["region"] = given
        st.selectbox(
            "Region", list(offered), format_func=offered.__getitem__, key="region", on_change=take, args=("region",)
        )


def driver_controls(space: Workspace, topic: str) -> None:
    if others := other_columns(space.reading()):
        Controls(ReadOptions, space.chosen("reading"), topic).select_several(
            "controls", {name: name for name in others}
        )


def driver_suggestions(space: Workspace, normal: Normal) -> None:
    reading, chosen = space.reading(), space.chosen("reading")
    if not set(other_columns(reading)) - set(reading.series.controls):
        return
    key = ("drivers", space.upload.digest, space.options(), fingerprint(normal.series))
    gains = remembered("Trying other columns", key, partial(suggested_drivers, reading, normal))
    if not gains:
        st.caption("No other column would explain more.")
    for name, gain in list(gains.items())[:3]:
        st.button(
            plain(f"Add {quoted(name, 24)}: explains {gain:.0%} more"),
            f"driver-{name}",
            "The share of the variance that the model leaves unexplained today.",
            chosen.update,
            ({"controls": (*reading.series.controls, name)},),
            icon=":material/add:",
        )


def limit_controls(space: Workspace, normal: Normal) -> None:
    possible, chosen = normal.possible, space.chosen("reading")
    limits = {
        name: f"{value:g}" if math.isfinite(value) else "none"
        for name, value in (("floor", possible.floor), ("ceiling", possible.ceiling))
    }
    switches = {
        "whole": possible.whole,
        "rising": possible.rising,
        "closed": bool(normal.closed.any()),
        "intermittent": possible.intermittent,
    }
    controls = Controls(ContextOptions, chosen, "limits", limits | switches)
    controls.show("floor", "ceiling", *switches)
    if given := [name for name in (*limits, *switches) if name in chosen]:
        st.button("Detect them again", on_click=forget, args=(chosen, given))


def event_editor(space: Workspace) -> None:
    chosen, timeline = space.chosen("reading"), space.reading().series.timeline
    events = chosen.get("events", ())
    # A new key drops the editor's own record of changes, once those are in the events.
    key = f"events-{hash(events)}"

    def use(rows: Callable[[], Sequence[Sequence[str | None]]]) -> None:
        try:
            checked = ContextOptions.from_values({"events": rows()}).events or ()
            event_points(checked, timeline)
        except OddscopeError as error:
            st.session_state["events error"] = error
            return
        if checked:
            chosen["events"] = checked
        else:
            chosen.pop("events", None)

    def load() -> None:
        if file := st.session_state[f"file-{key}"]:
            order = space.reading().used.date_order
            use(lambda: list(dict.fromkeys([*events, *read_events(file.getvalue(), order)])))

    typed, loaded = st.columns([3, 2])
    with typed, st.form(f"form-{key}", border=False):
        example = timeline.label(len(timeline) // 2)
        hints = ("Events with one name share an effect.", f"Such as {example}.", "Empty if it does not last.")
        columns = {
            name: st.column_config.TextColumn(help=hint) for name, hint in zip(_EVENT_COLUMNS, hints, strict=True)
        }
        frame = pd.DataFrame(events, columns=_EVENT_COLUMNS, dtype="str")
        edited = st.data_editor(
            frame, key=key, num_rows="dynamic", hide_index=True, column_config=columns, placeholder=""
        )
        submitted = st.form_submit_button("Use these events")
    with loaded:
        st.file_uploader(
            "Or add them from a file of name, start and end", key=f"file-{key}", on_change=load, max_upload_size=10
        )
    if submitted:
        use(lambda: [row for row in edited.fillna("").to_numpy().tolist() if any(row)])
        if "events error" not in st.session_state:
            st.rerun()
    if error := st.session_state.pop("events error", None):
        explain(error)
