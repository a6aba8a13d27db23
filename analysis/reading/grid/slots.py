"""Puts sorted times on a regular grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints
from ...core.errors import ReadError
from ...core.frequency import DAY, HOUR, Frequency
from ..formats import limits
from .spacing import day_numbers, month_numbers, phase_vector, wall_clock

_FIRST_MONDAY = 4


@dataclass(frozen=True, eq=False)
class Slots:
    index: pd.Index
    points: Ints
    """The point of the grid that each time goes to."""
    moved: int = 0
    """How many times were a little off their point."""


def assign_slots(times: pd.Index, frequency: Frequency, *, pooled: bool) -> Slots:
    """Readings go to the nearest point; pooled ones to the point at the start of their stretch."""
    if isinstance(times, pd.DatetimeIndex) == (frequency.unit == "count"):
        fix = "a step such as 10" if frequency.unit != "count" else "one such as daily or 15 minutes"
        raise ReadError(f"The frequency “{frequency}” does not suit this time column. Use {fix}.")
    if frequency.unit == "count":
        grid, points, moved = _grid(times.to_numpy(np.float64), frequency.step, pooled=pooled)
        grid = np.round(grid, 12 - int(np.log10(max(np.abs(grid).max(), frequency.step))))
        whole = (grid % 1 == 0).all() and np.abs(grid).max() < 2**53
        return Slots(pd.Index(grid.astype(np.int64) if whole else grid), points, moved)
    wall = wall_clock(times)
    if frequency.unit == "clock":
        return _clock_slots(times, wall, frequency.step, pooled=pooled)
    if frequency.unit == "month":
        months = wall.view("datetime64[us]").astype("datetime64[M]").view(np.int64) if pooled else month_numbers(wall)
        grid, points, _ = _grid(months.astype(np.float64), frequency.step, pooled=pooled)
        days = _days_in_months(grid.astype("datetime64[M]"), None if pooled else times)
    else:
        numbers = (wall // DAY if pooled else day_numbers(wall)) - _FIRST_MONDAY
        grid, points, _ = _grid(numbers.astype(np.float64), frequency.step, pooled=pooled)
        days = np.round(grid).astype(np.int64) + _FIRST_MONDAY
    local = days * DAY + (0 if pooled else _usual(wall % DAY) or 0)
    return Slots(_in_zone(local, times), points, 0 if pooled else int(np.count_nonzero(local[points] != wall)))


def _grid(positions: Floats, step: float, *, pooled: bool, rounded: bool = False) -> tuple[Floats, Ints, int]:
    """The grid's positions, the point of each reading, and how many readings were moved."""
    origin = np.floor(positions[0] / step) * step
    scaled = (positions - origin) / step
    if pooled:
        slots = np.floor(scaled + 1e-9)
    else:
        phase = _usual(np.round(scaled % 1, 9) % 1)
        exact = phase is not None
        if phase is None:
            phase = np.angle(phase_vector(scaled)) / (2 * np.pi)
        slots = np.round(scaled - phase)
        on_beat = np.flatnonzero(np.abs(scaled - phase - slots) < 1e-8)
        if exact and len(on_beat):
            origin = positions[on_beat[0]] - slots[on_beat[0]] * step
        else:
            origin = origin + round(phase) * step if rounded else positions[0] - slots[0] * step
    count = slots.max() - slots.min() + 1
    if count > limits.MAX_ROWS:
        raise ReadError(
            f"At this frequency the series would have {count:,.0f} points, more than the limit of "
            f"{limits.MAX_ROWS:,}. Choose a coarser frequency or a shorter range."
        )
    grid = origin + (slots.min() + np.arange(int(count))) * step
    points = (slots - slots.min()).astype(np.int64)
    return grid, points, 0 if pooled else int(np.count_nonzero(np.abs(grid[points] - positions) > step * 1e-6))


def _clock_slots(times: pd.DatetimeIndex, wall: Ints, step: float, *, pooled: bool) -> Slots:
    # Readings every few hours may follow the wall clock through a clock change, or ignore it.
    by_wall = step > HOUR and (pooled or np.sum(np.diff(wall) == step) > np.sum(np.diff(times.asi8) == step))
    offset = 0 if by_wall else wall[0] - times.asi8[0]
    midnight = wall[0] // DAY * DAY
    ticks = (wall if by_wall else times.asi8 + offset) - midnight
    grid, points, moved = _grid(ticks.astype(np.float64), step, pooled=pooled, rounded=DAY % step == 0)
    stamps = np.round(grid).astype(np.int64) + midnight
    if by_wall or times.tz is None:
        return Slots(_in_zone(stamps, times), points, moved)
    return Slots(
        pd.DatetimeIndex((stamps - offset).view("datetime64[us]"), tz="UTC").tz_convert(times.tz), points, moved
    )


def _days_in_months(months: np.ndarray, readings: pd.DatetimeIndex | None) -> Ints:
    """For each month, the day on which the readings usually fall: the first, the last or one between."""
    first, last = months.astype("datetime64[D]").view(np.int64), (months + 1).astype("datetime64[D]").view(np.int64) - 1
    if readings is None:
        return first
    if np.mean(readings.is_month_end) > 0.5:
        return np.asarray(last)
    return np.asarray(np.minimum(first + (_usual(readings.day.to_numpy(np.int64)) or 1) - 1, last))


def _usual(values: np.ndarray) -> Any:
    """The value that at least half of all share."""
    different, counts = np.unique(values[:: len(values) // 20_000 + 1], return_counts=True)
    return different[counts.argmax()] if 2 * counts.max() >= counts.sum() else None


def _in_zone(wall: Ints, like: pd.DatetimeIndex) -> pd.DatetimeIndex:
    naive = pd.DatetimeIndex(wall.view("datetime64[us]"))
    return naive if like.tz is None else naive.tz_localize(like.tz, np.ones(len(naive), bool), "shift_forward")
