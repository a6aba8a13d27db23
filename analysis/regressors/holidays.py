"""Public holidays, from the `holidays` package."""

import datetime
import difflib
import re
import threading
import warnings
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..core.errors import SettingError
from ..core.lazy import lazy_import
from ..core.wording import listed, quoted
from .clock import Days, years_of

holidays = lazy_import("holidays")
registry = lazy_import("holidays.registry")

_ENGLISH = "en_US"
_SATURDAY, _SUNDAY = 5, 6
# The package's calendars share caches that are not made for several threads.
_LOCK = threading.Lock()


@cache
def countries() -> dict[str, str]:
    """Each country's name by its two-letter code."""
    return {entry[1]: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", entry[0]) for entry in registry.COUNTRIES.values()}


@cache
def regions(country: str) -> dict[str, str]:
    """A country's regions by their full codes, such as US-NY."""
    calendar = _calendar(country, ())
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return {f"{country}-{code}": names.get(code, code) for code in calendar.subdivisions}


def calendar_code(text: str) -> str:
    """The code of a country or region, from a code in any case or from a country's English name."""
    country, _, region = re.sub(r"[_/]", "-", text.strip()).partition("-")
    aliases: dict[str, str] = {alias.casefold(): entry[1] for entry in registry.COUNTRIES.values() for alias in entry}
    code = aliases.get(country.replace(" ", "").casefold())
    if code is None:
        near = difflib.get_close_matches(country.replace(" ", "").casefold(), aliases, n=1, cutoff=0.75)
        hint = f" Did you mean {aliases[near[0]]} ({countries()[aliases[near[0]]]})?" if near else ""
        raise SettingError(
            f"There is no holiday calendar {quoted(text)}.{hint} "
            "Give a country's code such as DE, a region's such as US-NY, or none."
        )
    if not region:
        return code
    for full, name in regions(code).items():
        if region.strip().casefold() in (full.partition("-")[2].casefold(), name.casefold()):
            return full
    others = (
        f"or one of {listed(list(regions(code)), most=60, joiner='or')}" if regions(code) else "which has no regions"
    )
    raise SettingError(f"{countries()[code]} has no region {quoted(region)}. Give {code}, {others}.")


def calendar_name(code: str) -> str:
    country = code.partition("-")[0]
    return countries()[country] if code == country else f"{countries()[country]}, {regions(country)[code]}"


def weekend_of(code: str | None) -> tuple[int, ...]:
    """The weekdays that are free, where 0 is Monday."""
    return tuple(sorted(_calendar(code, ()).weekend)) if code else (_SATURDAY, _SUNDAY)


@lru_cache(maxsize=4000)
def holidays_in(code: str, years: tuple[int, ...], *, english: bool = True) -> dict[np.datetime64, str]:
    """Each holiday's name by its date. Of two on one day, the first is kept. Translating takes time."""
    calendar = _calendar(code, years, english=english)
    return {np.datetime64(day, "D"): names.partition("; ")[0] for day, names in calendar.items()}


def holiday_days(code: str, days: Days, *, margin: int = 0) -> dict[int, str]:
    """Each holiday's name by its position in the days, which lies up to `margin` outside them."""
    first, last = days.dates[0] - margin, days.dates[-1] + margin
    first_year, last_year = years_of(np.array([first, last])).tolist()
    years = tuple(range(max(first_year, datetime.MINYEAR), min(last_year, datetime.MAXYEAR) + 1))
    found = sorted(holidays_in(code, years).items())
    return {int((day - days.dates[0]).astype(int)): name for day, name in found if first <= day <= last}


def _calendar(code: str, years: tuple[int, ...], *, english: bool = False) -> Any:
    country, _, region = code.partition("-")
    # It warns of years that it knows only in part, which is no reason to do without the rest.
    with _LOCK, warnings.catch_warnings(action="ignore"):
        language = _ENGLISH if english else None
        return holidays.country_holidays(country, subdiv=region or None, years=years, expand=False, language=language)
