import numpy as np
import pandas as pd
import pytest

from analysis import clean, run, to_series
from analysis.models.normal.explaining import curve_in_units, effect_sizes
from analysis.models.normal.fitting import normal_of
from analysis.models.normal.suggesting import driver_gain

PROMOTIONS = [("Promotion", f"2023-{month:02}-10", f"2023-{month:02}-12") for month in (2, 5, 9, 11)]


@pytest.fixture
def promoted(shop):
    sales = shop("2023-01-01")
    for _, start, end in PROMOTIONS:
        sales[start:end] *= 1.6
    return sales


@pytest.fixture
def weather(shop, random):
    """Load rises in the cold and in the heat."""
    load = shop()
    temperature = 12 - 10 * np.cos(2 * np.pi * load.index.day_of_year / 365) + random.normal(0, 4, len(load))
    return pd.DataFrame({"load": load * (1 + (temperature - 15) ** 2 / 800), "temperature": temperature})


def test_events_of_one_name_share_an_effect_and_are_not_cleaned(promoted):
    assert len(run("auto", to_series(promoted)).findings) >= 4
    series = to_series(promoted, events=PROMOTIONS)
    assert np.array_equal(clean(series)["cleaned"], promoted)
    (size,) = effect_sizes(normal_of(series))
    assert (size.name, size.times, size.share) == ("Promotion", 4, pytest.approx(0.6, abs=0.06))
    explained = run("scan", series).summary["explained"]
    assert [(each["time"][:10], each["length"]) for each in explained] == [(start, 3) for _, start, _ in PROMOTIONS]


def test_a_typo_during_an_event_is_found(promoted, dates):
    promoted["2023-05-11"] *= 10
    assert dates(run("auto", to_series(promoted, events=PROMOTIONS))) == ["2023-05-11"]


def test_an_event_outside_the_series_is_noted(promoted):
    notes = run("scan", to_series(promoted, events=[("Strike", "2019-01-01")])).notes
    assert any("No point of the series lies within" in note and "Strike" in note for note in notes)


def test_a_switch_explains_promotions(shop, random):
    sales = shop("2023-01-01")
    promo = (random.random(len(sales)) < 0.06).astype(int)
    frame = pd.DataFrame({"sales": sales * (1 + 0.8 * promo), "promo": promo})
    assert np.array_equal(clean(to_series(frame, value="sales", controls=["promo"]))["cleaned"], frame["sales"])


def test_a_curved_driver_with_gaps_is_recovered(weather, random):
    weather.loc[random.random(len(weather)) < 0.05, "temperature"] = np.nan
    series = to_series(weather, value="load", controls=["temperature"])
    normal = normal_of(series)
    (curve,) = normal.effects.curves
    cold, mild, hot = np.interp([0, 15, 27], curve.at, curve_in_units(normal, curve)[0])
    assert (cold - mild, hot - mild) == pytest.approx((1000 * 15**2 / 800, 1000 * 12**2 / 800), rel=0.15)
    assert len(run("auto", series).findings) <= 1


def test_only_a_column_that_helps_is_suggested(weather, random):
    normal = normal_of(to_series(weather["load"]))
    assert driver_gain(normal, "temperature", weather["temperature"].to_numpy()) > 0.5
    assert not driver_gain(normal, "noise", random.normal(size=len(weather)))
    assert not driver_gain(normal, "walk", random.normal(size=len(weather)).cumsum())


@pytest.mark.parametrize("method", ["tsoutliers", "three-sigma"])
def test_a_published_detector_can_run_on_what_normal_leaves(method, promoted, dates):
    promoted["2023-07-05"] *= 3
    series = to_series(promoted, events=PROMOTIONS)
    assert "2023-02-10" in dates(run(method, series))
    result = run(method, series, after_normal=True)
    assert "2023-07-05" in dates(result)
    assert not any(start <= day <= end for day in dates(result) for _, start, end in PROMOTIONS)
    assert result.cleaned[promoted.index.get_loc("2023-07-05")] == pytest.approx(1040, rel=0.1)
