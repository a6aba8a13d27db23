"""Download buttons. A file is made only when it is asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from analysis.core.hooks import Progress, no_progress
from analysis.present.tables import file_bytes, file_stem, with_typed_times
from analysis.workflow.cleaning.treating import Cleaning

from .state import Workspace
from .work import StoppedError, remembered

# Up to so many rows a file takes under a second to make.
_QUICK_ROWS = {"csv": 100_000, "parquet": 100_000, "xlsx": 20_000}


def file_name(space: Workspace, ending: str) -> str:
    return f"{file_stem(space.upload.name)}_{ending}"


def download(what: str, make: Callable[[], bytes | str], name: str, **style: Any) -> None:
    style |= {"icon": ":material/download:", "on_click": "ignore", "width": "stretch"}
    st.download_button(f"Download {what}", make, name, **style)


def download_table(
    space: Workspace, what: str, make: Callable[[Progress], bytes], ending: str, rows: int, **style: Any
) -> None:
    """A download button can show no progress, so a long table is prepared first."""
    name = file_name(space, ending)
    if rows <= _QUICK_ROWS[ending.rpartition(".")[2]]:
        download(what, lambda: make(no_progress), name, **style)
        return
    key = ("file", space.upload.digest, name, replace(space.recipe(), _dashboard={}).to_json())
    asked = f"prepare-{what}"
    if st.session_state.get(asked) != key:
        style |= {"icon": ":material/build:", "width": "stretch"}
        st.button(f"Prepare {what}", on_click=st.session_state.update, args=({asked: key},), **style)
        return
    with suppress(StoppedError):
        content = remembered(f"Preparing {what}", key, make)
        download(what, lambda: content, name, **style)


def download_cleaned(space: Workspace, cleaning: Cleaning, form: str = "csv") -> None:
    def make(progress: Progress) -> bytes:
        return file_bytes(with_typed_times(cleaning.table(), cleaning.series.time, form), form, progress)

    download_table(space, "cleaned series", make, f"cleaned.{form}", len(cleaning.series), type="primary")
