"""The time of each row of a table."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Ints, Mask
from ...core.errors import ReadError
from ...core.wording import quoted
from ..formats.cells import Cells, matches
from ..ledger import Ledger
from ..options import ReadOptions
from ..tables.table import Table
from ..values.numbers import detect_decimal_mark, parse_numbers
from .dates import NO_DATE
from .numeric_times import numbers_stand_for, stamps_from_numbers
from .stamps import Stamps, coarser_than_the_rest, parse_stamps
from .time_columns import joined, with_years_from_above
from .zones import place_in_zone

_SHOWN_AS = {"excel": "Excel day numbers", "epoch": "time since 1970, in UTC"}


@dataclass(frozen=True, eq=False)
class Times:
    rows: Ints
    """The rows that have a time."""
    index: pd.Index
    zone_is_guess: bool = False
    used: dict[str, Any] = field(default_factory=dict)
    """The reading options that were settled on the way."""


def read_times(table: Table, parts: dict[str, int], cells: Cells, options: ReadOptions, ledger: Ledger) -> Times:
    if not parts:
        return Times(np.arange(len(table.lines)), pd.RangeIndex(len(table.lines)))
    position = next(iter(parts.values()))
    used: dict[str, str | None] = {}
    if len(parts) == 1 and table.contents[position] == "number":
        column = table.columns[position]
        numbers = parse_numbers(column, options.decimal or detect_decimal_mark(column), typed=cells.typed).values
        meaning = used["time_as"] = options.time_as or numbers_stand_for(numbers, table.heading(position))
        if meaning == "counter":
            rows = _readable(~np.isnan(numbers), table, position, ledger)
            return Times(rows, pd.Index(numbers[rows]), used=used)
        stamps = stamps_from_numbers(numbers, meaning)
        if meaning.startswith("epoch") and options.timezone not in (None, "none"):
            stamps = Stamps(stamps.wall, np.zeros(len(numbers)))
        if shown := _SHOWN_AS.get(meaning.split("-")[0]):
            ledger.remarks.append(f"The numbers in {quoted(table.names[position])} were read as {shown}.")
    else:
        text = joined(table, parts) if len(parts) > 1 else with_years_from_above(table.columns[position])
        stamps = _with_serials(parse_stamps(text, options.date_order, ledger), text)
        used["date_order"] = stamps.order
    rows = _readable(stamps.wall != NO_DATE, table, position, ledger)
    coarse = coarser_than_the_rest(stamps)
    ledger.record("dropped", "another frequency than the finest in the column", table.lines[coarse])
    rows = rows[~coarse[rows]]
    offsets = None if stamps.offsets is None else stamps.offsets[rows]
    zone = options.timezone or (cells.zone if offsets is not None else None)
    zoned = place_in_zone(stamps.wall[rows], offsets, zone, table.lines[rows], ledger)
    return Times(rows, zoned.index, zoned.is_guess, used)


def _with_serials(stamps: Stamps, text: object) -> Stamps:
    """A spreadsheet's date that lost its format is a five-digit number among the dates."""
    if (stamps.wall != NO_DATE).all():
        return stamps
    serial = matches(text, r"[1-6][0-9]{4}(?:\.[0-9]+)?")
    if serial.any():
        stamps.wall[serial] = stamps_from_numbers(parse_numbers(text).values[serial], "excel").wall
    return stamps


def _readable(valid: Mask, table: Table, position: int, ledger: Ledger) -> Ints:
    if valid.sum() * 2 < len(valid):
        row = int(valid.argmin())
        raise ReadError(
            f"{quoted(table.names[position])} does not hold times: {ledger.line_word} {table.lines[row]} has "
            f"{quoted(table.columns[position][row].as_py())}. "
            "Choose another time column, or none for the order of the rows."
        )
    ledger.record("dropped", "no readable time", table.lines[~valid])
    return np.flatnonzero(valid)
