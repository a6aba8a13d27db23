"""The scale on which a series' noise is most even, chosen without regard to where its zero lies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, bridge_gaps
from ...core.spread import INVISIBLE, ROUNDING, ROUNDING_OF_SQUARES, as_unit
from ...signal.decomposition.fourier import fourier_season
from .noise import fit_filter, overall_spread

# Power and offset, in units of the series' range above its low end: from slightly to strongly bent.
_BENDS = ((0.0, 1.0), (0.0, 0.3), (0.5, 0.04), (0.0, 0.08))
_ENOUGH_POINTS = 6000


@dataclass(frozen=True)
class Scale:
    """A root or logarithm of the height above `low`, continued as a straight line below it."""

    low: float
    span: float
    power: float = 1.0
    offset: float = 1.0

    def forward(self, values: Floats) -> Floats:
        height = (values - self.low) / (self.span * self.offset)
        logs = np.log1p(np.maximum(height, 0))
        return np.where(height < 0, height, np.expm1(self.power * logs) / self.power if self.power else logs)

    def backward(self, values: Floats) -> Floats:
        positive = np.maximum(values, 0)
        logs = np.log1p(self.power * positive) / self.power if self.power else np.minimum(positive, 300)
        return np.where(values < 0, values, np.expm1(logs)) * (self.span * self.offset) + self.low

    def slope(self, values: Floats) -> Floats:
        height = np.maximum(values - self.low, 0) / (self.span * self.offset)
        return np.asarray((1 + height) ** (self.power - 1) / (self.span * self.offset))


def plain_scale(values: Floats) -> Scale:
    low, high = np.nanquantile(values, [0.01, 0.99])
    return Scale(float(low), as_unit(high - low or np.nanmax(values) - np.nanmin(values)))


def best_scale(values: Floats, periods: Sequence[float]) -> Scale:
    """By the likelihood of a quick model. The values should be free of outliers."""
    plain = plain_scale(values)
    recent = values[np.flatnonzero(~np.isnan(values))[-max(_ENOUGH_POINTS, int(4 * max(periods, default=0))) :][0] :]
    known = ~np.isnan(recent)

    def misfit(scale: Scale) -> float:
        bent = scale.forward(recent)
        rest = bridge_gaps(bent - fourier_season(bent, periods, rounds=1).at(len(bent)))
        innovations = fit_filter(rest, known, ~known, periods).apply(rest - rest[0])[known]
        spread = max(overall_spread(innovations), ROUNDING)
        densities = (
            np.log(spread) + 4.5 * np.log1p((innovations / spread) ** 2 / 7) - np.log(scale.slope(recent[known]))
        )
        return 2 * float(densities.sum())

    best, least = plain, misfit(plain) - 10
    bends = list(_BENDS)
    if np.nanmin(values) >= 0:
        # The true logarithm and root, under which factors add up. Zeros are taken for half the least other value.
        offset = max(plain.low, float(np.min(values[values > 0], initial=np.inf)) / 2) / plain.span
        bends += [(power, offset) for power in (0.0, 0.5) if ROUNDING_OF_SQUARES < offset < 1 / INVISIBLE]
    for bend in bends:
        if (bent_misfit := misfit(candidate := Scale(plain.low, plain.span, *bend))) < least:
            best, least = candidate, bent_misfit
    return best
