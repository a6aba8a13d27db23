"""The controls that overrule the reader's guesses. Each shows the guess until it is changed."""

import streamlit as st

from analysis.core.frequency import NAMED
from analysis.reading.formats.cells import Cells
from analysis.reading.options import ReadOptions
from analysis.reading.source import Source
from analysis.reading.taking import Reading

from .controls import Controls
from .state import Workspace

_COLUMNS = ("time", "value", "id", "series", "labels", "controls", "time_as", "frequency", "start", "end", "period")
_RESETS = {
    "sheet": ("table", "header", "shape", *_COLUMNS),
    "table": ("header", "shape", *_COLUMNS),
    **dict.fromkeys(("separator", "encoding", "header", "shape"), _COLUMNS),
    "time": ("time_as", "frequency", "start", "end", "period"),
    "time_as": ("frequency", "start", "end", "period"),
    "frequency": ("period",),
    "id": ("series",),
}
_STEPS = ("5 minutes", "10 minutes", "15 minutes", "6 hours")


def reading_controls(space: Workspace, reading: Reading | None) -> Controls:
    return Controls(ReadOptions, space.chosen("reading"), "reading", reading.used.values() if reading else {}, _RESETS)


def main_choices(controls: Controls, cells: Cells | None, source: Source | None) -> None:
    if cells and len(cells.sheets) > 1:
        controls.select("sheet", {name: name for name in cells.sheets})
    if source is None:
        return
    if len(source.layout.titles) > 1:
        controls.select("table", dict(enumerate(source.layout.titles, start=1)))
    names = source.table.names
    if source.shape == "columns":
        controls.select("time", {**{name: name for name in names}, "none": "None: the order of the rows"})
    controls.select("value", {name: name for name in source.numeric_names}, placeholder="None: count the rows")
    if source.groups:
        controls.select("series", {label: label for label in source.groups.labels})
    if controls.current("date_order"):
        controls.show("date_order")
    if controls.current("time_as") == "counter" or controls.current("time") == "none":
        controls.text("frequency")
    else:
        controls.select(
            "frequency", {name: name for name in (*NAMED, *(f"every {step}" for step in _STEPS)) if name != "counter"}
        )


def further_choices(controls: Controls, cells: Cells | None, source: Source | None, reading: Reading | None) -> None:
    time, numbers, layout, extras = st.columns(4)
    with time:
        timeline = reading.series.timeline if reading else None
        controls.text("start", placeholder=timeline.label(0) if timeline else "the start")
        controls.text("end", placeholder=timeline.label(-1) if timeline else "the end")
        if not reading and not controls.current("date_order"):
            controls.show("date_order")
        if not reading or controls.current("time_as"):
            controls.show("time_as")
        controls.text("timezone", placeholder="as in the file")
    with numbers:
        controls.show("aggregate", "decimal", "missing")
    with layout:
        controls.show("shape")
        if cells is None or cells.names is None:
            controls.show("header")
        if cells is None or cells.separator:
            controls.show("separator", "encoding")
    if source:
        with extras:
            others = {
                name: name
                for name in source.table.names
                if name not in (controls.current("time"), controls.current("value"))
            }
            controls.select("id", {"none": "None", **others})
            controls.select("labels", others, placeholder="none")
            controls.select_several("controls", {name: name for name in source.numeric_names if name in others})
