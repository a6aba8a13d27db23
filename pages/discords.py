"""Stretches that look like nothing else in the series."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from analysis import Finding, Kind, Result, Series
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.core.wording import listed
from analysis.methods.discords.common import Profile
from analysis.methods.discords.exact import HotSaxSettings
from analysis.methods.discords.stretches import Stretches
from analysis.methods.discords.stumpy_engine import similar_stretches
from analysis.methods.registry import method_named
from analysis.prepare.settings import FILLS, Preparation
from analysis.present.figures import discords as figures
from analysis.signal.calendar_periods import duration_words
from analysis.signal.cycle import typical_cycle
from components.caching import cached
from components.charts import chart, time_chart
from components.controls import Controls, pick
from components.detectors import run_detectors
from components.preparation import preparation_controls
from components.sections import sections
from components.shell import page
from components.state import Workspace
from components.tables import findings_list, table
from components.text import answer, notes
from components.work import remembered, run_method

_EXACT = ("matrix-profile", "hot-sax", "brute-force")
_COMPILING = "STUMPY compiles on its first use, which can take a minute. It keeps what it compiled."


def render(space: Workspace) -> None:
    sections(space, "discords", {"Find": _find, "Algorithms side by side": _race})


def _controls(space: Workspace, series: Series, name: str) -> Controls:
    cycle = cached(("cycle", fingerprint(series)), lambda: typical_cycle(series.values))
    controls = Controls(method_named(name).settings, space.chosen(name), name, {"window": cycle})
    if name != "discords":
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
        name = pick(
            "Method",
            {each: method_named(each).title for each in ("discords", *_EXACT)},
            space.chosen("picked"),
            "discord method",
        )
        controls = _controls(space, series, name)
        controls.show(*["sensitivity"] * (name == "discords"))
        with st.expander("More settings"):
            controls.text("normal_until", placeholder="the start")
            shown = (*Preparation.specs(), "window", "k", "sensitivity", "normal_until")
            controls.show(*(each for each in controls.settings.specs() if each not in shown))
    with picture:
        notes([_COMPILING] * (controls.chosen.get("engine", "oddscope") != "oddscope"))
        result = run_method(name, series, space)
        time_chart(series.timeline, partial(figures.profile_figure, result), "profile")
        notes([*result.notes, *_against_labels(result)])
    with top:
        answer(
            headline(result.series, result.findings)
            if result.findings or result.details
            else "No stretches to compare."
        )
    findings_list(result, "Score" if name == "discords" else "Distance")
    if discords := [finding for finding in result.findings if finding.kind == Kind.DISCORD]:
        _close_up(space, series, result, discords)


def _against_labels(result: Result) -> list[str]:
    labels = result.series.labels
    if labels is None or not labels.any() or not result.findings:
        return []
    covered = np.zeros(len(labels), bool)
    for finding in result.findings:
        covered[finding.index : finding.index + finding.length] = True
    touching = sum(labels[each.index : each.index + each.length].any() for each in result.findings)
    return [
        f"{touching} of {len(result.findings)} findings overlap a label; "
        f"they cover {covered[labels].mean():.0%} of the labelled points."
    ]


def _close_up(space: Workspace, series: Series, result: Result, discords: list[Finding]) -> None:
    when, used = series.timeline.when, result.settings
    finding = st.selectbox(
        "Look closely at the stretch", discords, format_func=lambda each: when(each.index), width=320
    )
    seen = space.view().series
    key = (fingerprint(seen), finding.length, used.get("normalise", True))
    stretches = cached(("stretches", key), lambda: Stretches.of(seen.values, finding.length, normalise=key[2]))
    rank, past_only = used.get("neighbour", 1), used.get("past_only", False)

    def nearest(start: int) -> int:
        return cached(
            ("neighbour", key, start, rank, past_only),
            lambda: stretches.neighbour(start, rank=rank, past_only=past_only),
        )[0]

    def pair(start: int, name: str) -> dict[str, np.ndarray]:
        other = (
            {f"Its neighbour {when(nearest(start))}": stretches.shape(nearest(start))} if nearest(start) >= 0 else {}
        )
        return {f"{name} {when(start)}": stretches.shape(start), **other}

    odd, usual = st.columns(2)
    with odd:
        word = "The blue steps are its SAX word: the stretch reduced to a few letters, from low (a) to high."
        st.markdown("**The odd stretch over its nearest neighbour**", help=word)
        sax = HotSaxSettings.from_values(space.chosen("hot-sax"))
        overlay = figures.overlay_figure(pair(finding.index, "Odd"))
        chart(figures.with_sax_word(overlay, stretches, finding.index, sax.word_size, sax.alphabet), "neighbour")
    profile: Profile | None = result.details
    if profile and profile.is_distance and profile.window == finding.length and profile.scores is not None:
        with usual:
            st.markdown("**For contrast, the most alike pair (top motif)**")
            chart(figures.overlay_figure(pair(int(np.nanargmin(profile.scores)), "Typical"), odd=False), "motif")
    if st.toggle("Find stretches like this one", help=_COMPILING):
        similar = remembered(
            "Searching", ("similar", key, finding.index), lambda _: similar_stretches(stretches, finding.index, 5)
        )
        shapes = {f"{when(start)}, distance {distance:.3g}": stretches.shape(start) for start, distance in similar}
        chart(figures.overlay_figure({"This one": stretches.shape(finding.index), **shapes}), "similar")


def _race(space: Workspace, series: Series) -> None:
    top = st.container()
    listing, choices = st.columns([3, 1])
    with choices:
        controls = _controls(space, series, "matrix-profile")
    shared = {name: controls.current(name) for name in ("window", "k", "normalise", "past_only", "normal_until")}
    with listing:
        results = run_detectors("race", space, series, [method_named(name) for name in _EXACT], timed=True, **shared)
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
        fastest = min(results, key=lambda title: results[title][1])
        answer(f"{'They agree' if len({row[1] for row in rows}) == 1 else 'They differ'}; the fastest is {fastest}.")


if __name__ == "__main__":
    page("Odd stretches", render)
