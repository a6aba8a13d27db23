"""Moving feasts in weekly, monthly and quarterly data, where a fixed season cannot follow them."""

import numpy as np

from ..core.arrays import Floats
from ..core.frequency import DAY, WEEK
from ..core.timeline import Timeline
from .clock import years_of
from .holidays import holidays_in
from .rules import Dates, easter_dates

# Days from the feast: a week or two of preparing, the days off themselves, and the return to normal.
_WINDOWS = {
    "Easter": ((-9, -3), (-2, -1), (0, 1), (2, 8)),
    "Chinese New Year": ((-14, -1), (0, 6), (7, 20)),
}
_LONGEST_STEP = 93 * DAY


def feast_columns(timeline: Timeline) -> dict[str, Floats]:
    """For each feast a column for each window: the share of the window's days that lie in each point's stretch.

    This is X-13's Easter regressor, with several windows. A weekly point is taken to start at its time. The windows
    before and after the feast still catch it if the point ends there.
    """
    step = timeline.frequency.duration
    if not timeline.dated or step is None or not WEEK <= step <= _LONGEST_STEP:
        return {}
    times = timeline.local().to_numpy()
    if timeline.frequency.unit == "month":
        length = int(timeline.frequency.step)
        months = times.astype("datetime64[M]")
        months = months - months.astype(np.int64) % length
        starts, stops = months.astype("datetime64[D]"), (months + length).astype("datetime64[D]")
    else:
        starts = times.astype("datetime64[D]")
        stops = starts + round(step / DAY)
    years = np.arange(starts[0].astype("datetime64[Y]"), stops[-1].astype("datetime64[Y]") + 1)
    feasts = {"Easter": easter_dates(years), "Chinese New Year": _chinese_new_years(years)}
    return {
        name: np.column_stack(
            [_share(dates + first, last - first + 1, starts, stops) for first, last in _WINDOWS[name]]
        )
        for name, dates in feasts.items()
    }


def _share(firsts: Dates, length: int, starts: Dates, stops: Dates) -> Floats:
    covered = np.sort((firsts[:, None] + np.arange(length)).ravel())
    return np.asarray((np.searchsorted(covered, stops) - np.searchsorted(covered, starts)) / length)


def _chinese_new_years(years: Dates) -> Dates:
    """The first day of each, in the years for which the calendar of China is known."""
    days = holidays_in("CN", tuple(years_of(years).tolist()))
    feast = np.array(
        sorted(day for day, name in days.items() if name == "Chinese New Year (Spring Festival)"), "datetime64[D]"
    )
    return feast[np.unique(feast.astype("datetime64[Y]"), return_index=True)[1]]
