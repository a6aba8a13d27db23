"""Closed days and nights: phases of a cycle in which a series is zero, turn after turn."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, known_mean, runs, window_sums
from ...regressors.clock import Cycle, Days
from ...regressors.special_days import DayKind, Role

# A phase is closed where it is zero in all but one of so many turns in a row.
_TURNS, _FEWEST_TURNS = 8, 3
# If more of the open points are zero too, zeros are chance and no timetable.
_MOST_OPEN_ZEROS = 0.25
# Open points for each closed one. With fewer, they are bursts in a series that is otherwise idle.
_LEAST_OPEN = 0.1
# A holiday that was never seen is closed if this share of the others is.
_MOST_HOLIDAYS = 0.8


def closed_points(values: Floats, cycles: Sequence[Cycle]) -> Mask:
    """Where zero is expected, whether the value is zero, missing, or something that should not be there."""
    closed, zero = np.zeros(len(values), bool), values == 0
    if not zero.any() or (np.nanmin(values) < 0 and np.mean(values < 0) > 0.01):
        return closed
    idle = np.zeros(len(values), bool)
    for cycle in cycles:
        table = cycle.table(values)
        # A turn without any activity is an outage or the time before a launch, and says nothing of a timetable.
        inactive = np.count_nonzero(table > 0, axis=1) == 0
        table[inactive] = np.nan
        idle |= inactive[cycle.turn]
        closed |= cycle.points(_closed_phases(table))
    opened = ~closed & ~idle & ~np.isnan(values)
    is_timetable = opened.sum() > _LEAST_OPEN * closed.sum() and zero[opened].mean() <= _MOST_OPEN_ZEROS
    return closed if is_timetable else np.zeros(len(values), bool)


def _closed_phases(table: Floats) -> Mask:
    width = min(_TURNS, len(table))
    zeros, others = window_sums(table == 0, width), window_sums(np.abs(table) > 0, width)
    quiet = (zeros >= max(_FEWEST_TURNS, width // 2)) & (others <= (zeros >= _TURNS - 1))
    covered = window_sums(np.pad(quiet, ((width - 1, width - 1), (0, 0))), width) > 0
    # What is not zero itself is closed only between closed turns, so that the first morning of spring is not.
    verdicts = pd.DataFrame(np.where(np.isnan(table), np.nan, covered & (table == 0)))
    before, after = verdicts.shift(1).ffill(), verdicts.shift(-1).bfill()
    between = (before.fillna(after) == 1) & (after.fillna(before) == 1)
    return np.where(table == 0, covered, between.to_numpy())


def closed_days(values: Floats, closed: Mask, days: Days, kinds: Sequence[DayKind]) -> Mask:
    """Holidays and dates of the year on which the series is zero all day, added to the points that are `closed`."""
    table = days.cycle.table(values)
    missing = np.count_nonzero(~np.isnan(table), axis=1) == 0
    zero = ~missing & (np.count_nonzero(np.abs(table) > 0, axis=1) == 0)
    regular = known_mean(days.cycle.table(closed), axis=1) == 1
    if not (zero & ~regular).any() or zero[~regular & ~missing].mean() > _MOST_OPEN_ZEROS:
        return closed
    shut = np.zeros(len(days), bool)
    telling = ~missing & ~regular
    holidays = [day for kind in kinds if kind.role == Role.HOLIDAY for day in kind.days[telling[kind.days]]]
    shuts_on_holidays = bool(holidays) and zero[holidays].mean() >= _MOST_HOLIDAYS
    for kind in kinds:
        own, is_holiday = kind.days[telling[kind.days]], kind.role == Role.HOLIDAY
        if not len(own):
            shut[kind.days] |= is_holiday and shuts_on_holidays
            continue
        share = zero[own].mean()
        is_majority = share > 0.5 and (is_holiday or len(own) > 1)
        # The other holidays break a tie.
        if is_majority or (share == 0.5 and is_holiday and shuts_on_holidays):
            # Trade on one of them is a finding. On several it is a new rule.
            shut[kind.days] = zero[kind.days] | missing[kind.days] | (np.count_nonzero(~zero[own]) == 1)
    months = days.dates.astype("datetime64[M]")
    date = months.astype(np.int64) % 12 * 31 + (days.dates - months).astype(np.int64)
    zeros, seen = np.bincount(date, zero), np.bincount(date, ~missing)
    shut |= ((zeros == seen) & (zeros > 1) & (np.bincount(date, zero & ~regular) > 0))[date]
    # A holiday within a longer run of zeros is a part of that outage.
    for start, stop in zip(*runs(zero), strict=True):
        if not (shut | regular)[start:stop].all():
            shut[start:stop] = False
    return np.asarray(closed | days.at_points(shut))
