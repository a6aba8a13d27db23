"""Which country's holidays a series keeps, if any.

Each working day gets the share p of the working days that stand out at least as much. Under no calendar p is uniform.
Under the right one, a holiday that matters has a small p in most years, and some holidays matter in none. The evidence
for a calendar is the log of the likelihood ratio between the two, summed over its holidays.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.arrays import Floats, Ints
from ...regressors.clock import Days, years_of
from ...regressors.holidays import countries, holidays_in, regions, weekend_of

# In the cases tried, winners from this evidence on were right, and those below it were nonsense.
_LEAST_EVIDENCE = 15.0
# Fewer holidays than this do not tell countries apart, and recurring dates explain them as well.
_LEAST_HOLIDAYS = 3
_REGION_EVIDENCE = 5.0
# One date can stand out every year for reasons of its own, so more years of it prove no calendar.
_MOST_FOR_ONE = 7.0
# The prior chances that a holiday matters, and that one that matters shows in a given year.
_MATTERS, _SHOWS = 0.7, 0.85
# Where it shows, p is exponential with one of these means: the very oddest day, one of the holidays, or slightly odd.
_MEAN_SHARES = np.array([0.004, 0.02, 0.08])
# Prior log-odds. Data mostly comes from large economies, and seldom from a dependent territory, whose calendar is
# its mother country's with a few more days that can fit by chance.
_LARGE_ODDS, _TERRITORY_ODDS = 3.0, -15.0
_TERRITORIES = re.compile(
    "AI|AQ|AS|AW|AX|BL|BM|BQ|BV|CC|CK|CW|CX|EH|FK|FO|GF|GG|GI|GL|GP|GS|GU|HM|IM|IO|JE|KY|MF|MP|MQ|MS|NC|NF|NU|PF|PM|PN|"
    "PR|RE|SH|SJ|SX|TC|TF|TK|UM|VG|VI|WF|YT"
)
_LARGE = re.compile(
    "AE|AR|AT|AU|BD|BE|BR|CA|CH|CL|CN|CO|CZ|DE|DK|EG|ES|FI|FR|GB|GR|HK|HU|ID|IE|IL|IN|IT|JP|KR|MX|MY|NG|NL|NO|NZ|PE|PH|"
    "PK|PL|PT|RO|RU|SA|SE|SG|TH|TR|TW|UA|US|VN|ZA"
)
# Making a year's calendar takes a third of a millisecond, so all countries are screened on few years.
_SCREENED_YEARS, _COMPARED_YEARS, _FINALISTS, _WITH_REGIONS = 2, 6, 8, 2
_LEAST_DAYS = 40
# A calendar is not looked for unless this share of the working days stands out by so many standard deviations.
_LEAST_SHARE, _STANDS_OUT = 0.005, 3.0


@dataclass(frozen=True)
class Calendar:
    code: str | None
    given: bool = False
    """By the analyst, as opposed to detected."""
    evidence: float = 0.0
    standing_out: int = 0
    holidays: int = 0
    """How many fall on working days that were compared, of which `standing_out` are among the oddest tenth."""


class _Evidence:
    def __init__(self, views: Sequence[Floats], days: Days, years: tuple[int, ...]) -> None:
        self._first, self._years = days.dates[0], years
        year = years_of(days.dates)
        usable = np.isin(year, years) & ~np.isin(days.weekday, weekend_of(None))
        # Each day's rank, from 0 for the oddest; NaN for days that are not compared.
        self._ranks = [pd.Series(np.where(usable, -view, np.nan)).rank().to_numpy() - 1 for view in views]

    def of(self, code: str) -> Calendar:
        named = dict(sorted(holidays_in(code, self._years, english=False).items()))
        days = (np.array(list(named), "datetime64[D]") - self._first).astype(np.int64)
        # A day off in lieu of a holiday is the same holiday.
        names = np.array([name.partition(" (")[0] for name in named.values()], str)
        # Holidays in a row are one occasion: the days beside a feast are quiet in many countries that work on them.
        firsts = np.diff(days, prepend=-np.inf) > 1
        names = names[np.maximum.accumulate(np.where(firsts, np.arange(len(days)), 0))]
        inside = (days >= 0) & (days < len(self._ranks[0]))
        found = [self._in_view(code, ranks, days[inside], names[inside]) for ranks in self._ranks]
        return max(found, key=lambda calendar: calendar.evidence)

    def _in_view(self, code: str, ranks: Floats, days: Ints, names: NDArray[np.str_]) -> Calendar:
        own = ranks[days]
        own, names = own[~np.isnan(own)], names[~np.isnan(own)]
        # Only ordinary days count against a holiday, and not the other holidays or the days beside them.
        special = ranks[np.unique(np.clip(days[:, None] + [-1, 0, 1], 0, len(ranks) - 1))]
        special = np.sort(special[~np.isnan(special)])
        others = np.count_nonzero(~np.isnan(ranks)) - len(special)
        shares = (np.maximum(own - np.searchsorted(special, own), 0) + 0.5) / (others + 1)
        densities = np.mean(np.exp(-shares[:, None] / _MEAN_SHARES) / _MEAN_SHARES, axis=1)
        by_name = np.bincount(np.unique(names, return_inverse=True)[1], np.log(1 - _SHOWS + _SHOWS * densities))
        evidence = float(
            np.minimum(np.logaddexp(np.log(1 - _MATTERS), np.log(_MATTERS) + by_name), _MOST_FOR_ONE).sum()
        )
        if np.count_nonzero(by_name > 1) < _LEAST_HOLIDAYS:
            evidence = min(evidence, _LEAST_EVIDENCE - 1)
        return Calendar(code, False, evidence, int(np.count_nonzero(shares < 0.1)), len(own))


def detect_calendar(views: Sequence[Floats], days: Days) -> Calendar:
    """Each view has a number for each day, in standard deviations, which is large if the day looks like a holiday."""
    working = np.isfinite(views[0]) & ~np.isin(days.weekday, weekend_of(None))
    needed = max(_LEAST_HOLIDAYS - 1, _LEAST_SHARE * working.sum())
    views = [view for view in views if np.count_nonzero(view[working] > _STANDS_OUT) >= needed]
    if working.sum() < _LEAST_DAYS or not views:
        return Calendar(None)
    years, counts = np.unique(years_of(days.dates[working]), return_counts=True)
    # The latest of the years that are about complete.
    ranked = years[np.lexsort((years, counts >= 0.8 * counts.max()))][::-1].tolist()
    screening = _Evidence(views, days, tuple(sorted(ranked[:_SCREENED_YEARS])))
    comparing = _Evidence(views, days, tuple(sorted(ranked[:_COMPARED_YEARS])))
    finalists = sorted(map(screening.of, countries()), key=_posterior, reverse=True)[:_FINALISTS]
    finalists = sorted((comparing.of(str(each.code)) for each in finalists), key=_posterior, reverse=True)
    best = finalists[0]
    for country in finalists[:_WITH_REGIONS]:
        if country.evidence > _LEAST_EVIDENCE / 3:
            screened = sorted(map(screening.of, regions(str(country.code))), key=_posterior, reverse=True)
            best = max([best, *(comparing.of(str(each.code)) for each in screened[:_FINALISTS])], key=_posterior)
    # Of so many regions, one fits a little better by chance.
    needed = _LEAST_EVIDENCE + (_REGION_EVIDENCE if "-" in str(best.code) else 0)
    if best.evidence < needed:
        best = finalists[0]
    return best if best.evidence >= _LEAST_EVIDENCE else Calendar(None, evidence=best.evidence)


def _posterior(calendar: Calendar) -> float:
    """Log-odds, up to a constant."""
    country, _, region = str(calendar.code).partition("-")
    odds = calendar.evidence - (_REGION_EVIDENCE if region else 0)
    if _LARGE.fullmatch(country):
        return odds + _LARGE_ODDS
    return odds + _TERRITORY_ODDS if _TERRITORIES.fullmatch(country) else odds
