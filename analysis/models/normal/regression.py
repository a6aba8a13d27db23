"""Ridge regression around a wandering level, robust to outliers, with each point predicted from the others.

The model is y_t = level_t + x_t b + e_t. The level is a random walk whose steps have variance s^2 / stiffness,
b_j ~ N(0, prior_j), and e_t ~ N(0, s^2 + (wobble * x_t b)^2): an effect is never quite the same twice.

With W the weights 1 / var(e_t) and D the first difference, the level is Whittaker's smoother S W (y - X b), where
S = (W + stiffness D'D / s^2)^-1 is the inverse of a tridiagonal matrix. The columns less their own level,
Z = X - S W X, then give b = (X'WZ + 1 / prior)^-1 Z'W y. A fitted value has the variance
h_t = S_tt + z_t cov(b) z_t', and leaving point t out turns its residual r_t into r_t / (1 - w_t h_t).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Mask, bridge_gaps
from ...core.lazy import lazy_import
from ...core.spread import INVISIBLE, ROUNDING, above_zero, robust_or_plain_spread
from ...signal.spectrum import despiked

lapack = lazy_import("scipy.linalg.lapack")

_STIFFNESSES = (0.1, 1.0, 5.0, 30.0, 300.0, 10_000.0)
_WOBBLES = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4)
_ROUNDS = 4
# A point loses weight from this many standard deviations on.
_OUTLYING = 3.0
# Of the Student's t that compares settings; outliers barely sway it.
_FREEDOM = 5
# A level shift is this much less stiff than other steps.
_AT_SHIFT = 1e-6
_ENOUGH_POINTS = 20_000


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats
    covariance: Floats
    effect: Floats
    """x_t b."""
    effect_by_others: Floats
    """The same with b estimated without point t."""
    departure: Floats
    """y_t less the level and effect that the other points predict; NaN in gaps."""
    noise: float
    """The standard deviation of an ordinary point's departure."""
    doubt: Floats
    """What the effect adds to the variance of the departure: its wobble, and the error of its estimate."""
    level: Floats
    weights: Floats
    """From 1 down to 0 for an outlier."""

    @property
    def surprise(self) -> Floats:
        """The share of the departure that is the effect's doing, by the ratio of variances."""
        return np.nan_to_num(self.departure) * self.doubt / (self.doubt + self.noise**2)


class _Level:
    """The smoother S for given weights."""

    def __init__(self, weights: Floats, ties: Floats) -> None:
        """`ties` are the precisions of the level's steps."""
        self.weights = weights
        diagonal = weights + np.pad(ties, (0, 1)) + np.pad(ties, (1, 0)) + ROUNDING * ties.mean()
        self._pivots, self._factors, _ = lapack.dpttrf(diagonal, -ties)
        backward = lapack.dpttrf(diagonal[::-1], -ties[::-1])[0][::-1]
        # The diagonal of a tridiagonal matrix's inverse follows from its pivots in both directions.
        self.variance: Floats = 1 / above_zero(self._pivots + backward - diagonal)

    def of(self, columns: Floats) -> Floats:
        weighted = columns * self.weights[:, None]
        return np.asarray(lapack.dpttrs(self._pivots, self._factors, weighted)[0]) if columns.size else columns

    def departures(self, values: Floats) -> Floats:
        """From what the other points predict."""
        residuals = values - self.of(np.nan_to_num(values)[:, None])[:, 0]
        return np.asarray(residuals / np.maximum(1 - self.weights * self.variance, ROUNDING))


