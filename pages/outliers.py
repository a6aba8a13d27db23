"""Single points that do not belong: find them, compare detectors, check them, and replay one in real time."""

from functools import partial

import pandas as pd
import streamlit as st

from analysis import Series
from analysis.core.arrays import Mask
from analysis.core.findings import headline
from analysis.core.series import fingerprint
from analysis.core.wording import counted
from analysis.present.figures import detectors as figures
from analysis.present.figures.results import result_figure
from analysis.workflow.evaluation import (
    Accuracy,
    accuracy,
    agreement,
    best_threshold,
    flagged_points,
    labelled_points,
    plant_spikes,
    ranked_by_f1,
    seen_so_far,
    sweep,
    voted_points,
)
from components.caching import cached
from components.charts import chart, time_chart
from components.cleaning import current_cleaning
from components.detectors import detector_controls, pick_detector, pick_detectors, run_detectors
from components.downloads import download_cleaned
from components.sections import sections
from components.shell import link_to, page
from components.state import Workspace
from components.tables import findings_list, table
from components.text import answer, notes
from components.work import remembered, run_method

_REPLAY_POINTS = 400


def render(space: Workspace) -> None:
    parts = {
        "Find": _find,
        "Compare": _compare,
        "Check against labels": _check,
        "Planted spikes": _plant,
        "Real time": _replay,
    }
    sections(space, "outliers", parts)


def _find(space: Workspace, series: Series) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        method = pick_detector(space)
        st.caption(method.summary)
        detector_controls(space, series, method)
    with picture:
        result = run_method(method, series, space)
        time_chart(series.timeline, partial(result_figure, result), "points")
        notes(result.notes)
    with top:
        answer(headline(result.series, result.findings))
    with choices:
        download_cleaned(space, current_cleaning(space))
        link_to("review", "Review the findings")
    findings_list(result)


def _labels(space: Workspace, series: Series) -> Mask:
    return labelled_points(series, list(space.chosen("labels")))


def _compare(space: Workspace, series: Series) -> None:
    top, methods = st.container(), pick_detectors(space)
    picture, choices = st.columns([3, 1])
    with choices:
        needed = st.slider(
            "Votes needed",
            1,
            max(2, len(methods)),
            len(methods) // 2 + 1,
            key=f"votes-{len(methods)}",
            help="How many detectors must flag a point for it to count.",
            persist_state="session",
        )
        for method in methods:
            st.markdown(f"**{method.title}**")
            detector_controls(space, series, method)
    with picture:
        if not (results := run_detectors("compare", space, series, methods)):
            st.info("No result yet." if methods else "Pick at least one detector.")
            return
        flags = {title: flagged_points(result) for title, (result, _) in results.items()}
        needed = min(needed, len(results))
        shown = next(iter(results.values()))[0].series
        time_chart(series.timeline, partial(figures.votes_figure, shown, flags, needed), "votes")
        voted, truth = voted_points(flags, needed), _labels(space, series)
        rows = [
            {"Detector": title, "Points": int(flags[title].sum()), "Seconds": seconds}
            for title, (_, seconds) in results.items()
        ]
        rows.append({"Detector": f"Vote: {needed} of {len(flags)}", "Points": int(voted.sum())})
        scores = [_scores(accuracy(flagged, truth)) if truth.any() else {} for flagged in (*flags.values(), voted)]
        listing = pd.DataFrame([row | score for row, score in zip(rows, scores, strict=True)])
        table(listing, column_config={"Seconds": st.column_config.NumberColumn(format="%.2f")})
        if len(flags) > 1:
            st.markdown("**Agreement**", help="The points that both flag, as a share of those that either flags.")
            chart(figures.agreement_figure(agreement(flags)), "agreement")
    with top:
        points = counted(int(voted.sum()), "point") if voted.any() else "No point"
        answer(f"{points} flagged by at least {needed} of {counted(len(flags), 'detector')}.")


def _scores(found: Accuracy) -> dict[str, float]:
    return {"Point-wise precision": found.precision, "Point-wise recall": found.recall, "Point-wise F1": found.f1}


def _check(space: Workspace, series: Series) -> None:
    top, truth, marked = st.container(), _labels(space, series), space.chosen("labels")
    picture, choices = st.columns([3, 1])
    with choices:
        method = pick_detector(space)
        controls = detector_controls(space, series, method)

    def switch(position: int) -> None:
        if marked.pop(key := series.timeline.key(position), None) is None:
            marked[key] = True

    with picture:
        result = run_method(method, series, space)
        flagged = flagged_points(result)
        time_chart(
            series.timeline,
            partial(figures.labels_figure, result.series, truth, flagged),
            f"labels-{len(marked)}",
            on_point=switch,
        )
        notes(["Click a point to label it as an anomaly, and again to take that back."])
    if not truth.any():
        with top:
            answer("Click the points that you know to be odd, or choose a labels column on the Data page.")
        return
    found, chosen = accuracy(flagged, truth), space.settings(method).values()
    with top:
        answer(
            f"Point-wise F1 {found.f1:.2f}: it finds {found.recall:.0%} of the labels, "
            f"and {found.precision:.0%} of its flags are right."
        )
    assert method.threshold
    key = ("sweep", method.name, fingerprint(series), truth.tobytes(), repr(chosen | {method.threshold: None}))
    swept = remembered("Trying thresholds", key, partial(sweep, method, series, chosen, truth, cached))
    with picture:
        chart(
            figures.sweep_figure(
                swept, method.settings.specs()[method.threshold].label, controls.current(method.threshold)
            ),
            "sweep",
        )
    choices.button(
        "Use the best threshold", on_click=controls.chosen.update, args=({method.threshold: best_threshold(swept)},)
    )
    if marked:
        choices.button("Clear my labels", on_click=marked.clear)


def _plant(space: Workspace, series: Series) -> None:
    top, methods = st.container(), pick_detectors(space)
    planted, truth = remembered("Planting spikes", ("planted", fingerprint(series)), lambda _: plant_spikes(series))
    if not (results := run_detectors("planted", space, planted, methods)):
        return
    flags = {title: flagged_points(result) for title, (result, _) in results.items()}
    ranking = ranked_by_f1(flags, truth)
    best = next(iter(ranking))
    with top:
        answer(f"{best} does best on {int(truth.sum())} spikes planted in a copy of your series.")
    table(pd.DataFrame([{"Detector": title, **_scores(found)} for title, found in ranking.items()]))
    time_chart(series.timeline, partial(figures.labels_figure, planted, truth, flags[best]), "planted")
    notes(
        [
            "The spikes are 4, 6 and 9 times the noise.",
            "What the automatic detector found was repaired first, which favours it a little.",
        ]
    )


def _replay(space: Workspace, series: Series) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        method = pick_detector(space, real_time=True)
        st.caption(method.summary)
        detector_controls(space, series, method)
    with picture:
        result = run_method(method, series, space)
        now = st.slider(
            "Points seen so far", 2, len(series), len(series), key=f"now-{len(series)}", persist_state="session"
        )
        seen = seen_so_far(method, result, now)
        chart(result_figure(seen, slice(max(0, now - _REPLAY_POINTS), now)), "replay")
        notes([f"The chart shows the last {_REPLAY_POINTS} points seen."] * (now > _REPLAY_POINTS))
    with top:
        answer(f"Up to {series.timeline.label(now - 1)}: {headline(seen.series, seen.findings)}")


if __name__ == "__main__":
    page("Outliers", render)
