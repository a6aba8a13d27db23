"""Shifts that belong together: a level that leaves and comes back, at once or slowly, is one thing that happened."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...core.arrays import Floats, wide_median
from ...core.spread import as_unit, known_spread
from ..breaks.changes import Side
from .shifts import Shift

# The level is back when this share of the way is left.
_BACK = 0.2
# It has to stay so for this part of the series.
_STAYS = 10
# After its halfway point a slow recovery has about 0.4 of the way left for a while, and a sudden one none.
_LEFT_AT_ONCE = 0.25
# The longest that it may stay away, as a share of the series: if it returns at once, and if it recovers slowly.
_LONGEST_ABRUPT, _LONGEST_SLOW = 0.2, 0.5
# Without getting back, a recovery is told once it has made up this share.
_RECOVERING = 0.35


@dataclass(frozen=True)
class Story:
    """Places count the points that `Prominence` has."""

    shift: Shift
    stop: int
    peak: int
    ending: Literal["at once", "slowly", "not yet"]


def story_of(shift: Shift, calm: Floats) -> Story | None:
    """What became of a shift of the level, if it did not simply stay."""
    if shift.aspect != "level":
        return None
    n, width = len(calm), max(3, len(calm) // 100)
    before = float(np.median(calm[max(shift.start, shift.at - 3 * width) : shift.at]))
    # A series that was growing anyway has not recovered by merely growing on.
    lead_in = Side.of(calm[max(shift.start, shift.at - 10 * width) : shift.at])
    drift = lead_in.slope if lead_in.sloping and lead_in.slope * shift.jump < 0 else 0.0
    course = before + drift * np.arange(n - shift.at)
    away = wide_median(np.sign(shift.jump) * (calm[shift.at :] - course), width | 1)
    furthest = np.maximum.accumulate(away)
    # Noise touches the old level now and then. To be back is to stay there.
    staying = _means_ahead(away, max(width, n // _STAYS)) < 2 * _BACK * abs(shift.jump)
    returned = np.flatnonzero((away < _BACK * furthest) & (furthest > abs(shift.jump) / 2) & staying)
    length = int(returned[0]) if len(returned) else len(away)
    peak = int(np.argmax(np.sign(shift.jump) * calm[shift.at : shift.at + length]))
    depth = float(furthest[length - 1])
    if depth > 3 * abs(shift.jump):
        return None  # Something larger came later, and the return is that one's.
    if not len(returned):
        made_up = 1 - float(np.median(away[-width:])) / as_unit(depth)
        steps = away[width:] - away[:-width]
        gradual = len(steps) > 4 * width and -steps.min() < made_up * depth / 2
        recovering = made_up > _RECOVERING and gradual and depth > 8 * known_spread(np.diff(calm))
        return Story(shift, n, shift.at + peak, "not yet") if recovering and length <= _LONGEST_SLOW * n else None
    # It is back at once if nothing is left just after the point from which less than half is.
    departures = np.sign(shift.jump) * (calm[shift.at :] - course)
    edge = int(np.cumsum(departures[: length + width] - depth / 2).argmax()) + 1
    left = departures[edge : edge + max(3, edge // 2)]
    at_once = len(left) > 0 and np.median(left) < _LEFT_AT_ONCE * depth
    length = edge if at_once else length
    peak = int(departures[:length].argmax())
    if length > (_LONGEST_ABRUPT if at_once else _LONGEST_SLOW) * n:
        return None
    return Story(shift, shift.at + length, shift.at + peak, "at once" if at_once else "slowly")


def _means_ahead(values: Floats, width: int) -> Floats:
    """Of each point and those after it, as far as there are any."""
    return np.asarray(pd.Series(values[::-1]).rolling(width, min_periods=1).mean())[::-1]
