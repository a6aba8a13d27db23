"""The choices in the sidebar that every page respects: seasons and transform."""

import streamlit as st

from analysis import Series
from analysis.core.series import fingerprint
from analysis.prepare.settings import Preparation
from analysis.reading.options import ReadOptions
from analysis.signal.boxcox import swings_grow
from analysis.signal.calendar_periods import periods_words

from .caching import cached
from .controls import Controls
from .state import Workspace


def preparation_controls(space: Workspace, **in_use: object) -> Controls:
    return Controls(Preparation, space.chosen("preparation"), "preparation", in_use)


def has_growing_swings(series: Series) -> bool:
    return cached(("swings", fingerprint(series)), lambda: swings_grow(series))


def seasons_and_transform(space: Workspace, series: Series) -> None:
    Controls(ReadOptions, space.chosen("reading"), "sidebar", {"period": series.periods}).text("period")
    origin = "Set by you; clear the box to detect them" if "period" in space.chosen("reading") else "Detected"
    st.caption(f"{origin}: {periods_words(series.periods, series.timeline) or 'no season'}.")
    controls = preparation_controls(space)
    controls.show("transform")
    if controls.current("transform") == "none" and has_growing_swings(series):
        st.caption("The swings grow with the level, so the logarithm suits this series.")
    extras = {"box-cox": ["power"], "volatility": ["volatility_window", "points_per_year"]}
    controls.show(*extras.get(controls.current("transform"), []))
