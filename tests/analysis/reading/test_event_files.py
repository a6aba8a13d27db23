import pandas as pd
import pytest

from analysis import OddscopeError, ReadError, to_series
from analysis.reading.event_files import read_events
from analysis.regressors.events import event_points

EVENTS = (("Sale", "2024-03-01", "2024-03-13"), ("Strike", "2024-04-15", "2024-04-15"))
HOURS = pd.Series(1.0, pd.date_range("2024-03-01", periods=96, freq="h", tz="America/New_York"))


@pytest.mark.parametrize(
    "text",
    [
        "name,start,end\nSale,2024-03-01,2024-03-13\nStrike,2024-04-15,\n",
        "Sale,2024-03-01,2024-03-13\nStrike,2024-04-15,\n",
        "Start date,End date,Event\n3/1/2024,3/13/2024,Sale\n4/15/2024,4/15/2024,Strike\n",
        "Ereignis;Von;Bis\nSale;01.03.2024;13.03.2024\nStrike;15.04.2024;\n",
    ],
)
def test_ordinary_tables_are_read(text):
    assert read_events(text.encode()) == EVENTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Give a table with the columns name, start and end"),
        ("name,start\nSale,2024-03-01\nStrike,soon\n", "line 3 has a time that cannot be read"),
        ("name,start\n,2024-03-01\n", "line 2 has no name"),
        ("name,start\nSale,01/02/2024\n", "day or the month first"),
    ],
)
def test_a_file_that_cannot_be_read_gets_the_way_out(text, message):
    with pytest.raises(ReadError, match=message):
        read_events(text.encode())


def test_a_day_covers_its_local_hours():
    series = to_series(HOURS, events=[("Day", "2024-03-02"), ("Hours", "2024-03-03 06:00", "2024-03-03 08:00")])
    points = event_points(series.context.events, series.timeline)
    assert {name: list(each.nonzero()[0]) for name, each in points.items()} == {
        "Day": list(range(24, 48)),
        "Hours": [54, 55, 56],
    }


def test_an_event_that_ends_before_it_starts_is_refused():
    with pytest.raises(OddscopeError, match="before"):
        to_series(HOURS, events=[("Sale", "2024-03-03", "2024-03-02")])
