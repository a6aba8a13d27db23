"""Measures of spread, and what stands in for one that is zero."""

from typing import SupportsFloat

import numpy as np

from .arrays import Floats

# The median absolute deviation of normal data is 1 / 1.483 of its standard deviation.
MAD_TO_SIGMA = 1.483
_ENOUGH_POINTS = 40_000

# Floors for a spread, as shares of the series' own. They keep an exact fit's likelihood and scores finite.
ROUNDING = 1e-10
"""What arithmetic leaves in the residuals of an exact fit."""
ROUNDING_OF_SQUARES = 1e-6
"""The same for a spread that comes from running sums of squares, which have lost half their digits."""
ROUNDING_OF_WINDOWS = 1e-7
"""The same where each window is summed afresh, which loses fewer."""
INVISIBLE = 1e-3
"""Too little to show on a chart of the series."""

TINY = 1e-100
"""Below any real spread in any unit, yet its square and a measurement divided by it stay within a float's range."""


def as_unit(spread: SupportsFloat) -> float:
    """A spread to divide by. What does not vary has no unit of its own, and keeps the one that it came in."""
    return float(spread) or 1.0


def above_zero(spread: Floats | float) -> Floats:
    """A spread to divide by, under which no departure scores 0 and any other scores hugely."""
    return np.asarray(np.maximum(spread, TINY))


def centre_and_scale(values: Floats) -> tuple[float, float]:
    """Median and a positive spread, for computing in units that do not matter."""
    centre = float(np.nanmedian(values))
    return centre, as_unit(np.nanmean(np.abs(values - centre)))


def rounding_noise(values: Floats) -> float:
    """Differences below this come from floating-point arithmetic, not from the data."""
    spread = centre_and_scale(values)[1]
    return max(1e-9 * spread, 2 * float(np.spacing(np.nanmax(np.abs(values)))))


def robust_spread(values: Floats) -> float:
    """The median absolute deviation, scaled to be the standard deviation of normal data."""
    return MAD_TO_SIGMA * float(np.median(np.abs(values - np.median(values))))


def robust_or_plain_spread(values: Floats) -> float:
    """The standard deviation stands in where most values are equal, which makes the robust spread zero."""
    return robust_spread(values) or float(values.std())


def is_constant(values: Floats) -> bool:
    return bool(np.nanmin(values) == np.nanmax(values))


def is_straight(values: Floats) -> bool:
    """Whether the values lie on one line, level or not, to within rounding."""
    known = np.flatnonzero(~np.isnan(values))
    slopes = np.diff(values[known]) / np.diff(known)
    return len(slopes) < 2 or bool(np.ptp(slopes) <= 4 * rounding_noise(values[known[:: len(known) // 20_000 * 2 + 1]]))


def known_spread(values: Floats) -> float:
    """`robust_or_plain_spread` of what is not NaN, from a sample if there is much; 0 if there is nothing."""
    sample = values.ravel()[:: values.size // _ENOUGH_POINTS * 2 + 1]
    sample = sample[~np.isnan(sample)]
    return robust_or_plain_spread(sample) if len(sample) else 0.0
