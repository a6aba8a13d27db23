import numpy as np
import pandas as pd
import pytest

from analysis import ReadError, clean, read


def read_times(times, heading="when", values=None, **options):
    values = np.arange(len(times)) + 0.5 if values is None else values
    rows = "".join(f"{time}\t{value}\n" for time, value in zip(times, values, strict=True))
    return read(f"{heading}\tv\n{rows}".encode(), **options)


@pytest.mark.parametrize(
    ("start", "step", "form", "frequency"),
    [
        *[
            ("2024-01-20", "D", form, "daily")
            for form in [
                "%Y-%m-%d",
                "%Y/%m/%d",
                "%d/%m/%Y",
                "%m/%d/%Y",
                "%d.%m.%Y",
                "%d.%m.%y",
                "%m-%d-%y",
                "%d %b %Y",
                "%d-%b-%y",
                "%B %d, %Y",
                "%Y%m%d",
                "%A, %d %B %Y",
                "%a %b %d %Y",
                "%d%b%Y",
                "%Y年%m月%d日",
                "%G-W%V-%u",
                "%Y-%m-%d 00:00:00",
            ]
        ],
        *[
            ("2024-01-20 09:00", "h", form, "hourly")
            for form in [
                "%Y-%m-%dT%H:%M",
                "%d/%m/%Y %H:%M:%S",
                "%m/%d/%Y %I:%M %p",
                "%Y%m%d%H",
                "%Y%m%d%H%M",
                "%Y%m%dT%H%M%S",
                "%Y-%m-%d %H",
                "%a %b %d %H:%M:%S %Y",
                "%b %d, %Y at %I:%M%p",
                "%d.%m.%Y %H:%M - %d.%m.%Y %H:59",
            ]
        ],
        *[
            ("1998-06-01", "MS", form, "monthly")
            for form in ("%Y-%m", "%m/%Y", "%YM%m", "%Y %b", "%b-%y", "%B %Y", "%Y%m", "%d/%m/%Y", "%m/%d/%Y")
        ],
        ("1949-01-01", "MS", "%b-%y", "monthly"),
        ("2020-01-31", "ME", "%Y-%m-%d", "monthly"),
        ("2020-03-31", "QE", "%Y-%m-%d", "quarterly"),
        ("2020-11-02", "W-MON", "%G-W%V", "weekly"),
        ("2020-01-05", "2W", "%Y-%m-%d", "every 2 weeks"),
        ("2020-01-05", "28D", "%Y-%m-%d", "every 4 weeks"),
        ("1990-01-01", "YS", "%Y", "annual"),
        ("1800-01-01", "5YS", "%Y", "every 5 years"),
        ("2020-01-01", "15min", "%Y-%m-%d %H:%M", "every 15 minutes"),
        ("2020-01-01", "s", "%Y-%m-%d %H:%M:%S", "every second"),
        ("2020-01-01", "250ms", "%d.%m.%Y %H:%M:%S,%f", "every 250 milliseconds"),
    ],
)
def test_formats_and_frequencies(start, step, form, frequency):
    times = pd.date_range(start, periods=30, freq=step)
    series = read_times(times.strftime(form))
    assert (series.time.tolist(), series.frequency) == (times.tolist(), frequency)


@pytest.mark.parametrize("form", ["{y}-Q{q}", "{y} Q{q}", "{y}Q{q}", "Q{q} {y}", "{q}Q{y}", "T{q} {y}"])
def test_quarters(form):
    times = pd.date_range("1955-04-01", periods=9, freq="QS")
    assert read_times([form.format(y=t.year, q=t.quarter) for t in times]).time.tolist() == times.tolist()


@pytest.mark.parametrize(
    "names",
    [
        "Jan.|Februar|März|April|Mai",
        "janv.|févr.|mars|avr.|mai",
        "enero de|febrero de|marzo de|abril de|mayo de",
        "gen|feb|mar|apr|mag",
        "janeiro|fevereiro|março|abril|maio",
        "jan|feb|mrt|apr|mei",
        "styczeń|luty|marzec|kwiecień|maj",
        "Январь|Февраль|Март|Апрель|Май",
    ],
)
def test_month_names(names):
    series = read_times([f"{name} 2021" for name in names.split("|")])
    assert series.time.tolist() == pd.date_range("2021", periods=5, freq="MS").tolist()


