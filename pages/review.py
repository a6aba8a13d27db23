"""Accept, reject or annotate what was found, and mark what was not."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from analysis import Series, SettingError
from analysis.present.figures.cleaning import before_after_figure
from analysis.present.words import cleaning_words
from analysis.workflow.decisions import TREATMENTS, CleaningSettings, marked
from analysis.workflow.review import Item, decisions_on, open_items, review_table
from components.charts import time_chart
from components.cleaning import current_cleaning, review_items
from components.controls import Controls
from components.detectors import pick_detector
from components.shell import link_to, page
from components.state import Workspace
from components.tables import MOST_ROWS, table
from components.text import answer, notes, plain, warn


def render(space: Workspace) -> None:
    top = st.container()
    picture, choices = st.columns([3, 1])
    with choices:
        pick_detector(space)
        Controls(CleaningSettings, space.chosen("cleaning"), "cleaning").show("treatment", "fill_gaps")
        st.button("Undo", icon=":material/undo:", on_click=space.undo, disabled=not space.history, width="stretch")
        typed_range = st.popover("Mark by time", icon=":material/edit:", width="stretch")
        link_to("export", "On to the export")
    with picture:
        cleaning = current_cleaning(space)
        series = cleaning.series
        items = review_items(space, cleaning)

        def mark(span: slice) -> None:
            space.decide([replace(marked(series, span.start, span.stop), verdict="accepted")])

        draw = partial(before_after_figure, cleaning, [item.finding for item in items])
        key = f"review-{space.revision}"
        time_chart(series.timeline, draw, key, on_point=lambda at: mark(slice(at, at + 1)), on_range=mark)
        notes(["What you pick on the upper chart is marked as wrong.", *cleaning.detected.notes])
    with typed_range, st.form("mark", border=False, clear_on_submit=True):
        first = st.text_input("From", placeholder=series.timeline.label(0))
        last = st.text_input("To", placeholder="the same")
        if st.form_submit_button("Mark") and first:
            try:
                mark(series.timeline.between(first, last or first))
            except SettingError as error:
                warn(str(error))
            else:
                st.rerun()
    with top:
        answer(cleaning_words(cleaning))
        for note in cleaning.notes:
            warn(note)
    if items:
        _decide(space, series, items, review_table(items[:MOST_ROWS], cleaning))


def _decide(space: Workspace, series: Series, items: Sequence[Item], listing: pd.DataFrame) -> None:
    actions = st.container()
    st.caption("Tick rows to decide on them; with none ticked, the buttons apply to all that are open.")
    # A new key drops the ticks whenever the rows may have moved.
    key = f"items-{space.revision}-{hash(tuple((item.finding.index, item.finding.kind) for item in items))}"
    ticked = table(listing, key=key, on_select="rerun", selection_mode="multi-row").selection.rows
    if len(items) > len(listing):
        st.caption(f"The first {len(listing):,} of {len(items):,} are listed. Lower the sensitivity to see fewer.")
    chosen = [items[row] for row in ticked] or open_items(items)
    fields = {name: f"{name}-{space.revision}" for name in ("treatment", "value", "note")}

    def decide(verdict: str | None) -> None:
        typed = {name: st.session_state[field] for name, field in fields.items()}
        space.decide(decisions_on(chosen, series, verdict, **typed))

    which = f"{len(chosen):,} ticked" if ticked else f"all {len(chosen):,} open"
    form = actions.form(f"decide-{space.revision}", border=False, enter_to_submit=False)
    with form, st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Treatment",
            list(TREATMENTS),
            None,
            TREATMENTS.__getitem__,
            fields["treatment"],
            help="For what you accept. A lasting shift leaves the data only with “Remove the effect”.",
            placeholder="the usual one",
            width=200,
        )
        st.number_input(
            "Replacement", -1e15, 1e15, None, format="%g", key=fields["value"], placeholder="none", width=130
        )
        st.text_input("Note", key=fields["note"], max_chars=500)
        for label, verdict, hint in (
            (f"Accept {which}", "accepted", "It is really wrong: treat it."),
            (f"Reject {which}", "rejected", "It is fine: leave the data as it is."),
            ("Save note", None, "Only attach the note to the ticked rows."),
        ):
            unusable = not (chosen if verdict else ticked)
            st.form_submit_button(
                plain(label), hint, decide, (verdict,), disabled=unusable, key=f"{verdict}-{space.revision}"
            )


if __name__ == "__main__":
    page("Review", render)
