"""Everything odd in the series, in one chart and one ranked list."""

from functools import partial

import streamlit as st

from analysis import Result
from analysis.core.series import fingerprint
from analysis.methods.scan.method import METHOD as SCAN
from analysis.methods.scan.method import Overview, ScanSettings
from analysis.methods.scan.similar import context_of, lookalikes
from analysis.present.figures.cleaning import overview_figure
from analysis.present.figures.discords import overlay_figure
from analysis.present.normal_words import explained_table, explained_words, lookalike_words
from analysis.present.words import finding_heading, overview_words, series_words
from components.charts import chart, time_chart
from components.controls import Controls
from components.shell import link_to, page, page_for
from components.state import Workspace
from components.tables import MOST_ROWS, findings_list, table
from components.text import answer, notes, plain, warn
from components.work import remembered, run_method

_LISTED = 10


def render(space: Workspace) -> None:
    reading = space.reading()
    series, doubts, top = reading.series, reading.ledger.doubts, st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        Controls(ScanSettings, space.chosen(SCAN.name), SCAN.name).show("sensitivity")
        link_to("review", "Review the findings")
        link_to("export", "Export data and report")
        link_to("decomposition", "Holidays, events and drivers")
        link_to("data", "Check or change the data")
        if len(reading.source.value_columns) > 1 or reading.source.groups:
            link_to("many", "Scan all series in this table")
    with picture:
        result = run_method(SCAN, series, space)
        time_chart(series.timeline, partial(overview_figure, result), "overview")
        notes(
            [
                series_words(series),
                *explained_words(result.details.explained),
                *result.notes,
                *series.notes[len(doubts) :],
            ]
        )
    with top:
        answer(overview_words(result))
        if result.details.newest_look_wrong:
            warn(result.details.newest)
        else:
            st.markdown(plain(result.details.newest))
        for doubt in doubts:
            warn(doubt)
    _ranked_list(result)
    if explanations := result.details.explained:
        with st.expander(f"Unusual but explained: {len(explanations):,}"):
            table(explained_table(explanations[:MOST_ROWS], result.series))
    if result.findings:
        with (fold := st.expander("Did it look like this before?", key="lookalikes", on_change="rerun")):
            if fold.open:
                _lookalikes(space, result)


def _lookalikes(space: Workspace, result: Result[Overview]) -> None:
    series, timeline = result.series, result.series.timeline
    offered = result.findings[:MOST_ROWS]
    finding = offered[
        st.selectbox(
            "Finding", range(len(offered)), format_func=lambda at: finding_heading(offered[at], timeline), width=420
        )
    ]
    key = ("lookalikes", fingerprint(series), space.settings(SCAN), finding)
    alike = remembered("Searching", key, lambda _: lookalikes(result, finding))
    if not alike:
        st.markdown("No earlier stretch resembles it.")
        return
    shapes = {lookalike_words(each, timeline): each.values for each in alike}
    chart(overlay_figure({"This one": series.values[context_of(finding, len(series))], **shapes}), "lookalikes-chart")
    notes(["Likeness goes by shape and size, with the level, the seasons and the known effects taken out."])


def _ranked_list(result: Result) -> None:
    timeline = result.series.timeline
    for rank, finding in enumerate(result.findings[:_LISTED], start=1):
        words, link = st.columns([6, 1], vertical_alignment="center")
        with link:
            link_to(page_for(finding.kind))
        with words:
            heading = plain(f"{rank}. {finding_heading(finding, timeline)}")
            st.markdown(f"**{heading}** &ensp;{plain(finding.note)}")
    if len(result.findings) > _LISTED:
        with st.expander(f"All {len(result.findings):,} findings"):
            findings_list(result)


if __name__ == "__main__":
    page("Overview", render)
