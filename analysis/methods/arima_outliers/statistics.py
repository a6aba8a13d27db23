"""The size and t-statistic of an outlier of each type at every date."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.lazy import lazy_import
from ...core.spread import INVISIBLE, ROUNDING, robust_spread
from ...models.arima.fitting import Fit
from ...models.arima.model import Model, expand
from ...models.arima.terms import Disturbance, design
from ...models.arima.whitening import Whitener

linalg = lazy_import("scipy.linalg")
scipy_signal = lazy_import("scipy.signal")

SIGMAS = {"mad": "Median absolute deviation", "trimmed": "5% trimmed", "omit-one": "All but the point tested"}
# Over these first points a pattern's energy is computed exactly, since the filter has no past there yet.
_EXACT_START = 400


def default_critical_value(n: int) -> float:
    return round(float(np.clip(3 + 0.0025 * (n - 50), 3, 4)), 2)


def residual_pattern(event: Disturbance, model: Model, n: int) -> Floats:
    """What an event of size 1 at the first point leaves in the residuals."""
    numerator, denominator = event.polynomials(model)
    return expand(np.convolve(numerator, model.integrated_ar), np.convolve(denominator, model.ma), n)


def single_pass(residuals: Floats, model: Model, shapes: Sequence[Disturbance], sigma: float) -> tuple[Floats, Floats]:
    """Chang, Tiao and Chen's sizes and t-statistics, one row for each shape: one cross-correlation each."""
    n = len(residuals)
    patterns = np.array([residual_pattern(shape, model, n) for shape in shapes])
    products = np.fft.irfft(np.fft.rfft(residuals, 2 * n) * np.fft.rfft(patterns, 2 * n).conj())[:, :n]
    energies = np.cumsum(patterns**2, axis=1)[:, ::-1]
    return products / energies, products / np.sqrt(energies) / sigma


def estimate_sigma(residuals: Floats, how: str, tested: Floats | float = 0.0) -> Floats | float:
    """`tested` is the part of the residuals, as a length, that omit-one leaves out."""
    if how == "omit-one":
        sigma = np.sqrt(np.maximum(residuals @ residuals - np.square(tested), 0) / max(1, len(residuals) - 1))
        return np.asarray(np.maximum(sigma, ROUNDING))
    if how == "trimmed":
        kept = np.sort(residuals**2)[: int(np.ceil(0.95 * len(residuals)))]
        # Trimming shrinks normal data's standard deviation to 0.871 of itself.
        spread = float(np.sqrt(kept.mean())) / 0.871
    else:
        spread = robust_spread(residuals)
    # When most residuals are equal, as in sparse counts, the robust estimates collapse.
    plain = float(np.sqrt(np.mean(residuals**2)))
    return max(spread if spread > INVISIBLE * plain else plain, ROUNDING)


class Scanner:
    """Exact statistics given a fit's terms and the events added since, with the ARMA coefficients held.

    Each is the t-value that the event would get in a joint regression. So the first points count too,
    and a level shift competes fairly with the mean.
    """

    def __init__(self, fit: Fit, shapes: Sequence[Disturbance]) -> None:
        self.shapes, self._fit, self._whitener = shapes, fit, fit.whitener
        self.energies = _energies(fit.model, shapes, len(fit.values))
        self.residuals = fit.residuals.copy()
        known = np.linalg.qr(self._whitener(design(fit.terms, len(fit.values), fit.model)))[0]
        self._basis = [np.hstack([self._whitener.gap_basis, known])]
        self._left = self.energies - (self._correlate(self._basis[0]) ** 2).sum(axis=2)
        observed = ~np.isnan(fit.values)
        self._observed = observed[fit.order.lost :]
        self.open = np.tile(observed, (len(shapes), 1))
        """Where an event may still be placed."""

    def lengths(self) -> Floats:
        """For each shape and date, the signed length of the residuals along that event: t times sigma."""
        distinct = self._left > 1e-4 * self.energies + 1e-9
        products = self._correlate(self.residuals[:, None])[:, :, 0]
        return np.where(self.open & distinct, products / np.sqrt(np.where(distinct, self._left, 1)), 0)

    def sigma(self, how: str) -> Floats | float:
        return estimate_sigma(self.residuals[self._observed], how, self.lengths() if how == "omit-one" else 0.0)

    def add(self, event: Disturbance) -> None:
        direction = self._whitener(event.column(len(self._fit.values), self._fit.model)[:, None])
        for block in self._basis:
            direction -= block @ (block.T @ direction)
        direction /= np.linalg.norm(direction)
        self._basis.append(direction)
        self.residuals -= direction[:, 0] * (direction[:, 0] @ self.residuals)
        self._left -= self._correlate(direction)[:, :, 0] ** 2
        self.open[:, event.index] = False

    def _correlate(self, white: Floats) -> Floats:
        """The inner product of whitened columns with every whitened event: shapes by dates by columns."""
        pulses = self._whitener.transposed(white) if white.size else np.zeros((len(self._fit.values), 0))
        return np.array([_filtered(shape, self._fit.model, pulses[::-1])[::-1] for shape in self.shapes])


def _filtered(shape: Disturbance, model: Model, columns: Floats) -> Floats:
    return np.asarray(scipy_signal.lfilter(*shape.polynomials(model), columns, axis=0)) if columns.size else columns


def _energies(model: Model, shapes: Sequence[Disturbance], n: int) -> Floats:
    """The squared length of each whitened event."""
    energies = np.array([np.cumsum(residual_pattern(shape, model, n) ** 2)[::-1] for shape in shapes])
    size = min(n, max(_EXACT_START, 4 * model.order.lost))
    exact = size if size == n else size // 2
    whitener = Whitener(model, size, np.empty(0, np.int64))
    for energy, shape in zip(energies, shapes, strict=True):
        white = whitener(linalg.toeplitz(shape.column(size, model), np.zeros(exact)))
        energy[:exact] += (white**2).sum(axis=0) - energy[n - size :][:exact]
    return energies
