"""Shifts that belong together: a level that leaves and comes back, at once or slowly, is one thing that happened."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, wide_median
from ...core.spread import as_unit, known_spread
from .shifts import Shift

# The level is back when this share of the way is left.
_BACK = 0.2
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
    away = wide_median(np.sign(shift.jump) * (calm[shift.at :] - before), width | 1)
    furthest = np.maximum.accumulate(away)
    returned = np.flatnonzero((away < _BACK * furthest) & (furthest > abs(shift.jump) / 2))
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
    at_once = away[max(0, length - width)] > 0.6 * depth
    if length > (_LONGEST_ABRUPT if at_once else _LONGEST_SLOW) * n:
        return None
    return Story(shift, shift.at + length, shift.at + peak, "at once" if at_once else "slowly")