@dataclass(frozen=True)
class Wander:
    """How a series moves apart from any effect."""

    stiffness: float
    spread: float
    """s, of the noise around the level."""
    noise: float

    @classmethod
    def of(cls, values: Floats) -> "Wander":
        """The stiffness under which points are best predicted from the others. NaN leaves a point out."""
        known = np.flatnonzero(~np.isnan(values))
        values = values[known[-_ENOUGH_POINTS:][0] : known[-1] + 1]
        weights = np.isfinite(values).astype(np.float64)
        calm = np.where(weights, despiked(bridge_gaps(values)), np.nan) if len(values) > 4 else values
        fits = []
        for stiffness in _STIFFNESSES:
            level = _Level(weights, np.full(len(values) - 1, stiffness))
            departures = (level.departures(calm) + values - calm)[weights > 0]
            noise = max(robust_or_plain_spread(departures), INVISIBLE * float(np.nanstd(values)), ROUNDING)
            leverage = float(np.median(level.variance[weights > 0]))
            wander = cls(stiffness, noise * np.sqrt(1 - min(leverage, 0.99)), noise)
            fits.append((_deviance(departures, np.full(len(departures), noise**2)), wander))
        return min(fits, key=lambda fit: fit[0])[1]


def regress(
    values: Floats,
    columns: Floats,
    prior: Floats,
    wander: Wander,
    *,
    shifts: Sequence[int] = (),
    varying: Mask | None = None,
    start: Regression | None = None,
    rounds: int = _ROUNDS,
) -> Regression:
    """The level may jump freely at `shifts`. Only the effect of the columns marked `varying` wobbles."""
    ties = np.full(len(values) - 1, wander.stiffness / wander.spread**2)
    ties[[shift - 1 for shift in shifts if 0 < shift < len(values)]] *= _AT_SHIFT
    varying = np.zeros(len(prior), bool) if varying is None else varying
    known, fit = ~np.isnan(values), start
    for _ in range(rounds):
        wobbling, outlying = np.zeros(len(values)), np.zeros(len(values))
        if fit:
            sizes = columns[:, varying] @ fit.coefficients[varying]
            wobbling = (_likeliest_wobble(fit, sizes) * sizes) ** 2
            squares = np.nan_to_num(fit.departure) ** 2
            outlying = squares * np.maximum(squares / (_OUTLYING**2 * (fit.noise**2 + fit.doubt)) - 1, 0)
        fit = _weighted(
            values, columns, prior, wander, _Level(known / (wander.spread**2 + wobbling + outlying), ties), wobbling
        )
    assert fit
    return fit


def _weighted(
    values: Floats, columns: Floats, prior: Floats, wander: Wander, level: _Level, wobbling: Floats
) -> Regression:
    weights, filled = level.weights, np.nan_to_num(values)
    detrended = columns - level.of(columns)
    weighted = detrended * weights[:, None]
    gram = columns.T @ weighted
    covariance = np.asarray(np.linalg.inv((gram + gram.T) / 2 + np.diag(1 / prior)))
    coefficients = covariance @ (weighted.T @ filled)
    effect = columns @ coefficients
    smooth = level.of((filled - effect)[:, None])[:, 0]
    gains = detrended @ covariance
    variance = level.variance + np.einsum("ij,ij->i", gains, detrended)
    kept = np.maximum(1 - weights * variance, ROUNDING)
    departure = (values - smooth - effect) / kept
    pull = np.einsum("ij,ij->i", gains, columns) * weights * np.nan_to_num(departure)
    of_level = level.variance / np.maximum(1 - weights * level.variance, ROUNDING)
    # A neighbour's effect makes the level less sure too, but that is no doubt about this point's own effect.
    estimating = np.where(columns.any(axis=1), np.maximum(variance / kept - of_level, 0), 0)
    shares = weights * (wander.spread**2 + wobbling)
    return Regression(
        coefficients, covariance, effect, effect - pull, departure, wander.noise, wobbling + estimating, smooth, shares
    )


def _likeliest_wobble(fit: Regression, sizes: Floats) -> float:
    touched = (sizes != 0) & ~np.isnan(fit.departure)
    departures, sizes = fit.departure[touched], sizes[touched]
    return min(_WOBBLES, key=lambda wobble: _deviance(departures, fit.noise**2 + (wobble * sizes) ** 2))


def _deviance(departures: Floats, variances: Floats) -> float:
    """Minus twice the log-likelihood under Student's t, up to a constant."""
    return float(np.sum(np.log(variances) + (_FREEDOM + 1) * np.log1p(departures**2 / (_FREEDOM * variances))))
