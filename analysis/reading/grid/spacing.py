"""The frequency that a set of times was recorded at."""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints
from ...core.frequency import DAY, HOUR, MINUTE, SECOND, YEAR, Frequency

_CLOCK_STEPS = (
    *(digit * 10**power for power in range(6) for digit in (1, 2, 5)),
    *(count * unit for unit in (SECOND, MINUTE) for count in (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30)),
    *(count * HOUR for count in (1, 2, 3, 4, 6, 8, 12)),
)
_ROUND_FREQUENCIES = (
    *(Frequency("clock", step) for step in _CLOCK_STEPS if step // MINUTE not in (3, 4, 6, 12, 20)),
    *(Frequency("day", days) for days in (1, 7)),
    *(Frequency("month", months) for months in (1, 3, 12, 60, 120, 1200)),
)
# An inferred grid may have this many points for each time; beyond that it is mostly invention.
_MOST_POINTS_PER_TIME = 50


def wall_clock(index: pd.DatetimeIndex) -> Ints:
    return np.asarray(index.tz_localize(None).asi8)


def day_numbers(wall: Ints) -> Ints:
    """Days since 1970. Readings meant for midnight count for the day that starts there, even if a little early."""
    time = wall % DAY
    early = time > DAY - 2 * HOUR
    straddles = early.any() and (time < HOUR).any() and np.mean(early | (time < 2 * HOUR)) > 0.9
    return wall // DAY + (early & straddles)


def month_numbers(wall: Ints) -> Ints:
    """Months since 1970. Readings around the turn of the month may count for the coming one."""
    plain, shifted = (
        (wall + days * DAY).view("datetime64[us]").astype("datetime64[M]").view(np.int64) for days in (0, 4)
    )
    collisions = np.count_nonzero(np.diff(plain) == 0)
    return shifted if collisions and not np.any(np.diff(shifted) == 0) else plain


def detect_frequency(index: pd.Index) -> tuple[Frequency, bool]:
    """The frequency of sorted, different times, and whether they keep to it (else they are events to pool)."""
    dated = isinstance(index, pd.DatetimeIndex)
    if len(index) < 2:
        return Frequency("day" if dated else "count"), True
    ticks = index.asi8 if dated else index.to_numpy(np.float64)
    frequency = _dated_beat(index) if dated else _numeric_beat(ticks)
    span = float(ticks[-1] - ticks[0])
    if frequency and span / (frequency.duration or frequency.step) <= max(_MOST_POINTS_PER_TIME * len(index), 10_000):
        return frequency, True
    # Pool events so that few points stay empty: three of the typical wait is enough for random arrivals.
    least = max(3 * float(np.median(np.diff(ticks))), span / len(index) / 5)
    if dated:
        return next((f for f in _ROUND_FREQUENCIES if (f.duration or 0) >= least), _ROUND_FREQUENCIES[-1]), False
    return Frequency(
        "count", min(s for d in (1, 2, 5, 10) if (s := d * 10 ** np.floor(np.log10(least))) >= least)
    ), False


def _dated_beat(index: pd.DatetimeIndex) -> Frequency | None:
    steps = np.diff(index.asi8)
    typical = np.median(steps)
    if typical > 27 * DAY:
        same_days = np.ptp(np.round(steps / DAY)) == 0 and len(steps) > 2 and typical < YEAR - 2 * DAY
        months = _beat(np.diff(np.unique(month_numbers(wall_clock(index)))), whole=True)
        if (
            months
            and not same_days
            and np.mean(np.abs(steps / (YEAR / 12) - np.round(steps / (YEAR / 12))) < 0.3) > 0.7
        ):
            return Frequency("month", months)
    if typical > 0.85 * DAY and abs(typical / DAY - round(typical / DAY)) < 0.15 + 0.4 * (typical > 2 * DAY):
        days = _beat(np.diff(np.unique(day_numbers(wall_clock(index)))), whole=True)
        return Frequency("day", days) if days else None
    step = _beat(steps)
    if step is None:
        return None
    nearest = _CLOCK_STEPS[np.abs(np.subtract(_CLOCK_STEPS, step)).argmin()]
    # A clock that drifts keeps its own step, since a round one would merge or skip readings.
    if step != nearest and abs(nearest / step - 1) < 0.05:
        offsets = (index.asi8 - index.asi8[0]).astype(np.float64)
        if 0.8 * abs(phase_vector(offsets / step)) < max(0.5, abs(phase_vector(offsets / nearest))):
            step = nearest
    return Frequency("clock", step)


def _numeric_beat(ticks: Floats) -> Frequency | None:
    steps = np.diff(ticks)
    # Decimal steps such as 0.1 differ in their last bits.
    digits = 8 - int(np.floor(np.log10(np.median(steps))))
    step = _beat(np.round(steps, digits), whole=bool((ticks % 1 == 0).all()))
    return Frequency("count", step) if step else None


def _beat(steps: np.ndarray, *, whole: bool = False) -> float | None:
    """The step that most others are multiples of, allowing for jitter; None when there is no such step."""
    steps = steps[steps > 0]
    if not len(steps):
        return None
    values, counts = np.unique(steps, return_counts=True)
    mode = float(values[counts.argmax()])
    for guess in (mode, *np.quantile(steps, [0.5, 0.15], method="lower").tolist()):
        ratios = steps / guess
        near = np.abs(ratios - 1) <= 0.3
        multiple = (np.abs(ratios - np.round(ratios)) <= 0.3) & (ratios > 0.5)
        if near.mean() >= 0.3 and multiple.mean() >= 0.75 + 0.15 * (whole and guess <= 3):
            single = steps[np.abs(ratios - 1) < 0.5]
            if np.mean(single == guess) >= 0.9:
                return float(guess)
            return float(np.round(single.mean()) if whole and guess < 30 else single.mean())
    return None


def phase_vector(positions: Floats) -> complex:
    """Its angle is where between whole numbers the positions lie; its length is 1 if they all agree."""
    return complex(np.exp(2j * np.pi * (positions[:: len(positions) // 20_000 + 1] % 1)).mean())
