"""Series in which one value repeats: a stuck sensor, a business not yet open, or sparse counts."""

import numpy as np

from ..core.arrays import Floats, Ints, Mask, runs
from ..core.spread import rounding_noise

STUCK_LENGTH = 12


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
    stuck = stuck_points(values)
    least = rounding_spread(values) if stuck.any() else max(rounding_spread(values), sparse_spread(values))
    return np.isnan(values) | stuck, least


def stuck_points(values: Floats) -> Mask:
    """Long stretches of one value, in a series whose other points move freely."""
    stuck = np.zeros(len(values), bool)
    for start, stop in zip(*equal_runs(values, STUCK_LENGTH), strict=True):
        stuck[start:stop] = True
    active = ~np.isnan(values) & ~stuck
    moves_freely = (
        stuck.any()
        and active.sum() >= STUCK_LENGTH
        and np.mean(np.diff(values[active]) != 0) > 0.7
        and np.mean(active[1:][active[:-1]]) > 0.8
    )
    return stuck & moves_freely


def rounding_spread(values: Floats) -> float:
    """Rounded values, such as counts, differ by a whole step without being odd."""
    known = values[~np.isnan(values)]
    levels, counts = np.unique(known, return_counts=True)
    rounded = 2 < len(levels) < len(known) / 3 and np.sort(counts)[-2] > 4
    return max(rounding_noise(known), 0.4 * float(np.median(np.diff(levels))) if rounded else 0.0)


def sparse_spread(values: Floats, *, always: bool = False) -> float:
    """Half the size of a large one among many lone departures from the commonest value; 0 for any other series."""
    known = values[~np.isnan(values)]
    levels, counts = np.unique(known, return_counts=True)
    departures = np.abs(known - levels[counts.argmax()])
    occasions = len(runs(departures > 0)[0])
    is_sparse = np.mean(departures > 0) < 0.6 and occasions >= max(4, 0.01 * len(known))
    return float(np.quantile(departures[departures > 0], 0.9)) / 2 if occasions and (is_sparse or always) else 0.0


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
    odd = (lengths >= max(STUCK_LENGTH, 4 * usual)) & (moving >= STUCK_LENGTH)
    return list(zip(starts[odd].tolist(), ends[odd].tolist(), strict=True))
