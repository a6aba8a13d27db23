"""The ways out when a series is too long for a method, and the way back."""

import streamlit as st

from analysis import OddscopeError
from analysis.core.errors import TooLongError
from analysis.reading.grid.shortening import coarser_frequency, start_of_last
from analysis.reading.taking import Reading

from .state import Workspace
from .text import explain


def explain_with_ways_out(error: OddscopeError, space: Workspace) -> None:
    explain(error)
    if not isinstance(error, TooLongError):
        return
    reading, chosen = space.reading(), space.chosen("reading")
    timeline = reading.series.timeline

    def coarsen(frequency: str) -> None:
        chosen["frequency"] = frequency
        chosen.pop("period", None)

    everywhere = "For every page and the export. The sidebar has the way back."
    with st.container(horizontal=True):
        start = {"start": start_of_last(timeline, error.most)}
        st.button(f"Use the last {error.most:,} points", help=everywhere, on_click=chosen.update, args=(start,))
        if frequency := coarser_frequency(timeline, error.most):
            label = f"Use a coarser frequency: {frequency if timeline.dated else f'every {frequency}'}"
            st.button(label, help=everywhere, on_click=coarsen, args=(frequency,))
        if quick := error.shortcut:
            st.button(
                f"Use {quick.words}", on_click=space.chosen(quick.topic).update, args=({quick.setting: quick.value},)
            )


def way_back(space: Workspace, reading: Reading) -> None:
    """Shown whenever a range or a coarser frequency is in force, so that nobody exports a part unawares."""
    chosen = space.chosen("reading")
    coarser = "frequency" in chosen and reading.placement.pooled

    def undo() -> None:
        for name in ("start", "end", *["frequency", "period"] * coarser):
            chosen.pop(name, None)

    if coarser or chosen.keys() & {"start", "end"}:
        hint = "Takes back the range and the coarser frequency."
        st.button("Use all points again", help=hint, icon=":material/undo:", on_click=undo, type="tertiary")
