"""The parts of a page: tabs of which only the open one is computed, each of which may refuse the data."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress

import streamlit as st

from analysis import OddscopeError, Series

from .shortening import explain_with_ways_out
from .state import Workspace
from .work import StoppedError


def sections(space: Workspace, key: str, renderers: Mapping[str, Callable[[Workspace, Series], None]]) -> None:
    """A section that does not suit the data says why, and leaves the others usable."""
    series = space.reading().series
    if key not in st.session_state and (remembered := st.session_state.get(f"{key}-open")) in renderers:
        st.session_state[key] = remembered
    tabs = st.tabs(list(renderers), key=key, on_change="rerun")
    for tab, (title, render) in zip(tabs, renderers.items(), strict=True):
        if tab.open:
            st.session_state[f"{key}-open"] = title
            with tab, refusals_explained(space):
                render(space, series)


@contextmanager
def refusals_explained(space: Workspace) -> Iterator[None]:
    """The reason goes on top, where the answer would have been, and the controls drawn so far stay to mend it."""
    top = st.container()
    try:
        with suppress(StoppedError):
            yield
    except OddscopeError as error:
        with top:
            explain_with_ways_out(error, space)
