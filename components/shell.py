"""The frame around every page: navigation, the sidebar, and what happens without data or on an error."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from pathlib import Path

import streamlit as st

from analysis import Kind, OddscopeError
from analysis.core.threads import use_one_blas_thread
from analysis.core.wording import counted
from analysis.reading.taking import Reading

from .preparation import seasons_and_transform
from .saving import restore, save, saving_in_sidebar
from .sections import refusals_explained
from .shortening import way_back
from .sources import offer_sources
from .state import Workspace, read_upload, workspace
from .text import explain, plain
from .warming import start_warming
from .work import StoppedError, watched

_FOLDER = Path(__file__).resolve().parent
# A page's address is its file's name, and stays so for good.
_WORKFLOW = {
    "overview": ("Overview", "dashboard"),
    "data": ("Data", "table"),
    "review": ("Review", "checklist"),
    "export": ("Export", "download"),
    "many": ("All series", "list"),
}
_CLOSER = {
    "decomposition": ("Decomposition", "stacked_line_chart"),
    "outliers": ("Outliers", "scatter_plot"),
    "discords": ("Odd stretches", "monitor_heart"),
    "changepoints": ("Breaks", "stairs"),
    "arima": ("ARIMA", "timeline"),
    "impact": ("Impact", "compare_arrows"),
}
_PAGES = _WORKFLOW | _CLOSER
_PAGE_OF = {Kind.DISCORD: "discords", Kind.FLATLINE: "discords", Kind.CHANGEPOINT: "changepoints"}
_in_shell = ContextVar("in_shell", default=False)


def run_shell() -> None:
    use_one_blas_thread()
    # A Material icon for the browser's tab would be fetched from Google.
    st.set_page_config(layout="wide", initial_sidebar_state=230, page_icon=str(_FOLDER / "icon.svg"))
    st.logo(str(_FOLDER / "logo.svg"), size="large")
    # Streamlit gives the default page no address of its own, so the default is only a way in.
    start = st.Page(_start, title="Welcome", default=True, visibility="hidden")
    current = st.navigation(
        {"": [start, *map(page_named, _WORKFLOW)], "Look closer": [*map(page_named, _CLOSER)]}, expanded=True
    )
    st.set_page_config(page_title=f"{current.title} · Oddscope")
    token = _in_shell.set(True)
    try:
        current.run()
    finally:
        _in_shell.reset(token)


def _start() -> None:
    page("Overview", lambda space: st.switch_page(page_named("overview")), mends_reading=True)
    start_warming()


def page_named(name: str) -> st.Page:
    title, icon = _PAGES[name]
    return st.Page(_FOLDER.parent / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:", url_path=name)


def page_for(kind: Kind) -> str:
    """The page that looks closer at findings of this kind."""
    return _PAGE_OF.get(kind, "outliers")


def link_to(name: str, label: str | None = None) -> None:
    st.page_link(page_named(name), label=label)


def page(title: str, render: Callable[[Workspace], None], *, mends_reading: bool = False) -> None:
    """Show a page. A deep link to a cold server runs the page's file without `app.py`, so this starts the shell."""
    if not _in_shell.get():
        run_shell()
        return
    restore()
    space = workspace()
    if space is None:
        st.title("What is odd in your time series?", anchor=False)
        st.markdown("Bring a column of numbers, with or without dates. Oddscope works out the rest.")
        offer_sources()
        return
    save(space)
    st.title(title, anchor=False)
    st.sidebar.markdown(f"**{plain(space.upload.name)}**")
    about = st.sidebar.container()
    saving_in_sidebar(space)
    upload, options = space.upload, space.options()
    try:
        reading = watched("Reading the file", (upload.digest, options), partial(read_upload, upload, options))
    except StoppedError:
        offer_sources()
        return
    except OddscopeError as error:
        about.caption("Not read yet.")
        if not mends_reading:
            explain(error)
            link_to("data", "Check how the data was read")
            return
    else:
        with about:
            _describe(space, reading)
    with refusals_explained(space):
        render(space)
    save(space)


def _describe(space: Workspace, reading: Reading) -> None:
    series = reading.series
    st.caption(f"{plain(series.name)}  \n{counted(len(series), 'point')}, {series.frequency}")
    way_back(space, reading)
    seasons_and_transform(space, series)
