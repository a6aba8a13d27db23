"""Every series of a wide or long table, the oddest first."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from analysis import Recipe
from analysis.methods.defaults import DEFAULT_OVERVIEW
from analysis.present.words import table_words
from analysis.workflow.batch import Outcome, Place, places
from analysis.workflow.many import Glance, glance_at_all
from components.caching import cached
from components.shell import page, page_named
from components.state import Workspace
from components.tables import WRAPPING_ROW, table
from components.text import answer, notes
from components.work import remembered


def render(space: Workspace) -> None:
    source, top = space.source(), st.container()
    found = places(space.upload.name, source)
    recipe = Recipe(
        preparation=dict(space.chosen("preparation")), methods={DEFAULT_OVERVIEW: dict(space.chosen(DEFAULT_OVERVIEW))}
    )

    key = ("all", space.upload.digest, replace(space.options(), value=None, series=None), recipe.to_json())
    outcomes = remembered("Scanning", key, partial(glance_at_all, source, found, recipe, cached))
    with top:
        answer(table_words(outcomes))
    notes(["Tick a row to open that series."])
    columns = {
        "Series over time": st.column_config.LineChartColumn(width="medium", color="blue"),
        "Oddness": st.column_config.NumberColumn(format="%.1f"),
    }
    listing = pd.DataFrame(map(_row, outcomes))
    height = min(600, WRAPPING_ROW * len(listing) + 38)
    ticked = table(
        listing,
        column_config=columns,
        key="all",
        on_select="rerun",
        selection_mode="single-row",
        height=height,
        row_height=WRAPPING_ROW,
    )
    for row in ticked.selection.rows:
        _open(space, outcomes[row].place)


def _row(outcome: Outcome[Glance]) -> dict[str, object]:
    if (seen := outcome.result) is None:
        return {"Series": outcome.place.name, "Series over time": [], "Oddness": None, "In words": outcome.error}
    return {
        "Series": outcome.place.name,
        "Series over time": seen.sparkline,
        "Oddness": seen.oddness,
        "In words": seen.headline,
        "Newest points": "Look wrong" if seen.newest_look_wrong else "Normal",
    }


def _open(space: Workspace, place: Place) -> None:
    space.chosen("reading").update(
        {name: part for name, part in (("value", place.value), ("series", place.series)) if part}
    )
    st.switch_page(page_named("overview"))


if __name__ == "__main__":
    page("All series", render)
