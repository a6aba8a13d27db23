"""A first fit, with fixed seasons alone. Without the spikes that it finds, the scale is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from .counts import are_counts
from .possible import Possible
from .remainder import Remainder, Start, fit_remainder
from .scales import Scale, best_scale, plain_scale
from .seasons import Season, fit_seasons

# It looks at so many of the last points, or at four of the longest cycles.
_PILOT_POINTS, _PILOT_CYCLES = 20_000, 4
# With fewer different values there is no curve to bend.
_LEAST_LEVELS = 6
_LEVEL_POINTS = 9


@dataclass(frozen=True, eq=False)
class Pilot:
    scale: Scale
    are_counts: bool
    start: Start | None
    """On `scale`. None if the pilot saw only the end of the series."""


def fit_pilot(
    values: Floats, seasons: Sequence[Season], possible: Possible, least_spread: float, threshold: float
) -> Pilot:
    periods, known = [season.period for season in seasons], np.flatnonzero(np.isfinite(values))
    count = max(_PILOT_POINTS, int(_PILOT_CYCLES * max(periods, default=0)))
    span, plain = slice(int(known[-count]) if len(known) > count else 0, None), plain_scale(values)
    values, seasons = values[span], [season.within(span) for season in seasons]
    season = sum(fit_seasons(plain.forward(values), seasons, drift=False).values(), np.zeros(len(values)))
    remainder = fit_remainder(plain.forward(values) - season, seasons, least_spread / plain.span, threshold)
    repaired = remainder.repaired + season
    counts = are_counts(values, plain.backward(repaired - remainder.search.single_points()[0]), possible)
    scale = plain
    if len(np.unique(values[np.isfinite(values)][:_PILOT_POINTS])) >= _LEAST_LEVELS:
        scale = best_scale(np.where(remainder.spikes, np.nan, values), periods)
    if span.start:
        return Pilot(scale, counts, None)
    cleaned = plain.backward(repaired)
    return Pilot(
        scale, counts, Start(remainder.spikes, _levels(remainder, cleaned, plain, scale), scale.forward(cleaned))
    )


def _levels(remainder: Remainder, cleaned: Floats, plain: Scale, scale: Scale) -> Floats:
    """The shifts on the new scale, each as a step to the level that follows it, from one that the series has."""
    steps, lowest, highest = np.zeros(len(cleaned)), cleaned.min(), cleaned.max()
    for at, size in remainder.search.shifts.items():
        after = np.median(cleaned[at : at + _LEVEL_POINTS], keepdims=True)
        before = np.clip(after - size * plain.span, lowest, highest)
        steps[at] = (scale.forward(after) - scale.forward(before))[0] if at else 0
    return np.cumsum(steps)
