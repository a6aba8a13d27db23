"""Fewer points that draw the same line."""

import numpy as np
from tsdownsample import MinMaxDownsampler

from ..core.arrays import Floats, Ints, runs

MOST_DRAWN = 4000
"""Up to this many points are drawn in full."""
THINNED_POINTS = 2000


def thinned(values: Floats, most: int = MOST_DRAWN, keep: int = THINNED_POINTS) -> Ints:
    """Positions that keep the look of the line: each small stretch's extremes, and the edges of the longest gaps."""
    if len(values) <= most:
        return np.arange(len(values))
    known = np.flatnonzero(np.isfinite(values))
    if len(known) > min(most, keep):
        kept = MinMaxDownsampler().downsample(np.ascontiguousarray(values[known]), n_out=min(most, keep))
        known = known[kept.astype(np.int64)]
    starts, ends = runs(~np.isfinite(values))
    wide = ends - starts >= len(values) / most
    edges = np.concatenate((starts[wide] - 1, starts[wide], ends[wide], [0, len(values) - 1]))
    return np.union1d(known, np.clip(edges, 0, len(values) - 1))
