"""The periods that a timeline suggests, and periods in words."""

import numpy as np

from ..core.frequency import DAY, HOUR, MINUTE, SECOND, WEEK, YEAR
from ..core.timeline import Timeline
from ..core.wording import counted, listed, number

_SEASONS = {"hourly": HOUR, "daily": DAY, "weekly": WEEK, "yearly": YEAR}
_UNITS = {"years": YEAR, "months": YEAR / 12, "days": DAY, "hours": HOUR, "minutes": MINUTE, "seconds": MINUTE / 60}

_RATE_UNITS = {"a year": YEAR, "a month": YEAR / 12, "a week": WEEK, "a day": DAY, "an hour": HOUR, "a minute": MINUTE}
_WORKING_DAYS = {"weekday": "working day", "trading day": "trading day"}
_MANY_WEEKS, _MANY_HALVES = 26, 5
_MANY_WORKING_DAYS = 60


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
    if (unit := timeline.frequency.unit) in _WORKING_DAYS and points < _MANY_WORKING_DAYS:
        return f"{number(points, 3)} {_WORKING_DAYS[unit]}{'' if points == 1 else 's'}"
    length = points * (timeline.frequency.duration or 0)
    for name, size in _UNITS.items():
        if length >= 2 * size or (length >= size and length % size == 0):
            return f"{number(length / size, 3)} {name.removesuffix('s') if length == size else name}"
    return f"{number(points)} point{'' if points == 1 else 's'}"


def lasting_words(points: int, timeline: Timeline) -> str:
    """As `duration_words`, but as a person says how long something lasted: `8 weeks`, `about 4 days`."""
    if timeline.frequency.duration == WEEK and points <= _MANY_WEEKS:
        return counted(points, "week")
    words = duration_words(points, timeline)
    amount, _, unit = words.partition(" ")
    if "." not in amount:
        return words
    halves = round(2 * float(amount)) / 2
    rounded = halves if halves < _MANY_HALVES else round(float(amount))
    return f"{'' if rounded == float(amount) else 'about '}{number(rounded)} {unit}"


def period_words(period: float, timeline: Timeline) -> str:
    for name, points in calendar_periods(timeline).items():
        if abs(period / points - 1) < 0.01:
            return name
    return f"every {duration_words(period, timeline)}"


def periods_words(periods: tuple[float, ...], timeline: Timeline) -> str:
    return listed([period_words(period, timeline) for period in periods])


def rate_unit(points: int, timeline: Timeline) -> tuple[str, float]:
    """The unit for a rate that held over so many points, such as `a year`, and how many points that unit has."""
    step = timeline.frequency.duration
    if step is None:
        return "a point", 1.0
    fitting = [(name, size) for name, size in _RATE_UNITS.items() if size <= max(points * step / 2, 1.01 * step)]
    name, size = fitting[0] if fitting else ("a second", SECOND)
    return name, size / step
