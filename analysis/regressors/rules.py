"""Rules by which a day comes round each month or year, such as the last working day or Black Friday."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from dateutil.easter import easter
from numpy.typing import NDArray

from ..core.wording import counted
from .clock import WEEKDAYS, weekday_of, years_of

_MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
_WEEKS = {0: "first", 1: "second", 2: "third", 3: "fourth", -1: "last"}
_THANKSGIVING = "fourth Thursday of November"
_WELL_KNOWN = {(_THANKSGIVING, 1): "Black Friday", (_THANKSGIVING, 4): "Cyber Monday"}
# From the Thursday before Lent to the Thursday after Trinity Sunday.
_AROUND_EASTER = range(-52, 61)

Dates: TypeAlias = NDArray[np.datetime64]


@dataclass(frozen=True, eq=False)
class Rule:
    anchor: str
    anchors: Dates
    """One date for each month or year."""
    offset: int = 0
    by_date: bool = False
    """Whether it is a fixed date of the year."""

    @property
    def dates(self) -> Dates:
        return self.anchors + self.offset

    @property
    def name(self) -> str:
        if known := _WELL_KNOWN.get((self.anchor, self.offset)):
            return known
        if self.by_date:
            date = self.dates[0].item()
            return f"{date.day} {_MONTHS[date.month - 1]}"
        if not self.offset:
            return self.anchor[0].upper() + self.anchor[1:]
        article = "" if self.anchor == "Easter" else "the "
        return f"{counted(abs(self.offset), 'day')} {'after' if self.offset > 0 else 'before'} {article}{self.anchor}"

    def moved(self, days: int) -> "Rule":
        return replace(self, offset=self.offset + days)


def monthly_rules(first: np.datetime64, last: np.datetime64) -> list[Rule]:
    """Also those of the quarter and the fortnight. Of rules that give the same days, the simplest comes first."""
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
    starts, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - 1
    rules = [Rule("last day of the month", ends)]
    rules += [
        Rule(f"{_ordinal(day)} of the month", (starts + day - 1)[starts + day - 1 <= ends]) for day in range(1, 31)
    ]
    rules += [rules[0].moved(-before) for before in (1, 2, 3)]
    rules.append(Rule("first working day of the month", np.busday_offset(starts, 0, "forward")))
    rules.append(Rule("last working day of the month", np.busday_offset(ends, 0, "backward")))
    for day in range(1, 29):
        # A payday moves when it falls on a weekend.
        name, dates = f"{_ordinal(day)} of the month, or the working day", starts + day - 1
        rules.append(Rule(f"{name} before", np.busday_offset(dates, 0, "backward")))
        rules.append(Rule(f"{name} after", np.busday_offset(dates, 0, "forward")))
    rules += _weekday_rules(starts, ends, "the month")
    in_quarter = months.astype(np.int64) % 3
    rules.append(Rule("first day of the quarter", starts[in_quarter == 0]))
    rules.append(Rule("last day of the quarter", ends[in_quarter == 2]))
    for date in first + np.arange(14):
        rules.append(Rule(f"every other {WEEKDAYS[date.item().weekday()]}", np.arange(date, last + 1, 14)))
    return [rule for rule in rules if len(rule.anchors)]


def yearly_rules(first: np.datetime64, last: np.datetime64) -> list[Rule]:
    years = np.arange(first.astype("datetime64[Y]"), last.astype("datetime64[Y]") + 1)
    fixed, by_weekday = [], []
    for month, name in enumerate(_MONTHS):
        months = years.astype("datetime64[M]") + month
        starts, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - 1
        fixed += [Rule(name, starts, day, by_date=True) for day in range(int((ends - starts).astype(int).min()) + 1)]
        by_weekday += _weekday_rules(starts, ends, name)
    sunday = Rule("Easter", easter_dates(years))
    # The day after the fourth Thursday is not always the fourth Friday.
    rules = [*fixed, *by_weekday, *(rule.moved(1) for rule in by_weekday), *map(sunday.moved, _AROUND_EASTER)]
    # Of rules that give the same days the first is taken, and a well-known name is the likelier cause.
    return sorted(rules, key=lambda rule: (rule.anchor, rule.offset) not in _WELL_KNOWN)


def easter_dates(years: Dates) -> Dates:
    return np.array([easter(year) for year in years_of(years).tolist()], "datetime64[D]")


def _weekday_rules(starts: Dates, ends: Dates, month: str) -> list[Rule]:
    rules = []
    for weekday, name in enumerate(WEEKDAYS):
        firsts = starts + (weekday - weekday_of(starts)) % 7
        lasts = ends - (weekday_of(ends) - weekday) % 7
        for week, which in _WEEKS.items():
            rules.append(Rule(f"{which} {name} of {month}", lasts if week < 0 else firsts + 7 * week))
    return rules


def _ordinal(day: int) -> str:
    ending = "th" if 10 < day < 20 else {1: "st", 2: "nd", 3: "rd"}.get(day % 10, "th")
    return f"{day}{ending}"
