"""Keeps each visitor's work on disk under the key in the address, and brings it back."""

import os
from pathlib import Path

import streamlit as st
from platformdirs import user_data_path

from analysis import RecipeError
from analysis.workflow.saved_work import Store, new_key

from .state import Workspace, workspace
from .text import explain, warn

_PARAMETER = "work"


def _store() -> Store | None:
    days = float(os.environ.get("ODDSCOPE_KEEP_DAYS", 30))
    root = Path(os.environ.get("ODDSCOPE_DATA") or user_data_path("oddscope", appauthor=False))
    return Store(root, days) if days > 0 else None


def restore() -> None:
    """A key that names no saved work is never adopted, so nobody can choose another visitor's key for them."""
    key, store = st.query_params.get(_PARAMETER), _store()
    if not key or workspace():
        return
    del st.query_params[_PARAMETER]
    try:
        found = store and store.open(key)
    except (RecipeError, OSError) as error:
        explain(error)
        return
    if not found:
        warn("The work at this address has expired or was forgotten.")
        return
    st.session_state["workspace"] = space = Workspace(found[0], key=key)
    space.adopt(found[1])
    space.saved = space.recipe()


def save(space: Workspace) -> None:
    store, recipe = _store(), space.recipe()
    if store is None or not st.session_state.get("saving", True):
        return
    space.key = space.key or new_key()
    if recipe != space.saved:
        try:
            store.save(space.key, space.upload, recipe)
        except OSError as error:
            space.save_error = error.strerror or str(error)
            return
        space.saved, space.save_error = recipe, ""


def saving_in_sidebar(space: Workspace) -> None:
    if (store := _store()) is None:
        return
    if space.key:
        st.session_state.setdefault("own keys", set()).add(space.key)
    # A page switch empties the query.
    if space.saved and st.query_params.get(_PARAMETER) != space.key:
        st.query_params[_PARAMETER] = space.key
    if space.save_error:
        with st.sidebar:
            warn(f"Your work cannot be saved ({space.save_error}). Download the recipe on the Export page.")
    with st.sidebar.popover("Saved work", icon=":material/save:", type="tertiary"):
        st.toggle("Save my work", True, key="saving", persist_state="session", on_change=_forget_saved, args=(store,))
        st.caption(
            f"Data, settings and decisions stay on the machine that runs Oddscope for {store.days:g} days after their "
            "last use. Bookmark this address to come back. Anyone who has the address can open them."
        )
        st.button("Forget my data", icon=":material/delete:", on_click=_forget_all, args=(store,))


def _forget_saved(store: Store) -> None:
    for key in st.session_state.pop("own keys", ()):
        store.forget(key)
    st.query_params.pop(_PARAMETER, None)
    if space := workspace():
        space.key, space.saved = "", None


def _forget_all(store: Store) -> None:
    _forget_saved(store)
    st.session_state.clear()
