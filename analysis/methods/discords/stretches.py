"""All stretches of one length in a series, and the distances between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...core.arrays import Floats, Mask, bridge_gaps, window_sums
from ...core.lazy import lazy_import
from ...core.spread import ROUNDING_OF_WINDOWS, centre_and_scale, rounding_noise
from ...signal.stuck import flatlines

if TYPE_CHECKING:
    from . import _kernels
else:
    _kernels = lazy_import("._kernels", __package__)

RULED_OUT = 1e200
# Two stretches that are each other's nearest neighbour tie to within this, and the earlier one wins.
TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Stretches:
    values: Floats
    """Standardised, and with gaps bridged."""
    unit: float
    m: int
    normalise: bool
    means: Floats
    squares: Floats
    """The sum of squares about the mean."""
    usable: Mask
    """Not touching a gap or a flatline, and not constant."""

    @classmethod
    def of(cls, series_values: Floats, m: int, *, normalise: bool = True) -> "Stretches":
        unknown = np.isnan(series_values)
        for start, stop in flatlines(series_values):
            unknown[start:stop] = True
        centre, unit = centre_and_scale(series_values)
        values = (bridge_gaps(series_values) - centre) / unit
        means, squares = np.empty((2, len(values) - m + 1))
        _kernels.window_moments(values, m, means, squares)
        varies = squares > m * max(rounding_noise(series_values) / unit, ROUNDING_OF_WINDOWS) ** 2
        return cls(values, unit, m, normalise, means, squares, (window_sums(unknown, m) == 0) & varies)

    @cached_property
    def centres(self) -> Floats:
        return self.means if self.normalise else np.zeros(len(self.means))

    @cached_property
    def scales(self) -> Floats:
        return (
            np.sqrt(self.m / np.where(self.usable, self.squares, self.m))
            if self.normalise
            else np.ones(len(self.means))
        )

    @property
    def distance_unit(self) -> float:
        return 1.0 if self.normalise else self.unit

    def terms(self) -> tuple[Floats, float]:
        """The rows and the `pull` that the kernels take."""
        values, means, m = self.values, self.means, self.m
        df = np.concatenate(([0], (values[m:] - values[:-m]) / 2))
        dg = np.concatenate(([0], values[m:] - means[1:] + values[:-m] - means[:-1]))
        offsets = np.where(self.usable, m / 2 if self.normalise else self.squares / 2, RULED_OUT)
        return np.array([means, self.scales, offsets, df, dg]), 0.0 if self.normalise else m / 2

    def shape(self, start: int) -> Floats:
        """The stretch as it is compared."""
        return np.asarray((self.values[start : start + self.m] - self.centres[start]) * self.scales[start])

    def neighbour(self, start: int, *, rank: int = 1, past_only: bool = False) -> tuple[int, float]:
        """The start and distance of the `rank`-th nearest stretch, or -1 and infinity, by the plain definition."""
        windows, query = np.lib.stride_tricks.sliding_window_view(self.values, self.m), self.shape(start)
        products = np.einsum("ij,j->i", windows, query) - self.centres * query.sum()
        lengths = self.m if self.normalise else self.squares + self.m * self.means**2
        row = np.where(self.usable, lengths - 2 * products * self.scales, np.inf)
        row[max(0, start - self.m + 1) : len(row) if past_only else start + self.m] = np.inf
        for _ in range(rank):
            nearest = int(row.argmin())
            if np.isinf(row[nearest]):
                return -1, np.inf
            row[max(0, nearest - self.m + 1) : nearest + self.m] = np.inf
        return nearest, float(np.linalg.norm(query - self.shape(nearest))) * self.distance_unit


def highest_apart(scores: Floats, m: int, count: int) -> list[int]:
    """The starts of the highest scores whose stretches do not overlap. NaN is no candidate."""
    left, found = np.where(np.isfinite(scores), scores, -np.inf), list[int]()
    while len(found) < count and (top := left.max()) > -np.inf:
        best = int(np.argmax(left >= top - TIE * abs(top)))
        found.append(best)
        left[max(0, best - m + 1) : best + m] = -np.inf
    return found
