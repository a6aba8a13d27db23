"""The parts of a decomposed series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Parts:
    """Trend, seasons (by period) and remainder, which add up to the series."""

    trend: Floats
    seasons: Mapping[float, Floats]
    remainder: Floats

    @property
    def season(self) -> Floats:
        return sum(self.seasons.values(), np.zeros(len(self.trend)))

    def strength(self, part: Floats) -> float:
        """From 0 to 1: how much of the variance of `part` plus the remainder is due to `part`."""
        total = np.nanvar(part + self.remainder)
        return max(0.0, float(1 - np.nanvar(self.remainder) / total)) if total > 0 else 0.0
