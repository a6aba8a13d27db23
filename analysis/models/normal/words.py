"""What the model found out about a series, in sentences."""

import numpy as np

from ...core.arrays import known_mean
from ...core.context import NO_CALENDAR
from ...core.wording import listed, number, quoted
from ...regressors.clock import WEEKDAYS
from ...regressors.holidays import calendar_name
from ...signal.decomposition.stl import unusable_period_notes
from .effects import Source
from .model import Normal


def normal_notes(normal: Normal) -> list[str]:
    """Only what bears on the result."""
    notes = [calendar_words(normal)] if normal.calendar.code else []
    names = {source: [each.name for each in normal.effects.named if each.source == source] for source in Source}
    if names[Source.HOLIDAYS] and not normal.calendar.code:
        notes.append(f"It follows the moving date of {listed(names[Source.HOLIDAYS])}.")
    if names[Source.RECURRING]:
        notes.append(
            f"These days stand out time after time, and are expected to: {listed(names[Source.RECURRING], most=5)}."
        )
    return [*notes, *unused_words(normal), *filter(None, [possible_words(normal)])]


def calendar_words(normal: Normal) -> str:
    calendar = normal.calendar
    if normal.series.context.holidays == NO_CALENDAR:
        return "No holidays, as you chose."
    if normal.blueprint.days is None:
        return "A country's holidays need dated data with at least a point a day."
    if calendar.code is None:
        return "No holidays: no country's calendar clearly fits the days that stand out."
    name = f"{calendar_name(calendar.code)} ({calendar.code})"
    if calendar.given:
        return f"Holidays: {name}, as you chose."
    why = f"{calendar.standing_out} of the {calendar.holidays} that were compared are among the oddest working days"
    return f"Holidays: {name}, since {why}." + (" The region is a guess." if "-" in calendar.code else "")


def unused_words(normal: Normal) -> list[str]:
    """What the analyst gave and the model could not use."""
    series = normal.series
    if normal.remainder is None:
        return []
    used = {each.name for each in normal.effects.named} | {each.name for each in normal.effects.curves}
    notes = []
    if outside := [
        quoted(name) for name in dict.fromkeys(each.name for each in series.context.events) if name not in used
    ]:
        notes.append(f"No point of the series lies within {listed(outside, joiner='or')}.")
    if constant := [quoted(name) for name in series.controls if name not in used]:
        notes.append(f"Left out, since it never changes: {listed(constant)}.")
    notes += unusable_period_notes(series.periods, len(series))
    if series.context.holidays not in (None, NO_CALENDAR) and not normal.calendar.code:
        notes.append(calendar_words(normal))
    return notes


def possible_words(normal: Normal) -> str:
    """Empty if any value is possible."""
    possible, traits = normal.possible, []
    if possible.whole:
        traits.append("whole")
    if np.isfinite(possible.floor):
        traits.append(f"at least {number(possible.floor)}" if possible.floor else "never negative")
    if np.isfinite(possible.ceiling):
        traits.append(f"at most {number(possible.ceiling)}")
    if possible.rising:
        traits.append("never falling, as in a running total")
    if possible.intermittent:
        traits.append("mostly 0, with demand now and then")
    if normal.closed.any():
        traits.append(f"0 when closed ({_closed_words(normal)})")
    return f"Values are taken to be {listed(traits)}." if traits else ""


def _closed_words(normal: Normal) -> str:
    days, regular = normal.blueprint.days, normal.closed & ~normal.closed_by_date
    if days is None:
        return "a part of each cycle"
    shares = known_mean(days.cycle.table(regular), axis=1)
    by_weekday = np.bincount(days.weekday, shares == 1, 7) / np.maximum(np.bincount(days.weekday, minlength=7), 1)
    when = [f"{name}s" for name, share in zip(WEEKDAYS, by_weekday, strict=True) if share > 0.1]
    if np.any((shares > 0) & (shares < 1)):
        when.append("some hours of the day")
    if normal.closed_by_date.any():
        when.append("some dates")
    return listed(when) or "some days"
