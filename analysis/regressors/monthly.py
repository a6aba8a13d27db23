"""Regressors for what the calendar does to monthly data."""

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.errors import UnsuitableSeriesError
from ..core.frequency import NAMED
from ..core.timeline import Timeline

_DAYS_BEFORE_EASTER = 6


def calendar_effect(name: str, timeline: Timeline) -> Floats:
    """`trading-day`: weekdays less 2.5 times the weekend days. `easter`: the share of the six days before it."""
    if not timeline.dated or timeline.frequency != NAMED["monthly"]:
        raise UnsuitableSeriesError("Calendar effects are for monthly data with dates. Leave them out for this series.")
    months = timeline.local().to_numpy().astype("datetime64[M]")
    starts, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    if name == "trading-day":
        weekdays = np.busday_count(starts, ends)
        return np.asarray(weekdays - 2.5 * ((ends - starts).astype(int) - weekdays))
    easters = np.array(
        [pd.Timestamp(year, 1, 1) + pd.offsets.Easter() for year in timeline.index.year], "datetime64[D]"
    )
    days = np.minimum(ends, easters) - np.maximum(starts, easters - _DAYS_BEFORE_EASTER)
    return np.asarray(np.maximum(days.astype(int), 0) / _DAYS_BEFORE_EASTER)
