"""Array types and the few array helpers that every part needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def runs(mask: Mask) -> tuple[Ints, Ints]:
    """Starts and exclusive ends of the stretches where `mask` is true."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def bridge_gaps(values: Floats) -> Floats:
    """Fill gaps with straight lines; gaps at either end repeat the nearest value."""
    gaps = np.isnan(values)
    filled = values.copy()
    filled[gaps] = np.interp(np.flatnonzero(gaps), np.flatnonzero(~gaps), values[~gaps])
    return filled


def is_constant(values: Floats) -> bool:
    return bool(np.nanmin(values) == np.nanmax(values))


def centre_and_scale(values: Floats) -> tuple[float, float]:
    """Median and a positive spread, for computing in units that do not matter."""
    centre = float(np.nanmedian(values))
    return centre, float(np.nanmean(np.abs(values - centre))) or 1.0


def rounding_noise(values: Floats) -> float:
    """Differences below this come from floating-point arithmetic, not from the data."""
    spread = centre_and_scale(values)[1]
    return max(1e-9 * spread, 2 * float(np.spacing(np.nanmax(np.abs(values)))))


def window_sums(values: NDArray[Any], width: int) -> Floats:
    """The sum of each `width` values in a row, along the first axis."""
    totals = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
    return np.asarray(totals[width:] - totals[:-width])


def moving_mean(values: Floats, width: int) -> Floats:
    """Centred; the window keeps its full width at the ends."""
    width = min(width, len(values))
    return np.pad(window_sums(values, width) / width, (width // 2, (width - 1) // 2), mode="edge")


def robust_spread(values: Floats) -> float:
    """The median absolute deviation, scaled to be the standard deviation of normal data."""
    return 1.483 * float(np.median(np.abs(values - np.median(values))))


def usual_step(values: Floats, lag: int) -> float:
    """The median change over `lag` points, which a steady trend moves and a few shifts do not."""
    return float(np.median((values[lag:] - values[:-lag])[:: len(values) // 20_000 + 1]))


def is_straight(values: Floats) -> bool:
    """Whether the values lie on one line, level or not, to within rounding."""
    known = np.flatnonzero(~np.isnan(values))
    slopes = np.diff(values[known]) / np.diff(known)
    return len(slopes) < 2 or bool(np.ptp(slopes) <= 4 * rounding_noise(values[known[:: len(known) // 20_000 * 2 + 1]]))
