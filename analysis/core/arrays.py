"""Array types and the few array helpers that every part needs."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

_WIDEST_MEDIAN = 400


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


def window_sums(values: NDArray[Any], width: int) -> Floats:
    """The sum of each `width` values in a row, along the first axis."""
    totals = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, out=totals[1:])
    return np.asarray(totals[width:] - totals[:-width])


def moving_mean(values: Floats, width: int) -> Floats:
    """Centred; the window keeps its full width at the ends."""
    width = min(width, len(values))
    return np.pad(window_sums(values, width) / width, (width // 2, (width - 1) // 2), mode="edge")


def usual_step(values: Floats, lag: int) -> float:
    """The median change over `lag` points, which a steady trend moves and a few shifts do not."""
    return float(np.median((values[lag:] - values[:-lag])[:: len(values) // 20_000 + 1]))


def known_median(table: Floats, axis: int = 0) -> Floats:
    """The median of what is not NaN, and NaN where all is. NumPy's is far slower, and warns."""
    ordered = np.sort(table, axis=axis)
    counts = np.count_nonzero(~np.isnan(table), axis=axis, keepdims=True)
    middle = [np.take_along_axis(ordered, place, axis) for place in ((counts - 1) // 2, counts // 2)]
    return np.asarray(np.squeeze(middle[0] + middle[1], axis) / 2)


def known_mean(table: Floats, axis: int = 0) -> Floats:
    """The mean of what is not NaN, and NaN where all is."""
    counts = np.count_nonzero(~np.isnan(table), axis=axis)
    return np.asarray(np.nansum(table, axis=axis) / np.where(counts, counts, np.nan))


def moving_median(values: Floats, width: int) -> Floats:
    """Centred, over what is not NaN."""
    return np.asarray(pd.Series(values).rolling(width, center=True, min_periods=1).median())


def moving_maximum(values: Floats, width: int) -> Floats:
    """Centred, over what is not NaN."""
    return np.asarray(pd.Series(values).rolling(width, center=True, min_periods=1).max())


def wide_median(values: Floats, width: int) -> Floats:
    """A centred running median of values without gaps, mirrored at the ends. A wide one is taken of a sample."""
    stride = width // _WIDEST_MEDIAN + 1
    sample = values[::stride]
    half = min(width // stride // 2, len(sample) - 1)
    medians = moving_median(np.pad(sample, half, mode="reflect"), 2 * half + 1)[half : half + len(sample)]
    return np.repeat(medians, stride)[: len(values)] if stride > 1 else medians


def median_along_trend(values: Floats, width: int, lag: int) -> Floats:
    """`wide_median` around the steady trend that steps over `lag` points show.

    Against a trend, a plain running median lags at the ends and cuts the corners of a step.
    """
    trend = usual_step(values, lag) / lag * np.arange(len(values))
    return trend + wide_median(values - trend, width)
