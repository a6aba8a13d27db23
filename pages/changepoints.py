"""Breaks: where the level, slope, spread or structure of a series changes."""

from functools import partial

import streamlit as st

from analysis import Result, Series
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.methods.breaks.describing import SEGMENTING
from analysis.methods.breaks.heterogeneity import heterogeneity_matrix
from analysis.methods.breaks.replay import MatrixReplay, matrix_stride
from analysis.methods.breaks.segmentation import METHOD as SEGMENTATION
from analysis.methods.breaks.segmentation import breaks_by_penalty
from analysis.methods.breaks.structure import METHOD as STRUCTURE
from analysis.methods.breaks.structure import Structure, StructureSettings, prepared
from analysis.methods.defaults import DEFAULT_MODEL, DEFAULT_STUDY
from analysis.models.arima.interventions import Intervention
from analysis.present.figures import breaks as figures
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls, pick_member
from components.interventions import add_intervention
from components.sections import sections
from components.shell import page, page_named
from components.state import Workspace
from components.tables import findings_list
from components.text import answer, notes
from components.work import remembered, run_method


def render(space: Workspace) -> None:
    sections(space, "breaks", {"Level, slope and spread": _segments, "Structure (SSA)": _structure})


def _segments(space: Workspace, series: Series) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        method = pick_member("Model", SEGMENTING, space.chosen("picked"), "break method")
        controls = Controls(method.settings, space.chosen(method.name), method.name)
        controls.show("penalty")
        if method is SEGMENTATION:
            controls.show("cost", "component")
            with st.expander("More settings"):
                controls.show("breaks", "search", "min_length", "mbic")
    with picture:
        result = run_method(method, series, space)
        time_chart(series.timeline, partial(figures.segments_figure, result), "segments")
        notes([*result.notes, *["Green shading shows where a break could lie (95%)."] * bool(result.findings)])
    with top:
        answer(headline(result.series, result.findings) if result.findings else "No break.")
    findings_list(result)
    _hand_on(space, result)
    if method is SEGMENTATION:
        seen, settings = space.view().series, space.settings(SEGMENTATION, penalty=1)
        key = ("penalties", fingerprint(seen), settings)
        counts = remembered("Trying penalties", key, partial(breaks_by_penalty, seen, settings))
        st.markdown(
            "**Breaks by penalty**", help="A long flat step is a number of breaks that the data supports firmly."
        )
        chart(figures.penalty_figure(*counts, controls.current("penalty")), "penalties")


def _hand_on(space: Workspace, result: Result) -> None:
    if not result.findings:
        return
    timeline = result.series.timeline
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = timeline.key(
            st.selectbox("Break", [each.index for each in result.findings[:200]], format_func=timeline.when, width=240)
        )
        if st.button(
            "Model it as a step", icon=":material/timeline:", help="Adds it to the ARIMA model as a known event."
        ):
            add_intervention(space.chosen(DEFAULT_MODEL), str(Intervention("step", key)))
            st.switch_page(page_named("arima"))
        if st.button(
            "Estimate its impact", icon=":material/compare_arrows:", help="Makes it the date on the Impact page."
        ):
            space.chosen(DEFAULT_STUDY)["start"] = key
            st.switch_page(page_named("impact"))


def _structure(space: Workspace, series: Series) -> None:
    top, name = st.container(), STRUCTURE.name
    picture, choices = st.columns([3, 1])
    controls = Controls(StructureSettings, space.chosen(name), name)
    with choices:
        controls.show("function", "limit")
        sizes = st.container()
        if controls.chosen:
            st.button("Back to the defaults", on_click=controls.chosen.clear)
    seen, settings = space.view().series, space.settings(STRUCTURE)
    windows = cached(("windows", fingerprint(seen), settings.fit_key()), lambda: prepared(seen, settings)[1])
    in_use = {"window": windows.lag, "base": windows.base, "test": windows.test, "rank": windows.rank}
    with sizes:
        sized = Controls(StructureSettings, controls.chosen, name, in_use, {"window": ("base", "test", "rank")})
        sized.number("window", 2, min(400, len(series) // 4))
        for each in ("base", "test"):
            sized.number(each, windows.lag + 1, min(len(series) // 2, 8 * windows.lag))
        sized.number("rank", 1, min(windows.lag - 1, 40))
    with picture:
        result = run_method(STRUCTURE, series, space)
        time_chart(series.timeline, partial(figures.detection_figure, result), "detection")
        notes([*(each.note for each in result.findings), *result.notes])
    with top:
        answer(
            f"The structure has changed {series.timeline.when(result.findings[0].index)}."
            if result.findings
            else "The structure does not change."
        )
    with picture:
        _matrix(series, result.details, (fingerprint(seen), settings.fit_key()))


def _matrix(series: Series, structure: Structure, key: object) -> None:
    values, windows = structure.values, structure.windows
    st.markdown(
        "**Heterogeneity matrix**", help="Bright where the test stretch does not fit the structure of the base stretch."
    )
    if not st.toggle("Replay point by point", help="Each new point adds one row and one column to the matrix."):
        stride = matrix_stride(len(values))
        matrix = remembered(
            "Computing the matrix", ("matrix", key), lambda _: heterogeneity_matrix(values, windows, stride)
        )
        chart(figures.matrix_figure(matrix, series.timeline, windows, stride), "matrix")
        return
    held_key, replay = st.session_state.get("replay of matrix", (None, None))
    if held_key != key:
        replay = MatrixReplay(structure)
        st.session_state["replay of matrix"] = (key, replay)
    now = st.slider("Points seen so far", replay.first, replay.last, replay.first + windows.lag)
    stride = matrix_stride(now)
    seen = replay.after(now, stride)
    chart(figures.matrix_figure(seen, series.timeline, windows, stride), "replayed")


if __name__ == "__main__":
    page("Breaks", render)
