"""How the file was read, beside a chart, with every guess open to correction."""

from functools import partial

import streamlit as st

from analysis import OddscopeError
from analysis.core.wording import counted
from analysis.present.figures.results import series_figure
from analysis.present.previews import ledger_table, raw_preview, series_preview
from analysis.present.words import series_words
from analysis.reading.formats.cells import Cells
from analysis.reading.taking import Reading
from components.charts import time_chart
from components.controls import forget
from components.reading_controls import further_choices, main_choices, reading_controls
from components.shell import page, page_named
from components.sources import offer_sources
from components.state import Workspace
from components.tables import table
from components.text import answer, explain, notes, warn

_PREVIEW_ROWS = 500


def render(space: Workspace) -> None:
    # Each stage that succeeds is shown, so that the analyst can mend the one that fails.
    cells = source = reading = None
    try:
        cells = space.cells()
        source = space.source()
        reading = space.reading()
    except OddscopeError as error:
        explain(error)
    controls = reading_controls(space, reading)
    with st.container():
        if reading:
            answer(series_words(reading.series))
            for doubt in reading.ledger.doubts:
                warn(doubt)
    picture, choices = st.columns([3, 1])
    with choices:
        main_choices(controls, cells, source)
    with picture:
        if reading:
            time_chart(reading.series.timeline, partial(series_figure, reading.series), "series")
            notes([*reading.series.notes[len(reading.ledger.doubts) :], *filter(None, [space.upload.credit])])
        elif cells:
            table(raw_preview(cells, _PREVIEW_ROWS), height=300)
    with st.container(horizontal=True):
        if reading and st.button("Find what is odd", type="primary", icon=":material/arrow_forward:"):
            st.switch_page(page_named("overview"))
        if corrections := controls.chosen.keys() - {"events"}:
            st.button("Undo my corrections", on_click=forget, args=(controls.chosen, corrections))
    if cells or controls.chosen:
        with st.expander("Range, dates, numbers, layout, labels and controls"):
            further_choices(controls, cells, source, reading)
    if cells and reading:
        _previews(cells, reading)
    with st.expander("Open other data", expanded=reading is None):
        offer_sources()


def _previews(cells: Cells, reading: Reading) -> None:
    raw, parsed = st.columns([3, 2])
    with raw:
        st.markdown("**The file**")
        table(raw_preview(cells, _PREVIEW_ROWS), height=280)
    with parsed:
        st.markdown("**The series**")
        exact = {"Value": st.column_config.NumberColumn(format="%.10g")}
        table(series_preview(reading.series, cells.line_word, _PREVIEW_ROWS), height=280, column_config=exact)
    if count := sum(len(entry.lines) for entry in reading.ledger.entries):
        rows = st.expander(f"{counted(count, 'row')} dropped, merged or left as a gap", key="ledger", on_change="rerun")
        if rows.open:
            with rows:
                table(ledger_table(reading.ledger))


if __name__ == "__main__":
    page("Data", render, mends_reading=True)
