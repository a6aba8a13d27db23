"""Series in which one value repeats: a stuck sensor, a business not yet open, or sparse counts."""

import numpy as np

from ..core.arrays import Floats, Ints, Mask, runs
from ..core.spread import rounding_noise

_STUCK = 12


def equal_runs(values: Floats, least: int) -> tuple[Ints, Ints]:
    """Starts and exclusive ends of the stretches where one value comes at least `least` times in a row."""
    starts, ends = runs(values[1:] == values[:-1])
    long = ends - starts + 1 >= least
    return starts[long], ends[long] + 1


def without_stuck_stretches(values: Floats) -> tuple[Mask, float]:
    """The points that say nothing about the noise, and the least spread that the others can have.

    Real activity is judged apart from stretches of one repeated value. Where it comes only as lone values
    among many equal ones, those values themselves are what is normal.
    """
    gaps = np.isnan(values)
    known = values[~gaps]
    levels, counts = np.unique(known, return_counts=True)
    # Rounded values, such as counts, differ by a whole step without being odd.
    step = float(np.median(np.diff(levels))) if len(levels) > 2 and len(levels) < len(known) / 3 else 0.0
    least = max(rounding_noise(known), 0.4 * step * (np.sort(counts)[-2:][0] > 4))
    stuck = np.zeros(len(values), bool)
    for start, stop in zip(*equal_runs(values, _STUCK), strict=True):
        stuck[start:stop] = True
    moving = values[~gaps & ~stuck]
    if stuck.any() and len(moving) >= _STUCK and np.mean(np.diff(moving) != 0) > 0.7:
        active = ~gaps & ~stuck
        if np.mean(active[1:][active[:-1]]) > 0.8:
            return gaps | stuck, least
    others = np.abs(known - levels[counts.argmax()])
    others = others[others > 0]
    lone = len(runs(known != levels[counts.argmax()])[0])
    if len(others) < 0.6 * len(known) and lone >= max(4, 0.01 * len(known)):
        least = max(least, float(np.quantile(others, 0.9)) / 2)
    return gaps, least


def flatlines(values: Floats) -> list[tuple[int, int]]:
    """Starts and ends of runs of one value that are far longer than such runs otherwise are in this series."""
    starts, ends = equal_runs(values, 2)
    lengths = ends - starts
    if not len(lengths) or lengths.max() == np.isfinite(values).sum():
        return []
    # Up to four may be faults; what comes more often, such as a closed shop each night, is normal.
    usual = np.sort(np.append(lengths, [1] * 5))[-5]
    # A series that only ever steps between levels is not stuck on them.
    moving = np.isfinite(values).sum() - lengths[lengths > usual].sum()
    odd = (lengths >= max(_STUCK, 4 * usual)) & (moving >= _STUCK)
    return list(zip(starts[odd].tolist(), ends[odd].tolist(), strict=True))
