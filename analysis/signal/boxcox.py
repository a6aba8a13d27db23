"""The Box-Cox power transform and Guerrero's (1993) choice of its lambda."""

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.lazy import lazy_import
from ..core.series import Series

optimize = lazy_import("scipy.optimize")


@dataclass(frozen=True)
class BoxCox:
    power: float
    unit: float = 1.0

    @classmethod
    def suited_to(cls, values: Floats, power: float) -> "BoxCox":
        """The textbook transform, unless its `x ** power - 1` would round the data away."""
        typical = float(np.median(values[values > 0]))
        return cls(power, 1.0 if abs(power * np.log10(typical)) < 6 else typical)

    def forward(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(values / self.unit)
        return np.asarray(np.expm1(self.power * logs) / self.power if self.power else logs)

    def backward(self, values: Floats) -> Floats:
        """The inverse. What lies beyond the transform's range goes to 0 or infinity."""
        with np.errstate(divide="ignore", over="ignore"):
            logs = np.log1p(np.maximum(self.power * values, -1.0)) / self.power if self.power else values
            return np.asarray(np.exp(logs) * self.unit)


def guerrero_power(values: Floats, period: float) -> float:
    """The lambda in [-1, 2] that makes the spread within each period most nearly constant."""
    length = max(2, round(period))
    blocks = values[len(values) % length :].reshape(-1, length) / np.nanmax(values)
    blocks = blocks[(np.isfinite(blocks).sum(axis=1) > 1) & (np.nansum(blocks, axis=1) > 0)]
    if len(values) <= 2 * period or len(blocks) < 2:
        return 1.0
    means, spreads = np.nanmean(blocks, axis=1), np.nanstd(blocks, axis=1, ddof=1)
    if spreads.max() < 1e-14:
        return 1.0

    def unevenness(power: float) -> float:
        ratios = spreads / means ** (1 - power)
        return float(ratios.std(ddof=1) / ratios.mean())

    # Zeros have no logarithm and no negative power.
    lowest = -1.0 if np.nanmin(values) > 0 else 0.05
    return float(optimize.minimize_scalar(unevenness, bounds=(lowest, 2.0), method="bounded").x)


def swings_grow(series: Series) -> bool:
    """Whether the seasonal swings grow about in proportion to the level, so that a logarithm evens them out."""
    values = series.values
    if not series.periods or np.nanmin(values) <= 0 or np.nanmax(values) < 2 * np.nanmin(values):
        return False
    length = round(max(series.periods))
    cycles = values[len(values) % length :].reshape(-1, length)
    cycles = cycles[np.isfinite(cycles).all(axis=1)]
    levels = np.median(cycles, axis=1)
    return bool(len(cycles) > 3 and levels.max() > 1.5 * levels.min() and guerrero_power(values, length) < 0.4)
