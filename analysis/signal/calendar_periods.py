"""The periods that a timeline suggests, and periods in words."""

import numpy as np

from ..core.frequency import DAY, HOUR, MINUTE, WEEK, YEAR
from ..core.timeline import Timeline
from ..core.wording import listed, number

_SEASONS = {"hourly": HOUR, "daily": DAY, "weekly": WEEK, "yearly": YEAR}
_UNITS = {"years": YEAR, "months": YEAR / 12, "days": DAY, "hours": HOUR, "minutes": MINUTE, "seconds": MINUTE / 60}


def calendar_periods(timeline: Timeline) -> dict[str, float]:
    """Points in an hour, a day, a week and a year, where that is at least two."""
    step = timeline.frequency.duration
    if step is None:
        return {}
    periods: dict[str, float] = {}
    for name, length in _SEASONS.items():
        period = length / step
        if timeline.dated and timeline.frequency.unit != "month" and length >= DAY:
            period = _points_within(timeline, length, period)
        if period >= 2 and period not in periods.values():
            periods[name] = round(period, 2)
    return periods


def _points_within(timeline: Timeline, length: float, nominal: float) -> float:
    """Fewer than nominal when nights, weekends or holidays are left out."""
    ticks = timeline.index.asi8
    span = float(ticks[-1] - ticks[0])
    if span < 2 * length or abs(span / (len(ticks) - 1) * nominal / length - 1) < 0.002:
        return nominal
    if length > WEEK:
        return (len(ticks) - 1) * length / span
    starts = np.arange(0, len(ticks) // 2, len(ticks) // 200 + 1)
    return float(np.median(np.searchsorted(ticks, ticks[starts] + int(length)) - starts))


def duration_words(points: float, timeline: Timeline) -> str:
    """`3.5 days`, or `84 points` on a plain counter."""
    length = points * (timeline.frequency.duration or 0)
    for unit, size in _UNITS.items():
        if length >= 2 * size or (length >= size and length % size == 0):
            return f"{number(length / size, 3)} {unit.removesuffix('s') if length == size else unit}"
    return f"{number(points)} points"


def period_words(period: float, timeline: Timeline) -> str:
    for name, points in calendar_periods(timeline).items():
        if abs(period / points - 1) < 0.01:
            return name
    return f"every {duration_words(period, timeline)}"


def periods_words(periods: tuple[float, ...], timeline: Timeline) -> str:
    return listed([period_words(period, timeline) for period in periods])
