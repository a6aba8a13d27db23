"""What is special about counts: they vary at least as Poisson's do, and zeros are ordinary only one at a time."""

import numpy as np

from ...core.arrays import Floats, runs
from ...core.lazy import lazy_import
from ...core.spread import TINY
from .possible import Possible
from .scales import Scale
from .search import Candidate

special = lazy_import("scipy.special")

# Variance over mean. Far below 1, whole numbers are rounded measurements and no counts.
_LEAST_DISPERSION = 0.5
# The floor matches Poisson's upper tail this many standard deviations out, where the threshold is.
_TAIL = 4.0
_SHORTEST_RUN = 3
_SURROUNDINGS = 100


def are_counts(values: Floats, expected: Floats, possible: Possible) -> bool:
    if not possible.whole or possible.floor != 0 or possible.rising:
        return False
    rate = np.maximum(expected, 0)
    squares = np.minimum((values - rate) ** 2, 9 * (rate + 1))
    return bool(np.nansum(squares) >= _LEAST_DISPERSION * np.sum(rate[~np.isnan(values)]))


def poisson_spread(baseline: Floats, scale: Scale) -> Floats:
    """The spread, on the scale, of a Poisson count with this mean. Adding 1 allows for small counts' long tail."""
    rate = np.maximum(scale.backward(baseline), 0)
    return (scale.forward(rate + _TAIL * np.sqrt(rate + 1)) - scale.forward(rate)) / _TAIL


def zero_runs(values: Floats, threshold: float) -> list[Candidate]:
    """Runs of zeros that are too long for chance, scored as normal deviates. NaN is neither zero nor a count.

    A run of k has the chance q^k, where q is how often a zero follows a zero elsewhere in the series, or how common
    zeros are on the quieter side of the run, whichever is more.
    """
    zero, known = values == 0, ~np.isnan(values)
    starts, stops = runs(zero)
    lengths = stops - starts
    long = lengths >= _SHORTEST_RUN
    starts, stops, own = starts[long], stops[long], lengths[long]
    zeros, seen = (np.concatenate(([0], np.cumsum(each))) for each in (zero, known))
    sides = [(np.maximum(starts - _SURROUNDINGS, 0), starts), (stops, np.minimum(stops + _SURROUNDINGS, len(values)))]
    # Half a zero in two points is added, since there may be none.
    share = np.max(
        [(zeros[last] - zeros[first] + 0.5) / (seen[last] - seen[first] + 2) for first, last in sides], axis=0
    )
    persistence = ((lengths - 1).sum() - (own - 1) + 2 * share) / (lengths.sum() - own + 2)
    chances = share * np.maximum(persistence, share) ** (own - 1)
    scores = -special.ndtri(np.maximum(chances, TINY))
    found = zip(starts.tolist(), own.tolist(), scores.tolist(), strict=True)
    return [Candidate(start, length, score, 0.0) for start, length, score in found if score > threshold]
