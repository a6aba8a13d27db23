"""The exact Gaussian likelihood through a banded Cholesky factor (Ansley 1979).

Difference, then apply the AR filter from observation p on: what remains has a banded covariance, so LAPACK
whitens the series and all regressors in one call. A missing value is a regressor of its own, with a term
for it in the determinant (Gómez, Maravall and Peña 1999).
"""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.lazy import lazy_import
from .model import Model, expand

lapack = lazy_import("scipy.linalg.lapack")
sparse = lazy_import("scipy.sparse")
sparse_linalg = lazy_import("scipy.sparse.linalg")

# Up to this many gaps, dense algebra beats a sparse factorisation.
_FEW_GAPS = 80


class Whitener:
    """Turns columns of length `n` into independent, equally spread innovations, fewer by the points differenced.

    Raises `LinAlgError` for a model too close to a unit root. What the columns hold at `gaps` does not matter.
    """

    def __init__(self, model: Model, n: int, gaps: Ints) -> None:
        self.model, self.n, self.gaps = model, n, gaps
        self._solve = lapack.dtbtrs
        self._band = _covariance_band(model, n - model.order.lost)
        self._factor, failed = lapack.dpbtrf(self._band, lower=1)
        if failed:
            raise np.linalg.LinAlgError("the covariance is not positive definite")
        self.count = n - model.order.lost - len(gaps)
        self.log_determinant = 2 * float(np.log(self._factor[0]).sum())
        self.gap_basis = np.empty((n - model.order.lost, 0))
        """Orthonormal columns that span the whitened gaps; left empty when there are many."""
        if len(gaps) > _FEW_GAPS:
            self._system = self._bordered_system()
            self.log_determinant = float(np.log(np.abs(self._system.U.diagonal())).sum())
        elif len(gaps):
            pulses = np.zeros((n, len(gaps)))
            pulses[gaps, np.arange(len(gaps))] = 1
            self.gap_basis, self._triangle = np.linalg.qr(self.ignoring_gaps(pulses))
            pivots = np.abs(np.diag(self._triangle))
            if pivots.min() < 1e-9:
                raise np.linalg.LinAlgError("the gaps cannot be estimated")
            self.log_determinant += 2 * float(np.log(pivots).sum())

    def __call__(self, columns: Floats) -> Floats:
        if len(self.gaps) > _FEW_GAPS:
            return self.ignoring_gaps(self.interpolate(columns))
        white = self.ignoring_gaps(columns)
        return white - self.gap_basis @ (self.gap_basis.T @ white) if len(self.gaps) else white

    def ignoring_gaps(self, columns: Floats) -> Floats:
        filtered = self._filtered(columns)
        # LAPACK's wrapper crashes the process on an array without columns.
        return np.asarray(self._solve(self._factor, filtered, uplo="L")[0] if filtered.size else filtered)

    def transposed(self, white: Floats) -> Floats:
        """For each point, the inner product of whitened columns with a whitened pulse at that point."""
        filtered = self._solve(self._factor, white, uplo="L", trans="T")[0]
        ar, order = self.model.ar, self.model.order
        differenced = filtered.copy()
        if (p := len(ar) - 1) < len(filtered):
            for lag in np.flatnonzero(ar)[1:]:
                differenced[p - lag : len(filtered) - lag] += ar[lag] * filtered[p:]
        padding = [(order.lost, order.lost)] + [(0, 0)] * (white.ndim - 1)
        return order.difference(np.pad(differenced, padding)[::-1])[::-1]

    def interpolate(self, columns: Floats) -> Floats:
        """The columns with their conditional expectations in the gaps: what a Kalman smoother gives."""
        filled = columns.copy()
        if len(self.gaps) > _FEW_GAPS:
            filtered = self._filtered(columns)
            filled[self.gaps] -= self._system.solve(np.concatenate((filtered, np.zeros_like(columns[self.gaps]))))[
                len(filtered) :
            ]
        elif len(self.gaps):
            filled[self.gaps] -= np.linalg.solve(self._triangle, self.gap_basis.T @ self.ignoring_gaps(columns))
        return filled

    def gap_variances(self) -> Floats:
        """Of each interpolation, in units of the innovation variance."""
        if len(self.gaps) <= _FEW_GAPS:
            return np.asarray((np.linalg.inv(self._triangle) ** 2).sum(axis=1)) if len(self.gaps) else np.empty(0)
        size, variances = self._system.shape[0], []
        for rows in np.array_split(np.arange(size - len(self.gaps), size), len(self.gaps) // 200 + 1):
            units = np.zeros((size, len(rows)))
            units[rows, np.arange(len(rows))] = 1
            variances.append(-self._system.solve(units)[rows, np.arange(len(rows))])
        return np.concatenate(variances)

    def _filtered(self, columns: Any) -> Any:
        differenced, ar = self.model.order.difference(columns), self.model.ar
        p, length = len(ar) - 1, differenced.shape[0]
        if not 0 < p < length:
            return differenced
        filtered = differenced.copy()
        for lag in ar.nonzero()[0][1:]:
            filtered[p:] += ar[lag] * differenced[p - lag : length - lag]
        return filtered

    def _bordered_system(self) -> Any:
        """The covariance bordered by the filtered gaps, whose solution is generalised least squares for them."""
        length, ar = self._band.shape[1], self.model.ar
        lags, late = np.flatnonzero(ar), np.arange(length) >= len(ar) - 1
        diagonals = [ar[lag] * late[lag:] if lag else np.ones(length) for lag in lags[lags < length]]
        pulses = self.model.order.difference(sparse.eye_array(self.n, format="csc")[:, self.gaps].tocsr())
        border = sparse.diags_array(diagonals, offsets=-lags[lags < length]) @ pulses
        lower = sparse.dia_array((self._band, -np.arange(len(self._band))), shape=(length, length)).tocsc()
        covariance = lower + sparse.triu(lower.T, 1)
        try:
            return sparse_linalg.splu(sparse.block_array([[covariance, border], [border.T, None]], format="csc"))
        except RuntimeError as error:
            raise np.linalg.LinAlgError("the gaps cannot be estimated") from error


def _covariance_band(model: Model, length: int) -> Floats:
    """In LAPACK's lower band storage, for innovations of variance 1."""
    ar, ma = model.ar, model.ma
    p, q = len(ar) - 1, len(ma) - 1
    height = max(p, q + 1)
    moving = np.zeros(height)
    moving[: q + 1] = np.correlate(ma, ma, "full")[q:]
    band = np.empty((height, max(length, p)), order="F")
    band[:] = moving[:, None]
    if p:
        crossed = np.zeros(height + 1)
        crossed[: q + 1] = np.correlate(ma, expand(ma, ar, q + 1), "full")[q:]
        # Yule and Walker's equations give the autocovariances of the first p, unfiltered, points.
        lags = np.arange(p + 1)
        cells = lags[:, None] * (p + 1) + np.abs(lags[:, None] - lags)
        equations = np.bincount(cells.ravel(), np.tile(ar, p + 1), (p + 1) ** 2).reshape(p + 1, p + 1)
        covariances = np.zeros(height + 1)
        covariances[: p + 1] = np.linalg.solve(equations, crossed[: p + 1])
        both_early = np.arange(height)[:, None] + lags[:p] < p
        band[:, :p] = np.where(both_early, covariances[:height, None], crossed[:height, None])
    return band[:length, :length]
