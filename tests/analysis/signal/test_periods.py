import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from analysis import load_sample, to_series
from analysis.signal.calendar_periods import periods_words
from analysis.signal.periods import detect_periods

KNOWN = {"airpassengers": (12,), "wineind": (12,), "ukgas": (4,), "taylor": (48, 336), "nile": (), "wwwusage": ()}


@pytest.mark.parametrize("name", KNOWN)
def test_reference_series_without_dates_in_any_units(reference, make_series, name):
    for scale, shift in ((1, 0), (1e-9, 0), (-37, 1e9)):
        assert detect_periods(make_series(reference.values(name) * scale + shift)) == KNOWN[name]


@pytest.mark.parametrize(
    ("n", "periods"), [(300, (12,)), (300, (12.5,)), (1000, (7, 30)), (2000, (24, 168)), (800, (100,))]
)
def test_unmoved_by_trend_shift_spikes_and_gaps(make_series, random, n, periods):
    time = np.arange(n)
    values = sum(2 * np.sin(2 * np.pi * time / period + period) for period in periods) + random.normal(0, 0.6, n)
    values += 30 * time / n + 8 * (time > 0.6 * n)
    values[random.choice(n, n // 50)] += 40
    values[random.choice(n, n // 20)] = np.nan
    assert detect_periods(make_series(values)) == pytest.approx(periods, rel=0.01)


@pytest.mark.parametrize("period", [4, 7, 24, 168])
def test_a_pulse_or_a_jagged_pattern_is_one_period(make_series, random, period):
    for pattern in (np.eye(period)[1], random.normal(size=period)):
        assert detect_periods(make_series(np.tile(pattern, 15) + random.normal(0, 0.05, 15 * period))) == (period,)


@pytest.mark.parametrize("memory", [0, 0.7, 1])
@pytest.mark.parametrize("n", [40, 300, 3000])
def test_noise_has_no_season(random, memory, n):
    days = pd.date_range("2020", periods=n)
    noises = (lfilter([1], [1, -memory], random.normal(size=n)) for _ in range(20))
    assert sum(bool(to_series(pd.Series(noise, days)).periods) for noise in noises) <= 1


def test_a_constant_or_a_line_has_none(make_series):
    assert detect_periods(make_series(np.ones(50))) == detect_periods(make_series(0.1 * np.arange(500))) == ()


def test_the_calendar_gives_exact_periods_and_words(random):
    demand = load_sample("electricity_demand")
    assert periods_words(demand.periods, demand.timeline) == "daily and weekly"
    weeks = pd.date_range("2015", periods=300, freq="W")
    assert to_series(pd.Series(np.sin(weeks.day_of_year / 58.1) + random.normal(0, 0.3, 300), weeks)).periods == (
        52.18,
    )
    workdays = pd.bdate_range("2020", periods=200)
    series = to_series(pd.Series((workdays.day_of_week == 4) + random.normal(0, 0.3, 200), workdays))
    assert (series.periods, periods_words(series.periods, series.timeline)) == ((5,), "weekly")
