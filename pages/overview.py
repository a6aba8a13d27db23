"""Everything odd in the series, in one chart and one ranked list."""

from functools import partial

import streamlit as st

from analysis import Result
from analysis.methods.scan.method import METHOD as SCAN
from analysis.methods.scan.method import ScanSettings
from analysis.present.figures.cleaning import overview_figure
from analysis.present.words import finding_heading, overview_words, series_words
from components.charts import time_chart
from components.controls import Controls
from components.shell import link_to, page, page_for
from components.state import Workspace
from components.tables import findings_list
from components.text import answer, notes, plain, warn
from components.work import run_method

_LISTED = 10


def render(space: Workspace) -> None:
    reading = space.reading()
    series, doubts, top = reading.series, reading.ledger.doubts, st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        Controls(ScanSettings, space.chosen(SCAN.name), SCAN.name).show("sensitivity")
        link_to("review", "Review the findings")
        link_to("export", "Export data and report")
        link_to("data", "Check or change the data")
        if len(reading.source.value_columns) > 1 or reading.source.groups:
            link_to("many", "Scan all series in this table")
    with picture:
        result = run_method(SCAN, series, space)
        time_chart(series.timeline, partial(overview_figure, result), "overview")
        notes([series_words(series), *result.notes, *series.notes[len(doubts) :]])
    with top:
        answer(overview_words(result))
        if result.details.newest_look_wrong:
            warn(result.details.newest)
        else:
            st.markdown(plain(result.details.newest))
        for doubt in doubts:
            warn(doubt)
    _ranked_list(result)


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
