"""From rows in any order and spacing to a regular timeline, by rules that are stated in the ledger."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints, Mask
from ...core.errors import ReadError
from ...core.frequency import Frequency, parse_frequency
from ...core.timeline import Timeline
from ...core.wording import counted
from ..ledger import Ledger
from ..options import ReadOptions
from ..times.row_times import Times
from .closures import open_points
from .slots import assign_slots
from .spacing import detect_frequency


@dataclass(frozen=True, eq=False)
class Placement:
    """Which row goes to which point, in the order of time."""

    timeline: Timeline
    rows: Ints
    points: Ints
    pooled: bool

    def combine(self, values: Floats, how: str) -> Floats:
        """One value for each point out of a column's values; NaN where there is none."""
        size, values = len(self.timeline), values[self.rows]
        known = ~np.isnan(values)
        points, values = self.points[known], values[known]
        counts = np.bincount(points, minlength=size)
        if how == "count":
            return counts.astype(np.float64)
        combined = np.full(size, np.nan)
        combined[points] = values
        several = counts > 1
        if how != "last" and several.any():
            sums = np.bincount(points, values, size)[several]
            combined[several] = sums if how == "sum" else sums / counts[several]
        if how == "sum" and self.pooled:
            # No event means a total of nothing, while a row without a value stays unknown.
            combined[np.bincount(self.points, minlength=size) == 0] = 0
        return combined


def place_rows(times: Times, lines: Ints, options: ReadOptions, ledger: Ledger) -> Placement:
    rows, index = times.rows, times.index
    if not index.is_monotonic_increasing:
        newest_first = index.is_monotonic_decreasing
        order = np.arange(len(rows))[::-1] if newest_first else index.argsort(kind="stable")
        rows, index = rows[order], index[order]
        ledger.remarks.append(
            f"The rows were {'newest first' if newest_first else 'out of order'} and have been sorted."
        )
    for keep, reason in ((_in_range, "outside the chosen range"), (_not_stray, "far from all other times")):
        kept = keep(index, options)
        ledger.record("dropped", reason, lines[rows[~kept]])
        rows, index = (rows, index) if kept.all() else (rows[kept], index[kept])
    different = index if index.is_unique else index.unique()
    frequency, on_beat = detect_frequency(different)
    pooled = not on_beat
    if options.frequency:
        native, frequency = frequency, parse_frequency(options.frequency)
        coarser = (frequency.duration or frequency.step) > 1.6 * (native.duration or native.step)
        pooled = pooled or coarser
    slots = assign_slots(index, frequency, pooled=pooled)
    used = np.bincount(slots.points, minlength=len(slots.index)) > 0
    # Asking for days keeps the weekends of daily rows as gaps. Pooling finer rows must not invent any.
    chosen = bool(options.frequency) and not (pooled and on_beat)
    keep_points, frequency = open_points(slots.index, used, frequency, ledger, chosen=chosen)
    points = (np.cumsum(keep_points) - 1)[slots.points]
    timeline = Timeline(slots.index[keep_points], frequency, times.zone_is_guess)
    if not on_beat and not options.frequency:
        ledger.doubts.append(
            f"The times are irregular and were pooled ({frequency}). Set the frequency for another spacing."
        )
    if pooled and on_beat:
        _remark_on_partial_ends(points, timeline, ledger)
    if slots.moved:
        ledger.remarks.append(f"{counted(slots.moved, 'time')} off the grid went to the nearest point ({frequency}).")
    return Placement(timeline, rows, points, pooled or len(different) < len(index) / 2)


def _remark_on_partial_ends(points: Ints, timeline: Timeline, ledger: Ledger) -> None:
    counts = np.bincount(points)
    usual = int(np.median(counts[counts > 0]))
    for which, at in (("first", 0), ("last", -1)):
        if counts[at] < 0.8 * usual:
            rows = f"only {counts[at]:,} of the usual {usual:,} rows"
            ledger.remarks.append(f"The {which} point, {timeline.label(at)}, has {rows}, so it may look odd.")


def _in_range(index: pd.Index, options: ReadOptions) -> Mask:
    kept = np.ones(len(index), bool)
    written = Timeline(index, Frequency("day" if isinstance(index, pd.DatetimeIndex) else "count"))
    if options.start:
        kept &= index >= written.bounds(options.start)[0]
    if options.end:
        kept &= index <= written.bounds(options.end)[1]
    if not kept.any():
        raise ReadError(
            f"No row lies in the chosen range. The times run from {written.label(0)} to {written.label(-1)}."
        )
    return kept


def _not_stray(index: pd.Index, options: ReadOptions) -> Mask:
    """Drops a few times at either end that lie far beyond the rest, unless a range says that they belong."""
    ticks = (index.asi8 if isinstance(index, pd.DatetimeIndex) else index.to_numpy()).astype(np.float64)
    kept, few = np.ones(len(ticks), bool), max(min(2, (len(ticks) - 2) // 4), len(ticks) // 100)
    steps = np.diff(ticks)
    if few <= 0 or not steps.any():
        return kept
    core = ticks[-few - 1] - ticks[few]
    breaks = np.flatnonzero(steps > max(core / 2, 100 * np.median(steps[steps > 0])))
    if len(early := breaks[breaks < few]) and not options.start:
        kept[: early[-1] + 1] = False
    if len(late := breaks[breaks >= len(steps) - few]) and not options.end:
        kept[late[0] + 1 :] = False
    return kept
