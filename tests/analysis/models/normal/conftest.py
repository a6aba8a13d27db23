import numpy as np
import pandas as pd
import pytest

WEEK = np.array([1.0, 1.02, 1.04, 1.03, 1.1, 0.7, 0.45])


@pytest.fixture
def shop(random):
    """Daily sales of about 1,000 on a weekday, with 3% of noise."""

    def sales(start="2021-01-01", end="2023-12-31"):
        days = pd.date_range(start, end)
        return pd.Series(1000 * WEEK[days.day_of_week] * random.normal(1, 0.03, len(days)), days, name="sales")

    return sales


@pytest.fixture(scope="session")
def dates():
    """The days on which a result's findings peak, in the order of time."""
    return lambda result: sorted(result.series.timeline.label(each.peak)[:10] for each in result.findings)
