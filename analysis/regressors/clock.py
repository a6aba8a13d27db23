"""Where each point lies on the local clock: its day, its time of day, and its place in each season."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Ints, Mask
from ..core.frequency import DAY
from ..core.timeline import Timeline
from ..signal.calendar_periods import calendar_periods

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONDAY_BEFORE_1970 = -3
# A period this close to a day, a week or a year is that season.
_SAME_PERIOD = 0.01


@dataclass(frozen=True, eq=False)
class Cycle:
    """Points as a table with a row for each turn of a cycle and a column for each phase."""

    turn: Ints
    phase: Ints
    phases: int

    @classmethod
    def by_count(cls, n: int, period: int) -> "Cycle":
        turn, phase = np.divmod(np.arange(n), period)
        return cls(turn, phase, period)

    @classmethod
    def by_clock(cls, turn: Ints, slot: Ints) -> "Cycle":
        """Slots that no point ever takes, such as the weekends of a trading calendar, get no column."""
        used = np.bincount(slot) > 0
        return cls(turn - turn[0], (np.cumsum(used) - 1)[slot], int(used.sum()))

    @property
    def turns(self) -> int:
        return int(self.turn[-1] - self.turn[0]) + 1

    def __getitem__(self, span: slice) -> "Cycle":
        turn = self.turn[span]
        return Cycle(turn - turn[0], self.phase[span], self.phases)

    def table(self, values: Floats | Mask) -> Floats:
        """NaN where there is no point. Of the hour that comes twice at a clock change, the later is kept."""
        table = np.full((self.turns, self.phases), np.nan)
        table[self.turn, self.phase] = values
        return table

    def points(self, table: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(table[self.turn, self.phase])


@dataclass(frozen=True, eq=False)
class Days:
    """The local days of daily or finer data. `dates` has every day of the span, also those without a point."""

    dates: NDArray[np.datetime64]
    cycle: Cycle
    """Its turns index `dates`, and its phases are the times of day."""

    def __len__(self) -> int:
        return len(self.dates)

    @cached_property
    def weekday(self) -> Ints:
        """0 is Monday."""
        return weekday_of(self.dates)

    @cached_property
    def week(self) -> Cycle:
        day = self.cycle.turn + self.weekday[0]
        return Cycle.by_clock(day // 7, day % 7 * self.cycle.phases + self.cycle.phase)

    def at_points(self, by_day: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(by_day[self.cycle.turn])


def weekday_of(dates: NDArray[np.datetime64]) -> Ints:
    return np.asarray((dates.astype(np.int64) - _MONDAY_BEFORE_1970) % 7)


def years_of(dates: NDArray[np.datetime64]) -> Ints:
    return np.asarray(dates.astype("datetime64[Y]").astype(np.int64) + 1970)


def days_of(timeline: Timeline) -> Days | None:
    """None for undated data, and for data that is coarser than days or whose step does not divide a day."""
    unit, step = timeline.frequency.unit, timeline.frequency.step
    daily = unit in ("day", "weekday", "trading day") and step == 1
    if not timeline.dated or not (daily or (unit == "clock" and DAY % step == 0)):
        return None
    day, time = np.divmod(timeline.local().as_unit("us").asi8, DAY)
    # A clock that is set back at midnight must not return to the day before.
    day = np.maximum.accumulate(day)
    slot = np.zeros(len(day), np.int64) if daily else time // int(step)
    return Days(np.arange(day[0], day[-1] + 1).astype("datetime64[D]"), Cycle.by_clock(day, slot - slot.min()))


def calendar_season(period: float, timeline: Timeline) -> str | None:
    """`hourly`, `daily`, `weekly` or `yearly`, if the period is one of them."""
    offered = calendar_periods(timeline) if timeline.dated else {}
    return next((name for name, points in offered.items() if abs(period / points - 1) < _SAME_PERIOD), None)
