"""Holidays, recurring days and the time of year, in daily and finer data.

They are judged day by day: by the day's mean, and within the day by how much its profile is that of a day of rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, bridge_gaps, known_mean, moving_median
from ...core.context import NO_CALENDAR
from ...core.spread import ROUNDING, as_unit, known_spread
from ...regressors.clock import Days
from ...regressors.special_days import DayKind, Role, holiday_kinds
from ...signal.spectrum import despiked
from .country import Calendar, detect_calendar
from .day_effects import fit_day_effects
from .day_profiles import fit_day_profiles
from .effects import Effect, Effects, Source
from .recurring import recurring_kinds

# A day stands out against the median of so many around it: a few for single days, and weeks for a long feast.
_SURROUNDINGS = (9, 35)
YEARLY = "Season (yearly)"
_LEAST_DAYS = 14


@dataclass(frozen=True, eq=False)
class DayView:
    """A series less its seasons, day by day."""

    days: Days
    means: Floats
    within: Floats
    """Days by times of day: the departures from the day's mean."""
    to_rest: Floats
    """The same shape: the season's step from this day to the nearest day of rest."""

    @classmethod
    def of(cls, rest: Floats, season: Floats, days: Days, weekend: tuple[int, ...]) -> "DayView":
        """`season` is NaN where the series is closed."""
        if days.cycle.phases >= 5:
            rest = np.where(np.isnan(rest), np.nan, despiked(bridge_gaps(rest)))
        table, seasons = days.cycle.table(rest), days.cycle.table(season)
        counts = np.isfinite(table).sum(axis=1)
        means = np.where(counts >= np.median(counts[counts > 0]) / 2, known_mean(table, axis=1), np.nan)
        # The last day of the weekend, or its first where the weekend starts on Friday.
        rest_day = weekend[-1] if 6 in weekend else weekend[0]
        nearest = np.arange(len(days)) + (rest_day - days.weekday + 3) % 7 - 3
        nearest += 7 * (nearest < 0) - 7 * (nearest >= len(days))
        to_rest = np.nan_to_num(seasons[np.clip(nearest, 0, len(days) - 1)] - seasons)
        return cls(days, means, table - means[:, None], to_rest)

    @cached_property
    def rest_shape(self) -> Floats:
        return np.asarray(self.to_rest - self.to_rest.mean(axis=1, keepdims=True))

    @cached_property
    def restfulness(self) -> Floats:
        """1 for a day with the profile of a day of rest and 0 for one with its own; NaN where the two are alike."""
        energies = np.sum(np.isfinite(self.within) * self.rest_shape**2, axis=1)
        distinct = energies > max(0.3 * float(np.median(energies)), ROUNDING)
        return np.asarray(np.nansum(self.within * self.rest_shape, axis=1) / np.where(distinct, energies, np.nan))


def choose_calendar(given: str | None, view: DayView) -> Calendar:
    if given is not None:
        return Calendar(None if given == NO_CALENDAR else given, given=True)
    low = _standing_out(-view.means, _SURROUNDINGS[0] + 6)
    return detect_calendar([low, -low, _standing_out(view.restfulness, _SURROUNDINGS[-1])], view.days)


def special_days(calendar: Calendar, view: DayView) -> list[DayKind]:
    """Those of the calendar, and those that recur besides."""
    if np.isfinite(view.means).sum() < _LEAST_DAYS:
        return []
    kinds = holiday_kinds(calendar.code, view.days) if calendar.code else []
    means = view.means.copy()
    for kind in kinds:
        means[kind.days] = np.nan
    for width in _SURROUNDINGS:
        for kind in recurring_kinds(_standing_out(means, width), view.days):
            kinds.append(kind)
            means[kind.days] = np.nan
    return kinds


def _standing_out(by_day: Floats, width: int) -> Floats:
    departures = by_day - moving_median(by_day, width)
    # The median is one of the values, so some departures are exactly zero and would understate the spread.
    return departures / as_unit(known_spread(np.where(departures == 0, np.nan, departures)))


def fit_calendar(view: DayView, kinds: Sequence[DayKind], *, yearly: bool, shifts: Sequence[int]) -> Effects:
    days = view.days
    if not (kinds or yearly) or np.isfinite(view.means).sum() < _LEAST_DAYS:
        return Effects()
    shifted = days.cycle.turn[list(shifts)].tolist()
    level = fit_day_effects(view.means, kinds, view.to_rest.mean(axis=1), yearly=yearly, shifts=shifted)
    holidays, recurring, surprise, doubt = (
        each[:, None] for each in (level.holidays, level.recurring, level.surprise, level.doubt)
    )
    if kinds and days.cycle.phases > 1:
        profile = fit_day_profiles(view.within, view.rest_shape, view.restfulness, kinds)
        holidays, recurring = holidays + profile.holidays, recurring + profile.recurring
        surprise, doubt = surprise + profile.surprise, doubt + profile.doubt

    def at_points(table: Floats) -> Floats:
        return days.cycle.points(np.broadcast_to(table, view.within.shape))

    parts = {YEARLY: days.at_points(level.yearly)} if yearly else {}
    for source, table in ((Source.HOLIDAYS, holidays), (Source.RECURRING, recurring)):
        if table.any():
            parts[source.value] = at_points(table)
    bounds = np.searchsorted(days.cycle.turn, np.arange(len(days) + 1))
    named = [
        Effect(
            kind.name,
            Source.RECURRING if kind.role == Role.RECURRING else Source.HOLIDAYS,
            np.concatenate([np.arange(bounds[day], bounds[day + 1]) for day in kind.days]),
            *size,
        )
        for kind, size in zip(kinds, level.sizes, strict=True)
    ]
    return Effects(parts, at_points(surprise), at_points(doubt), tuple(each for each in named if len(each.points)))
