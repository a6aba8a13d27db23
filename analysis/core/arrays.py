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


def window_sums(values: NDArray[Any], width: int) -> Floats:
    """The sum of each `width` values in a row, along the first axis."""
    totals = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
    return np.asarray(totals[width:] - totals[:-width])


def moving_mean(values: Floats, width: int) -> Floats:
    """Centred; the window keeps its full width at the ends."""
    width = min(width, len(values))
    return np.pad(window_sums(values, width) / width, (width // 2, (width - 1) // 2), mode="edge")


def usual_step(values: Floats, lag: int) -> float:
    """The median change over `lag` points, which a steady trend moves and a few shifts do not."""
    return float(np.median((values[lag:] - values[:-lag])[:: len(values) // 20_000 + 1]))
