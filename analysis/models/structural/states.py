"""The moving parts of a structural model: level, slope, autoregressive error and drifting coefficients.

Their joint precision over time is banded, so one Cholesky factor both integrates them out and draws them
(Chan and Jeliazkov 2009). That mixes far better than drawing variances given states, and is many times faster
than a simulation smoother.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import

lapack = lazy_import("scipy.linalg.lapack")

_DIFFUSE = 100.0


@dataclass(frozen=True)
class Spreads:
    """Standard deviations of each part's innovations; 0 for a part that the model lacks."""

    noise: float
    level: float
    slope: float = 0.0
    error: float = 0.0
    memory: float = 0.0
    """The error's autoregressive coefficient."""
    drift: float = 0.0


class States:
    """The states at one time are the level, then the slope, the error and the drifts where the model has them."""

    def __init__(self, columns: Floats, known: np.ndarray, drifting: Floats, *, slope: bool, error: bool) -> None:
        """`columns` holds the series and all regressors, and `drifting` the controls whose coefficients move."""
        n = len(columns)
        self.slope, self.error = slope, error
        self.loadings = np.column_stack([np.ones(n), *[np.zeros(n)] * slope, *[np.ones(n)] * error, drifting])
        seen, self.size = self.loadings * known[:, None], self.loadings.shape[1]
        self._observed_band = np.zeros((self.size + 1, n, self.size))
        for apart in range(self.size):
            self._observed_band[apart, :, : self.size - apart] = seen[:, apart:] * seen[:, : self.size - apart]
        columns = columns * known[:, None]
        self._products = np.asfortranarray((seen[:, :, None] * columns[:, None, :]).reshape(n * self.size, -1))
        self._gram, self._count = columns.T @ columns, int(known.sum())

    def transition(self, spreads: Spreads) -> tuple[Floats, Floats, Floats]:
        """For each state: its weight on itself, the variance of its innovation and that of its first value."""
        parts = [(1.0, spreads.level**2, _DIFFUSE), *[(1.0, spreads.slope**2, 1.0)] * self.slope]
        parts += [(spreads.memory, spreads.error**2, spreads.error**2 / (1 - spreads.memory**2))] * self.error
        weights, variances, initial = np.array(
            parts + [(1.0, spreads.drift**2, spreads.drift**2)] * (self.size - len(parts))
        ).T
        return weights, variances, initial

    def integrate(self, spreads: Spreads) -> "Integrated | None":
        """None where rounding leaves the precision not positive definite."""
        (weights, variances, initial), size, noise = self.transition(spreads), self.size, spreads.noise**2
        band = self._observed_band / noise
        band[0, 0] += 1 / initial
        band[0, 1:] += 1 / variances
        band[0, :-1] += weights**2 / variances
        band[size, :-1] -= weights / variances
        if self.slope:
            band[0, :-1, 1] += 1 / variances[0]
            band[1, :-1, 0] += 1 / variances[0]
            band[size - 1, :-1, 1] -= 1 / variances[0]
        factor, failed = lapack.dpbtrf(band.reshape(size + 1, -1), lower=1)
        if failed:
            return None
        solved = lapack.dtbtrs(factor, self._products, uplo="L")[0] / noise
        prior = np.log(initial).sum() + (len(self.loadings) - 1) * np.log(variances).sum()
        log_determinant = float(2 * np.log(factor[0]).sum() + prior + self._count * np.log(noise))
        return Integrated(factor, solved, self._gram / noise - solved.T @ solved, log_determinant)


@dataclass(frozen=True, eq=False)
class Integrated:
    factor: Floats
    solved: Floats
    gram: Floats
    """The columns' inner products under the covariance that the states and the noise give the series."""
    log_determinant: float

    def draw(self, coefficients: Floats, random: np.random.Generator) -> Floats:
        """All states, flat, given the regression's coefficients."""
        centre = self.solved[:, 0] - self.solved[:, 1:] @ coefficients
        return np.asarray(
            lapack.dtbtrs(self.factor, centre + random.standard_normal(len(centre)), uplo="L", trans="T")[0]
        )
