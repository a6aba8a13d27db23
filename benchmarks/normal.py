"""The model of normal: its time with the country to detect, and what it does to real data."""

import time

import numpy as np
import pandas as pd

from analysis import Series, to_series
from analysis.models.normal.fitting import normal_of
from analysis.regressors import holidays

from .measure import report, score, seconds, shared_folder
from .simulate import hourly


def _office(times: pd.DatetimeIndex) -> Series:
    """Busy on Germany's working days and, within those, by day."""
    days_off = holidays.holidays_in("DE", tuple(sorted(set(times.year))))
    working = (times.day_of_week < 5) & ~np.isin(times.date, np.array(list(days_off)))
    by_day = 1 + 0.5 * np.cos((times.hour.to_numpy() - 13) * np.pi / 12)
    noise = np.random.default_rng(0).normal(1, 0.04, len(times))
    return to_series(pd.Series(np.where(working, 1000, 500) * by_day * noise, times))


def _first_fit(series: Series) -> tuple[float, str | None]:
    """The time with no year's calendar made yet, and the country that is found."""
    holidays.holidays_in.cache_clear()
    started = time.perf_counter()
    code = normal_of(series).calendar.code
    return time.perf_counter() - started, code


def main() -> None:
    days = _office(pd.date_range("2014-01-01", "2023-12-31"))
    hours = _office(pd.date_range("2022-01-01", "2023-12-31 23:00", freq="h"))
    report("ten years of days, with the libraries still to load", _first_fit(days)[0])
    for name, series, target in (("ten years of days", days, 1), ("two years of hours", hours, 2)):
        took, code = min(_first_fit(series) for _ in range(3))
        report(f"{name}, detecting {code}", took, at_most=target)
    long = hourly(1_000_000)
    report("a million points", seconds(lambda: normal_of(long), repeats=2))
    if shared := shared_folder():
        limits = {"changed": 0.005, "holidays_changed": 0.05, "holidays_in_first_ten": 0.2, "impossible": 0}
        score(shared, "everyday", limits)
        score(shared, "gaps", {"ordinary": 0.65, "holiday": 0.35})
        score(shared, "reported")
