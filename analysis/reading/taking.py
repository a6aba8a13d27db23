"""One series out of a source, with the account of how it was read."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.errors import ReadError
from ..core.frequency import NAMED
from ..core.series import Series, SourceRows
from ..core.timeline import Timeline
from ..core.wording import counted, quoted
from ..regressors.events import event_points
from ..signal.periods import detect_periods
from .grid.regular import Placement, place_rows
from .ledger import Ledger
from .options import AGGREGATES, ReadOptions
from .source import Source
from .times.row_times import read_times
from .values.columns import read_labels, read_values
from .vocabulary import name_words, names_time

_LEAST_VALUES = 4


_COUNTED_UNITS = {"week": "weekly", "day": "daily", "month": "monthly", "quarter": "quarterly", "hour": "hourly"}


@dataclass(frozen=True, eq=False)
class Reading:
    series: Series
    source: Source
    used: ReadOptions
    """The options with every guess filled in."""
    ledger: Ledger
    placement: Placement
    rows: Ints
    """The rows of the source's table that belong to the series."""


def take_series(source: Source, *, value: str | None = None, label: str | None = None) -> Reading:
    """The series that the source's options name, or else the one in column `value` under the id `label`."""
    options, cells = source.options, source.cells
    ledger = source.ledger.copy()
    position, group = _choose_series(
        source, value or options.value, label if label is not None else options.series, ledger
    )
    table, rows = source.table, np.arange(len(source.table.lines))
    if source.groups and group is not None:
        rows = np.flatnonzero(source.groups.which == group)
        table = table.rows(rows)
    lines = table.lines
    if table.column_lines is not None and position is not None:
        lines = np.full(len(rows), table.column_lines[position])

    times = read_times(table, source.time_parts, cells, options, ledger)
    placement = place_rows(times, lines, options, ledger)
    if position is None and not placement.pooled and not options.aggregate:
        raise ReadError("The table has times but no column of numbers. Add the values, or choose another table.")
    how = "count" if position is None else options.aggregate or "mean"
    values = (
        None
        if position is None
        else read_values(table, position, lines, cells, source.layout.preamble, options, ledger)
    )
    combined = placement.combine(values.numbers if values else np.ones(len(rows)), how)
    shared = np.bincount(placement.points)[placement.points] > 1
    ledger.record(
        "merged", f"they share a point, which takes their {AGGREGATES[how].lower()}", lines[placement.rows[shared]]
    )
    if (observed := int(np.isfinite(combined).sum())) < _LEAST_VALUES:
        raise ReadError(
            f"The series has only {counted(observed, 'value')}, too few to tell what is normal. "
            "Use a longer series, or check the time column, range and frequency."
        )

    controls = {}
    for column in map(table.position, options.controls or ()):
        control = read_values(table, column, lines, cells, source.layout.preamble, options, ledger)
        controls[table.names[column]] = placement.combine(control.numbers, "mean" if how == "count" else how)
    labels = (
        placement.combine(read_labels(table, table.position(options.labels)), "sum") > 0 if options.labels else None
    )
    timeline = _with_counted_unit(placement.timeline, source)
    if not source.time_parts:
        _explain_row_order(source, position, ledger)
    name = "count" if position is None else table.names[position]
    series_label = source.groups.labels[group] if source.groups and group is not None else None
    series = Series(
        combined,
        timeline,
        name=f"{name} ({series_label})" if series_label else name,
        notes=ledger.notes(),
        labels=labels,
        controls=controls,
        context=options.context(),
        source=SourceRows(lines[placement.rows], placement.points),
    )
    event_points(series.context.events, timeline)  # Refuses times that this series cannot have.
    series = series.with_periods(detect_periods(series) if options.period is None else options.period)
    used = replace(
        options,
        **times.used,
        time=",".join(table.names[p] for p in source.time_parts.values()) or "none",
        value=None if position is None else name,
        sheet=cells.sheet,
        period=series.periods,
        table=source.layout.chosen,
        header=source.layout.header_line,
        shape=source.shape,
        id=",".join(table.names[p] for p in source.groups.columns) if source.groups else "none",
        series=series_label,
        separator=cells.separator,
        encoding=cells.encoding,
        decimal=values.decimal if values else None,
        missing=values.sentinels if values else None,
        frequency=str(placement.timeline.frequency),
        aggregate=how,
        timezone=options.timezone or timeline.zone,
    )
    return Reading(series, source, used, ledger, placement, rows)


def control_column(reading: Reading, name: str) -> Floats:
    """Another column on the points of a series that has been read; all NaN if it has no number there."""
    source, how = reading.source, str(reading.used.aggregate)
    table = source.table.rows(reading.rows)
    try:
        read = read_values(table, table.position(name), table.lines, source.cells, "", source.options, Ledger())
    except ReadError:
        return np.full(len(reading.series), np.nan)
    return reading.placement.combine(read.numbers, "mean" if how == "count" else how)


def _choose_series(
    source: Source, value: str | None, label: str | None, ledger: Ledger
) -> tuple[int | None, int | None]:
    """The value column (none for a log of bare events) and the id's number in a long table."""
    table, groups = source.table, source.groups
    if groups and value and label is None and table.lookup(value) is None and groups.lookup(value) is not None:
        value, label = None, value
    group = None
    if groups:
        group = groups.position(label) if label is not None else 0
        if label is None and len(groups.labels) > 1:
            ledger.remarks.append(
                f"The table holds {len(groups.labels):,} series; {quoted(groups.labels[0])} was read."
            )
    elif label is not None:
        raise ReadError(
            f"There is no series {quoted(label)}: the table has no id column. Name one, or choose a value column."
        )
    if value:
        return table.position(value), group
    if source.value_columns:
        if (count := len(source.value_columns)) > 1:
            first = quoted(table.names[source.value_columns[0]])
            ledger.remarks.append(
                f"There are {count:,} series of numbers to choose from; the first, {first}, was read."
            )
        return source.value_columns[0], group
    unread = [
        p for p in range(len(table.names)) if p not in source.time_parts.values() and table.contents[p] == "empty"
    ]
    if not source.time_parts or (unread and not table.holding("text")):
        raise ReadError("The table has no column of numbers. Oddscope needs one, with or without a column of times.")
    ledger.doubts.append("The table has times but no column of numbers, so its rows were counted.")
    return None, group


def _with_counted_unit(timeline: Timeline, source: Source) -> Timeline:
    """A counter headed `Nth week` has no dates, but it has a frequency."""
    if timeline.frequency == NAMED["counter"] and source.time_parts:
        for word in name_words(source.table.heading(source.time_parts["date"])):
            if word in _COUNTED_UNITS:
                return replace(timeline, frequency=NAMED[_COUNTED_UNITS[word]])
    return timeline


def _explain_row_order(source: Source, position: int | None, ledger: Ledger) -> None:
    table = source.table
    missed = [p for p in range(len(table.names)) if p != position and names_time(table.heading(p))]
    if missed and source.options.time is None:
        ledger.doubts.append(
            f"{quoted(table.names[missed[0]])} could not be read as times "
            f"(it has {quoted(table.columns[missed[0]][0].as_py())}), "
            "so the rows are taken in order. Dates like 2024-01-31 always work."
        )
    else:
        ledger.remarks.append("There is no time column, so the rows are taken in order and counted from 0.")
