"""The length of a series' typical cycle, however loosely it repeats."""

import numpy as np

from ..core.arrays import Floats, bridge_gaps, moving_mean, runs
from ..core.spread import centre_and_scale
from .spectrum import autocorrelation, clipped

_ENOUGH_POINTS = 60_000


def typical_cycle(values: Floats) -> int:
    """Where nothing repeats, a length that leaves many stretches."""
    return loose_period(values) or int(np.clip(len(values) // 20, 4, 100))


def loose_period(values: Floats) -> int | None:
    """The lag of the autocorrelation's first tall peak."""
    known = np.flatnonzero(~np.isnan(values))
    centre, scale = centre_and_scale(values)
    path = (bridge_gaps(values[known[0] : known[-1] + 1])[:_ENOUGH_POINTS] - centre) / scale
    longest = min(len(path) // 4, 3000)
    # A wandering level hides the peaks, so it is taken out ever more closely until they show.
    for width in (len(path), longest, longest // 4, longest // 16):
        correlation = autocorrelation(clipped(path - moving_mean(path, max(width, 8)), 6))[:longest]
        starts, ends = runs(correlation > 0)
        peaks = np.array([a + correlation[a:b].argmax() for a, b in zip(starts[1:], ends[1:], strict=True)], np.int64)
        peaks = peaks[peaks >= 6]
        if len(peaks) and (top := correlation[peaks].max()) > max(0.1, 4.5 / np.sqrt(len(path))):
            return int(peaks[np.argmax(correlation[peaks] >= 0.7 * top)])
    return None
