"""Tabs of which only the open one is computed."""

from collections.abc import Callable, Mapping

import streamlit as st

from analysis import OddscopeError

from .text import explain


def sections(key: str, renderers: Mapping[str, Callable[[], None]]) -> None:
    """A section that does not suit the data says why, and leaves the others usable."""
    if key not in st.session_state and (remembered := st.session_state.get(f"{key}-open")) in renderers:
        st.session_state[key] = remembered
    tabs = st.tabs(list(renderers), key=key, on_change="rerun")
    for tab, (title, render) in zip(tabs, renderers.items(), strict=True):
        if tab.open:
            st.session_state[f"{key}-open"] = title
            with tab:
                try:
                    render()
                except OddscopeError as error:
                    explain(error)
