"""The cleaning in force, which the Outliers, Review and Export pages share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from analysis import OddscopeError
from analysis.cleaning.review import Item, review_list
from analysis.cleaning.treating import Cleaning, apply_recipe
from analysis.export.tables import file_bytes, with_typed_times
from analysis.registry import method_named, registered

from .state import Workspace
from .text import notes
from .work import Work, run_method


def current_cleaning(space: Workspace) -> Cleaning:
    work = Work("Cleaning")
    return apply_recipe(space.reading().series, space.recipe(), work.memo, work.progress)


def review_items(space: Workspace, cleaning: Cleaning) -> list[Item]:
    """The findings of the detector, the overview, and every method that was run on its own page."""
    results = [cleaning.detected]
    for name in dict.fromkeys(["scan", *space.chosen("analyses")]):
        if name in registered() and name not in (cleaning.detected.method, "impact"):
            try:
                results.append(run_method(name, space.reading().series, space))
            except OddscopeError as error:
                notes([f"{method_named(name).title} adds no findings: {error}"])
    return review_list(cleaning.series, results, space.decisions)


def file_name(space: Workspace, ending: str) -> str:
    return f"{Path(space.upload.name.removesuffix('.gz')).stem}_{ending}"


def download(label: str, make: Callable[[], bytes | str], name: str, **style: Any) -> None:
    """The file is made only on the click."""
    st.download_button(label, make, name, icon=":material/download:", on_click="ignore", width="stretch", **style)


def download_cleaned(space: Workspace, cleaning: Cleaning, form: str = "csv") -> None:
    def make() -> bytes:
        return file_bytes(with_typed_times(cleaning.table(), cleaning.series.time, form), form)

    download("Download cleaned series", make, file_name(space, f"cleaned.{form}"), type="primary")
