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
# It is told only of a departure of so many spreads of the series' steps.
_CLEAR = 8
# Beyond this many times the jump, something larger came later, and the return is that one's.
_DEEPEST = 3
# The level and the slope before a shift are measured over so many smoothing widths.
_LEVEL_WIDTHS, _SLOPE_WIDTHS = 3, 10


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
    departures = np.sign(shift.jump) * (calm[shift.at :] - _old_course(shift, calm, width))
    away = wide_median(departures, width | 1)
    furthest = np.maximum.accumulate(away)
    # Noise touches the old level now and then. To be back is to stay there.
    staying = _means_ahead(away, max(width, n // _STAYS)) < 2 * _BACK * abs(shift.jump)
    returned = np.flatnonzero((away < _BACK * furthest) & (furthest > abs(shift.jump) / 2) & staying)
    length = int(returned[0]) if len(returned) else len(away)
    depth = float(furthest[length - 1])
    if depth > _DEEPEST * abs(shift.jump):
        return None
    if not len(returned):
        if length > _LONGEST_SLOW * n or not _is_recovering(away, depth, width, known_spread(np.diff(calm))):
            return None
        return Story(shift, n, shift.at + int(np.argmax(np.sign(shift.jump) * calm[shift.at :])), "not yet")
    # It is back at once if nothing is left just after the point from which less than half is.
    edge = int(np.cumsum(departures[: length + width] - depth / 2).argmax()) + 1
    left = departures[edge : edge + max(3, edge // 2)]
    at_once = len(left) > 0 and np.median(left) < _LEFT_AT_ONCE * depth
    length = edge if at_once else length
    peak = int(departures[:length].argmax())
    if length > (_LONGEST_ABRUPT if at_once else _LONGEST_SLOW) * n:
        return None
    return Story(shift, shift.at + length, shift.at + peak, "at once" if at_once else "slowly")


def _old_course(shift: Shift, calm: Floats, width: int) -> Floats:
    """Where the series would have gone without the shift. One that grew anyway has not recovered by growing on."""
    level = float(np.median(calm[max(shift.start, shift.at - _LEVEL_WIDTHS * width) : shift.at]))
    lead_in = Side.of(calm[max(shift.start, shift.at - _SLOPE_WIDTHS * width) : shift.at])
    drift = lead_in.slope if lead_in.sloping and lead_in.slope * shift.jump < 0 else 0.0
    return level + drift * np.arange(len(calm) - shift.at, dtype=np.float64)


def _is_recovering(away: Floats, depth: float, width: int, noise: float) -> bool:
    """Whether a good part of a clear departure has been made up, and no one step did half of that."""
    made_up = 1 - float(np.median(away[-width:])) / as_unit(depth)
    steps = away[width:] - away[:-width]
    gradual = len(steps) > 4 * width and -steps.min() < made_up * depth / 2
    return bool(made_up > _RECOVERING and gradual and depth > _CLEAR * noise)


def _means_ahead(values: Floats, width: int) -> Floats:
    """Of each point and those after it, as far as there are any."""
    return np.asarray(pd.Series(values[::-1]).rolling(width, min_periods=1).mean())[::-1]
