"""Which other columns would help to explain a series."""

import numpy as np

from ...core.arrays import Floats
from ...core.spread import as_unit
from .inputs import driver_input, seasonal_share
from .model import Normal
from .regression import Wander, regress

# Less than this share of the unexplained variance is not worth a suggestion.
_LEAST_GAIN = 0.03
_CLIP = 6.0


def driver_gain(normal: Normal, name: str, column: Floats) -> float:
    """The share of what the model leaves unexplained that this column would explain; 0 if that is little or chance.

    It compares how well each point is predicted from all the others, with and without the column.
    """
    series = normal.series
    candidate = driver_input(name, column, series.timeline)
    if candidate is None or normal.remainder is None:
        return 0.0
    # Effects that have no name yet may have passed for a level, so the level stays in.
    rest = np.where(normal.closed, np.nan, normal.scale.forward(series.values) - normal.regular)
    cycle = normal.blueprint.main_cycle
    columns = np.column_stack([each - seasonal_share(each, cycle) for each in candidate.columns.T])
    prior = (as_unit(np.nanstd(rest)) * candidate.prior) ** 2
    wander = Wander.of(rest)
    without = regress(rest, columns[:, :0], prior[:0], wander, rounds=1).departure
    fit = regress(rest, columns, prior, wander, rounds=2)
    with_it = regress(rest, columns, prior, Wander.of(rest - fit.effect), rounds=2).departure
    limit = _CLIP * max(wander.noise, float(np.nanstd(fit.effect)))
    before, after = (float(np.nanmean(np.clip(each, -limit, limit) ** 2)) for each in (without, with_it))
    gain = 1 - after / as_unit(before)
    # A useless column gains about its number of coefficients over the number of points by chance.
    return gain if gain > max(_LEAST_GAIN, 3 * columns.shape[1] / series.observed) else 0.0
