import holidays
import numpy as np
import pandas as pd
import pytest

from analysis import SettingError, clean, run, to_series
from analysis.models.normal.fitting import normal_of


def with_gaps(values, random):
    values = np.array(values, float)
    values[random.choice(np.arange(1, len(values) - 1), len(values) // 10, replace=False)] = np.nan
    return values


def test_counts_stay_whole_and_never_negative(random):
    series = to_series(with_gaps(random.poisson(1.5, 400), random))
    result = run("auto", series)
    assert np.all(result.cleaned % 1 == 0)
    assert min(result.cleaned.min(), np.nanmin(result.band.low)) == 0
    assert "Values are taken to be whole and never negative." in result.notes


def test_the_analyst_overrules_what_is_possible(random):
    values = with_gaps(random.poisson(20, 400), random)
    assert np.any(clean(to_series(values, whole=False))["cleaned"] % 1)
    assert clean(to_series(values, ceiling=19))["cleaned"][np.isnan(values)].max() == 19
    with pytest.raises(SettingError, match="below the ceiling"):
        to_series(values, floor=5, ceiling=1)


def test_a_share_stays_below_its_ceiling(random):
    shares = np.minimum(95 + 8 * np.sin(np.arange(500) * 2 * np.pi / 25) + random.normal(size=500), 100)
    result = run("auto", to_series(with_gaps(shares, random)))
    assert max(result.cleaned.max(), np.nanmax(result.band.high)) == 100


def test_a_running_total_never_falls(random):
    totals = with_gaps(random.exponential(5, 300).cumsum(), random)
    assert np.diff(clean(to_series(totals))["cleaned"]).min() >= 0


def test_nothing_is_sold_on_a_closed_day(shop, dates):
    sales = shop("2023-01-01").round()
    sales[sales.index.day_of_week == 6] = 0
    sales[["2023-03-12", "2023-06-18"]] = np.nan, 900
    series = to_series(sales)
    assert dates(run("auto", series)) == ["2023-06-18"]
    assert not clean(series)["cleaned"][sales.index.day_of_week == 6].any()


def test_ten_zeros_at_five_a_day_are_found(random):
    counts = random.poisson(5, 365)
    counts[199:211] = [5, *[0] * 10, 5]
    (finding,) = run("scan", to_series(counts)).findings
    assert (finding.index, finding.length) == (200, 10)


def test_a_spike_is_found_in_counts_that_are_zero_at_night(random):
    hours = pd.date_range("2023-03-01", periods=24 * 40, freq="h")
    counts = pd.Series(random.poisson(12 * ((hours.hour >= 8) & (hours.hour < 20))), hours)
    counts.iloc[24 * 20 + 13] = 80
    assert [each.index for each in run("auto", to_series(counts)).findings] == [24 * 20 + 13]


def test_intermittent_demand_is_no_row_of_spikes(random):
    demand = (random.random(400) < 0.15) * random.integers(1, 12, 400)
    series = to_series(demand)
    assert normal_of(series).possible.intermittent
    assert np.array_equal(clean(series)["cleaned"], demand)


def test_a_shop_that_shuts_on_holidays_is_expected_to(shop, dates):
    sales = shop().round()
    sales[np.isin(sales.index.date, list(holidays.country_holidays("DE", years=range(2021, 2024))))] = 0
    sales[["2021-12-25", "2022-12-25", "2023-12-25"]] = np.nan
    sales["2023-10-03"] = 1000
    series = to_series(sales)
    assert dates(run("scan", series)) == ["2023-10-03"]
    assert not clean(series)["cleaned"][sales.isna().to_numpy()].any()


def test_a_closed_night_at_the_end_is_no_finding(random):
    hours = pd.date_range("2024-05-01", periods=24 * 60, freq="h")
    for _ in range(6):
        counts = random.poisson(30 * ((hours.hour >= 8) & (hours.hour < 20)))
        assert not run("scan", to_series(pd.Series(counts, hours))).summary["newest_look_wrong"]


@pytest.mark.parametrize("missing", [0.5, 0.7, 0.9])
def test_scattered_points_are_judged_by_their_own_noise(missing, random):
    for _ in range(3):
        values = np.where(random.random(1000) < missing, np.nan, random.normal(100, 5, 1000))
        values[[0, 500, -1]] = 100, 300, 100
        (finding,) = run("auto", to_series(values)).findings
        assert (finding.peak, finding.size) == (500, pytest.approx(200, abs=15))
