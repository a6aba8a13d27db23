"""Effects and their intervals, from whole simulated paths."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)


@dataclass(frozen=True)
class Effect:
    actual: float
    """The average over the points that have a value, as are the next two."""
    predicted: Estimate
    average: Estimate
    points: int
    relative: Estimate | None
    """Left out when the baseline could be near zero."""
    p_value: float
    spread: float
    """The standard deviation of the average effect."""

    @property
    def cumulative(self) -> Estimate:
        return self.average.times(self.points)

    @property
    def significant(self) -> bool:
        return self.average.low > 0 or self.average.high < 0


def interval(draws: Floats, confidence: float, *, is_sorted: bool = False) -> tuple[Floats, Floats]:
    """Order statistics along the first axis, placed so that they exclude 0 exactly when p <= 1 - confidence."""
    rank = int((1 - confidence) / 2 * (len(draws) + 1) + 1e-9)
    if not rank:
        return np.full(draws.shape[1:], -np.inf), np.full(draws.shape[1:], np.inf)
    ordered = draws if is_sorted else np.sort(draws, axis=0)
    return ordered[rank - 1], ordered[len(draws) - rank]


def measure(actual: Floats, paths: Floats, confidence: float) -> Effect:
    known = ~np.isnan(actual)
    # Differences first, so that a large level costs no digits.
    effects, observed = (actual - paths).mean(axis=1, where=known), float(actual[known].mean())
    baselines = observed - effects

    def estimate(draws: Floats) -> Estimate:
        low, high = interval(draws, confidence)
        return Estimate(float(np.median(draws)), float(low), float(high))

    on_the_other_side = min(np.sum(effects <= 0), np.sum(effects >= 0))
    clear_of_zero = abs(np.median(baselines)) > 4 * baselines.std() and baselines.min() * baselines.max() > 0
    relative = estimate(effects / np.abs(baselines)) if clear_of_zero else None
    return Effect(
        observed,
        estimate(baselines),
        estimate(effects),
        int(known.sum()),
        relative,
        min(1.0, float(2 * (on_the_other_side + 1) / (len(effects) + 1))),
        float(effects.std()),
    )
