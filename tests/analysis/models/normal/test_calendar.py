import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from analysis import Kind, SettingError, clean, run, to_series
from analysis.models.normal.explaining import effect_sizes
from analysis.models.normal.fitting import normal_of


def days_off(index, country):
    return np.isin(index.date, list(holidays.country_holidays(country, years=set(index.year))))


def with_holidays(sales, country):
    """A holiday is like a Sunday."""
    quiet = days_off(sales.index, country)
    return sales.where(~quiet, 450 * sales / sales.groupby(sales.index.day_of_week).transform("median"))


def explained_names(result):
    return {each["name"] for each in result.summary["explained"]}


@pytest.mark.parametrize("country", ["DE", "US", "JP", "BR"])
def test_the_country_is_detected_and_its_holidays_are_left_alone(country, shop):
    sales = with_holidays(shop(), country)
    series = to_series(sales)
    result = run("scan", series)
    assert result.settings["holidays"] == country
    assert any(f"({country}), since" in note for note in result.notes)
    assert not result.findings
    assert np.array_equal(clean(series)["cleaned"], sales)
    assert ("Constitution Day" if country == "JP" else "Christmas Day") in explained_names(result)


def test_odd_days_at_random_give_no_country(shop, random):
    for _ in range(3):
        sales = shop()
        sales.iloc[random.choice(len(sales), 30, replace=False)] *= 0.5
        assert run("scan", to_series(sales)).settings["holidays"] == "none"


def test_one_year_is_enough(shop):
    sales = with_holidays(shop("2023-01-01"), "FR")
    assert np.array_equal(clean(to_series(sales, holidays="FR"))["cleaned"], sales)


def test_the_analyst_overrules_the_calendar(shop, dates):
    series = to_series(with_holidays(shop("2023-01-01"), "DE"), holidays="none")
    assert {"2023-04-07", "2023-10-03"} <= set(dates(run("auto", series)))


def test_a_typo_on_a_holiday_and_a_holiday_on_which_nothing_happened_are_found(shop, dates):
    sales = with_holidays(shop(), "DE")
    sales["2022-10-03"] *= 10
    sales["2023-05-01"] = 1000
    series = to_series(sales)
    assert dates(run("auto", series)) == dates(run("scan", series)) == ["2022-10-03", "2023-05-01"]
    assert clean(series)["cleaned"].set_axis(sales.index)["2022-10-03"] == pytest.approx(450, rel=0.1)


def test_a_gap_on_a_holiday_is_filled_as_a_holiday(shop):
    sales = with_holidays(shop(), "DE")
    sales[["2022-05-26", "2022-06-09"]] = np.nan
    cleaned = clean(to_series(sales))["cleaned"].set_axis(sales.index)
    assert list(cleaned[["2022-05-26", "2022-06-09"]]) == pytest.approx([450, 1030], rel=0.1)


def test_bridge_days_are_expected(shop):
    sales = with_holidays(shop("2018-01-01"), "FR")
    off = pd.Series(days_off(sales.index, "FR"), sales.index)
    weekday = sales.index.day_of_week
    free = off | (weekday >= 5)
    sales[free.shift(1, fill_value=False) & free.shift(-1, fill_value=False) & ~free] *= 0.7
    assert not run("auto", to_series(sales, holidays="FR")).findings


def test_an_effect_has_an_interval_around_its_true_size(shop):
    sales = shop("2016-01-01")
    sales[days_off(sales.index, "DE")] *= 0.8
    sales[[pd.Timestamp(easter(year)) + pd.Timedelta(days=1) for year in range(2016, 2024)]] *= 0.5
    sizes = {each.name: each for each in effect_sizes(normal_of(to_series(sales, holidays="DE")))}
    monday = sizes["Easter Monday"]
    assert monday.times == 8
    assert monday.low < -600 < monday.high < monday.low + 100


def test_a_day_off_has_the_hours_of_a_sunday(random):
    hours = pd.date_range("2023-01-01", "2023-12-31 23:00", freq="h")
    resting = (hours.day_of_week >= 5) | days_off(hours, "US")
    rush = 900 * np.exp(-((hours.hour - 8) ** 2) / 4) + 700 * np.exp(-((hours.hour - 17) ** 2) / 6)
    stroll = 500 * np.exp(-((hours.hour - 14) ** 2) / 20)
    traffic = pd.Series(200 + np.where(resting, stroll, rush) + random.normal(0, 15, len(hours)), hours)
    result = run("auto", to_series(traffic))
    assert result.settings["holidays"] == "US"
    assert np.array_equal(result.cleaned[days_off(hours, "US")], traffic[days_off(hours, "US")])


def test_easter_moves_between_months(random):
    months = pd.date_range("2000-01-01", "2023-12-01", freq="MS")
    saturdays = [pd.Timestamp(easter(year)) - pd.Timedelta(days=1) for year in range(2000, 2024)]
    feast = months.isin([day.replace(day=1) for day in saturdays])
    sales = pd.Series(100 + 10 * np.cos(months.month) + 25 * feast + random.normal(size=len(months)), months)
    assert len(run("auto", to_series(sales, holidays="none")).findings) >= 3
    result = run("scan", to_series(sales))
    assert (explained_names(result), result.findings) == ({"Easter"}, ())


def test_black_friday_and_the_turn_of_the_month_need_no_calendar(shop):
    sales = shop()
    sales[["2021-11-26", "2022-11-25", "2023-11-24"]] *= 2
    sales[sales.index.is_month_end] *= 1.3
    result = run("scan", to_series(sales))
    assert {"Black Friday", "Last day of the month"} <= explained_names(result)
    assert not result.findings


def test_seasons_follow_the_local_clock(random):
    hours = pd.date_range("2023-02-01", "2023-11-30", freq="h", tz="Europe/Berlin")
    load = pd.Series(100 + 50 * ((hours.hour >= 8) & (hours.hour < 18)) + random.normal(size=len(hours)), hours)
    assert not run("auto", to_series(load)).findings


def test_three_weeks_show_a_weekly_pattern(shop, dates):
    sales = shop("2023-02-06", "2023-02-26")
    assert dates(run("auto", to_series(sales))) == []
    sales["2023-02-15"] *= 3
    assert dates(run("auto", to_series(sales))) == ["2023-02-15"]


def test_closing_on_sundays_is_one_finding(shop):
    sales = shop("2023-01-01")
    sales[(sales.index.day_of_week == 6) & (sales.index >= "2023-08-06")] = 0
    series = to_series(sales)
    (finding,) = run("scan", series).findings
    assert (finding.kind, series.timeline.label(finding.index)) == (Kind.SLS, "2023-08-06")
    assert finding.note.startswith("On Sundays it was about 4")
    assert np.array_equal(clean(series)["cleaned"], sales)


def test_an_unknown_country_gets_the_way_out(shop):
    with pytest.raises(SettingError, match="DE"):
        to_series(shop(), holidays="Germny")


def test_a_week_is_a_week_also_without_rows_for_sundays_and_holidays(shop):
    sales = shop()
    normal = normal_of(
        to_series(sales[(sales.index.day_of_week < 6) & ~days_off(sales.index, "DE")], period=[2.97, 5.85])
    )
    assert "Season (weekly)" in normal.parts
    assert not normal.effects.named
    assert normal.scores.max() < normal.threshold
