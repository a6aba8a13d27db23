"""Tables whose time runs across the columns, turned so that it runs down the rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.errors import ReadError
from ..formats.cells import Column, column_of, matches
from ..ledger import Ledger
from ..patterns import CLOCK, is_number, is_time
from ..vocabulary import MISSING, MONTHS, date_part, fold
from .table import Table, unique_names

_YEAR_HEADING = re.compile(r"(?:[xyf]|yr|fy)?(1[5-9]\d\d|2[01]\d\d)(?:\.0)?(?: ?\[\w+\]| ?\(\w\)|\*+| ?[pef])?", re.I)


def _heading_time(heading: str) -> str | None:
    if year := _YEAR_HEADING.fullmatch(heading):
        return year[1]
    return heading if is_time(heading) and not re.fullmatch(CLOCK, heading) else None


def _years_in_names(row: Sequence[str]) -> dict[int, str]:
    """Headings that differ only in a year, such as `pop_1990`."""
    parts = {p: m.groups() for p, cell in enumerate(row) if (m := re.fullmatch(r"(\D*)((?:19|20)\d\d)(\D*)", cell))}
    alike = len(parts) > 3 and len({(before, after) for before, _, after in parts.values()}) == 1
    return {position: year for position, (_, year, _) in parts.items()} if alike else {}


def times_across(row: Sequence[str]) -> dict[int, str]:
    """The times, by position, in a row that heads one column for each time; otherwise none."""
    times = {position: time for position, cell in enumerate(row) if (time := _heading_time(cell))}
    times = times or _years_in_names(row)
    if len(times) < 3 or len(set(times.values())) < len(times) or sum(map(is_number, row)) > len(times) + 1:
        return {}
    if all(time.isdecimal() for time in times.values()):
        steps = [int(b) - int(a) for a, b in pairwise(times.values())]
        if min(steps) < 0 < max(steps) or 2 * Counter(steps).most_common(1)[0][1] <= len(steps):
            return {}
    return times


def reshape(table: Table, wanted: str | None, ledger: Ledger) -> tuple[Table, str]:
    """The table with time down its rows, and the shape that it had."""
    if wanted in (None, "grid") and (stacked := _stacked_grid(table, ledger)):
        return stacked, "grid"
    if wanted == "grid":
        raise ReadError(
            "The table is not a grid of years by months or quarters, or of days by hours. Set another shape."
        )
    headings = [table.heading(position) for position in range(len(table.names))]
    across = times_across(headings) if wanted != "columns" else {}
    dated_rows = any(len(set(table.columns[p][:50].to_pylist())) > 3 for p in table.holding("time") if p not in across)
    dated_rows |= bool(date_part(headings[0])) and table.contents[0] == "number"
    if across and (wanted == "rows" or not dated_rows or len(across) > len(table.lines)):
        return _turned(table, list(across), list(across.values())), "rows"
    numbers = table.holding("number")
    if numbers and (wanted == "rows" or (wanted is None and len(table.lines) == 1 and len(numbers) >= 8)):
        return _turned(table, numbers, [str(count) for count in range(len(numbers))]), "rows"
    return table, "columns"


def _by_rows(columns: Sequence[Column]) -> Column:
    """All cells of the columns, row after row."""
    order = np.arange(len(columns) * len(columns[0])).reshape(len(columns), -1).T.ravel()
    return pa.concat_arrays(columns).take(order)


def _turned(table: Table, across: list[int], times: list[str]) -> Table:
    describing = [position for position in range(across[0]) if table.contents[position] != "empty"]
    labels = [table.columns[position].to_pylist() for position in describing]
    aliases = [[label[row] for label in labels if label[row]] for row in range(len(table.lines))]
    telling = [
        label
        for position, label in zip(describing, labels, strict=True)
        if (len(set(label)) > 1 or len(label) == 1) and (table.contents[position] == "text" or len(labels) == 1)
    ]
    names = [""] * len(table.lines)
    for label in telling:
        twins = Counter(names)
        names = [
            " ".join(filter(None, (a, b))) if twins[a] > 1 or not a else a for a, b in zip(names, label, strict=True)
        ]
    names = [name or f"row {number}" for number, name in enumerate(names, start=1)]
    cells = _by_rows([table.columns[position] for position in across])
    return Table(
        names=unique_names(["time", *names]),
        columns=[column_of(times), *(cells.slice(row * len(across), len(across)) for row in range(len(names)))],
        lines=np.full(len(across), table.lines[0] - 1),
        aliases=[["time"], *aliases],
        column_lines=np.concatenate(([table.lines[0] - 1], table.lines)),
    )


def _within_year(labels: Sequence[str], *, bare_numbers: bool) -> dict[int, str]:
    """The positions of a full set of months or quarters, each as the rest of a date."""
    words = [fold(label).rstrip(".") for label in labels]
    digits = r"m?(0?[1-9]|1[0-2])" if bare_numbers else r"m(0?[1-9]|1[0-2])"
    months = [MONTHS.get(word) or (int(m[1]) if (m := re.fullmatch(digits, word)) else None) for word in words]
    quarters = [int(m[1]) if (m := re.fullmatch(r"(?:q|qtr|quarter|t) ?([1-4])", word)) else None for word in words]
    for numbers, count, mark in ((months, 12, "M"), (quarters, 4, "Q")):
        if len(set(numbers) - {None}) == count:
            return {numbers.index(number): f"{mark}{number}" for number in range(1, count + 1)}
    return {}


def _stacked_grid(table: Table, ledger: Ledger) -> Table | None:
    headings = [table.heading(position) for position in range(len(table.names))]
    if (years := times_across(headings)) and len(table.lines) <= 20:
        for column in table.columns[: min(years)]:
            if parts := _within_year(column.to_pylist(), bare_numbers=date_part(headings[0]) == "month"):
                ledger.record("dropped", "not a month or quarter", np.delete(table.lines, list(parts)))
                rows = table.rows(np.array(list(parts)))
                times = [f"{year}{part}" for year in years.values() for part in parts.values()]
                values = pa.concat_arrays([rows.columns[year] for year in years])
                return _long_table({"time": column_of(times), "value": values}, np.tile(rows.lines, len(years)))
    if len(headings) == 13 and not any(headings) and _counts_years(table.columns[0]):
        ledger.doubts.append("Twelve unnamed columns beside the year were taken for months. If not, set the shape.")
        headings = ["year", *map(str, range(1, 13))]
    if parts := _within_year(headings, bare_numbers=True):
        keys = [p for p in range(min(parts)) if matches(table.columns[p], r"[12]\d{3}").mean() > 0.8]
    else:
        parts = {p: f" {heading}" for p, heading in enumerate(headings) if re.fullmatch(CLOCK, heading, re.I)}
        keys = table.holding("time") if len(parts) >= 6 else []
    if not keys:
        return None
    repeat = np.repeat(np.arange(len(table.lines)), len(parts))
    endings = pa.array(parts.values(), pa.string()).take(np.tile(np.arange(len(parts)), len(table.lines)))
    columns = {"time": pc.binary_join_element_wise(table.columns[keys[0]].take(repeat), endings, "")}
    columns |= {table.names[p]: table.columns[p].take(repeat) for p in table.holding("text") if p < min(parts)}
    columns["value"] = _by_rows([table.columns[position] for position in parts])
    return _long_table(columns, table.lines[repeat])


def _counts_years(column: Column) -> bool:
    years = column.filter(matches(column, "1[6-9][0-9]{2}|20[0-9]{2}"))
    return len(years.unique()) > 0.8 * len(column)


def _long_table(columns: dict[str, Column], lines: np.ndarray) -> Table:
    """A grid's cells as rows, less the empty ones that only pad its first and last year."""
    present = np.flatnonzero(~matches(columns["value"], MISSING))
    table = Table(names=list(columns), columns=list(columns.values()), lines=lines, aliases=[[n] for n in columns])
    return table.rows(np.arange(present[0], present[-1] + 1)) if len(present) else table