@pytest.mark.parametrize(
    ("heading", "numbers", "first", "frequency"),
    [
        ("date", 45292 + np.arange(9), "2024-01-01", "daily"),
        ("date", np.round(45292 + np.arange(9) / 24, 6), "2024-01-01", "hourly"),
        ("when", 1704067200 + 60 * np.arange(9), "2024-01-01", "every minute"),
        ("when", 1704067200000 + 3600_000 * np.arange(9), "2024-01-01", "hourly"),
        ("when", np.round(1958 + (np.arange(20) + 2.5) / 12, 3), "1958-03-01", "monthly"),
        ("when", np.round(1958 + np.arange(20) / 12, 2), "1958-01-01", "monthly"),
        ("when", 1958 + np.arange(9) / 4, "1958-01-01", "quarterly"),
        ("year", 622 + np.arange(9), "0622-01-01", "annual"),
    ],
)
def test_numbers_as_times(heading, numbers, first, frequency):
    series = read_times(numbers, heading)
    assert (series.time[0], series.frequency, len(series)) == (pd.Timestamp(first), frequency, len(numbers))


@pytest.mark.parametrize(
    ("heading", "numbers"),
    [
        ("time", np.arange(1, 2500)),
        ("sample", np.arange(1900, 1950)),
        ("step", np.arange(45000, 45050)),
        ("Time (s)", np.round(np.arange(50) * 0.004, 3)),
    ],
)
def test_a_counter_stays_a_counter(heading, numbers):
    assert read_times(numbers, heading).time.tolist() == numbers.tolist()


def test_a_rising_measurement_is_not_a_time():
    rising = np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, 40)).round(2)
    assert read_times(rising, "distance").values.tolist() == rising.tolist()


@pytest.mark.parametrize(
    ("header", "form", "step"),
    [
        ("year,month,v", "%Y,%m", "MS"),
        ("Jahr,Monat,v", "%Y,%b", "MS"),
        ("", "%Y,%m,%d", "D"),
        ("year,doy,v", "%Y,%j", "D"),
        ("YY,MM,DD,hh,v", "%Y,%m,%d,%H", "h"),
        ("date,time,v", "%d/%m/%Y,%H:%M", "h"),
        ("<DATE>,<TIME>,v", "%Y%m%d,%H%M%S", "5min"),
        ("Date,Time,v", "%d/%m/%Y,%H.%M.%S", "h"),
        ("#YY,MM,DD,hh,mm,v\n#yr,mo,dy,hr,mn,m/s", "%Y,%m,%d,%H,%M", "10min"),
        ("date,hour,v", "%Y-%m-%d,%H", "h"),
    ],
)
def test_a_date_split_over_columns(header, form, step):
    times = pd.date_range("2023-12-01", periods=400, freq=step)
    series = read("\n".join([header, *(f"{time:{form}},{i}.5" for i, time in enumerate(times))]).encode())
    assert (series.time.tolist(), series.values[-1]) == (times.tolist(), 399.5)


def test_when_both_orders_fit_it_says_so_and_can_be_switched():
    texts = [f"0{day}/03/2024" for day in range(1, 9)]
    guessed = read_times(texts)
    assert "fit both" in guessed.notes[0]
    assert read_times(texts, date_order="day-first").frequency == "daily"
    assert read_times(texts, date_order="month-first").frequency == "monthly"


def test_one_late_row_settles_the_order_of_the_whole_column():
    series = read_times([f"03/{day:02}/2024" for day in range(1, 14)])
    assert (series.timeline.label(1), series.notes) == ("2024-03-02", ())


def test_questions_instead_of_guesses():
    with pytest.raises(ReadError, match="mix two orders"):
        read_times(["13/01/2024", "14/01/2024", "15/01/2024", "01/16/2024", "01/17/2024"])
    with pytest.raises(ReadError, match="have no year"):
        read_times([f"Jan {day}" for day in range(1, 20)])
    assert "could not be read as times" in read_times(list("abcdef"), "date").notes[0]


def test_annual_rows_among_quarters_give_the_quarters():
    series = read_times(["2019", "2020", *(f"{y} Q{q}" for y in (2019, 2020) for q in range(1, 5))])
    assert (series.frequency, series.values.tolist()) == ("quarterly", [i + 2.5 for i in range(8)])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/New_York", "Asia/Kolkata", "Australia/Lord_Howe", "UTC"])
