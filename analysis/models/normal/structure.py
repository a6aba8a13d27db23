"""The regular parts of a series: its seasons, and the effects of the calendar, events and drivers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ...core.context import NO_CALENDAR
from ...core.series import Series
from ...regressors.clock import Cycle, Days, calendar_season, days_of
from ...regressors.holidays import weekend_of
from ...regressors.special_days import DayKind
from .calendar import DayView, choose_calendar, fit_calendar, special_days
from .country import Calendar
from .effects import Effects, Source
from .inputs import Input, fit_inputs, inputs_of
from .remainder import Start
from .seasons import Season, fit_seasons, seasons_of

_FEAST_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Blueprint:
    """What there is to fit, as the timeline and the analyst give it."""

    series: Series
    days: Days | None
    seasons: list[Season]
    inputs: list[Input]

    @classmethod
    def of(cls, series: Series) -> "Blueprint":
        days = days_of(series.timeline)
        return cls(series, days, seasons_of(series, days), inputs_of(series))

    @property
    def has_year(self) -> bool:
        return any(calendar_season(period, self.series.timeline) == "yearly" for period in self.series.periods)

    @property
    def short_seasons(self) -> list[Season]:
        """Those that are fitted before the calendar: in daily and finer data, those of at most a week."""
        return [season for season in self.seasons if not self.days or season.period <= self.days.week.phases]

    @property
    def main_cycle(self) -> Cycle | None:
        """That of the longest of those."""
        return next((season.cycle for season in reversed(self.short_seasons) if season.cycle), None)

    @property
    def timetable(self) -> list[Cycle]:
        """The cycles by which a series could be closed."""
        if self.days:
            return [self.days.cycle, self.days.week] if self.days.cycle.phases > 1 else [self.days.week]
        return [season.cycle for season in self.seasons if season.cycle]


@dataclass(frozen=True, eq=False, kw_only=True)
class Structure:
    """On the model's scale."""

    seasons: dict[str, Floats]
    inputs: Effects = field(default_factory=Effects)
    dated: Effects = field(default_factory=Effects)
    """Of holidays, recurring days and the time of year."""
    calendar: Calendar | None = None
    """None until it has been looked for."""
    kinds: Sequence[DayKind] = ()

    @cached_property
    def effects(self) -> Effects:
        return self.dated + self.inputs

    @cached_property
    def total(self) -> Floats | float:
        return sum(self.seasons.values(), self.effects.total)


def fit_structure(
    values: Floats, blueprint: Blueprint, earlier: Structure, start: Start | None, cuts: Sequence[int]
) -> Structure:
    """One pass of backfitting. NaN leaves a point out, and the seasons start anew at `cuts`.

    Seasons are fitted without the level shifts and spikes found so far. Effects are fitted to all values and are
    robust by themselves, since a holiday looks like a spike and a long event like two shifts.
    """
    first_pass = earlier.calendar is None
    # What seemed a shift or a spike before the inputs were known may have been their doing.
    calm = (
        np.where(start.spikes, np.nan, values - start.levels)
        if start and not (first_pass and blueprint.inputs)
        else values
    )
    shifts = start.shifts if start and not first_pass else []
    short = blueprint.short_seasons
    longer = [season for season in blueprint.seasons if season not in short]
    slow = sum((earlier.seasons.get(season.name, 0.0) for season in longer), np.zeros(len(values)))
    apart = slow + earlier.dated.total

    inputs = earlier.inputs
    # Easter mostly falls in April, so the two take several rounds to part.
    for _ in range(_FEAST_ROUNDS if blueprint.inputs else 0):
        fixed = fit_seasons(calm - apart - inputs.total, short, cuts, drift=False)
        season = sum(fixed.values(), np.zeros(len(values)))
        inputs = fit_inputs(blueprint.inputs, values - apart - season, season, blueprint.main_cycle, inputs, shifts)
        if not any(each.source == Source.HOLIDAYS for each in inputs.named):
            break
    seasons = fit_seasons(calm - apart - inputs.total, short, cuts)
    season = sum(seasons.values(), np.zeros(len(values)))

    calendar, kinds, dated = earlier.calendar or Calendar(None), earlier.kinds, Effects()
    if blueprint.days:
        given = blueprint.series.context.holidays
        weekend = weekend_of(calendar.code or (None if given == NO_CALENDAR else given))
        while_open = np.where(np.isnan(values) & ~blueprint.series.gaps, np.nan, season)
        view = DayView.of(values - inputs.total - season - slow, while_open, blueprint.days, weekend)
        if first_pass:
            calendar = choose_calendar(given, view)
            kinds = special_days(calendar, view)
        dated = fit_calendar(view, kinds, yearly=blueprint.has_year, shifts=shifts)
    if longer:
        seasons |= fit_seasons(calm - inputs.total - season - dated.total, longer)
    return Structure(seasons=seasons, inputs=inputs, dated=dated, calendar=calendar, kinds=kinds)
