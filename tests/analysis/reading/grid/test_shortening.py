import numpy as np
import pandas as pd
import pytest

from analysis import to_series
from analysis.reading.grid.shortening import coarser_frequency, start_of_last

N = 5000
INDEXES = {
    "rows": pd.RangeIndex(N),
    "seconds as numbers": pd.Index(np.arange(N) * 0.004, name="time"),
    "milliseconds": pd.date_range("2024", periods=N, freq="20ms"),
    "minutes": pd.date_range("2024-01-01 00:07", periods=N, freq="min"),
    "hours in a zone": pd.date_range("2024", periods=N, freq="h", tz="Europe/Berlin"),
    "business days": pd.date_range("2000", periods=N, freq="B"),
}


@pytest.mark.parametrize("most", [300, 2499])
@pytest.mark.parametrize("name", INDEXES)
def test_each_way_brings_a_series_under_the_limit(name, most, random):
    data = pd.Series(random.normal(size=N), INDEXES[name])
    timeline = to_series(data).timeline
    np.testing.assert_array_equal(to_series(data, start=start_of_last(timeline, most)).values, data.iloc[-most:])
    coarse = to_series(data, frequency=coarser_frequency(timeline, most))
    assert most / 13 < len(coarse) <= most
    assert not coarse.gaps.any()


def test_a_point_that_covers_only_part_of_its_day_is_named(random):
    data = pd.Series(random.normal(size=246), pd.date_range("2024", periods=246, freq="h"))
    (note,) = (note for note in to_series(data, frequency="daily").notes if "usual" in note)
    assert note.startswith("The last point, 2024-01-11, has only 6 of the usual 24 rows")
