"""The analyst's events as points of a series."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Mask
from ..core.context import KnownEvent
from ..core.errors import SettingError
from ..core.frequency import DAY
from ..core.timeline import Timeline
from ..core.wording import quoted


def event_points(events: Sequence[KnownEvent], timeline: Timeline) -> dict[str, Mask]:
    """For each name, the points whose stretch of time one of its events touches; none if they lie outside."""
    covered: dict[str, Mask] = {}
    for event in events:
        try:
            first, last = timeline.bounds(event.start)[0], timeline.bounds(event.end)[1]
        except SettingError as error:
            raise SettingError(f"The event {quoted(event.name)} cannot be placed: {error}") from None
        if last < first:
            raise SettingError(f"The event {quoted(event.name)} ends before it starts, on {event.end}. Swap its times.")
        points = covered.setdefault(event.name, np.zeros(len(timeline), bool))
        points[_first_point(first, timeline) : timeline.index.searchsorted(last, side="right")] = True
    return covered


def _first_point(time: Any, timeline: Timeline) -> int:
    """A strike on 12 March falls into the point that is stamped 1 March, if points are months."""
    after = int(timeline.index.searchsorted(time))
    step = timeline.frequency.duration
    if not timeline.dated or step is None or not after or (after < len(timeline) and timeline.index[after] == time):
        return after
    before = timeline.index[after - 1]
    if timeline.frequency.unit == "month":
        months_apart = 12 * (time.year - before.year) + time.month - before.month
        within = before.day < 28 and months_apart < timeline.frequency.step
    else:
        length = DAY if timeline.frequency.unit in ("weekday", "trading day") else step
        within = (time - before) < pd.Timedelta(microseconds=length)
    return after - 1 if within else after