@pytest.mark.parametrize("step", ["30min", "D"])
def test_offsets_are_kept_through_the_export(zone, step):
    times = pd.date_range("2023-03-01", "2023-04-10", freq=step, tz=zone)
    written = [time.isoformat() for time in times]
    assert clean(read_times(written, period="none"))["time"].tolist() == written


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "America/Chicago", "Australia/Sydney"])
@pytest.mark.parametrize("order", [1, -1])
def test_local_time_loses_no_reading_when_the_clocks_change(zone, order):
    written = pd.date_range("2023-03-01", "2023-11-10", freq="30min", tz=zone).strftime("%Y-%m-%dT%H:%M:%S")
    values = np.arange(len(written)) + 0.5
    for options in ({}, {"timezone": zone}):
        series = read_times(written[::order], values=values[::order], period="none", **options)
        assert series.values.tolist() == values.tolist()
        assert [stamp[:19] for stamp in series.timeline.stamps()] == written.tolist()
        assert series.timeline.zone == options.get("timezone")


def test_a_time_that_the_named_zone_skips_is_a_question():
    with pytest.raises(ReadError, match=r"02:00:00 \(line 4\) does not exist"):
        read_times(pd.date_range("2023-03-26", periods=9, freq="h"), timezone="Europe/Berlin")


def test_working_days_get_no_weekends():
    days = pd.bdate_range("2024-01-01", periods=250)
    assert (read_times(days).frequency, len(read_times(days))) == ("business day", 250)
    trading = days.delete([10, 40, 41, 100, 170, 200])
    series = read_times(trading)
    assert (series.frequency, series.time.tolist()) == ("trading day", trading.tolist())
    assert read_times(trading, frequency="business day").gaps.sum() == 6
    assert len(read_times(days, frequency="daily")) == 348


def test_opening_hours_get_no_nights():
    hours = pd.date_range("2024-01-01", "2024-02-01", freq="h")
    hours = hours[(hours.hour >= 9) & (hours.hour < 17) & (hours.day_of_week < 5)]
    series = read_times(hours.delete(20))
    assert (series.time.tolist(), series.gaps.sum()) == (hours.tolist(), 1)


@pytest.mark.parametrize("step", ["min", "h", "D"])
def test_jitter_gaps_and_disorder(step, random):
    grid = pd.date_range("2024-01-01", periods=300, freq=step)
    kept = random.permutation(np.delete(np.arange(300), [5, 6, 70, 200]))
    jitter = (grid[1] - grid[0]) * random.uniform(-0.04, 0.04, len(kept))
    series = read_times((grid[kept] + pd.to_timedelta(jitter)).round("s"), values=kept)
    assert series.time.tolist() == grid.tolist()
    np.testing.assert_array_equal(series.values, np.where(np.isin(np.arange(300), kept), np.arange(300), np.nan))


def test_a_rate_that_is_no_round_step_loses_no_reading():
    times = (pd.Timestamp("2024") + pd.to_timedelta(np.arange(2000) / 360, "s")).round("ms")
    series = read_times(times.strftime("%Y-%m-%d %H:%M:%S.%f"))
    assert (len(series), series.observed) == (2000, 2000)


@pytest.mark.parametrize("how", ["mean", "sum", "last", "count"])
@pytest.mark.parametrize(
    ("frequency", "rule"), [("hourly", "h"), ("daily", "D"), ("weekly", "W-MON"), ("monthly", "MS")]
)
def test_an_event_log_is_resampled_like_pandas(how, frequency, rule, random):
    times = (pd.Timestamp("2024") + pd.to_timedelta(np.cumsum(random.exponential(3, 1000)), "h")).round("s")
    events = pd.Series(random.normal(size=1000), times)
    series = read_times(times, values=events.to_numpy(), frequency=frequency, aggregate=how)
    expected = events.resample(rule, label="left", closed="left").agg(how)
    assert series.time.tolist() == expected.index.tolist()
    np.testing.assert_allclose(series.values, expected, rtol=1e-12)


def test_a_log_without_numbers_is_counted(random):
    times = (pd.Timestamp("2024") + pd.to_timedelta(np.cumsum(random.exponential(20, 1000)), "min")).round("s")
    series = read_times(times, values=["login"] * 1000)
    assert (series.name, series.values.sum(), series.observed) == ("count", 1000, len(series))
    assert "irregular" in " ".join(series.notes)


def test_a_stray_date_does_not_explode_the_grid():
    times = [*pd.date_range("2024-01-01", periods=50, freq="min"), pd.Timestamp("1970"), pd.Timestamp("2204")]
    series = read_times(times)
    assert len(series) == 50
    assert "far from all other times (lines 52 and 53)" in series.notes[-1]


def test_the_range_can_be_narrowed():
    series = read_times(pd.date_range("2024-01-01", periods=100), start="2024-02-10", end="2024-02")
    assert (series.timeline.label(0), series.timeline.label(-1)) == ("2024-02-10", "2024-02-29")
