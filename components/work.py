"""Costly steps on a page: cached, with a progress bar, and stoppable."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from analysis import Result, Series
from analysis.registry import method_named

from .caching import cached
from .state import Workspace

T = TypeVar("T")

_QUIET_SECONDS = 0.5


class Work:
    """Supplies the `memo` and the `progress` that the analysis takes."""

    def __init__(self, doing: str) -> None:
        self._doing = doing
        self._slot = st.empty()
        self._bar: Any = None
        self._key = 0
        self._last_shown = time.monotonic()

    def memo(self, key: Hashable, compute: Callable[[], T], /) -> T:
        def watched() -> T:
            self._key = hash(key)
            if st.session_state.get("stopped") == self._key:
                with self._slot.container(horizontal=True, vertical_alignment="center"):
                    st.info("Stopped. Change a setting, narrow the range on the Data page, or run it again.")
                    st.button("Run again", on_click=lambda: st.session_state.pop("stopped", None))
                st.stop()
            self._area = self._slot.container()
            try:
                with self._area, st.spinner(f"{self._doing}…"):
                    return compute()
            finally:
                self._bar = None

        try:
            return cached(key, watched)
        finally:
            if st.session_state.get("stopped") != hash(key):
                self._slot.empty()

    def progress(self, share: float) -> None:
        # Streamlit can interrupt a script only when it draws, so this is also where Stop takes effect.
        if time.monotonic() - self._last_shown < (0.1 if self._bar else _QUIET_SECONDS):
            return
        if self._bar is None:
            row = self._area.container(horizontal=True, vertical_alignment="center")
            self._bar = row.progress(0.0)
            stop = {"stopped": self._key}
            row.button("Stop", key=f"stop-{self._key}", on_click=lambda: st.session_state.update(stop))
        self._bar.progress(min(max(share, 0.0), 1.0))
        self._last_shown = time.monotonic()


def run_method(name: str, series: Series, space: Workspace, **fixed: Any) -> Result:
    """Run a method with the analyst's transform and settings. It then belongs to the review and the report."""
    method, work = method_named(name), Work("Analysing")
    result = method.run(series, space.settings(method, **fixed), memo=work.memo, progress=work.progress)
    space.note_analysis(name)
    return result
