"""Every series of a wide or long table, the oddest first."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from analysis import Recipe
from analysis.core.hooks import Progress, no_memo
from analysis.core.wording import quoted
from analysis.workflow.batch import Outcome, Place, for_each, places, taken
from analysis.workflow.many import Glance, glance
from components.caching import cached
from components.shell import page, page_named
from components.state import Workspace
from components.tables import WRAPPING_ROW, table
from components.text import answer, notes
from components.work import remembered

# Starting more processes pays only from about this many series.
_WORTH_PROCESSES = 60
_BATCH = 20


def render(space: Workspace) -> None:
    source, top = space.source(), st.container()
    found = places(space.upload.name, source)
    recipe = Recipe(preparation=dict(space.chosen("preparation")), methods={"scan": dict(space.chosen("scan"))})

    def scan_all(progress: Progress) -> list[Outcome[Glance]]:
        # A lone series has its fit already, and many would crowd out all else.
        look = partial(glance, recipe, memo=cached if len(found) == 1 else no_memo)
        outcomes, jobs = list[Outcome[Glance]](), 1 + (len(found) >= _WORTH_PROCESSES)
        # Progress can stop the scan, and stopping within a batch would kill the processes that all visitors share.
        size = _BATCH if jobs > 1 else 1
        for start in range(0, len(found), size):
            outcomes += for_each(look, taken(source, found[start : start + size]), jobs=jobs)
            progress(len(outcomes) / len(found))
        return sorted(outcomes, key=lambda each: -each.result.oddness if each.result else 1)

    key = ("all", space.upload.digest, replace(space.options(), value=None, series=None), recipe.to_json())
    outcomes = remembered("Scanning", key, scan_all)
    odd = [each for each in outcomes if each.result and each.result.events]
    with top:
        if len(found) == 1:
            answer("Apart from labels and controls, this table holds only one series.")
        else:
            oddest = f"; the oddest is {quoted(odd[0].place.name)}" if odd else ""
            answer(f"Something is odd in {f'{len(odd):,}' if odd else 'none'} of {len(found):,} series{oddest}.")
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
