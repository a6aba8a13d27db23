"""Stretches that look like nothing else in the series."""

from functools import partial

import pandas as pd
import streamlit as st

from analysis import Finding, Kind, Result, Series
from analysis.core.arrays import Floats
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.core.wording import listed
from analysis.methods.discords.close_up import close_up
from analysis.methods.discords.common import DISCORD_SEARCHES, Profile
from analysis.methods.discords.exact import HotSaxSettings, is_exact
from analysis.methods.discords.stumpy_engine import similar_stretches
from analysis.methods.method import AnyMethod
from analysis.methods.registry import members
from analysis.prepare.settings import FILLS, Preparation
from analysis.present.figures import discords as figures
from analysis.present.words import label_overlap_words, race_words
from analysis.signal.calendar_periods import duration_words
from analysis.signal.cycle import typical_cycle
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls, pick_member
from components.detectors import run_detectors
from components.preparation import preparation_controls
from components.sections import sections
from components.shell import page
from components.state import Workspace
from components.tables import findings_list, table
from components.text import answer, notes
from components.work import remembered, run_method

_COMPILING = "STUMPY compiles on its first use, which can take a minute. It keeps what it compiled."


def render(space: Workspace) -> None:
    sections(space, "discords", {"Find": _find, "Algorithms side by side": _race})


def _controls(space: Workspace, series: Series, method: AnyMethod) -> Controls:
    cycle = cached(("cycle", fingerprint(series)), lambda: typical_cycle(series.values))
    controls = Controls(method.settings, space.chosen(method.name), method.name, {"window": cycle})
    if is_exact(method):
        controls.number("window", 3, min(len(series) // 2, max(4 * cycle, 100), 2000))
        if series.timeline.frequency.duration:
            st.caption(f"That is {duration_words(controls.current('window'), series.timeline)}.")
        controls.show("k")
        if series.gaps.any():
            preparation_controls(space).select("fill", FILLS, placeholder="nothing: leave them out")
    return controls


def _find(space: Workspace, series: Series) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        method = pick_member("Method", DISCORD_SEARCHES, space.chosen("picked"), "discord method")
        controls = _controls(space, series, method)
        if not is_exact(method):
            controls.show("sensitivity")
        with st.expander("More settings"):
            controls.text("normal_until", placeholder="the start")
            shown = (*Preparation.specs(), "window", "k", "sensitivity", "normal_until")
            controls.show(*(each for each in controls.settings.specs() if each not in shown))
    with picture:
        notes([_COMPILING] * (controls.chosen.get("engine", "oddscope") != "oddscope"))
        result = run_method(method, series, space)
        time_chart(series.timeline, partial(figures.profile_figure, result), "profile")
        notes([*result.notes, *label_overlap_words(result)])
    with top:
        answer(
            headline(result.series, result.findings)
            if result.findings or result.details
            else "No stretches to compare."
        )
    findings_list(result, "Distance" if is_exact(method) else "Score")
    if discords := [finding for finding in result.findings if finding.kind == Kind.DISCORD]:
        _close_up(space, series, result, discords)


def _close_up(space: Workspace, series: Series, result: Result[Profile | None], discords: list[Finding]) -> None:
    when = series.timeline.when
    finding = st.selectbox(
        "Look closely at the stretch", discords, format_func=lambda each: when(each.index), width=320
    )
    analysed = space.view().series
    seen = close_up(analysed, result, finding, cached)
    stretches = seen.stretches

    def pair(name: str, start: int, neighbour: int | None) -> dict[str, Floats]:
        shapes = {f"{name} {when(start)}": stretches.shape(start)}
        if neighbour is not None:
            shapes[f"Its neighbour {when(neighbour)}"] = stretches.shape(neighbour)
        return shapes

    odd, usual = st.columns(2)
    with odd:
        word = "The blue steps are its SAX word: the stretch reduced to a few letters, from low (a) to high."
        st.markdown("**The odd stretch over its nearest neighbour**", help=word)
        sax = HotSaxSettings.from_values(space.chosen("hot-sax"))
        overlay = figures.overlay_figure(pair("Odd", finding.index, seen.neighbour))
        chart(figures.with_sax_word(overlay, stretches, finding.index, sax.word_size, sax.alphabet), "neighbour")
    if seen.motif:
        with usual:
            st.markdown("**For contrast, the most alike pair (top motif)**")
            chart(figures.overlay_figure(pair("Typical", *seen.motif), odd=False), "motif")
    if st.toggle("Find stretches like this one", help=_COMPILING):
        key = ("similar", fingerprint(analysed), finding.index, finding.length, stretches.normalise)
        similar = remembered("Searching", key, lambda _: similar_stretches(stretches, finding.index, 5))
        shapes = {f"{when(start)}, distance {distance:.3g}": stretches.shape(start) for start, distance in similar}
        chart(figures.overlay_figure({"This one": stretches.shape(finding.index), **shapes}), "similar")


def _race(space: Workspace, series: Series) -> None:
    top = st.container()
    listing, choices = st.columns([3, 1])
    exact = [method for method in members(DISCORD_SEARCHES).values() if is_exact(method)]
    with choices:
        controls = _controls(space, series, exact[0])
    shared = {name: controls.current(name) for name in ("window", "k", "normalise", "past_only", "normal_until")}
    with listing:
        results = run_detectors("race", space, series, exact, timed=True, **shared)
        rows = [
            (
                title,
                listed([str(each.index) for each in result.findings]),
                seconds,
                result.summary.get("distance_calls"),
            )
            for title, (result, seconds) in results.items()
        ]
        if not rows:
            return
        table(pd.DataFrame(rows, columns=["Algorithm", "Discords start at index", "Seconds", "Distance calls"]))
        notes(["They run at the same time, and an algorithm's first run includes compiling it."])
    with top:
        answer(race_words(results))


if __name__ == "__main__":
    page("Odd stretches", render)
