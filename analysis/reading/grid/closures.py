"""Weekends, holidays and nights on which nothing is ever recorded are not gaps."""

import numpy as np
import pandas as pd

from ...core.arrays import Ints, Mask, runs
from ...core.frequency import DAY, Frequency
from ..ledger import Ledger
from .spacing import wall_clock


def open_points(
    index: pd.Index, used: Mask, frequency: Frequency, ledger: Ledger, *, chosen: bool
) -> tuple[Mask, Frequency]:
    """The points of a full grid to keep, and the frequency that describes them. A used point is always kept."""
    everything = np.ones(len(index), bool)
    if frequency.unit == "trading day":
        return used, frequency
    if frequency.unit == "weekday":
        return used | (index.day_of_week < 5), frequency
    if (
        chosen
        or used.all()
        or not (frequency == Frequency("day") or (frequency.unit == "clock" and DAY % frequency.step == 0))
    ):
        return everything, frequency
    wall = wall_clock(index)
    day = wall // DAY - wall[0] // DAY
    day_used = np.bincount(day, used) > 0
    weekday = (np.arange(len(day_used)) + index[0].day_of_week) % 7
    closed = _never_used(weekday, day_used, least=3) | _free_weekends(weekday, day_used)
    holidays = _holidays(day_used, closed)
    keep = ~(closed | holidays)[day]
    if frequency.unit == "clock":
        time = ((wall % DAY) // frequency.step).astype(np.int64)
        keep[keep] = ~_never_used(time[keep], used[keep], least=5, in_runs=True)
        if not keep.all():
            ledger.remarks.append("Hours and days on which nothing is ever recorded are left out, not counted as gaps.")
        return keep | used, frequency
    if holidays.any():
        ledger.remarks.append(
            f"{holidays.sum():,} weekdays have no row and were taken for holidays. "
            "Set the frequency to business day to count them as gaps."
        )
    return keep | used, Frequency("trading day") if holidays.any() else Frequency(
        "weekday"
    ) if closed.any() else frequency


def _never_used(phase: Ints, used: Mask, *, least: int, in_runs: bool = False) -> Mask:
    """Points whose phase comes round at least `least` times and is hardly ever used, while the others mostly are."""
    turns, uses = np.bincount(phase), np.bincount(phase, used)
    closed = (turns >= least) & (uses <= 0.05 * turns)
    if (
        not closed.any()
        or closed[phase].all()
        or used[~closed[phase]].mean() < 0.7
        or (in_runs and len(runs(closed)[0]) > 4)
    ):
        return np.zeros(len(phase), bool)
    return np.asarray(closed[phase])


def _free_weekends(weekday: Ints, used: Mask) -> Mask:
    """One whole weekend without a row is enough when the weekdays are there."""
    weekend = weekday >= 5
    return weekend & bool(weekend.sum() >= 2 and not used[weekend].any() and used[~weekend].mean() > 0.8)


def _holidays(used: Mask, closed: Mask) -> Mask:
    """Short absences on working days, when they come about as often as public holidays do."""
    holidays = np.zeros(len(used), bool)
    working = np.flatnonzero(~closed)
    starts, ends = runs(~used[working])
    short = ends - starts <= 6
    if closed.any() and 0.01 < np.sum((ends - starts)[short]) / len(working) <= 0.1:
        for start, end in zip(starts[short], ends[short], strict=True):
            holidays[working[start:end]] = True
    return holidays
